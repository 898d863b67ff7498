// The sparse LDL' behind the stand-ins for cuSOLVER and cuDSS. It shares no code with the library's
// own, keeps the order that it is given, and repairs no pivot.
#pragma once

#include "csr.hpp"

#include <cstddef>
#include <functional>

namespace emulator
{

using std::size_t;

class Factor
{
public:
    Factor() = default;

    // Takes the entries on and below the diagonal. order lists the rows as they become pivots.
    Factor(const Pattern &pattern, std::vector<int> order);

    size_t entries() const { return stored; }

    // The sum of a power of the lengths of L's columns: 1 gives its nonzeros, and 2 its flops.
    int64_t sum_of_lengths(int power) const;

    // Goes on with whatever the rule makes of each pivot.
    void compute(const double *values, const std::function<double(double)> &rule);

    void solve(const double *rhs, double *x) const;

private:
    // A run of columns that have the same rows, as one dense block.
    struct Supernode {
        int first;
        int width;
        std::vector<int> rows;
        size_t offset;

        int height() const { return static_cast<int>(rows.size()); }
    };

    void find_supernodes(std::vector<std::vector<int>> below);
    size_t place_of(int row, int column) const;
    void update_later_supernodes(const Supernode &snode);

    std::vector<int> order;
    std::vector<Supernode> supernodes;
    std::vector<int> supernode_of;
    std::vector<std::pair<int64_t, size_t>> loads; // each given entry, and its place in l
    size_t stored = 0;
    std::vector<double> l; // with D on its diagonal
};

} // namespace emulator
