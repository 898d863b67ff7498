// How the command stops: by signals, and by --total-time.
#include "support/command.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <csignal>
#include <fcntl.h>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <sys/stat.h>
#include <sys/wait.h>
#include <thread>
#include <unistd.h>

namespace
{

const int job_signals[] = {SIGTERM, SIGHUP, SIGUSR1, SIGXCPU};

// A command that runs beside the test. Its output and its errors come through one pipe.
class Job
{
public:
    explicit Job(std::vector<std::string> words, int ignored = 0)
    {
        words.insert(words.begin(), KT_COMMAND);
        std::vector<char *> arguments(words.size() + 1);
        for (size_t k = 0; k < words.size(); k++) arguments[k] = words[k].data();
        int ends[2];
        EXPECT_EQ(pipe2(ends, O_CLOEXEC), 0);
        child = fork();
        if (child == 0) {
            for (const int each : job_signals)
                (void)signal(each, each == ignored ? SIG_IGN : SIG_DFL);
            dup2(ends[1], STDOUT_FILENO);
            dup2(ends[1], STDERR_FILENO);
            execv(arguments[0], arguments.data());
            _exit(127);
        }
        close(ends[1]);
        log = ends[0];
    }

    void await(const std::string &cue)
    {
        while (!contains(out, cue) && read_more()) {
        }
        EXPECT_CONTAINS(out, cue);
    }

    void send(int signal_number) const { EXPECT_EQ(kill(child, signal_number), 0); }

    // The exit status, or minus the signal that ended it.
    int finish()
    {
        while (read_more()) {
        }
        close(log);
        int status = 0;
        waitpid(child, &status, 0);
        return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
    }

    std::string out;
    pid_t child;

private:
    bool read_more()
    {
        char buffer[4096];
        const ssize_t got = read(log, buffer, sizeof buffer);
        if (got > 0) out.append(buffer, got);
        return got > 0;
    }

    int log;
};

class Signals : public testing::Test
{
protected:
    std::string save(const Lp &lp, const std::string &name = "model.mps") const
    {
        std::string path = folder.path(name);
        EXPECT_EQ(kt_write_model(Solver(lp), path.c_str(), KT_FORMAT_AUTO), KT_OK);
        return path;
    }

    // Its trace outgrows the pipe, so it cannot end before the test reads on.
    std::vector<std::string> long_solve(const std::string &output) const
    {
        return {"solve",     save(with_optimum(1, {100, 3000}).lp),
                "--method",  "short-step",
                "--threads", "2",
                "--trace=-", "--presolve=off",
                "--json",    output};
    }

    std::string fifo(const std::string &name) const
    {
        EXPECT_EQ(mkfifo(folder.path(name).c_str(), 0600), 0);
        return folder.path(name);
    }

    static void expect_whole(const std::string &text)
    {
        EXPECT_CONTAINS(text, R"("status": "interrupted")");
        EXPECT_CONTAINS(text, R"("C2999": )");
        EXPECT_EQ(text.rfind("}\n"), text.size() - 2);
    }

