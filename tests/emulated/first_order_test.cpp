// What the first-order engine asks of the device.
#include "emulated.hpp"
#include "support/change.hpp"
#include "support/internal.hpp"

#include <thread>

extern "C" {
#include "pdhg/kernels.h"
}

namespace
{

class FirstOrder : public OnEmulator
{
protected:
    static long calls_of(const char *name) { return emulator::calls_by_name()[name]; }

    static Solver pdhg_solver(const Lp &lp)
    {
        Solver solver(lp);
        solver.set("method", "pdhg").set("kkt", "auto").set("tolerance", "1e-6");
        return solver;
    }

    void expect_solved(const Solver &solver) const
    {
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        EXPECT_NEAR(kt_get_objective(solver), known.objective, 1e-4 * std::abs(known.objective));
    }

    // Repeats two sweeps over a vector by variable.
    static void repeat_over(const Bench &bench, double *vector, const double *weight, int count)
    {
        const kt_index n = bench.problem.columns;
        const kt_lanczos_args args[] = {{weight, vector, 0.5, 1}, {weight + n, vector + n, 0.5, 1}};
        const kt_sweep sweeps[] = {{&kt_lanczos_columns_kernel, vector + n, &args[0]},
                                   {&kt_lanczos_rows_kernel, vector, &args[1]}};
        const kt_scalars scalars[KT_MAX_REPETITIONS]{};
        kt_executor *executor = bench.backend.executor;
        ASSERT_EQ(executor->ops->repeat(executor, sweeps, scalars, &count), KT_OK);
    }

    const Generated known = with_optimum(1, {40, 60});
};

TEST_P(FirstOrder, ARepeatIsOneSmallTransferAndOneLaunchWithNoWait)
{
    const Bench bench(known.lp);
    const Vector ones(bench.problem.variables, 1);
    const double *weight = bench.new_vector(ones);
    double *vectors[] = {bench.new_vector(ones), bench.new_vector(ones), bench.new_vector(ones)};
    for (int k = 0; k < 9; k++) {
        const emulator::Counters before = emulator::counters();
        repeat_over(bench, vectors[k % 3], weight, 50);
        const emulator::Counters after = emulator::counters();
        bench.download(weight);
        EXPECT_EQ(after.waits, before.waits);
        EXPECT_EQ(after.bytes - before.bytes, 50 * sizeof(kt_scalars));
        if (k < 3) continue;
        EXPECT_EQ(after.calls - before.calls, 2);
        EXPECT_EQ(after.launches - before.launches, 1);
        EXPECT_EQ(after.allocations, before.allocations);
    }
    EXPECT_EQ(emulator::counters().captures, 3);
}

TEST_P(FirstOrder, OddCountsDoNotDisplaceTheGraphInUse)
{
    const Bench bench(known.lp);
    double *vector = kt_new_vector(bench.backend.executor, KT_VARIABLES);
    const double *weight = bench.new_vector(Vector(bench.problem.variables, 1));
    for (int odd = 1; odd <= 20; odd++)
        for (const int count : {50, odd}) repeat_over(bench, vector, weight, count);
    EXPECT_EQ(emulator::counters().captures, 21);
}

TEST_P(FirstOrder, NoGraphOutlivesItsVectors)
{
    const Bench bench(known.lp);
    kt_executor *executor = bench.backend.executor;
    const double *weight = bench.new_vector(Vector(bench.problem.variables, 1));
    for (int round = 0; round < 3; round++) {
        double *vector = kt_new_vector(executor, KT_VARIABLES);
        repeat_over(bench, vector, weight, 2);
        ASSERT_EQ(executor->ops->release(executor, vector), KT_OK);
    }
}

// Between two checks there is one launch, so all else must be a small share of the iterations.
TEST_P(FirstOrder, ASolveReplaysAFewGraphsAndUsesNoOtherLibrary)
{
    Solver solver = pdhg_solver(with_optimum(2, {300, 600}).lp);
    solver.set("tolerance", "1e-12").set("iteration_limit", "4000").solve();
    const double iterations = solver.statistic("iterations");
    const long graph_launches = calls_of("cudaGraphLaunch");
    ASSERT_GE(iterations, 2000);
    EXPECT_GE(graph_launches * KT_MAX_REPETITIONS, iterations);
    EXPECT_LE(graph_launches * 20, iterations);
    EXPECT_LE(emulator::counters().captures, 4);
    EXPECT_LE(emulator::counters().waits, 150 + 5 * graph_launches);
    EXPECT_LE(calls_of("cudaMemcpyAsync"), 150 + 6 * graph_launches);
    for (const auto &[name, count] : emulator::calls_by_name())
        for (const char *library : {"cusolver", "cudss", "cublas"})
            EXPECT_FALSE(contains(name, library)) << name;
}

TEST_P(FirstOrder, AReSolveKeepsItsGraphsUnlessTheDeviceWasReset)
{
    Lp lp = with_interior(1, {40, 60});
    const Solver solver = pdhg_solver(lp);
    Random random(1);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    const long arrays = emulator::counters().device_arrays;
    for (const Part part : every_part) {
        change(lp, solver, part, 1e-3, random);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    }
    EXPECT_EQ(emulator::counters().device_arrays, arrays);
    EXPECT_LE(emulator::counters().captures, 4);
    EXPECT_EQ(emulator::misuses(), std::vector<std::string>());
    emulator::reset();
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
}

TEST_P(FirstOrder, TheUsersStreamMayBeOneThatCannotBeCaptured)
{
    for (cudaStream_t stream : {cudaStreamLegacy, cudaStreamPerThread}) {
        emulator::reset();
        const Solver solver = pdhg_solver(known.lp);
        kt_set_cuda_stream(solver, stream);
        expect_solved(solver);
        EXPECT_GT(calls_of("cudaGraphLaunch"), 0);
        EXPECT_EQ(emulator::misuses(), std::vector<std::string>());
    }
}

TEST_P(FirstOrder, AnInvalidatedCaptureCostsAWarningAndChangesNoBit)
{
    const Solver undisturbed = pdhg_solver(known.lp);
    expect_solved(undisturbed);
    emulator::Settings settings;
    settings.spoiled_capture = 1;
    emulator::reset(settings);
    const Solver solver = pdhg_solver(known.lp);
    const Log log(solver);
    expect_solved(solver);
    EXPECT_CONTAINS(log.warnings, "without a CUDA graph");
    EXPECT_EQ(solver.get(KT_PRIMAL), undisturbed.get(KT_PRIMAL));
}

// One thread uses the legacy stream, and each allocates and frees while the other captures.
TEST_P(FirstOrder, TwoThreadsSolveAtOnce)
{
    const auto solve_often = [&](cudaStream_t stream) {
        for (int round = 0; round < 5; round++) {
            const Solver solver = pdhg_solver(known.lp);
            kt_set_cuda_stream(solver, stream);
            const Log log(solver);
            expect_solved(solver);
            EXPECT_FALSE(contains(log.warnings, "graph")) << log.warnings;
        }
    };
    std::thread other(solve_often, cudaStreamLegacy);
    solve_often(nullptr);
    other.join();
}

RUN_ON(FirstOrder, Platforms{on_emulated_cusolver});

} // namespace
