// How one run of the interior-point engine ends, steered by a checker of the test's own.
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace
{

struct OneRun {
    OneRun(const Lp &lp, std::function<bool(const OneRun &)> rule, kt_goal goal = KT_GOAL_OPTIMUM)
        : bench(lp), accepts(std::move(rule))
    {
        kt_close_backend(&bench.backend);
        bench.backend.problem = &bench.problem;
        bench.backend.context = &bench.context;
        kt_options options = kt_default_options();
        options.method = KT_METHOD_HSD;
        const kt_run run{&options, goal, nullptr, false, false, false, {check, this}, &statistics};
        kt_engine *engine = nullptr;
        EXPECT_EQ(kt_ipm_engine.setup(&engine, &bench.backend, &options, &pool), KT_OK);
        EXPECT_EQ(kt_ipm_engine.run(engine, &run, &result), KT_OK);
    }
    ~OneRun() { kt_pool_free(&pool); }

    double objective(const kt_candidate &candidate) const
    {
        const kt_problem &p = bench.problem;
        const double cost =
            dot({p.cost, p.cost + p.columns}, {candidate.point, candidate.point + p.columns});
        return p.offset + p.objective_scale * cost / candidate.tau;
    }

    static bool check(void *state, kt_candidate candidate)
    {
        OneRun &self = *static_cast<OneRun *>(state);
        self.offers.push_back(candidate.certificate);
        return self.accepts(self);
    }

    Bench bench;
    std::function<bool(const OneRun &)> accepts;
    kt_pool pool{};
    kt_statistics statistics{};
    kt_run_result result{};
    std::vector<kt_certificate> offers;
};

bool refuses_all(const OneRun & /*run*/)
{
    return false;
}

TEST(Termination, ARunWhoseCandidatesAreRefusedStallsAndGivesItsBestPoint)
{
    const Generated known = with_optimum(1, {20, 30});
    const OneRun run(known.lp, refuses_all);
    EXPECT_EQ(run.result.stop, KT_STALLED);
    EXPECT_EQ(run.result.suspected, KT_UNSOLVED);
    EXPECT_LT(run.statistics.iterations, 60);
    EXPECT_NEAR(run.objective(run.result.best), known.objective, 1e-7);
}

TEST(Termination, ARefusalOnlyCostsAnIteration)
{
    const Lp lp = with_optimum(2, {20, 30}).lp;
    const OneRun first(lp, [](const OneRun &) { return true; });
    const OneRun second(lp, [](const OneRun &run) { return run.offers.size() == 2; });
    EXPECT_EQ(first.offers, std::vector{KT_OPTIMAL_PAIR});
    EXPECT_EQ(second.result.stop, KT_UNSOLVED);
    EXPECT_EQ(second.statistics.iterations, first.statistics.iterations + 1);
}

// Even a checker that takes any optimum gets none, though the ray's gain is below the tolerance.
TEST(Termination, ADualResidualThatDoesNotFallIsNeverOfferedAsAnOptimum)
{
    const auto takes_an_optimum = [](const OneRun &run) {
        return run.offers.back() == KT_OPTIMAL_PAIR;
    };
    const auto stop = [&](double gain) {
        Lp lp = Lp().column(1).column(-1 - gain).column(1).column(2);
        return OneRun(lp.row(0, {1, -1}, 0).row(3, {0, 0, 1, 1}, inf), takes_an_optimum)
            .result.stop;
    };
    EXPECT_EQ(stop(0), KT_UNSOLVED);
    EXPECT_EQ(stop(4e-9), KT_STALLED);
}

TEST(Termination, AHugeObjectiveExcusesTheDualResidualThatRoundingLeaves)
{
    // The penalty is paid, so rounding holds the dual residual near 1e-9 while mu collapses.
    Lp lp = Lp().column(6, 0, 13).column(0, 0, 4).column(-1, 0, 6).column(1e11).column(-2, 0, 7);
    lp.row(0, {1, -1, 1, -9, 1}, inf).row(-inf, {-1, 0, 3, -4, 0}, -12);
    lp.row(-17, {-1, -1, 0, 8, -4}, -17).row(-9, {-1, 1, 0, 0, -1}, inf);
    Solver solver(lp.row(-4, {0, -2, -1, -1, 3}, inf));
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver) / 1e11, 8.0 / 51, 1e-8);
    EXPECT_EQ(solver.statistic("attempts"), 1);
}

TEST(Termination, ARetryDoesNotStopAtAResidualThatNearlyParallelRowsLeave)
{
    // Only (8, 8) is feasible, but (3.5, 8.5) misses the last row by just 6e-8.
    const double step = std::ldexp(1, -23);
    Lp lp = Lp().column(7).column(0).row(80, {1, 9}, 80).row(-inf, {1, 1}, 19);
    Solver solver(lp.row(-5, {1, -1}, inf).row(80 + 8 * step, {1, 9 + step}, 80 + 8 * step));
    if (solver.set("presolve", "off").solve() == KT_STALLED) return;
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 56, 1e-4);
}

TEST(Termination, ARunForAFeasiblePointWaitsAtRoundingLevelForAFarkasRay)
{
    // The fourth row misses three times the sum of the first two by 2^-26.
    // The last two columns make an improving ray.
    Lp lp = Lp().column(3).column(4).column(5).column(3).column(-1).column(0);
    lp.row(3435, {-3, 3, 5, -5}, 3435).row(6948, {8, 6, 3, -8}, 6948).row(-6903, {3, -6, -3}, inf);
    lp.row(-inf, {15, 27, 24, -39}, 31149 - std::ldexp(1, -26)).row(3, {1, 0, 0, 0, 1, -1}, 3);
    EXPECT_EQ(Solver(lp).set("presolve", "off").solve(), KT_INFEASIBLE);
}

TEST(Termination, ARayThatIsRefusedLeavesASuspicion)
{
    const Lp infeasible = Lp().column(1).column(1).row(3, {1, 2}, inf).row(-inf, {2, 3}, 1);
    EXPECT_EQ(OneRun(infeasible, refuses_all).result.suspected, KT_INFEASIBLE);
    EXPECT_EQ(OneRun(with_improving_ray(4, {20, 30}), refuses_all).result.suspected, KT_UNBOUNDED);
}

TEST(Termination, ARunForAFeasiblePointOffersNoOptimum)
{
    Lp lp = with_interior(1, {20, 30});
    lp.cost.assign(lp.columns(), 0);
    const auto is_point = [](const OneRun &run) { return run.offers.back() == KT_FEASIBLE_POINT; };
    const OneRun run(lp, is_point, KT_GOAL_FEASIBLE_POINT);
    EXPECT_EQ(run.result.stop, KT_UNSOLVED);
    EXPECT_EQ(std::count(run.offers.begin(), run.offers.end(), KT_OPTIMAL_PAIR), 0);
}

} // namespace
