// What a solve says of its time and memory, and the limit on the latter.
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

namespace
{

TEST(Costs, ThePhasesMakeUpTheSolve)
{
    const Solver solver(with_optimum(1, {200, 400}).lp);
    const Log log(solver);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    double sum = 0;
    for (const std::string phase :
         {"presolve", "analysis", "assembly", "factor", "substitution", "vector", "check"}) {
        EXPECT_GT(solver.statistic((phase + "_seconds").c_str()), 0) << phase;
        EXPECT_CONTAINS(log.info, phase);
        sum += solver.statistic((phase + "_seconds").c_str());
    }
    EXPECT_NEAR(sum, solver.statistic("seconds"), 1e-9);
    EXPECT_GE(solver.statistic("factorizations"), solver.statistic("iterations"));
    EXPECT_DOUBLE_EQ(solver.statistic("factor_gflops"),
                     solver.statistic("factorizations") * solver.statistic("factor_flops") /
                         solver.statistic("factor_seconds") / 1e9);
    EXPECT_GT(solver.statistic("factor_memory"), 8 * solver.statistic("factor_entries"));
    EXPECT_GT(solver.statistic("peak_memory"), solver.statistic("factor_memory"));
}

TEST(Costs, AMemoryLimitTakesUnits)
{
    Solver solver;
    const auto bytes = [&](const char *value) {
        return static_cast<kt_solver *>(solver.set("memory_limit", value))->options.memory_limit;
    };
    EXPECT_EQ(bytes("1.5"), 1.5e6);
    EXPECT_EQ(bytes("8GB"), 8e9);
    EXPECT_EQ(bytes("2 t"), 2e12);
    EXPECT_EQ(bytes("4KiB"), 4096);
    EXPECT_EQ(bytes("inf"), inf);
    for (const char *bad : {"", "0", "-1", "GB", "8 parsecs", "8GBs", "8 ", "nan"})
        EXPECT_EQ(kt_set_option(solver, "memory_limit", bad), KT_ERROR_OPTION) << bad;
}

TEST(Costs, ASolveOverTheLimitStopsWithBothNumbersAndCanBeTriedAgain)
{
    Solver solver(with_optimum(1, {700, 1400}).lp);
    const auto never = [](void *, const kt_progress *) {
        ADD_FAILURE() << "the iteration began";
        return 0;
    };
    kt_set_progress_callback(solver, never, nullptr);
    EXPECT_EQ(kt_solve(solver.set("memory_limit", "0.25")), KT_ERROR_MEMORY);
    EXPECT_CONTAINS(solver.message(), "would need about ");
    EXPECT_CONTAINS(solver.message(), "the memory limit is 250 kB");
    kt_set_progress_callback(solver, nullptr, nullptr);
    EXPECT_EQ(solver.set("memory_limit", "100").solve(), KT_OPTIMAL);
}

TEST(Costs, AFormThatCannotFitTheMachineIsNotEvenBuilt)
{
    Lp lp;
    for (int i = 0; i < 250; i++) lp.row(1, {}, inf);
    for (int j = 0; j < 20; j++) {
        lp.column(1);
        for (int i = 0; i < lp.rows(); i++) lp.entries.push_back({i, j, 1.0 + i + j});
    }
    Bench bench(lp);
    kt_plan plan;
    const kt_kkt_settings settings{KT_FORM_ROWS, KT_ORDERING_AUTO, 0, 1e5};
    EXPECT_EQ(kt_plan_new(&plan, &bench.problem, settings, KT_PLAN_FOR_LDL, &bench.context),
              KT_ERROR_MEMORY);
    kt_plan_free(&plan);
    EXPECT_CONTAINS(bench.context.message, "would need more than ");
    EXPECT_CONTAINS(bench.context.message, "this machine has 100 kB");
}

} // namespace
