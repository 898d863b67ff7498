// Each step of the recovery table is the first to solve some model. The tests of on_cpu are with
// the emulator's, and that of self_dual with the step rules'.
#include "support/command.hpp"
#include "support/ill_conditioned.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <cstring>
#include <functional>

namespace
{

// Which models stall depends on the processor's rounding, so a test looks through many.
void expect_recovery(const char *step,
                     const std::function<Solver(const Lp &, unsigned)> &solver_for,
                     Decided (*family)(unsigned))
{
    for (unsigned seed = 0; seed < 2000; seed++) {
        const Decided known = family(seed);
        const Solver solver = solver_for(known.lp, seed);
        const kt_status status = solver.solve();
        const char *recovered_by = kt_get_recovered_by(solver);
        if (!recovered_by || std::strcmp(recovered_by, step) != 0) continue;
        EXPECT_EQ(status, known.status) << "seed " << seed;
        EXPECT_GT(solver.statistic("attempts"), 1);
        if (status == KT_OPTIMAL)
            EXPECT_NEAR(kt_get_objective(solver), known.objective,
                        1e-6 * (1 + std::abs(known.objective)));
        return;
    }
    ADD_FAILURE() << "no model needs " << step;
}

void expect_recovery(const char *step, Decided (*family)(unsigned), const char *option = "presolve",
                     const char *value = "on")
{
    const auto with_option = [&](const Lp &lp, unsigned) {
        Solver solver(lp);
        solver.set(option, value);
        return solver;
    };
    expect_recovery(step, with_option, family);
}

TEST(Recovery, AnOrdinarySolveNeedsNone)
{
    for (unsigned seed = 0; seed < 9; seed++) {
        const Decided known = of_any_status(seed, {20, 30});
        const Solver solver(known.lp);
        ASSERT_EQ(solver.solve(), known.status);
        if (known.status != KT_INFEASIBLE) EXPECT_EQ(kt_get_recovered_by(solver), nullptr);
        if (known.status != KT_INFEASIBLE) // An improving ray needs a second run, for a point.
            EXPECT_EQ(solver.statistic("attempts"), known.status == KT_UNBOUNDED ? 2 : 1);
    }
}

TEST(Recovery, ColdStart)
{
    const auto from_the_origin = [](const Lp &lp, unsigned) {
        Solver solver(lp);
        EXPECT_EQ(kt_set_start(solver, Vector(lp.columns()).data(), nullptr), KT_OK);
        return solver;
    };
    expect_recovery("cold_start", from_the_origin, median_line);
}

TEST(Recovery, InteriorPoint)
{
    expect_recovery("interior_point", long_way_to_a_bound, "method", "simplex");
}

TEST(Recovery, Simplex)
{
    for (const auto family : {minimax_line, l1_fit_of_huge_amounts, slight_excess_demand, slow_ray})
        expect_recovery("simplex", family);
}

TEST(Recovery, TheSimplexTakesOverEarly)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        const Solver solver(least_shortfall(seed).lp);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL) << "seed " << seed;
        EXPECT_LE(solver.statistic("attempts"), 2) << "seed " << seed;
        EXPECT_LE(solver.statistic("iterations"), 60) << "seed " << seed;
    }
}

TEST(Recovery, TheSimplexSeesTinyCoefficients)
{
    Lp lp = Lp().column(1).column(0, 1e15, 2e15).column(0).row(0, {1, -1e-14, 0}, inf);
    const Solver solver(lp.row(-inf, {0, 1, -1}, 0));
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 10, 1e-6);
    EXPECT_STREQ(kt_get_recovered_by(solver), "simplex");
}

