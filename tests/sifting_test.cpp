// Very wide models are solved on a working set of columns, or else handed on whole.
#include "support/check.hpp"
#include "support/generate.hpp"
#include "support/vertex.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <numeric>

namespace
{

std::string log_of_solve(const Lp &lp, const Solver &solver, kt_status status, double objective)
{
    const Log log(solver);
    expect_solution(lp, solver, status, objective);
    return log.info;
}

Lp wide_cover(unsigned seed)
{
    return set_cover(seed, {60, 110000});
}

double optimum_of_whole(const Lp &lp)
{
    Solver solver(lp);
    const Log log(solver);
    EXPECT_EQ(solver.set("presolve", "off").solve(), KT_OPTIMAL);
    EXPECT_FALSE(contains(log.info, "Sifting"));
    return kt_get_objective(solver);
}

TEST(Sifting, FindsTheOptimumInEitherSense)
{
    Lp lp = wide_cover(1);
    lp.offset = 7;
    lp.column_lower[5] = 0.25; // so that it cannot rest
    const double optimum = optimum_of_whole(lp);
    for (const double sign : {1, -1}) {
        const Solver solver(lp);
        const std::string log = log_of_solve(lp, solver, KT_OPTIMAL, sign * optimum);
        EXPECT_CONTAINS(log, "Sifting   round 2");
        EXPECT_FALSE(contains(log, "whole model"));
        EXPECT_EQ(solver.statistic("attempts"), 1);
        lp.sense = KT_MAXIMIZE;
        lp.offset = -lp.offset;
        for (double &cost : lp.cost) cost = -cost;
    }
}

// Each row is a knapsack of its own, which takes the `taken` best of its items.
TEST(Sifting, ColumnsAtTheirUpperBoundsDoNotKeepOthersOutOrProlongIt)
{
    const int rows = 50;
    for (const int taken : {12, 1000}) {
        Random random(1);
        Lp lp;
        std::vector<Vector> costs(rows);
        for (int i = 0; i < rows; i++) lp.row(-inf, {}, taken);
        for (int j = 0; j < 110000; j++) {
            costs[j % rows].push_back(-random.uniform(1, 2));
            lp.column(costs[j % rows].back(), 0, 1).entries.push_back({j % rows, j, 1});
        }
        double optimum = 0;
        for (Vector &own : costs) {
            std::sort(own.begin(), own.end());
            optimum = std::accumulate(own.begin(), own.begin() + taken, optimum);
        }
        const std::string log = log_of_solve(lp, Solver(lp), KT_OPTIMAL, optimum);
        EXPECT_EQ(contains(log, "whole model"), taken == 1000);
        EXPECT_FALSE(contains(log, "round 8"));
    }
}

TEST(Sifting, CountsTheWholeModelAgainstTheMemoryLimit)
{
    Solver solver(wide_cover(1));
    EXPECT_EQ(kt_solve(solver.set("memory_limit", "5")), KT_ERROR_MEMORY);
}

TEST(Sifting, RepeatsOnAnyThreads)
{
    const Lp lp = planar_transport(1, 400, 410);
    Solver alone(lp);
    Solver shared(lp);
    alone.set("threads", "1");
    EXPECT_EQ(shared.set("threads", "3").solve(), KT_OPTIMAL);
    EXPECT_CONTAINS(log_of_solve(lp, alone, KT_OPTIMAL, kt_get_objective(shared)), "round 2");
    EXPECT_TRUE(alone.get(KT_PRIMAL) == shared.get(KT_PRIMAL));
}

TEST(Sifting, CrossoverFollows)
{
    const Lp lp = wide_cover(2);
    Solver solver(lp);
    solver.set("crossover", "on");
    EXPECT_CONTAINS(log_of_solve(lp, solver, KT_OPTIMAL, optimum_of_whole(lp)), "Sifting");
    expect_vertex(lp, solver);
}

TEST(Sifting, LeavesAModelWithNoOptimumToTheUsualSolve)
{
    const Lp cover = wide_cover(3);
    const Lp infeasible = Lp(cover).row(-inf, Vector(cover.columns(), 1), 1);
    Lp unbounded = cover;
    unbounded.cost[77777] = -1;
    unbounded.column_upper[77777] = inf;
    for (const auto &[lp, status] :
         {std::pair{infeasible, KT_INFEASIBLE}, {unbounded, KT_UNBOUNDED}}) {
        const Solver solver(lp);
        EXPECT_CONTAINS(log_of_solve(lp, solver, status, 0), "the whole model follows");
    }
}

// The row's multiplier is 50 times the largest cost, and so above the first penalty.
TEST(Sifting, RaisesAPenaltyThatIsTooLow)
{
    Lp lp = wide_cover(4);
    Vector row(lp.columns() + 2);
    row[lp.columns()] = 0.02;
    row.back() = -1;
    const double largest = *std::max_element(lp.cost.begin(), lp.cost.end());
    lp.column(largest).column(1).row(1, row, inf);
    const Solver solver(lp);
    const std::string log = log_of_solve(lp, solver, KT_OPTIMAL, optimum_of_whole(lp));
    EXPECT_CONTAINS(log, "Sifting");
    EXPECT_FALSE(contains(log, "whole model"));
}

TEST(Sifting, AnInterruptLeavesTheLastRoundsPoint)
{
    const Solver solver(wide_cover(1));
    const Log log(solver);
    const auto stop = [](void *text, const kt_progress *) {
        return contains(*static_cast<std::string *>(text), "round 1") ? 1 : 0;
    };
    kt_set_progress_callback(solver, stop, &log.info);
    EXPECT_EQ(solver.solve(), KT_INTERRUPTED);
    EXPECT_GT(kt_get_objective(solver), 0);
}

} // namespace
