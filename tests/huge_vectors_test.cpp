// What only a problem with very many variables does: giving memory back, and products far apart.
#include "support/check.hpp"
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <algorithm>

extern "C" {
#include "base/pages.h"
}

namespace
{

TEST(HugeVectors, ZeroingPagesZeroesExactlyTheArray)
{
    for (const size_t count : {size_t{100}, size_t{1000003}}) {
        kt_pool pool{};
        double *array = KT_NEW(&pool, double, static_cast<kt_count>(count + 2));
        std::fill_n(array, count + 2, 1.0);
        kt_zero_pages(array + 1, count * sizeof(double));
        EXPECT_EQ(std::count(array, array + count + 2, 0.0), count);
        EXPECT_EQ(array[0] + array[count + 1], 2);
        kt_pool_free(&pool);
    }
}

// Each sink's row gathers from all of x, at one stride.
TEST(HugeVectors, LongRowsOfOneLengthHaveTheirProducts)
{
    const Bench bench(planar_transport(1, 550, 550));
    const kt_problem &problem = bench.problem;
    const Vector in = Random(2).vector(problem.variables);
    Vector expected;
    for (kt_index k = 0; k < problem.variables; k++)
        expected.push_back(kt_sparse_dot(&problem.off_diagonal, k, in.data()));
    expect_near(bench.multiply(in), expected, 1e-11);
}

// Each row takes its demand from the cheapest of its columns.
TEST(HugeVectors, AResolveKeepsItsAnalysisThoughItsNumbersWereDiscarded)
{
    const int rows = 3000;
    Random random(1);
    Lp lp;
    Vector least(rows, inf);
    for (int i = 0; i < rows; i++) lp.row(1, {}, 1);
    for (int j = 0; j < 90 * rows; j++) {
        const double cost = random.uniform(1, 2);
        least[j % rows] = std::min(least[j % rows], cost);
        lp.column(cost).entries.push_back({j % rows, j, 1});
    }
    double optimum = 0;
    for (const double cost : least) optimum += cost;
    Solver solver(lp);
    ASSERT_EQ(solver.set("method", "hsd").set("presolve", "off").solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), optimum, 1e-4);
    const kt_index first = 0;
    const double cheaper = 0.5;
    ASSERT_EQ(kt_change_costs(solver, 1, &first, &cheaper), KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(solver.statistic("analyses"), 0);
    EXPECT_NEAR(kt_get_objective(solver), optimum - least[0] + cheaper, 1e-4);
}

} // namespace
