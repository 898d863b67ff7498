#include "support/vertex.hpp"

#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace
{

// By Gaussian elimination with partial pivoting.
bool are_independent(std::vector<Vector> columns)
{
    for (size_t j = 0; j < columns.size(); j++) {
        const Vector &own = columns[j];
        const auto by_size = [](double a, double b) { return std::abs(a) < std::abs(b); };
        const auto pivot = std::max_element(own.begin(), own.end(), by_size) - own.begin();
        if (std::abs(own[pivot]) < 1e-11) return false;
        for (size_t k = j + 1; k < columns.size(); k++) {
            const double factor = columns[k][pivot] / own[pivot];
            for (size_t i = 0; factor != 0 && i < own.size(); i++) columns[k][i] -= factor * own[i];
        }
    }
    return true;
}

Vector joined(Vector first, const Vector &second)
{
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

} // namespace

Statuses statuses_of(const Solver &solver)
{
    Statuses statuses(kt_columns(solver) + kt_rows(solver));
    EXPECT_EQ(kt_get_basis(solver, statuses.data(), statuses.data() + kt_columns(solver)), KT_OK);
    return statuses;
}

void expect_vertex(const Lp &lp, const Solver &solver)
{
    ASSERT_TRUE(kt_has_basis(solver));
    const Statuses statuses = statuses_of(solver);
    const Vector x = joined(solver.get(KT_PRIMAL), solver.get(KT_ROW_ACTIVITY));
    const Vector z = joined(solver.get(KT_REDUCED_COST), solver.get(KT_ROW_DUAL));
    const Vector lower = joined(lp.column_lower, lp.row_lower);
    const Vector upper = joined(lp.column_upper, lp.row_upper);
    std::vector<Vector> all(x.size(), Vector(lp.rows()));
    for (const Entry &entry : lp.entries) all[entry.column][entry.row] = entry.value;
    for (int i = 0; i < lp.rows(); i++) all[lp.columns() + i][i] = -1;
    std::vector<Vector> basis;
    for (size_t k = 0; k < x.size(); k++) {
        SCOPED_TRACE("variable " + std::to_string(k));
        if (statuses[k] == KT_BASIS_LOWER) EXPECT_EQ(x[k], lower[k]);
        if (statuses[k] == KT_BASIS_UPPER) EXPECT_EQ(x[k], upper[k]);
        if (statuses[k] == KT_BASIS_FREE)
            EXPECT_TRUE(x[k] == 0 && upper[k] == inf && lower[k] == -inf);
        if (statuses[k] != KT_BASIS_BASIC) continue;
        EXPECT_NEAR(z[k], 0, 1e-9);
        basis.push_back(all[k]);
    }
    ASSERT_EQ(basis.size(), lp.rows());
    EXPECT_TRUE(are_independent(basis));
}

Lp assignment_with_ties(int n, unsigned seed)
{
    Random random(seed);
    Lp lp;
    for (int k = 0; k < n * n; k++) {
        lp.column(random.below(4));
        lp.entries.insert(lp.entries.end(), {{k / n, k, 1}, {n + k % n, k, 1}});
    }
    for (int i = 0; i < 2 * n; i++) lp.row(1, {}, 1);
    return lp;
}
