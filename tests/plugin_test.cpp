// Finding the plug-in, and doing without it, as a user of the command meets them.
#include "support/command.hpp"
#include "support/lp.hpp"
#include "support/platform.hpp"

#include <filesystem>

namespace
{

class Plugin : public testing::Test
{
protected:
    Outcome solve(std::vector<std::string> options) const
    {
        options.insert(options.begin(), {"solve", example("bakery.mps"), "--json", json});
        return run_command(folder, options);
    }

    void expect_refusal(const std::vector<std::string> &options, int status,
                        const char *message) const
    {
        const Outcome outcome = solve(options);
        EXPECT_EQ(outcome.status, status) << message;
        EXPECT_CONTAINS(outcome.err, message);
        EXPECT_FALSE(std::filesystem::exists(json));
    }

    Folder folder;
    const std::string json = folder.path("answer.json");
};

TEST_F(Plugin, TheRealOneLoadsAndSaysThatTheDriverIsMissing)
{
    if (!*KT_CUDA_PLUGIN) GTEST_SKIP() << "skipped: the plug-in is not built";
    const Outcome doctor = run_command(folder, {"doctor"});
    EXPECT_CONTAINS(doctor.out, "libkappatau_cuda.so\nRuntime   CUDA 1");
    EXPECT_CONTAINS(doctor.out, "\ncuSOLVER  1");
    if (contains(doctor.out, "\nDriver ")) GTEST_SKIP() << "skipped: this machine has a driver";
    EXPECT_EQ(doctor.status, 0);
    EXPECT_CONTAINS(doctor.out, "Not used  no NVIDIA driver is installed");
    EXPECT_CONTAINS(doctor.out, "All 5 checks passed, on the CPU alone.");
    expect_refusal({"--backend", "cuda"}, 3, "kappatau: no NVIDIA driver is installed");
}

// A copy of the command finds a copy of the plug-in, in which one name that it needs is changed.
TEST_F(Plugin, TheRealOneSaysWhatToInstallIfALibraryIsMissingOrOld)
{
    if (!*KT_CUDA_PLUGIN) GTEST_SKIP() << "skipped: the plug-in is not built";
    std::filesystem::copy_file(KT_COMMAND, folder.path("kappatau"));
    for (std::string name : {"libcublas.so", "cusparseSpMV_preprocess"}) {
        std::string plugin = read_file(KT_CUDA_PLUGIN);
        for (size_t at = 0; (at = plugin.find(name, at)) != std::string::npos;) plugin[at] = 'X';
        folder.write("libkappatau_cuda.so", plugin);
        const auto [status, out, err] =
            run_command(folder, {"doctor"}, "", folder.path("kappatau"));
        EXPECT_EQ(status, 3) << err;
        EXPECT_CONTAINS(out, "a library is missing or too old");
        EXPECT_CONTAINS(out, name.replace(0, 1, "X"));
        EXPECT_CONTAINS(out, "Install the toolkit of CUDA 1");
    }
}

TEST_F(Plugin, AFileThatIsNoneIsNamed)
{
    const std::pair<std::string, const char *> cases[] = {
        {folder.path("absent.so"), "absent.so: cannot open"},
        {folder.write("text.so", "no code"), "named by KAPPATAU_CUDA_PLUGIN"},
        {KT_SHARED_LIBRARY, "is not a kappatau plug-in"},
        {KT_STALE_PLUGIN, "belongs to another version of kappatau"}};
    for (const auto &[path, message] : cases) {
        const Variable plugin("KAPPATAU_CUDA_PLUGIN", path);
        expect_refusal({"--backend", "cuda"}, 3, message);
    }
}

TEST_F(Plugin, RanksNeedACommunicatorAndMpi)
{
    Solver solver(Lp().column(1));
    EXPECT_EQ(kt_solve(solver.set("backend", "mumps")), KT_ERROR_OPTION);
    EXPECT_CONTAINS(solver.message(), "no MPI communicator has been set");
    const Variable plugin("KAPPATAU_MUMPS_PLUGIN", folder.path("absent.so"));
    EXPECT_EQ(kt_set_mpi_communicator(solver, 0), KT_ERROR_DEVICE);
    EXPECT_CONTAINS(solver.message(), "cannot load the MUMPS plug-in");
    EXPECT_EQ(solver.set("backend", "auto").solve(), KT_OPTIMAL);

    const Outcome bench = run_command(folder, {"bench", folder.path(""), "--backend", "mumps"});
    EXPECT_EQ(bench.status, 2);
    EXPECT_CONTAINS(bench.err, "bench runs no ranks");
}

TEST_F(Plugin, TheDoctorTellsABrokenOneFromAMissingOne)
{
    const Variable plugin("KAPPATAU_CUDA_PLUGIN", KT_STALE_PLUGIN);
    const Outcome outcome = run_command(folder, {"doctor"});
    EXPECT_EQ(outcome.status, 3);
    EXPECT_CONTAINS(outcome.out, "the cuda back end is broken");
}

TEST_F(Plugin, AutoLooksForItForASmallModelOnlyIfAGpuIsExpected)
{
    const Variable plugin("KAPPATAU_CUDA_PLUGIN", folder.path("absent.so"));
    EXPECT_EQ(solve({}).err, "");
    for (const char *option : {"--kkt=cudss", "--device=0", "--gpus=2", "--ordering=cudss"}) {
        const Outcome outcome = solve({option});
        EXPECT_EQ(outcome.status, 0);
        EXPECT_CONTAINS(outcome.err, "warning: solving on the CPU instead: cannot load");
        EXPECT_CONTAINS(read_file(json), R"("backend": "cpu")");
    }
}

TEST_F(Plugin, OptionsThatContradictEachOtherAreBadUsage)
{
    expect_refusal({"--backend", "cpu", "--kkt", "cudss"}, 2, "'kkt' needs a GPU");
    expect_refusal({"--backend", "cpu", "--gpus", "2"}, 2, "'gpus' needs a GPU");
    expect_refusal({"--kkt", "cusolver", "--gpus", "2"}, 2, "'gpus' needs cudss");
    expect_refusal({"--kkt", "cusolver", "--ordering", "cudss"}, 2, "'ordering' needs cudss");
    expect_refusal({"--kkt", "cusolver", "--hybrid-memory", "on"}, 2,
                   "'hybrid_memory' needs cudss");
    expect_refusal({"--kkt", "cusolver", "--form", "whole"}, 2, "'form' needs cudss");
}

class EmulatedPlugin : public Plugin
{
protected:
    void SetUp() override
    {
        if (!*KT_EMULATED_PLUGIN) GTEST_SKIP() << "skipped: the plug-in is not built";
    }

