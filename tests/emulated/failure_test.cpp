// What happens when the device is missing, full or broken.
#include "emulated.hpp"
#include "support/check.hpp"
#include "support/generate.hpp"

#include <set>

namespace
{

using emulator::Settings;
using std::operator""s;

class Failure : public OnEmulator
{
protected:
    static Settings failing(long call, emulator::Failure failure)
    {
        Settings settings;
        settings.devices = 2;
        settings.failing_call = call;
        settings.failure = failure;
        return settings;
    }

    // Fails each call that the work makes, in each way. Only a failure after the solution is in,
    // when things are being released, may pass unreported, or a lack of memory that hybrid memory
    // mends, or that only costs a graph, cuDSS's threads or its count of flops. Returns the calls
    // whose failure was reported.
    template <typename Work>
    static std::set<std::string> fail_each_call(const Solver &solver, Work work)
    {
        emulator::reset(failing(0, {}));
        EXPECT_EQ(work(), KT_OK) << solver.message();
        const long calls = emulator::counters().calls;
        std::set<std::string> reported;
        int lost_counts = 0;
        for (long n = 1; n <= 2 * calls && !HasFailure(); n++) {
            const bool fault = n % 2;
            emulator::reset(failing((n + 1) / 2, fault ? emulator::Failure::fault
                                                       : emulator::Failure::out_of_memory));
            const Log log(solver);
            const kt_error error = work();
            if (error == KT_OK) kt_release_workspace(solver);
            const std::string call = emulator::failed_call();
            SCOPED_TRACE("call " + std::to_string((n + 1) / 2) + ", " + call + ": " +
                         solver.message());
            expect_tidy();
            EXPECT_EQ(emulator::current_device(), 0);
            if (error == KT_OK) {
                EXPECT_TRUE(is_release(call) || call == "cudssSetThreadingLayer" ||
                            (call == "cudssDataGet" && ++lost_counts == 1) ||
                            contains(log.warnings, "stays in host memory") ||
                            contains(log.warnings, "without a CUDA graph"));
                continue;
            }
            reported.insert(call);
            EXPECT_EQ(error, fault || is_probe(call) ? KT_ERROR_DEVICE : KT_ERROR_MEMORY);
            EXPECT_CONTAINS(solver.message(), fault ? "failed in " : "out of memory");
        }
        return reported;
    }

    static bool is_release(const std::string &call)
    {
        return contains(call, "Destroy") || contains(call, "Free") ||
               call == "cudaStreamSynchronize" || call == "cudaSetDevice";
    }

    static bool is_probe(const std::string &call)
    {
        return call == "cudaGetDeviceCount" || call == "cudaDeviceGetAttribute";
    }

