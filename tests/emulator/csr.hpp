// A sparse matrix in device memory, as the three sparse libraries are handed one.
#pragma once

#include <cstdint>
#include <vector>

namespace emulator
{

struct Pattern {
    std::vector<int64_t> start;
    std::vector<int64_t> index;

    int64_t rows() const { return static_cast<int64_t>(start.size()) - 1; }
    bool has(int64_t row, int64_t column) const;
};

struct Csr {
    int64_t rows = 0;
    int64_t columns = 0;
    int64_t entries = 0;
    const void *start = nullptr;
    const void *index = nullptr;
    const double *value = nullptr;
    bool wide_start = false;
    bool wide_index = false;

    // That the arrays are on the device, and long enough. The values may be null.
    void check_pointers() const;

    // Needs access to device memory. Refuses a matrix that is malformed, or not sorted.
    Pattern read_pattern() const;

    // Likewise needs access. For a pattern that a library has already planned with.
    void require_unchanged(const Pattern &pattern) const;
};

} // namespace emulator