    const Folder folder;
    const std::string json = folder.path("solution.json");
    const std::string first_iteration = "\n1,";
};

TEST_F(Signals, EachKeepsTheBestPoint)
{
    for (const int each : job_signals) {
        Job job(long_solve(json));
        job.await(first_iteration);
        job.send(each);
        EXPECT_EQ(job.finish(), 1) << strsignal(each);
        expect_whole(read_file(json));
        std::filesystem::remove(json);
    }
}

TEST_F(Signals, OneThatWasIgnoredStaysSo)
{
    for (const int each : {SIGHUP, SIGTERM}) {
        Job job(long_solve(json), each);
        job.await(first_iteration);
        job.send(each);
        job.await("\n1000,"); // which is more than the pipe holds
        job.send(SIGUSR1);
        EXPECT_EQ(job.finish(), 1);
    }
}

// Both solutions outgrow their pipes, so the commands are held in the middle of writing. The one
// wait is the pause that a second Ctrl-C needs.
TEST_F(Signals, OnlyALaterControlCCutsTheWriting)
{
    Job warned(long_solve(fifo("warned")));
    warned.await(first_iteration);
    warned.send(SIGUSR1);
    warned.await("Interrupted");
    std::ifstream kept(folder.path("warned"));
    Job quitted(long_solve(fifo("quitted")));
    quitted.await(first_iteration);
    quitted.send(SIGINT);
    quitted.await("Interrupted");
    const std::ifstream cut(folder.path("quitted"));
    std::this_thread::sleep_for(std::chrono::seconds(2));
    quitted.send(SIGINT);
    EXPECT_EQ(quitted.finish(), -SIGINT);
    for (const int each : job_signals) warned.send(each);
    warned.send(SIGINT);
    expect_whole({std::istreambuf_iterator<char>(kept), {}});
    EXPECT_EQ(warned.finish(), 1);
}

TEST_F(Signals, WhileReadingTheyEndTheCommandAndLeaveOldFiles)
{
    const std::string model = fifo("pipe.mps");
    folder.write("solution.json", "old");
    for (const int each : job_signals) {
        Job job({"solve", model, "--json", json});
        const std::ofstream writer(model); // waits for the reader
        job.send(each);
        EXPECT_EQ(job.finish(), 1);
        EXPECT_CONTAINS(job.out, "stopped by a signal while reading");
        EXPECT_EQ(read_file(json), "old");
    }
}

// METIS is at work while the command catches SIGABRT. Should the test miss that, the trace begins.
TEST_F(Signals, MetisNeverGetsSigterm)
{
    const std::string trace = folder.path("trace.csv");
    Job job({"solve", save(set_cover(1, {3000, 6000, 5})), "--ordering=metis",
             "--method=short-step", "--threads=2", "--json", json, "--trace", trace});
    job.await("Presolve");
    const std::string status = "/proc/" + std::to_string(job.child) + "/status";
    const auto is_alive = [&] { return !contains(read_file(status), "zombie"); };
    const auto is_in_metis = [&] {
        const std::string text = read_file(status);
        const auto caught = std::stoull(text.substr(text.find("SigCgt:") + 7), nullptr, 16);
        return (caught >> (SIGABRT - 1) & 1) != 0;
    };
    while (is_alive() && !is_in_metis() && !contains(read_file(trace), "\n0,"))
        std::this_thread::yield();
    while (is_alive())
        for (int burst = 0; burst < 10; burst++) job.send(SIGTERM);
    EXPECT_EQ(job.finish(), 1);
    expect_whole(read_file(json));
}

TEST_F(Signals, IisStopsToo)
{
    Job job({"iis", save(with_farkas_ray(1, {300, 3000})), folder.path("iis.lp"),
             "--method=short-step"});
    job.await("kappatau ");
    job.send(SIGUSR1);
    EXPECT_EQ(job.finish(), 1);
    EXPECT_CONTAINS(job.out, "nterrupted");
}

TEST_F(Signals, BenchRecordsNothingOfTheRunningModel)
{
    const std::string model = fifo("pipe.mps");
    for (const int each : job_signals) {
        Job job({"bench", folder.path(""), "--csv", folder.path("results.csv")});
        const std::ofstream writer(model);
        job.send(each);
        EXPECT_EQ(job.finish(), 1);
        EXPECT_CONTAINS(job.out, "Interrupted: 0 of 1");
    }
}

using TotalTime = Signals;

TEST_F(TotalTime, EndsAReadThatOutlastsIt)
{
    for (const char *command : {"solve", "iis"}) {
        const std::string model = fifo(command);
        std::vector<std::string> words{command, model, "--time-limit=0.05", "--total-time"};
        if (words[0] == "iis") words.push_back(folder.path("iis.lp"));
        Job job(words);
        EXPECT_EQ(job.finish(), 1);
        EXPECT_CONTAINS(job.out, "stopped at the time limit while reading");
    }
}

TEST_F(TotalTime, LeavesTheSolveWhatReadingAndWritingDoNotNeed)
{
    const std::string model = save(with_optimum(1, {10, 12000, 1}).lp);
    const auto reserve_for = [&](const std::string &name) {
        const Outcome outcome =
            run_command(folder, {"solve", model, "--time-limit=500", "--total-time",
                                 "--iteration-limit=0", "--solution", folder.path(name)});
        std::istringstream line(outcome.out.substr(outcome.out.find("Limit ")));
        Vector seconds;
        for (std::string word; seconds.size() < 3 && line >> word;)
            if (isdigit(word[0])) seconds.push_back(std::stod(word));
        EXPECT_NEAR(seconds.at(0) + seconds.at(1) + seconds.at(2), 500, 0.16);
        return seconds.at(2);
    };
    EXPECT_GT(reserve_for("a.csv.xz"), reserve_for("a.csv"));
}

TEST_F(TotalTime, NeedsATimeLimit)
{
    const Outcome outcome = run_command(folder, {"solve", example("bakery.mps"), "--total-time"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_CONTAINS(outcome.err, "--total-time needs --time-limit");
}

} // namespace
