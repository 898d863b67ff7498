// The method auto: which engine it takes, the hand-over, and factors that do not fit.
#include "support/check.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

namespace
{

const Lp &with_dear_factor()
{
    static const Lp lp = set_cover(1, {2500, 10000, 5});
    return lp;
}

// Adds a Poisson equation on a long strip, which PDHG crosses one column at a time.
Lp with_long_strip(Lp lp, int width, int length)
{
    const int first = lp.columns();
    const int cells = width * length;
    for (int k = 0; k < cells; k++) {
        const int row = lp.rows();
        lp.column((1 + 0.01 * k / cells) / cells).row(1e-3, {}, inf); // so that it does not fold
        lp.entries.push_back({row, first + k, 4});
        const int ring = k - k % width;
        for (const int other :
             {k - width, k + width, ring + (k + 1) % width, ring + (k + width - 1) % width})
            if (other >= 0 && other < cells) lp.entries.push_back({row, first + other, -1});
    }
    return lp;
}

Solver roughly(const Lp &lp)
{
    Solver solver(lp);
    solver.set("tolerance", "1e-4");
    return solver;
}

TEST(Selection, ACheapFactorGoesToHsdWithOneAnalysisAndTheSameBits)
{
    const Lp lp = with_interior(1, {200, 300});
    const Solver solver(lp);
    const Log log(solver);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_STREQ(kt_get_method(solver), "hsd");
    EXPECT_CONTAINS(log.info, "Method    hsd: ");
    EXPECT_EQ(solver.statistic("analyses"), 1);
    Solver asked(lp);
    ASSERT_EQ(asked.set("method", "hsd").solve(), KT_OPTIMAL);
    EXPECT_EQ(solver.get(KT_PRIMAL), asked.get(KT_PRIMAL));
}

TEST(Selection, HsdStartsFromPdhgWhereAFactorIsDearAndStillGivesTheAnswer)
{
    Solver solver = roughly(set_cover(1, {3800, 12000, 5}));
    const Log log(solver);
    ASSERT_EQ(solver.set("method", "hsd").solve(), KT_OPTIMAL);
    EXPECT_CONTAINS(log.info, "iterations of pdhg, since a factor is dear");
    EXPECT_STREQ(kt_get_method(solver), "hsd");
    EXPECT_EQ(solver.statistic("attempts"), 1);
    EXPECT_GT(solver.statistic("factorizations"), 0);
    EXPECT_GT(solver.statistic("iterations"), 100);
}

TEST(Selection, AStopDuringThatStartKeepsThePointThatPdhgHad)
{
    Solver solver(set_cover(1, {3800, 12000, 5}));
    const auto stop = [](void *last, const kt_progress *progress) {
        if (progress->method != std::string("pdhg")) return 1;
        *static_cast<double *>(last) = progress->primal_objective;
        return progress->iteration >= 1000 ? 1 : 0;
    };
    double objective = 0;
    kt_set_progress_callback(solver, stop, &objective);
    ASSERT_EQ(solver.set("method", "hsd").solve(), KT_INTERRUPTED);
    EXPECT_NEAR(kt_get_objective(solver), objective, 1e-6 * objective);
}

TEST(Selection, AnIterationLimitIsNotSpentOnThatStart)
{
    Solver solver = roughly(set_cover(1, {3800, 12000, 5}));
    const Log log(solver);
    EXPECT_EQ(solver.set("method", "hsd").set("iteration_limit", "1").solve(), KT_ITERATION_LIMIT);
    EXPECT_EQ(solver.statistic("factorizations"), 1);
    EXPECT_FALSE(contains(log.info, "pdhg"));
}

TEST(Selection, ADearFactorGivesPdhgATrial)
{
    const Solver solver = roughly(with_dear_factor());
    const Log log(solver);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_STREQ(kt_get_method(solver), "pdhg");
    EXPECT_CONTAINS(log.info, "Method    pdhg on trial: hsd should take");
    EXPECT_EQ(solver.statistic("factorizations"), 0);
    EXPECT_EQ(solver.statistic("attempts"), 1);
}

TEST(Selection, PdhgThatLagsHandsOverAndTheNextSolveKeepsTheFactor)
{
    const Lp lp = with_long_strip(with_dear_factor(), 8, 500);
    const Solver solver = roughly(lp);
    const Log log(solver);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_STREQ(kt_get_method(solver), "hsd");
    EXPECT_STREQ(kt_get_recovered_by(solver), "hand_over");
    EXPECT_GT(solver.statistic("iterations"), 64) << "both engines count";
    EXPECT_EQ(log.info.find("Presolve  leaves"), log.info.rfind("Presolve  leaves"));

    ASSERT_EQ(kt_change_costs(solver, 1, nullptr, lp.cost.data()), KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(solver.statistic("analyses"), 0);
    EXPECT_EQ(solver.statistic("attempts"), 1);
}

TEST(Selection, OptionsThatAreMeantForTheInteriorPointMethodChooseIt)
{
    for (const auto &[name, value] :
         {std::pair{"iteration_limit", "200"}, {"ordering", "amd"}, {"correctors", "1"}}) {
        Solver solver = roughly(with_dear_factor());
        const Log log(solver);
        kt_set_progress_callback(
            solver, [](void *, const kt_progress *) { return 1; }, nullptr);
        ASSERT_EQ(solver.set(name, value).solve(), KT_INTERRUPTED);
        EXPECT_CONTAINS(log.info, std::string("'") + name + "' is meant for it");
        EXPECT_STREQ(kt_get_method(solver), "hsd");
    }
}

TEST(Selection, AFactorThatDoesNotFitIsAnErrorOnlyIfHsdWasAskedFor)
{
    for (const char *ordering : {"auto", "amd"}) {
        Solver solver = roughly(with_dear_factor());
        ASSERT_EQ(solver.set("memory_limit", "12").set("ordering", ordering).solve(), KT_OPTIMAL);
        EXPECT_STREQ(kt_get_method(solver), "pdhg");
        EXPECT_EQ(kt_solve(solver.set("method", "hsd")), KT_ERROR_MEMORY);
        EXPECT_CONTAINS(solver.message(), "for the factor");
    }
}

TEST(Selection, ALimitThatEvenPdhgExceedsIsAnError)
{
    Solver solver = roughly(with_dear_factor());
    EXPECT_EQ(kt_solve(solver.set("memory_limit", "1")), KT_ERROR_MEMORY);
    EXPECT_CONTAINS(solver.message(), "even with no factor");
}

TEST(Selection, RaysAreCertifiedOnTrialToo)
{
    Lp infeasible = with_dear_factor();
    infeasible.row(-inf, Vector(infeasible.columns(), 1), 100);
    const Solver solver(infeasible);
    expect_infeasible(infeasible, solver);
    EXPECT_STREQ(kt_get_method(solver), "pdhg");

    Lp unbounded = with_dear_factor();
    unbounded.column_upper.assign(unbounded.columns(), inf);
    unbounded.cost[0] = -1;
    expect_unbounded(unbounded, Solver(unbounded));
}

} // namespace
