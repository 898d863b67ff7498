// Machines that do not fit the plug-in: an old card, driver or library, and no usable cuDSS.
#include "emulated.hpp"
#include "kt_architectures.h"
#include "support/check.hpp"
#include "support/generate.hpp"

#include <cusparse.h>

#ifdef KT_WITH_CUDSS
#include <cudss.h>
#endif

namespace
{

class Probe : public OnEmulator
{
protected:
    // What the doctor prints.
    std::string probe(kt_error expected)
    {
        emulator::reset(machine);
        const Solver solver;
        const Log log(solver);
        EXPECT_EQ(kt_probe_cuda(solver, &found_devices, &has_cudss), expected) << solver.message();
        return log.info + (expected ? solver.message() : "");
    }

    // The cause must reach whoever asks for the GPU, and whoever leaves the choice to `auto`.
    std::string refusal(const char *device = "0")
    {
        emulator::reset(machine);
        Solver solver(known.lp);
        EXPECT_EQ(kt_solve(solver.set("device", device)), KT_ERROR_DEVICE);
        std::string cause = solver.message();
        EXPECT_EQ(emulator::counters().launches, 0);
        const Log log(solver);
        expect_optimal(known.lp, solver.set("backend", "auto"), known.objective);
        EXPECT_STREQ(kt_get_backend(solver), "cpu");
        EXPECT_CONTAINS(log.warnings, cause);
        return cause;
    }

    void expect_solved_on(const char *device)
    {
        emulator::reset(machine);
        Solver solver(known.lp);
        expect_optimal(known.lp, solver.set("device", device), known.objective);
        EXPECT_STREQ(kt_get_backend(solver), "cuda-emulated");
    }

    static bool has_default_code() { return contains(KT_ARCHITECTURES, "sm_75, sm_80, sm_90"); }

