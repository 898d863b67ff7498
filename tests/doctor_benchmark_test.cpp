// kappatau doctor --benchmark, on models that are scaled down.
#include "support/command.hpp"
#include "support/lp.hpp"
#include "support/platform.hpp"

#include <filesystem>
#include <sstream>

namespace
{

class DoctorBenchmark : public testing::Test
{
protected:
    Outcome run(std::vector<std::string> options = {}, const std::string &cue = "")
    {
        options.insert(options.begin(),
                       {"doctor", "--benchmark", "--scale=1e-4", "--threads=1", "--report", path});
        Outcome outcome = run_command(folder, options, cue);
        report = std::filesystem::exists(path) ? read_file(path) : "";
        return outcome;
    }

    // The cells after the first in a run's first row below a heading.
    std::vector<std::string> row(const std::string &heading, const std::string &name) const
    {
        const size_t start = report.find("\n| " + name + " |", report.find(heading));
        if (start == std::string::npos) return {};
        const size_t after = start + name.size() + 5;
        std::istringstream line(report.substr(after, report.find('\n', after) - after));
        std::vector<std::string> cells;
        for (std::string cell; std::getline(line, cell, '|');)
            cells.push_back(cell.size() > 2 ? cell.substr(1, cell.size() - 2) : "");
        return cells;
    }

    // Each of the three figures is rounded to three digits.
    void expect_estimate(const std::string &name) const
    {
        const auto cells = row("| an iteration", name);
        const double ratio = std::stod(cells.at(2)) / std::stod(cells.at(1));
        EXPECT_NEAR(std::stod(cells.at(3)), ratio, 0.02 * ratio) << name;
    }

    Folder folder;
    const std::string path = folder.path("report.md");
    std::string report;
};

TEST_F(DoctorBenchmark, WithNoGpuItRunsTheCpuAndSaysWhy)
{
    const Variable none("CUDA_VISIBLE_DEVICES", "GPU-0badc0de");
    const Outcome outcome = run();
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    EXPECT_CONTAINS(outcome.out, "The report is in " + path);
    EXPECT_CONTAINS(report, "; reference: 3; agrees: 3.\n");
    EXPECT_CONTAINS(report, "There are no GPU runs, for this reason:\n\n    ");
    EXPECT_CONTAINS(report, std::string("kappatau  ") + kt_version());
    for (const char *absent : {"| GPU", "EMULATION", "0badc0de", KT_COMMAND})
        EXPECT_FALSE(contains(report, absent)) << absent;

    const auto result = row("## Model: heavy factor", "CPU pdhg");
    ASSERT_EQ(result.size(), 9U);
    EXPECT_EQ(result[0] + ", " + result[1] + ", " + result[2], "cpu pdhg, optimal, agrees");
    EXPECT_EQ(row("| seconds by phase", "CPU hsd").size(), 8U);
    for (const char *name : {"CPU hsd", "CPU pdhg"}) expect_estimate(name);
}

TEST_F(DoctorBenchmark, ARunAtItsTimeLimitIsNotJudged)
{
    EXPECT_EQ(run({"--time-limit", "0"}).status, 0);
    EXPECT_CONTAINS(report, "| time_limit | not compared |");
    EXPECT_CONTAINS(report, "; not compared: 6.\n");
}

TEST_F(DoctorBenchmark, TheCauseOfABrokenPluginIsKeptButNotItsPath)
{
    const std::string stale = folder.path("secret stale secret.so.1");
    std::filesystem::copy_file(KT_STALE_PLUGIN, stale);
    const std::pair<std::string, const char *> cases[] = {
        {stale, "[path] belongs to another version"},
        {folder.path("a secret folder/and a secret name"), "([path]: cannot open shared object"},
        {"my secret folder/secret.so", "[path]: cannot open shared object"},
        {"secret name.so", "([path]: cannot open shared object"}};
    for (const auto &[file, cause] : cases) {
        const Variable plugin("KAPPATAU_CUDA_PLUGIN", file);
        EXPECT_EQ(run({"--time-limit", "0"}).status, 3);
        EXPECT_CONTAINS(report, cause);
        EXPECT_CONTAINS(report, "| CPU hsd |");
        EXPECT_FALSE(contains(report, "secret") || contains(report, folder.path(""))) << report;
    }
}

TEST_F(DoctorBenchmark, AnInterruptLeavesAReportOfTheRunsSoFar)
{
    EXPECT_EQ(run({"--scale", "0.2"}, "CPU pdhg").status, 1);
    EXPECT_CONTAINS(report, "stopped before its end");
    EXPECT_CONTAINS(report, "| CPU hsd | cpu hsd | optimal | reference |");
}

TEST_F(DoctorBenchmark, BadUsageIsRefusedBeforeAnyRun)
{
    const std::pair<std::string, const char *> cases[] = {
        {"--scale=0", "--scale needs a number above 0"},
        {"--scale=1e9", "--scale needs a number above 0"},
        {"--time-limit=soon", "--time-limit needs a number of seconds"},
        {"--threads=-2", "threads"},
        {"--kkt=cudss", "no option '--kkt'"},
        {"--report=" + folder.path("absent/report.md"), "cannot write"}};
    for (const auto &[option, message] : cases) {
        const Outcome outcome = run({option});
        EXPECT_EQ(outcome.status, 2) << option;
        EXPECT_CONTAINS(outcome.err, message);
        EXPECT_EQ(outcome.out + report, "");
    }
    EXPECT_CONTAINS(run_command(folder, {"doctor", "--scale=2"}).err, "--scale needs --benchmark");
}

class EmulatedDoctorBenchmark : public DoctorBenchmark
{
protected:
    void SetUp() override
    {
        if (!*KT_EMULATED_PLUGIN) GTEST_SKIP() << "skipped: the plug-in is not built";
    }

