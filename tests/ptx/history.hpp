// Finds races from who has touched each address, so the order in which threads run hides none.
#pragma once

#include <cstdint>
#include <string>
#include <unordered_map>
#include <vector>

namespace ptx
{

struct Thread {
    int block = -1; // for no thread
    int index = 0;
    int barriers = 0; // that it has passed

    bool exists() const { return block >= 0; }
    std::string name() const;
};

// Of one address space, during one grid. An access is aligned to its size, a power of two.
class History
{
public:
    // Each throws a Misuse at a race. read tells whether the grid has written all of those bytes.
    bool read(uint64_t address, size_t bytes, const Thread &thread);
    void write(uint64_t address, size_t bytes, const Thread &thread);

private:
    struct Cell {
        Thread writer;
        Thread reader;
        Thread other_reader; // that is unordered with the first, so any writer races with one
    };

    static constexpr size_t page_bytes = 256;

    // A cell covers as many bytes as the smallest access to its page.
    struct Page {
        size_t cell_bytes = page_bytes;
        std::vector<Cell> cells{1};
    };

    template <typename Visit> void for_cells(uint64_t address, size_t bytes, Visit visit);

    std::unordered_map<uint64_t, Page> pages;
};

} // namespace ptx