    const Generated known = with_optimum(1, {20, 30});
    const std::string cuda = std::to_string(CUDART_VERSION / 1000);
    emulator::Settings machine;
    int found_devices = -1;
    int has_cudss = -1;
};

TEST_P(Probe, AnOldCardIsToldWhatToBuild)
{
    if (!has_default_code()) GTEST_SKIP() << "skipped: the build chose its own architectures";
    machine.capabilities = {{0, 61}};
    const std::string cause = refusal();
    EXPECT_CONTAINS(cause, "GPU 0 is sm_61, but the plug-in has code for " KT_ARCHITECTURES);
    EXPECT_CONTAINS(cause, "-DCMAKE_CUDA_ARCHITECTURES=61");
    EXPECT_EQ(contains(cause, "with CUDA 12"), cuda != "12");
    EXPECT_CONTAINS(probe(KT_ERROR_DEVICE), "not usable: " + cause);
    EXPECT_EQ(found_devices, 0);

    machine.capabilities = {{0, 35}};
    EXPECT_CONTAINS(refusal(), "sm_35, which is too old for CUDA 12");
}

TEST_P(Probe, AV100NeedsCuda12)
{
    if (!has_default_code()) GTEST_SKIP() << "skipped: the build chose its own architectures";
    machine.capabilities = {{0, 70}};
    if (cuda == "12") return expect_solved_on("0");
    EXPECT_CONTAINS(refusal(), "Build kappatau with CUDA 12");
}

TEST_P(Probe, AnOldCardLeavesTheOthersUsable)
{
    machine.devices = 3;
    machine.capabilities = {{0, 35}, {2, 37}};
    EXPECT_CONTAINS(probe(KT_OK), "not usable: GPU 2 is sm_37");
    EXPECT_EQ(found_devices, 3);
    expect_solved_on("1");
    EXPECT_CONTAINS(refusal("-1"), "GPU 0 is sm_35");
    EXPECT_CONTAINS(refusal("2"), "GPU 2 is sm_37");

    if (GetParam().kkt != std::string("cudss")) return;
    Solver solver(known.lp);
    EXPECT_EQ(kt_solve(solver.set("device", "1").set("gpus", "2")), KT_ERROR_DEVICE);
    EXPECT_CONTAINS(solver.message(), "GPU 2 is sm_37");
}

TEST_P(Probe, MachineCodeServesItsFamilyAndPtxAnyLaterCard)
{
    if (!has_default_code()) GTEST_SKIP() << "skipped: the build chose its own architectures";
    machine.capabilities = {{0, 250}};
    expect_solved_on("0");

    machine.driver = CUDART_VERSION / 1000 * 1000;
    if (machine.driver < CUDART_VERSION)
        EXPECT_CONTAINS(refusal(), "sm_250, for which the driver must compile the plug-in's PTX");
    machine.capabilities = {{0, 89}};
    expect_solved_on("0");
}

TEST_P(Probe, AnOldDriverIsToldWhatToInstall)
{
    machine.driver = CUDART_VERSION / 1000 * 1000 - 1000 + 40;
    const std::string cause = refusal();
    EXPECT_CONTAINS(cause, cuda == "12" ? "is for CUDA 11.4" : "is for CUDA 12.4");
    EXPECT_CONTAINS(cause, cuda == "12" ? "Install driver 525" : "Install driver 580");
    EXPECT_EQ(contains(cause, "or build kappatau with CUDA 12"), cuda != "12");
    EXPECT_CONTAINS(probe(KT_ERROR_DEVICE), cause);
}

TEST_P(Probe, ADriverThatIsSetUpWronglyIsExplained)
{
    const std::pair<cudaError_t, const char *> cases[] = {
        {cudaErrorSystemDriverMismatch, "restart the machine"},
        {cudaErrorCompatNotSupportedOnDevice, "cuda-compat"},
        {cudaErrorSystemNotReady, "nvidia-fabricmanager"}};
    for (const auto &[error, advice] : cases) {
        machine.driver_error = error;
        EXPECT_CONTAINS(refusal(), advice);
    }
}

TEST_P(Probe, AnOldLibraryIsNamedWithItsFile)
{
    for (const std::string library : {"cuSPARSE", "cuBLAS", "cuSOLVER"}) {
        machine.versions = {{library, {11, 2, 7}}};
        const std::string cause = refusal();
        EXPECT_CONTAINS(cause, library + " is too old: ");
        EXPECT_CONTAINS(cause, "libkappatau_cuda_emulated.so is 11.2.7");
        EXPECT_CONTAINS(cause, "[cuda" + cuda + "]");
        EXPECT_CONTAINS(probe(KT_ERROR_DEVICE), " 11.2.7, built with 1");
    }
}

TEST_P(Probe, TheCusparseOfCuda12ServesOnlyCuda12)
{
    machine.versions = {{"cuSPARSE", {12, 5, 8}}};
    if (cuda == "12") return expect_solved_on("0");
    EXPECT_CONTAINS(refusal(), "needs 12.6 or later");
}

// The stand-in refuses the algorithm that errs in the version that it claims.
TEST_P(Probe, ASingleRowIsMultipliedAsTheLoadedCusparseNeeds)
{
    const Generated row = with_optimum(2, {1, 8, 1});
    for (const int major : {12, 13}) {
        machine.versions = {{"cuSPARSE", {major, 6, 2}}};
        emulator::reset(machine);
        expect_optimal(row.lp, Solver(row.lp), row.objective);
        EXPECT_GT(emulator::calls_by_name()["cusparseSpMV"], 0);
        expect_tidy();
    }
}

RUN_ON(Probe, emulated);

class CudssProbe : public Probe
{
protected:
    // The same cause must be in the error for cudss, in the log of `auto`, and in the doctor's
    // list.
    std::string lack_of_cudss()
    {
        emulator::reset(machine);
        Solver solver(known.lp);
        EXPECT_EQ(kt_solve(solver.set("method", "hsd").set("kkt", "cudss")), KT_ERROR_DEVICE);
        std::string cause = solver.message();
        EXPECT_CONTAINS(cause, "nvidia-cudss-cu" + cuda);
        const Log log(solver);
        expect_optimal(known.lp, solver.set("kkt", "auto"), known.objective);
        EXPECT_STREQ(kt_get_kkt(solver), "cusolver");
        EXPECT_CONTAINS(log.info, "cuDSS     not used: " + cause);
        kt_release_workspace(solver);
        expect_tidy();
        EXPECT_CONTAINS(probe(KT_OK), "cuDSS     not used: " + cause);
        EXPECT_EQ(has_cudss, 0);
        return cause;
    }
};

#ifdef KT_WITH_CUDSS

TEST_P(CudssProbe, AMissingOneGivesTheLoadersReason)
{
    machine.cudss = emulator::Cudss::absent;
    const std::string cause = lack_of_cudss();
    EXPECT_CONTAINS(cause, "cannot load cuDSS (");
    EXPECT_CONTAINS(cause, "libcudss.so." + std::to_string(CUDSS_VERSION_MAJOR) + ": cannot open");
}

TEST_P(CudssProbe, AnotherReleaseIsNamedWhateverItsFileAndItsFunctions)
{
    const std::string needed =
        std::to_string(CUDSS_VERSION_MAJOR) + "." + std::to_string(CUDSS_VERSION_MINOR);
    machine.missing_function = "cudssSetMgStreams";
    for (const auto where : {emulator::Cudss::loaded, emulator::Cudss::installed}) {
        for (const int major : {0, CUDSS_VERSION_MAJOR, CUDSS_VERSION_MAJOR + 1}) {
            machine.cudss = where;
            machine.versions = {{"cuDSS", {major, 7, 1}}};
            const std::string cause = lack_of_cudss();
            EXPECT_CONTAINS(cause, "built for cuDSS " + needed + ", but ");
            EXPECT_CONTAINS(cause, "emulated.so is " + std::to_string(major) + ".7.1");
            EXPECT_CONTAINS(cause, "==" + needed + ".*");
        }
    }
}

TEST_P(CudssProbe, AMissingFunctionIsNamed)
{
    machine.missing_function = "cudssExecute";
    EXPECT_CONTAINS(lack_of_cudss(), "lacks cudssExecute");
}

TEST_P(CudssProbe, AnotherPatchIsLoadedAndUsed)
{
    machine.cudss = emulator::Cudss::installed;
    machine.versions = {{"cuDSS", {CUDSS_VERSION_MAJOR, CUDSS_VERSION_MINOR, 42}}};
    EXPECT_CONTAINS(probe(KT_OK), ".42\n");
    Solver solver(known.lp);
    const Log log(solver);
    expect_optimal(known.lp, solver.set("method", "hsd").set("kkt", "auto"), known.objective);
    EXPECT_STREQ(kt_get_kkt(solver), "cudss");
    EXPECT_FALSE(contains(log.info, "not used"));
}

#else

TEST_P(CudssProbe, APlugInThatWasBuiltWithoutItSaysSo)
{
    EXPECT_CONTAINS(lack_of_cudss(), "built without cuDSS");
}

#endif

RUN_ON(CudssProbe, Platforms{on_emulated_cusolver});

} // namespace