    const Variable plugin{"KAPPATAU_CUDA_PLUGIN", KT_EMULATED_PLUGIN};
};

TEST_F(EmulatedDoctorBenchmark, EachVariantAgreesAndNoSpeedIsClaimed)
{
    const Outcome outcome = run();
    EXPECT_EQ(outcome.status, 0) << outcome.out;
    EXPECT_EQ(outcome.err, "");
    EXPECT_CONTAINS(report, "--benchmark\n\nTHIS IS EMULATION");
    EXPECT_CONTAINS(report, "\n    cuSOLVER  1");
    EXPECT_FALSE(contains(report, KT_EMULATED_PLUGIN));
    std::vector<std::string> names{"GPU cusolver", "GPU pdhg"};
    if (!contains(report, "There are no runs of cuDSS"))
        for (const std::string way : {"own order", "amd", "metis", "hybrid memory"})
            names.push_back("GPU cudss, " + way);
    for (const char *model : {"Model: small", "Model: heavy factor", "Model: many nonzeros"}) {
        for (const std::string &name : names) {
            const auto result = row(model, name);
            ASSERT_EQ(result.size(), 9U) << name;
            EXPECT_EQ(result[0], name == "GPU pdhg" ? "cuda-emulated pdhg" : "cuda-emulated hsd");
            EXPECT_EQ(result[2], "agrees") << name;
            EXPECT_EQ(result[7], "") << "the speed-up of " << name;
        }
    }
    for (const std::string &name : names) expect_estimate(name);
}

TEST_F(EmulatedDoctorBenchmark, ARunThatFailsIsARowWithItsCause)
{
    const Variable fault("KAPPATAU_EMULATOR_FAULT_AT", "200");
    EXPECT_EQ(run().status, 3);
    EXPECT_CONTAINS(report, "THIS IS EMULATION");
    EXPECT_CONTAINS(report, "\n    ERROR     GPU 0 failed in ");
    EXPECT_EQ(row("Model: small", "GPU cusolver").at(2), "FAILED");
    EXPECT_EQ(row("Model: many nonzeros", "CPU pdhg").at(2), "agrees");
}

} // namespace
