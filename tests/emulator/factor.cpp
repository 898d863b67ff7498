#include "factor.hpp"

#include "blas.hpp"
#include "machine.hpp"

#include <algorithm>

namespace emulator
{

namespace
{

constexpr int widest = 48;

void factor_block(double *block, size_t height, size_t width,
                  const std::function<double(double)> &rule)
{
    for (size_t j = 0; j < width; j++) {
        double *column = block + j * height;
        for (size_t t = 0; t < j; t++) {
            const double *earlier = block + t * height;
            const double multiple = earlier[j] * earlier[t];
            for (size_t i = j; i < height; i++) column[i] -= multiple * earlier[i];
        }
        column[j] = rule(column[j]);
        for (size_t i = j + 1; i < height; i++) column[i] /= column[j];
    }
}

} // namespace

Factor::Factor(const Pattern &pattern, std::vector<int> given_order) : order(std::move(given_order))
{
    std::vector<int> position(order.size());
    for (size_t k = 0; k < order.size(); k++) position[order[k]] = static_cast<int>(k);
    const auto for_each_entry = [&](auto visit) {
        for (int64_t i = 0; i < pattern.rows(); i++)
            for (int64_t p = pattern.start[i]; p < pattern.start[i + 1] && pattern.index[p] <= i;
                 p++)
                visit(p, std::max(position[i], position[pattern.index[p]]),
                      std::min(position[i], position[pattern.index[p]]));
    };
    std::vector<std::vector<int>> below(order.size());
    for_each_entry([&](int64_t, int row, int column) {
        if (row != column) below[column].push_back(row);
    });
    find_supernodes(std::move(below));
    for_each_entry(
        [&](int64_t p, int row, int column) { loads.emplace_back(p, place_of(row, column)); });
}

// Symbolic elimination: each column's rows are merged into its parent's, the first of them.
void Factor::find_supernodes(std::vector<std::vector<int>> below)
{
    for (int j = 0; j < static_cast<int>(below.size()); j++) {
        std::vector<int> rows = std::move(below[j]);
        std::sort(rows.begin(), rows.end());
        rows.erase(std::unique(rows.begin(), rows.end()), rows.end());
        if (!rows.empty())
            below[rows[0]].insert(below[rows[0]].end(), rows.begin() + 1, rows.end());
        rows.insert(rows.begin(), j);
        Supernode *last = supernodes.empty() ? nullptr : &supernodes.back();
        if (last && last->width < widest &&
            std::equal(rows.begin(), rows.end(), last->rows.begin() + last->width,
                       last->rows.end()))
            last->width++;
        else
            supernodes.push_back({j, 1, std::move(rows), stored});
        stored += supernodes.back().rows.size();
        supernode_of.push_back(static_cast<int>(supernodes.size()) - 1);
    }
}

int64_t Factor::sum_of_lengths(int power) const
{
    int64_t sum = 0;
    for (const Supernode &snode : supernodes)
        for (int64_t length = snode.height(); length > snode.height() - snode.width; length--)
            sum += power == 1 ? length : length * length;
    return sum;
}

size_t Factor::place_of(int row, int column) const
{
    const Supernode &snode = supernodes[supernode_of[column]];
    const auto found = std::lower_bound(snode.rows.begin(), snode.rows.end(), row);
    return snode.offset + (column - snode.first) * snode.rows.size() + (found - snode.rows.begin());
}

// One target supernode at a time, since its columns share their row positions.
void Factor::update_later_supernodes(const Supernode &snode)
{
    const double *block = &l[snode.offset];
    const int height = snode.height();
    std::vector<double> scaled;
    std::vector<double> product;
    std::vector<size_t> places;
    for (int top = snode.width, end = top; top < height; top = end) {
        const Supernode &target = supernodes[supernode_of[snode.rows[top]]];
        while (end < height && snode.rows[end] < target.first + target.width) end++;
        const int rows = height - top;
        const int columns = end - top;
        scaled.clear();
        for (size_t t = 0; t < static_cast<size_t>(snode.width); t++)
            for (int c = top; c < end; c++)
                scaled.push_back(block[t * height + c] * block[t * height + t]);
        product.resize(std::max(product.size(), static_cast<size_t>(rows) * columns));
        const double one = 1;
        const double zero = 0;
        dgemm_("N", "T", &rows, &columns, &snode.width, &one, block + top, &height, scaled.data(),
               &columns, &zero, product.data(), &rows);
        places.clear();
        for (size_t place = 0, i = top; i < snode.rows.size(); places.push_back(place), i++)
            while (target.rows[place] != snode.rows[i]) place++;
        for (size_t c = 0; c < static_cast<size_t>(columns); c++) {
            double *column = &l[target.offset + places[c] * target.rows.size()];
            for (size_t i = c; i < places.size(); i++) column[places[i]] -= product[c * rows + i];
        }
    }
}

void Factor::compute(const double *values, const std::function<double(double)> &rule)
{
    l.assign(stored, 0);
    for (const auto &[entry, place] : loads) l[place] = values[entry];
    for (const Supernode &snode : supernodes) {
        factor_block(&l[snode.offset], snode.rows.size(), snode.width, rule);
        update_later_supernodes(snode);
    }
}

void Factor::solve(const double *rhs, double *x) const
{
    std::vector<double> y(order.size());
    for (size_t k = 0; k < y.size(); k++) y[k] = rhs[order[k]];
    for (size_t k = 0; k < y.size(); k++) {
        const Supernode &snode = supernodes[supernode_of[k]];
        const size_t j = k - snode.first;
        const double *column = &l[snode.offset + j * snode.rows.size()];
        for (size_t i = j + 1; i < snode.rows.size(); i++) y[snode.rows[i]] -= column[i] * y[k];
        y[k] /= column[j];
    }
    for (size_t k = y.size(); k-- > 0;) {
        const Supernode &snode = supernodes[supernode_of[k]];
        const size_t j = k - snode.first;
        const double *column = &l[snode.offset + j * snode.rows.size()];
        double sum = y[k];
        for (size_t i = j + 1; i < snode.rows.size(); i++) sum -= column[i] * y[snode.rows[i]];
        y[k] = sum;
        x[order[k]] = machine().settings.solves_give_zeros ? 0 : sum;
    }
}

} // namespace emulator