    const Variable plugin{"KAPPATAU_CUDA_PLUGIN", KT_EMULATED_PLUGIN};
};

TEST_F(EmulatedPlugin, NamesItselfAndIsNeverChosenUnasked)
{
    EXPECT_EQ(solve({"--backend", "cuda", "--kkt", "cusolver"}).status, 0);
    EXPECT_CONTAINS(read_file(json), "\"backend\": \"cuda-emulated\",\n  \"kkt\": \"cusolver\"");
    const Variable unasked("KAPPATAU_CUDA_PLUGIN", "");
    EXPECT_FALSE(contains(solve({"--backend", "cuda"}).out, "emulated"));
}

TEST_F(EmulatedPlugin, AFaultOrAFullDeviceExitsWithThree)
{
    {
        const Variable fault("KAPPATAU_EMULATOR_FAULT_AT", "400");
        expect_refusal({"--backend", "cuda"}, 3, "GPU 0 failed in ");
    }
    const Variable memory("KAPPATAU_EMULATOR_MEMORY", "1000");
    expect_refusal({"--backend", "cuda"}, 3, "GPU 0 is out of memory");
}

TEST_F(EmulatedPlugin, TheDoctorChecksEachDeviceAgainstTheCpu)
{
    const Variable two("KAPPATAU_EMULATOR_DEVICES", "2");
    const Outcome outcome = run_command(folder, {"doctor"});
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    EXPECT_CONTAINS(outcome.out, "GPU 1     Emulator, not a GPU");
    EXPECT_CONTAINS(outcome.out, "dense columns  cuda-emulated  cusolver  auto   1    optimal");
    EXPECT_CONTAINS(outcome.out, "checks passed, under emulation.\n");
    EXPECT_EQ(outcome.err, "");
}

TEST_F(EmulatedPlugin, TheDoctorReportsAFault)
{
    const Variable fault("KAPPATAU_EMULATOR_FAULT_AT", "400");
    const Outcome outcome = run_command(folder, {"doctor"});
    EXPECT_EQ(outcome.status, 3);
    EXPECT_CONTAINS(outcome.out, "ERROR: GPU 0 failed in ");
    EXPECT_CONTAINS(outcome.out, "checks failed.\n");
}

} // namespace