// Presolve removes the many empty rows, so only the simplex on the model itself is too large.
TEST(Recovery, ASimplexThatIsRefusedItsMemoryLeavesTheOtherSteps)
{
    const auto with_little_memory = [](Lp lp, unsigned) {
        for (int i = 0; i < 2000; i++) lp.row(-1, {}, inf);
        Solver solver(lp);
        solver.set("memory_limit", "1");
        return solver;
    };
    for (unsigned seed = 0; seed < 200; seed++) {
        const Solver solver = with_little_memory(l1_fit_of_huge_amounts(seed).lp, seed);
        const Log log(solver);
        if (kt_solve(solver) != KT_OK || !contains(log.warnings, "simplex cannot take over"))
            continue;
        EXPECT_GT(solver.statistic("attempts"), 2) << "seed " << seed;
        if (kt_get_status(solver) == KT_OPTIMAL) return;
    }
    ADD_FAILURE() << "no later step solves a model";
}

TEST(Recovery, WithCrossoverOffItNeverRuns)
{
    for (unsigned seed = 0; seed < 20; seed++) {
        Solver solver(least_shortfall(seed).lp);
        (void)solver.set("crossover", "off").solve();
        EXPECT_EQ(solver.statistic("simplex_seconds"), 0) << "seed " << seed;
    }
}

TEST(Recovery, AugmentedSystem)
{
    expect_recovery("augmented_system", l1_fit_of_huge_amounts, "crossover", "off");
}

TEST(Recovery, AFormThatTheUserChoseIsNeverLeft)
{
    for (unsigned seed = 0; seed < 40; seed++) {
        Solver solver(l1_fit_of_huge_amounts(seed).lp);
        const Log log(solver);
        (void)solver.set("form", "rows").solve();
        EXPECT_FALSE(contains(log.info, "augmented")) << "seed " << seed;
    }
}

TEST(Recovery, WithoutPresolve)
{
    expect_recovery("without_presolve", nearly_parallel_rows);
}

TEST(Recovery, FixPenaltyColumns)
{
    expect_recovery("fix_penalty_columns", unpaid_penalties);
}

TEST(Recovery, NoGeometricScaling)
{
    for (unsigned seed = 0; seed < 2000; seed++) {
        Solver solver(minimax_line(seed).lp);
        if (solver.set("mu", "1").solve() != KT_CENTRAL || solver.statistic("attempts") == 1)
            continue;
        EXPECT_STREQ(kt_get_recovered_by(solver), "no_geometric_scaling");
        return;
    }
    ADD_FAILURE() << "no model needs no_geometric_scaling";
}

TEST(Recovery, WithPresolve)
{
    expect_recovery("with_presolve", far_optimum, "partition", "on");
}

TEST(Recovery, WithoutCosts)
{
    expect_recovery("without_costs", slight_excess_demand, "crossover", "off");
}

// Presolve finds that the row is missed, too slightly to tell, so only the retry needs a factor.
TEST(Recovery, ARetryThatIsRefusedItsMemoryIsAnErrorAndNoStall)
{
    Solver solver(Lp().column(1, 0, 1).column(1, 0, 1).row(2 + 1e-9, {1, 1}, inf));
    ASSERT_TRUE(kt_status_is_certified(solver.solve()));
    ASSERT_GT(solver.statistic("attempts"), 1);
    const Folder folder;
    ASSERT_EQ(kt_write_model(solver, folder.path("m.mps").c_str(), KT_FORMAT_AUTO), KT_OK);
    EXPECT_EQ(run_command(folder, {"solve", folder.path("m.mps"), "--memory-limit", "1e-5"}).status,
              3);
}

// Presolve shrinks the large block to nothing, and leaves one that stalls.
TEST(Recovery, EvenAfterAnAttemptThatGaveAPoint)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        Lp lp = least_shortfall(seed).lp;
        for (int k = 0; k < 2000; k++) {
            lp.entries.push_back({lp.rows(), lp.columns(), 1});
            lp.column(1).row(0, {}, inf);
        }
        Solver solver(lp);
        if (solver.solve() == KT_OPTIMAL && solver.statistic("attempts") == 1) continue;
        EXPECT_EQ(kt_set_start(solver, nullptr, nullptr), KT_OK);
        EXPECT_EQ(kt_solve(solver.set("memory_limit", "0.5")), KT_ERROR_MEMORY);
        EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
        return;
    }
    ADD_FAILURE() << "no model stalls";
}

} // namespace
