// The back end auto: which device each engine gets, and when CUDA starts.
#include "emulated.hpp"
#include "support/check.hpp"
#include "support/generate.hpp"

#ifdef KT_WITH_CUDSS

namespace
{

class DeviceChoice : public OnEmulator
{
protected:
    // The fixture's own look for a device must not count.
    void SetUp() override
    {
        OnEmulator::SetUp();
        emulator::reset();
    }

    // These solves end at their first iterate, since only the choice matters.
    static Solver &leave_open(Solver &solver, const char *method)
    {
        kt_set_progress_callback(
            solver, [](void *, const kt_progress *) { return 1; }, nullptr);
        return solver.set("backend", "auto")
            .set("kkt", "auto")
            .set("threads", "2")
            .set("method", method);
    }

    static std::string backend_for(const Lp &lp, const char *method)
    {
        Solver solver(lp);
        EXPECT_EQ(leave_open(solver, method).solve(), KT_INTERRUPTED);
        EXPECT_GT(solver.statistic("predicted_iteration_seconds"), 0);
        return kt_get_backend(solver);
    }

    const Lp heavy_factor = set_cover(1, {4000, 12000, 5}); // 60,000 nonzeros
    const Lp light_factor = set_cover(1, {100, 15000, 10}); // 150,000
};

TEST_P(DeviceChoice, ASmallModelNeverTouchesCuda)
{
    for (const char *method : {"auto", "hsd", "pdhg"})
        EXPECT_EQ(backend_for(with_optimum(1, {30, 50}).lp, method), "cpu");
    EXPECT_EQ(emulator::counters().calls, 0);
}

TEST_P(DeviceChoice, GoesByTheFactorAndNotByTheNonzeros)
{
    EXPECT_EQ(backend_for(light_factor, "hsd"), "cpu");
    EXPECT_EQ(emulator::counters().calls, 0);
    Solver solver(heavy_factor);
    const Log log(solver);
    leave_open(solver, "hsd").solve();
    EXPECT_STREQ(kt_get_kkt(solver), "cudss");
    EXPECT_CONTAINS(log.info, "Device    gpu: by our estimates");
}

TEST_P(DeviceChoice, GoesByTheEngine)
{
    EXPECT_EQ(backend_for(heavy_factor, "pdhg"), "cpu");
    EXPECT_EQ(backend_for(set_cover(1, {20000, 60000, 5}), "pdhg"), "cuda-emulated");
}

TEST_P(DeviceChoice, GoesByWhatPresolveLeaves)
{
    Lp fixed = heavy_factor;
    std::fill(fixed.column_lower.begin(), fixed.column_lower.end() - 50, 1);
    std::fill(fixed.column_upper.begin(), fixed.column_upper.end() - 50, 1);
    Solver solver(fixed);
    leave_open(solver, "hsd").set("presolve", "on").solve();
    EXPECT_EQ(emulator::counters().calls, 0);
}

TEST_P(DeviceChoice, TakesTheCpuQuietlyIfThereIsNoGpu)
{
    emulator::Settings settings;
    settings.devices = 0;
    emulator::reset(settings);
    Solver solver(heavy_factor);
    const Log log(solver);
    leave_open(solver, "hsd").solve();
    EXPECT_STREQ(kt_get_backend(solver), "cpu");
    EXPECT_EQ(log.warnings, "");
}

TEST_P(DeviceChoice, SaysSoIfTheLackOfCudssKeepsAFactorOnTheCpu)
{
    emulator::Settings settings;
    settings.cudss = emulator::Cudss::absent;
    emulator::reset(settings);
    Solver solver(heavy_factor);
    const Log log(solver);
    leave_open(solver, "hsd").solve();
    EXPECT_STREQ(kt_get_backend(solver), "cpu");
    EXPECT_CONTAINS(log.info, "cuDSS     not used: cannot load cuDSS");
}

TEST_P(DeviceChoice, AKeptAnalysisKeepsItsDevice)
{
    Solver solver(heavy_factor);
    leave_open(solver, "hsd").solve();
    solver.solve();
    EXPECT_STREQ(kt_get_kkt(solver), "cudss");
    EXPECT_EQ(solver.statistic("analyses"), 0);
}

TEST_P(DeviceChoice, AGpuThatCannotHoldTheFactorMayStillRunPdhg)
{
    emulator::Settings settings;
    settings.analysis_bytes = settings.memory;
    emulator::reset(settings);
    Solver solver(heavy_factor);
    const Log log(solver);
    leave_open(solver, "auto").set("device", "0").solve();
    EXPECT_CONTAINS(log.warnings, "no factor on the GPU: GPU 0 is out of memory");
    EXPECT_CONTAINS(log.info, "Attempt   2: no_factor_on_gpu");
    EXPECT_STREQ(kt_get_method(solver), "pdhg");
    EXPECT_STREQ(kt_get_backend(solver), "cuda-emulated");
}

TEST_P(DeviceChoice, AFactorOnTheGpuNeedNotFitTheHost)
{
    for (const char *backend : {"cuda", "auto"}) {
        Solver solver(heavy_factor);
        const Log log(solver);
        leave_open(solver, "auto").set("backend", backend).set("memory_limit", "25").solve();
        EXPECT_CONTAINS(log.info, "hsd should take");
    }
}

TEST_P(DeviceChoice, ToForbidHybridMemoryIsNotToAskForAFactor)
{
    Solver solver(heavy_factor);
    const Log log(solver);
    leave_open(solver, "auto").set("hybrid_memory", "off").solve();
    EXPECT_CONTAINS(log.info, "hsd should take");
}

TEST_P(DeviceChoice, AFactorThatTheAnalysisFindsDearIsReviewed)
{
    emulator::Settings settings;
    settings.extra_flops = 1e14;
    emulator::reset(settings);
    Solver solver(with_optimum(1, {30, 50}).lp);
    const Log log(solver);
    kt_set_progress_callback(leave_open(solver, "auto").set("backend", "cuda"), nullptr, nullptr);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_CONTAINS(log.info, "Method    hsd: ");
    EXPECT_CONTAINS(log.info, "Method    pdhg on trial: hsd should take 33 min (1e+14 flops");
    EXPECT_STREQ(kt_get_method(solver), "pdhg");
}

TEST_P(DeviceChoice, CudaStartsEarlyOnlyWhereItIsLikelyToBeUsed)
{
    const auto entered = [](int devices, const char *backend, const char *device,
                            kt_count nonzeros) {
        emulator::Settings settings;
        settings.devices = devices;
        emulator::reset(settings);
        {
            Solver solver(Lp{});
            kt_start_cuda(solver.set("backend", backend).set("kkt", "auto").set("device", device),
                          nonzeros);
        }
        EXPECT_FALSE(emulator::current_device());
        return emulator::counters().calls ? emulator::counters().devices_entered : -1;
    };
    EXPECT_EQ(entered(1, "auto", "-1", 1000), -1);
    EXPECT_EQ(entered(1, "cpu", "-1", 10000000), -1);
    EXPECT_EQ(entered(1, "auto", "-1", 10000000), 1);
    EXPECT_EQ(entered(1, "cuda", "-1", 0), 1);
    EXPECT_EQ(entered(4, "cuda", "2", 0), 1 << 2);
    EXPECT_EQ(entered(4, "cuda", "-1", 0), 0); // The caller may yet choose any of them.
}

RUN_ON(DeviceChoice, Platforms{on_emulated_cudss});

} // namespace

#endif
