// What cuDSS is given, and how far it is trusted.
#include "emulated.hpp"
#include "support/check.hpp"
#include "support/generate.hpp"
#include "support/internal.hpp"

#ifdef KT_WITH_CUDSS

#include <cudss.h>
#include <dlfcn.h>

#include <filesystem>

namespace
{

class OnCudss : public OnEmulator
{
protected:
    template <typename Change> static void reset_with(Change change)
    {
        emulator::Settings settings;
        change(settings);
        emulator::reset(settings);
    }

    const Generated known = with_optimum(3, {60, 200, 3, 2});
    const Generated filled = with_optimum(5, {500, 700, 5});
};

TEST_P(OnCudss, ItOrdersOnItsThreadsUnlessAnOrderingIsAskedFor)
{
    Solver solver(known.lp);
    const Log log(solver);
    expect_optimal(known.lp, solver.set("threads", "3"), known.objective);
    EXPECT_CONTAINS(log.info, "ordered by cuDSS");
    EXPECT_FALSE(emulator::analysis().has_users_order);
    EXPECT_EQ(emulator::analysis().threads, 3);
    for (const char *ordering : {"amd", "metis"}) {
        expect_optimal(known.lp, solver.set("ordering", ordering), known.objective);
        EXPECT_TRUE(emulator::analysis().has_users_order);
    }
}

TEST_P(OnCudss, ItDoesWithoutItsThreadingLayer)
{
    reset_with([](auto &settings) { settings.loads_threading_layer = false; });
    Solver solver(known.lp);
    const Log log(solver);
    expect_optimal(known.lp, solver.set("threads", "2"), known.objective);
    EXPECT_CONTAINS(log.info, "orders on one thread, since it cannot load");
}

TEST_P(OnCudss, EachFactorsFirstTwoRightHandSidesShareACall)
{
    const Solver solver(known.lp);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(emulator::analysis().solves[2], solver.statistic("factorizations"));
}

TEST_P(OnCudss, AWrongCountOfTheInertiaCostsNoFactorization)
{
    const Solver solver(known.lp);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    const double factorizations = solver.statistic("factorizations");
    reset_with([](auto &settings) { settings.inertia_error = 1; });
    expect_optimal(known.lp, solver, known.objective);
    EXPECT_EQ(solver.statistic("factorizations"), factorizations);
    EXPECT_EQ(solver.statistic("attempts"), 1);
}

// Zeros miss every tolerance, so each doubt seems confirmed until the shift is at its largest.
TEST_P(OnCudss, ACountThatNoShiftMendsIsNamedAndThenIgnored)
{
    reset_with([](auto &settings) {
        settings.inertia_error = 1;
        settings.solves_give_zeros = true;
    });
    Solver solver(known.lp);
    const Log log(solver);
    EXPECT_EQ(solver.set("iteration_limit", "3").solve(), KT_ITERATION_LIMIT);
    EXPECT_CONTAINS(log.warnings, "cudss reports a wrong inertia whatever the shift");
    EXPECT_GT(solver.statistic("factorizations"), 10);
    EXPECT_LT(solver.statistic("factorizations"), 20);
}

TEST_P(OnCudss, AnInterruptEndsACallAndTheNextSolveGoesOn)
{
    for (const int phase : {CUDSS_PHASE_ANALYSIS, CUDSS_PHASE_FACTORIZATION}) {
        const Solver solver(known.lp);
        int calls = 0;
        reset_with([&](auto &settings) {
            settings.takes_for_ever = [&](int running) {
                const bool is_chosen = running == phase && ++calls == 1;
                if (is_chosen) kt_interrupt(solver);
                return is_chosen;
            };
        });
        EXPECT_EQ(solver.solve(), KT_INTERRUPTED);
        EXPECT_EQ(calls, 1);
        expect_optimal(known.lp, solver, known.objective);
        kt_release_workspace(solver);
        expect_tidy();
    }
    emulator::reset();
}

TEST_P(OnCudss, TheTimeLimitEndsACall)
{
    reset_with([](auto &settings) { settings.takes_for_ever = [](int) { return true; }; });
    Solver solver(known.lp);
    const Log log(solver);
    EXPECT_EQ(solver.set("backend", "auto").set("time_limit", "0.3").solve(), KT_TIME_LIMIT);
    EXPECT_EQ(log.warnings, "");
}

TEST_P(OnCudss, HybridMemoryFollowsItsOption)
{
    Solver solver(known.lp);
    const Log log(solver);
    solver.set("method", "hsd");
    expect_optimal(known.lp, solver.set("hybrid_memory", "on"), known.objective);
    EXPECT_TRUE(emulator::analysis().is_hybrid);
    EXPECT_EQ(log.warnings, "");
    reset_with([](auto &settings) { settings.hidden_bytes = settings.memory; });
    EXPECT_EQ(kt_solve(solver.set("hybrid_memory", "off")), KT_ERROR_MEMORY);
    EXPECT_FALSE(emulator::analysis().is_hybrid);
}

TEST_P(OnCudss, AHostThatCannotHoldTheFactorIsNamedBeforeItIsFilled)
{
    reset_with([](auto &settings) { settings.hidden_bytes = settings.memory; });
    Solver solver(filled.lp);
    solver.set("method", "hsd").set("memory_limit", "1");
    EXPECT_EQ(kt_solve(solver), KT_ERROR_MEMORY);
    EXPECT_CONTAINS(solver.message(), "the memory limit is 1 MB, and the GPU has no room");
    EXPECT_FALSE(emulator::analysis().is_hybrid);
    emulator::reset();
    expect_optimal(filled.lp, solver, filled.objective);
    EXPECT_EQ(kt_solve(solver.set("hybrid_memory", "on")), KT_ERROR_MEMORY);
    EXPECT_CONTAINS(solver.message(), "'hybrid_memory' keeps it on the host");
}

// The stand-in's analysis holds most of its peak here, which would not fit if it counted twice.
TEST_P(OnCudss, TheMemoryOfTheAnalysisCountsOnce)
{
    reset_with([](auto &settings) { settings.analysis_bytes = settings.memory * 6 / 10; });
    expect_optimal(known.lp, Solver(known.lp), known.objective);
    EXPECT_FALSE(emulator::analysis().is_hybrid);
}

TEST_P(OnCudss, TheRealLibraryAcceptsEverySettingAndMatrix)
{
    void *real = dlopen(KT_CUDSS_LIBRARY, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (!real) GTEST_SKIP() << "skipped: " << dlerror();
    const auto reset = [&] {
        reset_with([&](auto &settings) {
            settings.real_cudss = real;
            settings.devices = 2;
        });
    };
    reset();
    for (const char *gpus : {"1", "2"}) {
        Solver solver(known.lp);
        solver.set("gpus", gpus).set("threads", "2");
        for (const char *hybrid : {"off", "on"})
            expect_optimal(known.lp, solver.set("hybrid_memory", hybrid), known.objective);
    }
    const std::filesystem::path layer = emulator::analysis().threading_layer;
    EXPECT_TRUE(
        exists(std::filesystem::canonical(KT_CUDSS_LIBRARY).parent_path() / layer.filename()));
    {
        const Bench with_offsets_of_64_bits(known.lp, {}, 1, true);
    }
    expect_tidy();

    // The real one does refuse what the stand-in lets by.
    cudssConfig_t config = nullptr;
    cudssConfigCreate(&config);
    const int no_such_pivot_type = 99;
    EXPECT_NE(cudssConfigSet(config, CUDSS_CONFIG_PIVOT_TYPE, &no_such_pivot_type, sizeof(int)),
              CUDSS_STATUS_SUCCESS);
    cudssConfigDestroy(config);
    emulator::reset();
}

RUN_ON(OnCudss, Platforms{on_emulated_cudss});

} // namespace

#endif