    static bool is_cudss() { return GetParam().kkt == std::string("cudss"); }
};

TEST_P(Failure, OfEachCallOfASolveIsACleanError)
{
    Solver solver(with_optimum(1, {300, 600, 1, 2}).lp);
    solver.set("method", "hsd")
        .set("form", "rows")
        .set("iteration_limit", "1")
        .set("device", is_cudss() ? "0" : "1")
        .set("gpus", is_cudss() ? "2" : "1");
    const auto reported = fail_each_call(solver, [&] {
        const kt_error error = kt_solve(solver);
        EXPECT_EQ(kt_get_status(solver), error == KT_OK ? KT_ITERATION_LIMIT : KT_UNSOLVED);
        return error;
    });
    for (const char *call :
         {"calloc", "cudaMalloc", "kt_launch", "cusparseSpMV", "cudaStreamSynchronize"})
        EXPECT_TRUE(reported.count(call)) << call;
    EXPECT_TRUE(reported.count(is_cudss() ? "cudssSetMgStreams" : "cusolverDnDpotrf"));
}

TEST_P(Failure, OfEachCallOfAFirstOrderSolveIsACleanError)
{
    if (is_cudss()) GTEST_SKIP() << "skipped: it has no KKT solver";
    Solver solver(with_optimum(1, {4, 6}).lp);
    solver.set("method", "pdhg").set("iteration_limit", "3").set("device", "1");
    const auto reported = fail_each_call(solver, [&] {
        const kt_error error = kt_solve(solver);
        EXPECT_EQ(kt_get_status(solver) == KT_UNSOLVED, error != KT_OK);
        return error;
    });
    for (const char *call : {"cudaMallocHost", "cudaStreamBeginCapture", "cudaStreamEndCapture",
                             "cudaGraphInstantiate", "cudaGraphLaunch"})
        EXPECT_TRUE(reported.count(call)) << call;
}

TEST_P(Failure, OfEachCallOfATransferIsACleanError)
{
    const Solver solver(Lp{});
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    kt_release_workspace(solver);
    const auto reported = fail_each_call(
        solver, [&] { return kt_get_vector_to_device(solver, KT_PRIMAL, nullptr, 0); });
    EXPECT_TRUE(reported.count("cudaStreamCreate"));
}

TEST_P(Failure, AutoFinishesOnTheCpu)
{
    const Generated known = with_optimum(2, {40, 60});
    Solver solver(known.lp);
    ASSERT_EQ(solver.set("backend", "auto").solve(), KT_OPTIMAL);
    const long calls = emulator::counters().calls;
    for (const auto failure : {emulator::Failure::fault, emulator::Failure::out_of_memory}) {
        for (const long call : {1L, 20L, calls * 2 / 3}) {
            emulator::reset(failing(call, failure));
            const Log log(solver);
            expect_optimal(known.lp, solver, known.objective);
            EXPECT_STREQ(kt_get_backend(solver), "cpu");
            EXPECT_STREQ(kt_get_kkt(solver), "ldl");
            EXPECT_CONTAINS(log.warnings, "solving on the CPU instead: ");
            // The first call looks for a device, which comes before any attempt.
            EXPECT_STREQ(kt_get_recovered_by(solver), call == 1 ? nullptr : "on_cpu");
            EXPECT_EQ(contains(log.info, "Start     is warm"), call > 20);
            expect_tidy();
        }
    }
}

TEST_P(Failure, TheCpuGoesOnFromTheLastGoodPoint)
{
    const Lp lp = set_cover(2, {100, 400, 4});
    for (const char *method : {"hsd", "pdhg"}) {
        SCOPED_TRACE(method);
        emulator::reset();
        Solver solver(lp);
        solver.set("backend", "auto").set("kkt", "auto").set("device", "0").set("method", method);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        const double objective = kt_get_objective(solver);
        const double iterations = solver.statistic("iterations");
        emulator::reset(failing(emulator::counters().calls * 9 / 10, emulator::Failure::fault));
        expect_optimal(lp, solver, objective);
        EXPECT_STREQ(kt_get_recovered_by(solver), "on_cpu");
        // To start again would take nearly twice as many.
        EXPECT_LT(solver.statistic("iterations"), 1.4 * iterations);
        EXPECT_GT(solver.statistic("iterations"), 0.7 * iterations);
    }
}

TEST_P(Failure, ALibraryThatRefusesEveryFactorIsNamed)
{
    const Generated known = with_optimum(3, {10, 15});
    Settings settings;
    settings.refuses_every_factor = true;
    emulator::reset(settings);
    Solver solver(known.lp);
    const Log log(solver);
    EXPECT_EQ(solver.set("crossover", "off").solve(), KT_STALLED);
    EXPECT_CONTAINS(log.warnings, "because "s + GetParam().kkt + " could not factor the KKT");
    EXPECT_EQ(solver.set("crossover", "auto").solve(), KT_OPTIMAL);
    EXPECT_CONTAINS(log.warnings,
                    GetParam().kkt + " could not factor the KKT matrix; the simplex"s);
    EXPECT_EQ(kt_set_start(solver, nullptr, nullptr), KT_OK);
    expect_optimal(known.lp, solver.set("backend", "auto"), known.objective);
    EXPECT_CONTAINS(log.warnings, "instead: "s + GetParam().kkt + " could not factor");
}

TEST_P(Failure, ANaNThatTheLibraryMissesCostsOneFactorization)
{
    const Generated known = with_optimum(3, {40, 60});
    const Solver solver(known.lp);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    const double iterations = solver.statistic("iterations");
    const long factorizations = emulator::counters().factorizations;
    Settings settings;
    settings.spoiled_factorization = 3;
    emulator::reset(settings);
    expect_optimal(known.lp, solver, known.objective);
    EXPECT_EQ(solver.statistic("iterations"), iterations);
    EXPECT_EQ(emulator::counters().factorizations, factorizations + 1);
}

TEST_P(Failure, AutoOutlivesALibraryThatIsSilentlyWrong)
{
    const Generated known = with_optimum(3, {40, 60});
    Solver solver(known.lp);
    Settings settings;
    settings.counts_inertia = false;
    emulator::reset(settings);
    expect_optimal(known.lp, solver, known.objective);
    settings.solves_give_zeros = true;
    emulator::reset(settings);
    EXPECT_EQ(solver.set("crossover", "off").solve(), KT_STALLED);
    const Log log(solver);
    expect_optimal(known.lp, solver.set("backend", "auto"), known.objective);
    EXPECT_STREQ(kt_get_backend(solver), "cpu");
    EXPECT_STREQ(kt_get_recovered_by(solver), "on_cpu");
    EXPECT_CONTAINS(log.warnings, "the GPU's iteration stalled");
}

TEST_P(Failure, CudssMovesItsFactorWhenItsEstimateWasTooLow)
{
    const Generated known = with_optimum(3, {40, 60});
    for (const char *gpus : {"1", is_cudss() ? "3" : "1"}) {
        Settings settings;
        settings.devices = 3;
        settings.hidden_bytes = settings.memory;
        emulator::reset(settings);
        Solver solver(known.lp);
        const Log log(solver);
        expect_optimal(known.lp, solver.set("gpus", gpus), known.objective);
        EXPECT_EQ(contains(log.warnings, "stays in host memory"), is_cudss());
        kt_release_workspace(solver);
        expect_tidy();
    }
}

TEST_P(Failure, EachLackIsNamed)
{
    const Solver solver(with_optimum(4, {5, 5}).lp);
    const std::tuple<int, int, const char *> cases[] = {{0, 1, "no NVIDIA driver is installed"},
                                                        {11080, 1, "too old: it is for CUDA 11.8"},
                                                        {CUDART_VERSION, 0, "finds no GPU"}};
    for (const auto &[driver, count, message] : cases) {
        Settings settings;
        settings.driver = driver;
        settings.devices = count;
        emulator::reset(settings);
        EXPECT_EQ(kt_solve(solver), KT_ERROR_DEVICE);
        EXPECT_CONTAINS(solver.message(), message);
        int found = -1;
        EXPECT_EQ(kt_probe_cuda(solver, &found, nullptr),
                  driver && count ? KT_ERROR_DEVICE : KT_ERROR_UNAVAILABLE);
        EXPECT_EQ(found, 0);
        expect_tidy();
    }
}

// Takes memory away until the solve fails.
TEST_P(Failure, OnlyCudssGoesOnWhenTheFactorOutgrowsTheDevice)
{
    const Generated known = with_optimum(5, {500, 700, 5});
    const Solver solver(known.lp);
    int hybrid_solves = 0;
    Settings settings;
    for (settings.memory = 4000000;; settings.memory = settings.memory * 9 / 10) {
        emulator::reset(settings);
        const Log log(solver);
        if (kt_solve(solver) != KT_OK) break;
        EXPECT_NEAR(kt_get_objective(solver), known.objective, 1e-6 * std::abs(known.objective));
        hybrid_solves += contains(log.warnings, "stays in host memory");
        kt_release_workspace(solver);
        expect_tidy();
    }
    EXPECT_LT(settings.memory, 3000000U);
    EXPECT_CONTAINS(solver.message(), "GPU 0 is out of memory");
    EXPECT_EQ(hybrid_solves > 3, is_cudss());
}

RUN_ON(Failure, emulated);

} // namespace
