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

TEST(Recovery, AugmentedSystem)
{
    expect_recovery("augmented_system", l1_fit_of_huge_amounts);
}

TEST(Recovery, AFormThatTheUserChoseIsLeftLastAndWithAWarning)
{
    for (unsigned seed = 0; seed < 40; seed++) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Solver solver(l1_fit_of_huge_amounts(seed).lp);
        const Log log(solver);
        (void)solver.set("form", "rows").solve();
        EXPECT_FALSE(contains(log.info, "augmented_system"));
        if (!contains(log.info, "for the augmented system")) continue;
        EXPECT_CONTAINS(log.warnings, "the 'form' that was asked for has stalled");
        EXPECT_LT(log.info.find("far_start"), log.info.find("another_form"));
    }
    expect_recovery("another_form", l1_fit_of_huge_amounts, "form", "rows");
}

TEST(Recovery, FarStart)
{
    expect_recovery("far_start", median_line);
}

TEST(Recovery, WithoutPresolve)
{
    expect_recovery("without_presolve", unpaid_penalties);
}

TEST(Recovery, FarStartWithoutPresolve)
{
    expect_recovery("far_start_without_presolve", far_optimum);
}

TEST(Recovery, KeepTinyCoefficients)
{
    Lp lp = Lp().column(1).column(0, 1e15, 2e15).column(0).row(0, {1, -1e-14, 0}, inf);
    const Solver solver(lp.row(-inf, {0, 1, -1}, 0));
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 10, 1e-6);
    EXPECT_STREQ(kt_get_recovered_by(solver), "keep_tiny_coefficients");
}

TEST(Recovery, FixPenaltyColumns)
{
    expect_recovery("fix_penalty_columns", unpaid_penalties);
}

TEST(Recovery, ShiftOrigin)
{
    expect_recovery("shift_origin", slight_excess_demand);
}

TEST(Recovery, DropHugeBounds)
{
    expect_recovery("drop_huge_bounds", minimax_line);
}

TEST(Recovery, NoGeometricScaling)
{
    expect_recovery("no_geometric_scaling", minimax_line);
}

TEST(Recovery, NormalEquations)
{
    expect_recovery("normal_equations", minimax_line);
}

// The least memory limit, to a hundredth, under which the first attempt runs.
std::string least_memory_limit(const Lp &lp)
{
    Solver solver(lp);
    solver.set("method", "hsd").set("iteration_limit", "0");
    std::string limit = "0.001";
    while (kt_solve(solver.set("memory_limit", limit.c_str())) == KT_ERROR_MEMORY)
        limit = std::to_string(1.01 * std::stod(limit));
    return limit;
}

TEST(Recovery, ARefusalOfTheAugmentedSystemIsAnErrorOnlyInPlaceOfAStall)
{
    int solved = 0;
    int refused = 0;
    for (unsigned seed = 0; seed < 100; seed++) {
        const Decided known = minimax_line(seed);
        Solver solver(known.lp);
        solver.set("memory_limit", least_memory_limit(known.lp).c_str());
        if (kt_solve(solver) == KT_OK) {
            EXPECT_EQ(kt_get_status(solver), known.status) << "seed " << seed;
            solved += solver.statistic("attempts") > 2;
        } else {
            EXPECT_CONTAINS(solver.message(), "the memory limit is");
            refused++;
        }
    }
    EXPECT_GT(solved, 0);
    EXPECT_GT(refused, 0);
}

TEST(Recovery, WithPresolve)
{
    expect_recovery("with_presolve", far_optimum, "partition", "on");
}

TEST(Recovery, WithoutCosts)
{
    expect_recovery("without_costs", slight_excess_demand);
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
        if (solver.set("iteration_limit", "100").solve() == KT_OPTIMAL) continue;
        EXPECT_EQ(kt_solve(solver.set("iteration_limit", "-1").set("memory_limit", "0.5")),
                  KT_ERROR_MEMORY);
        EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
        return;
    }
    ADD_FAILURE() << "no model stalls";
}

} // namespace
