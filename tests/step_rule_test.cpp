// The option "method", and the options of each.
#include "support/check.hpp"
#include "support/generate.hpp"
#include "support/platform.hpp"
#include "support/walk.hpp"

namespace
{

using Rules = OnPlatform;

TEST_P(Rules, EachCertifiesEachStatus)
{
    for (const std::string method :
         {"hsd", "hsd-plain", "primal-dual", "long-step", "short-step"}) {
        for (int seed = 0; seed < 9; seed++) {
            SCOPED_TRACE(method + ", seed " + std::to_string(seed));
            const Decided known = of_any_status(seed, {25, 40});
            Solver solver(known.lp);
            expect_solution(known.lp, solver.set("method", method.c_str()), known.status,
                            known.objective);
            if (method != "primal-dual" || known.status == KT_OPTIMAL)
                EXPECT_EQ(kt_get_method(solver), method);
        }
    }
}

RUN_ON(Rules, and_presolved(everywhere));

TEST(Rule, EachAgreesWithTheDefaultOnDegenerateModels)
{
    for (int seed = 0; seed < 150 && !HasFailure(); seed++) {
        const Lp lp = tiny_and_degenerate(seed);
        Solver solver(lp);
        const kt_status status = solver.set("presolve", seed % 4 ? "off" : "on").solve();
        const double objective = kt_get_objective(solver);
        for (const std::string method : {"hsd-plain", "primal-dual", "long-step", "short-step"}) {
            SCOPED_TRACE(method + ", seed " + std::to_string(seed));
            expect_solution(lp, solver.set("method", method.c_str()), status, objective);
        }
    }
}

TEST(Rule, PrimalDualHasNoEmbedding)
{
    Solver solver(with_optimum(1, {40, 60}).lp);
    for (const kt_progress &p : iterates_of(solver.set("method", "primal-dual"), KT_OPTIMAL)) {
        EXPECT_EQ(p.tau, 1);
        EXPECT_EQ(p.kappa, 0);
    }
}

TEST(Rule, PrimalDualHandsOverAndSaysSoAndEveryIterationCounts)
{
    for (const int seed : {1, 2}) {
        const Decided known = of_any_status(seed, {40, 60});
        Solver solver(known.lp);
        const Log log(solver);
        solver.set("method", "primal-dual").set("presolve", "off");
        const auto seen = iterates_of(solver, known.status);
        EXPECT_CONTAINS(log.warnings, "handing over to hsd");
        EXPECT_STREQ(kt_get_recovered_by(solver), "self_dual");
        EXPECT_STREQ(seen.front().method, "primal-dual");
        EXPECT_STREQ(seen.back().method, "hsd");
        EXPECT_STREQ(kt_get_method(solver), "hsd");
        const double both = solver.statistic("iterations");
        ASSERT_EQ(solver.set("method", "hsd").solve(), known.status);
        EXPECT_GT(both, solver.statistic("iterations"));
    }
}

TEST(Rule, ShortStepGoesPastTheUsualLimitButNotPastAGivenOne)
{
    Solver solver(with_optimum(1, {20, 30}).lp);
    ASSERT_EQ(solver.set("method", "short-step").set("delta", "0.05").solve(), KT_OPTIMAL);
    EXPECT_GT(solver.statistic("iterations"), 1000);
    ASSERT_EQ(solver.set("iteration_limit", "1000").solve(), KT_ITERATION_LIMIT);
    EXPECT_EQ(solver.statistic("iterations"), 1000);
}

TEST(Rule, TheTinyStepsOfANarrowNeighbourhoodAreNoStall)
{
    const Generated known = with_optimum(1, {10, 15});
    for (const auto &[gamma, sigma] :
         {std::pair{"0.999", "0.1"}, {"0.5", "1e-3"}, {"0.1", "0.999"}}) {
        Solver solver(known.lp);
        solver.set("method", "long-step").set("presolve", "off").set("gamma", gamma);
        expect_optimal(known.lp, solver.set("sigma_min", sigma).set("sigma_max", sigma),
                       known.objective);
        EXPECT_EQ(solver.statistic("attempts"), 1) << gamma;
    }
}

TEST(Rule, TheStepsThatSharpenAPartitionGoByTheirOwnName)
{
    Solver solver(with_optimum(1, {10, 15}).lp);
    solver.set("method", "short-step").set("partition", "on");
    for (const kt_progress &p : iterates_of(solver, KT_OPTIMAL))
        EXPECT_STREQ(p.method, p.step == 0 || p.sigma > 0.5 ? "short-step" : "hsd");
    EXPECT_STREQ(kt_get_method(solver), "short-step");
}

TEST(Rule, AnOptionThatIsUnusedOrMayCauseAStallGetsAWarning)
{
    Solver solver(with_optimum(1, {10, 15}).lp);
    const Log log(solver);
    ASSERT_EQ(solver.set("gamma", "0.5").set("method", "long-step").solve(), KT_OPTIMAL);
    EXPECT_EQ(log.warnings, "");
    solver.set("crossover", "off");
    ASSERT_EQ(solver.set("method", "hsd").set("step_factor", "1e-9").solve(), KT_STALLED);
    EXPECT_CONTAINS(log.warnings, "option 'gamma' has no effect on the method hsd");
    EXPECT_CONTAINS(log.warnings, "try the defaults");
}

TEST(Rule, FractionsLieStrictlyBetweenZeroAndOne)
{
    const Solver solver;
    for (const char *name : {"theta", "delta", "gamma", "sigma_min", "sigma_max"}) {
        for (const char *value : {"0", "1", "-0.1", "nan", "x"}) {
            EXPECT_EQ(kt_set_option(solver, name, value), KT_ERROR_OPTION) << name << value;
            EXPECT_CONTAINS(solver.message(), "above 0 and below 1");
        }
    }
    EXPECT_EQ(kt_set_option(solver, "step_factor", "1"), KT_ERROR_OPTION);
}

// At theta = 0.4 the inequality allows delta up to 0.551 with three pairs, and 0.657 with 26.
TEST(Rule, ParametersOutsideATheoremAreRefusedByTheNumberOfPairs)
{
    const auto solve = [](int finite_bounds, const char *delta) {
        Lp lp;
        for (int j = 0; j < finite_bounds; j++) lp.column(1);
        Solver solver(lp.row(1, Vector(finite_bounds, 1), 1));
        solver.set("method", "short-step").set("presolve", "off").set("delta", delta);
        return kt_solve(solver) == KT_OK ? "" : solver.message();
    };
    EXPECT_EQ(solve(2, "0.54"), "");
    EXPECT_CONTAINS(solve(2, "0.56"), "for n = 3 pairs");
    EXPECT_EQ(solve(25, "0.65"), "");
    EXPECT_CONTAINS(solve(25, "0.66"), "may leave its neighbourhood");

    Solver solver(Lp().column(1));
    solver.set("method", "long-step").set("sigma_min", "0.6");
    EXPECT_EQ(kt_solve(solver), KT_ERROR_OPTION);
    EXPECT_EQ(solver.message(), "option 'sigma_min', 0.6, is above 'sigma_max', 0.5");
}

} // namespace
