// Within a range the basis stays optimal, and just beyond it the simplex must pivot.
#include "support/generate.hpp"
#include "support/vertex.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <functional>

namespace
{

// Maximise 3x + 5y, with x <= 4, 2y <= 12 and 3x + 2y <= 18, at (2, 6).
Lp two_products()
{
    Lp lp = Lp().column(3).column(5).row(-inf, {1, 0}, 4).row(-inf, {0, 2}, 12);
    lp.sense = KT_MAXIMIZE;
    return lp.row(-inf, {3, 2}, 18);
}

TEST(Ranging, OfATextbookModel)
{
    Solver solver(two_products());
    ASSERT_EQ(solver.set("crossover", "on").solve(), KT_OPTIMAL);
    kt_release_workspace(solver);
    Vector low(3);
    Vector high(3);
    ASSERT_EQ(kt_get_cost_ranges(solver, 2, nullptr, low.data(), high.data()), KT_OK);
    expect_near(low, {0, 2, 0}, 1e-12);
    EXPECT_DOUBLE_EQ(high[0], 7.5);
    EXPECT_EQ(high[1], inf);
    const kt_index rows[] = {2, 1, 0};
    ASSERT_EQ(kt_get_rhs_ranges(solver, 3, rows, low.data(), high.data()), KT_OK);
    expect_near(low, {12, 6, 2}, 1e-12);
    expect_near({high[0], high[1]}, {24, 18}, 1e-12);
    EXPECT_EQ(high[2], inf);
}

TEST(Ranging, NeedsABasisAndIndicesInRange)
{
    Solver solver(two_products());
    double low = 0;
    double high = 0;
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(kt_get_cost_ranges(solver, 1, nullptr, &low, &high), KT_ERROR_UNAVAILABLE);
    ASSERT_EQ(solver.set("ranging", "on").solve(), KT_OPTIMAL);
    const kt_index row = 3;
    EXPECT_EQ(kt_get_rhs_ranges(solver, 1, &row, &low, &high), KT_ERROR_ARGUMENT);
    EXPECT_CONTAINS(solver.message(), "rows[0] is 3");
    EXPECT_EQ(kt_get_rhs_ranges(solver, 1, nullptr, nullptr, &high), KT_ERROR_ARGUMENT);
    EXPECT_TRUE(kt_has_basis(solver));
}

using Setter = std::function<void(Lp &, double)>;

bool stays_optimal(Lp lp, const Statuses &basis, const Setter &set, double value)
{
    set(lp, value);
    Solver solver(lp);
    EXPECT_EQ(
        kt_set_basis(solver, basis.data(), lp.columns(), basis.data() + lp.columns(), lp.rows()),
        KT_OK);
    if (solver.set("iteration_limit", "0").solve() != KT_OPTIMAL) return false;
    const Statuses found = statuses_of(solver);
    for (int j = 0; j < lp.columns(); j++) // A flip is no iteration, but a fixed one has no side.
        if (found[j] != basis[j] && lp.column_lower[j] != lp.column_upper[j]) return false;
    for (int i = 0, k = lp.columns(); i < lp.rows(); i++, k++)
        if (found[k] != basis[k] && lp.row_lower[i] != lp.row_upper[i]) return false;
    return true;
}

void expect_range(const Lp &lp, const Statuses &basis, const Setter &set, double now, double end)
{
    const double way = std::isinf(end) ? std::copysign(1e3, end) : end - now;
    EXPECT_TRUE(stays_optimal(lp, basis, set, now + 0.99 * way));
    if (std::isfinite(end) && std::abs(way) > 1e-3)
        EXPECT_FALSE(stays_optimal(lp, basis, set, now + 1.01 * way));
}

TEST(Ranging, EachEndIsWhereTheBasisChanges)
{
    for (unsigned seed = 0; seed < 10; seed++) {
        const Lp lp = in_other_units(with_interior(seed, {12, 16}), seed, 1);
        Solver solver(lp);
        ASSERT_EQ(solver.set("crossover", "on").solve(), KT_OPTIMAL);
        const Statuses basis = statuses_of(solver);
        double end[2];
        for (int j = 0; j < lp.columns(); j++) {
            SCOPED_TRACE(testing::Message() << "seed " << seed << ", column " << j);
            if (lp.column_lower[j] == lp.column_upper[j]) continue;
            ASSERT_EQ(kt_get_cost_ranges(solver, 1, &j, &end[0], &end[1]), KT_OK);
            const Setter set = [j](Lp &m, double cost) { m.cost[j] = cost; };
            for (const double e : end) expect_range(lp, basis, set, lp.cost[j], e);
        }
        for (int i = 0; i < lp.rows(); i++) {
            SCOPED_TRACE(testing::Message() << "seed " << seed << ", row " << i);
            const kt_basis_status status = basis[lp.columns() + i];
            if (status != KT_BASIS_LOWER && status != KT_BASIS_UPPER) continue;
            ASSERT_EQ(kt_get_rhs_ranges(solver, 1, &i, &end[0], &end[1]), KT_OK);
            const double now = status == KT_BASIS_LOWER ? lp.row_lower[i] : lp.row_upper[i];
            const Setter set = [i, now](Lp &m, double bound) {
                if (m.row_lower[i] == now) m.row_lower[i] = bound;
                if (m.row_upper[i] == now) m.row_upper[i] = bound;
            };
            for (const double e : end) expect_range(lp, basis, set, now, e);
        }
    }
}

} // namespace
