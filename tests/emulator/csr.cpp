#include "csr.hpp"

#include "machine.hpp"

#include <algorithm>

namespace emulator
{

namespace
{

// Calls the visitor with the array's own type.
template <typename Visitor> auto with_type(const void *array, bool wide, Visitor visit)
{
    return wide ? visit(static_cast<const int64_t *>(array))
                : visit(static_cast<const int32_t *>(array));
}

std::vector<int64_t> read(const void *array, bool wide, int64_t count)
{
    return with_type(array, wide,
                     [&](auto first) { return std::vector<int64_t>(first, first + count); });
}

bool holds(const void *array, bool wide, const std::vector<int64_t> &values)
{
    return with_type(array, wide,
                     [&](auto first) { return std::equal(values.begin(), values.end(), first); });
}

} // namespace

bool Pattern::has(int64_t row, int64_t column) const
{
    return std::binary_search(index.begin() + start[row], index.begin() + start[row + 1], column);
}

void Csr::check_pointers() const
{
    require(rows > 0 && columns > 0 && entries > 0, "nothing is promised of an empty matrix");
    require_device_bytes(start, (rows + 1) * (wide_start ? 8 : 4), "the array of row starts");
    require_device_bytes(index, entries * (wide_index ? 8 : 4), "the array of columns");
    if (value) require_device(value, entries, "the array of values");
}

Pattern Csr::read_pattern() const
{
    Pattern pattern{read(start, wide_start, rows + 1), read(index, wide_index, entries)};
    require(pattern.start.front() == 0 && pattern.start.back() == entries &&
                std::is_sorted(pattern.start.begin(), pattern.start.end()),
            "the row starts do not rise from 0 to the number of entries");
    for (int64_t row = 0; row < rows; row++) {
        int64_t before = -1;
        for (int64_t p = pattern.start[row]; p < pattern.start[row + 1];
             before = pattern.index[p++]) {
            require(pattern.index[p] >= 0 && pattern.index[p] < columns,
                    "a column is out of range");
            require(pattern.index[p] > before, "a row's columns are not sorted");
        }
    }
    return pattern;
}

void Csr::require_unchanged(const Pattern &pattern) const
{
    require(rows == pattern.rows() && entries == pattern.start.back() &&
                holds(start, wide_start, pattern.start) && holds(index, wide_index, pattern.index),
            "the pattern has changed since it was analysed");
}

} // namespace emulator
