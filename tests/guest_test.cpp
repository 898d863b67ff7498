// The library and the command among a host's limits: forks, cores, threads and closed streams.
#include "support/command.hpp"
#include "support/generate.hpp"

extern "C" {
#include "base/control_group.h"
#include "base/cores.h"
#include "io/output.h"
}

#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <sched.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

namespace
{

// Large enough for threads, and quick.
Solver threaded_solver(const char *threads)
{
    Solver solver(with_optimum(1, {300, 6000}).lp);
    solver.set("threads", threads)
        .set("backend", "cpu")
        .set("iteration_limit", "2")
        .set("presolve", "off");
    return solver;
}

// The child reports its own failures, and a hang ends at the alarm.
void expect_in_child(const std::function<void()> &test)
{
    (void)fflush(stdout);
    const pid_t child = fork();
    if (child == 0) {
        alarm(120);
        test();
        (void)fflush(stdout);
        _exit(testing::Test::HasFailure() ? 1 : 42);
    }
    int status = 0;
    ASSERT_EQ(waitpid(child, &status, 0), child);
    EXPECT_EQ(WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), 42);
}

long running_threads()
{
    return std::distance(std::filesystem::directory_iterator("/proc/self/task"), {});
}

// The script starts the command as "$@".
Outcome run_in_shell(const Folder &folder, const std::string &script,
                     std::vector<std::string> words)
{
    words.insert(words.begin(), {"-c", script, "sh", KT_COMMAND});
    return run_command(folder, std::move(words), "", "/bin/sh");
}

TEST(Fork, ChildAndParentSolveOnThreadsAfterAThreadedSolve)
{
    const Solver solver = threaded_solver("3");
    solver.solve();
    const Vector point = solver.get(KT_PRIMAL);
    ASSERT_GE(running_threads(), 3);
    const auto solve_again = [&] {
        const Solver fresh = threaded_solver("3");
        for (const Solver *each : {&solver, &fresh}) {
            each->solve();
            EXPECT_EQ(each->get(KT_PRIMAL), point);
        }
        EXPECT_GE(running_threads(), 3);
    };
    expect_in_child(solve_again);
    solve_again();
}

TEST(Team, ATinySolveStartsNoThread)
{
    expect_in_child([] {
        Solver solver(with_optimum(1, {5, 8}).lp);
        EXPECT_EQ(solver.set("threads", "3").set("backend", "cpu").solve(), KT_OPTIMAL);
        EXPECT_EQ(running_threads(), 1);
    });
}

// The limit on processes does not bind root.
bool forbid_threads()
{
    const uid_t nobody = 65534;
    const rlimit none{0, 0};
    return (geteuid() != 0 || setuid(nobody) == 0) && setrlimit(RLIMIT_NPROC, &none) == 0;
}

TEST(Team, ThreadsThatCannotBeMadeAreAnErrorThatSpoilsNothing)
{
    const Folder folder;
    const std::string path = folder.path("large.mps");
    ASSERT_EQ(kt_write_model(Solver(with_optimum(1, {300, 30000}).lp), path.c_str(), KT_FORMAT_MPS),
              KT_OK);
    for (const std::string &each : {folder.path(""), path}) ASSERT_EQ(chmod(each.c_str(), 0755), 0);
    Solver solver = threaded_solver("3");
    solver.solve();
    const Vector point = solver.get(KT_PRIMAL);
    const Solver other = threaded_solver("1");
    expect_in_child([&] {
        ASSERT_TRUE(forbid_threads());
        EXPECT_EQ(kt_solve(solver), KT_ERROR_MEMORY);
        EXPECT_CONTAINS(solver.message(), "cannot start 3 threads");
        EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
        kt_iis_result iis;
        EXPECT_EQ(kt_find_iis(solver, nullptr, nullptr, &iis), KT_ERROR_MEMORY);
        EXPECT_EQ(kt_read(solver, path.c_str()), KT_ERROR_MEMORY);
        EXPECT_CONTAINS(solver.message(), "cannot start 3 threads");
        kt_solver *const batch[] = {solver, other};
        kt_error errors[2];
        EXPECT_EQ(kt_solve_batch(batch, 2, 2, errors), KT_ERROR_MEMORY);
        EXPECT_EQ(errors[1], KT_ERROR_MEMORY);
        EXPECT_CONTAINS(other.message(), "cannot start 2 threads");
        EXPECT_EQ(solver.set("threads", "1").solve(), KT_ITERATION_LIMIT);
        EXPECT_EQ(solver.get(KT_PRIMAL), point);
    });
}

TEST(Team, TheCommandExitsWithThreeIfStacksDoNotFit)
{
    const Folder folder;
    const std::string path = folder.path("model.lp");
    ASSERT_EQ(kt_write_model(threaded_solver("1"), path.c_str(), KT_FORMAT_LP), KT_OK);
    std::vector<std::string> limits{"export OMP_STACKSIZE=900000G",
                                    "export GOMP_STACKSIZE=900000000000"};
#ifndef __SANITIZE_ADDRESS__
    limits.emplace_back("ulimit -s 8192; ulimit -v 200000");
#endif
    for (const std::string &limit : limits) {
        const Outcome outcome = run_in_shell(folder, limit + R"(; exec "$@")",
                                             {"solve", path, "--threads=64", "--backend=cpu"});
        EXPECT_EQ(outcome.status, 3) << limit;
        EXPECT_CONTAINS(outcome.err, "cannot start 64 threads");
    }
}

// ---- The cap ----

using MockFiles = std::vector<std::pair<std::string, std::string>>;

double mock_limit(double (*read)(const char *), const std::string &groups, const MockFiles &files)
{
    const Folder root;
    std::filesystem::create_directories(root.path("proc/self"));
    root.write("proc/self/cgroup", groups);
    for (const auto &[name, content] : files) {
        const std::filesystem::path path = root.path("sys/fs/cgroup/" + name);
        std::filesystem::create_directories(path.parent_path());
        root.write("sys/fs/cgroup/" + name, content + "\n");
    }
    return read(root.path("").c_str());
}

TEST(ControlGroup, Version2GivesTheLeastLimitOfAllAncestors)
{
    const MockFiles files{{"a/b/c/cpu.max", "max 100000"}, {"a/b/cpu.max", "75000 50000"},
                          {"a/cpu.max", "400000 100000"},  {"other/cpu.max", "max 100000"},
                          {"a/b/c/memory.max", "max"},     {"a/memory.max", "5000000000"}};
    EXPECT_EQ(mock_limit(kt_control_group_cores, "0::/a/b/c\n", files), 1.5);
    EXPECT_EQ(mock_limit(kt_control_group_cores, "0::/a\n", files), 4);
    EXPECT_EQ(mock_limit(kt_control_group_cores, "0::/other\n", files), inf);
    EXPECT_EQ(mock_limit(kt_control_group_cores, "nonsense\n", files), inf);
    EXPECT_EQ(mock_limit(kt_control_group_bytes, "0::/a/b/c\n", files), 5e9);
    EXPECT_EQ(mock_limit(kt_control_group_cores, "0::/\n", {{"cpu.max", "200000 100000"}}), 2);
}

TEST(ControlGroup, Version1FollowsItsOwnController)
{
    const MockFiles files{
        {"cpu/cpu.cfs_quota_us", "800000"},        {"cpu/cpu.cfs_period_us", "100000"},
        {"cpu/job/cpu.cfs_quota_us", "300000"},    {"cpu/job/cpu.cfs_period_us", "100000"},
        {"cpu/job/step/cpu.cfs_quota_us", "-1"},   {"cpu/job/step/cpu.cfs_period_us", "100000"},
        {"memory/m/memory.limit_in_bytes", "4096"}};
    const std::string groups = "4:memory:/m\n3:cpuset:/x\n2:cpuacct,cpu:/job/step\n0::/\n";
    EXPECT_EQ(mock_limit(kt_control_group_cores, groups, files), 3);
    EXPECT_EQ(mock_limit(kt_control_group_bytes, groups, files), 4096);
    EXPECT_EQ(mock_limit(kt_control_group_cores, "3:cpuset:/job\n2:cpuacct:/job\n", files), inf);
    // A container has its own group at the top.
    EXPECT_EQ(mock_limit(kt_control_group_cores, "2:cpu:/docker/1f\n", files), 8);
    EXPECT_EQ(mock_limit(kt_control_group_cores, "2:cpu:/docker/1f/job\n", files), 3);
}

TEST(Cap, RanksDivideTheCoresThatTheyShare)
{
    const kt_thread_cap all{8, 8, false, nullptr};
    EXPECT_EQ(kt_share_cores(all, {64, 8, inf}, {4, 4}).threads, 2);
    EXPECT_EQ(kt_share_cores(all, {64, 8, inf}, {4, 1}).threads, 8);
    EXPECT_EQ(kt_share_cores(all, {64, 8, 12}, {4, 1}).threads, 3);
    EXPECT_EQ(kt_share_cores(all, {2, 2, inf}, {4, 4}).threads, 1);
}

TEST(Cap, IsTheLeastOfAffinityAndQuotaUnlessLifted)
{
    EXPECT_EQ(kt_cap_threads_by(16, {64, 8, 2.5}).threads, 16);
    expect_in_child([] {
        unsetenv("KAPPATAU_OVERSUBSCRIBE");
        EXPECT_EQ(kt_cap_threads_by(16, {64, 8, inf}).threads, 8);
        EXPECT_EQ(kt_cap_threads_by(16, {64, 8, 2.5}).threads, 3);
        EXPECT_CONTAINS(kt_cap_threads_by(16, {64, 8, 2.5}).cause, "control group");
        EXPECT_EQ(kt_cap_threads_by(0, {64, 64, 0.2}).threads, 1);
        EXPECT_EQ(kt_cap_threads_by(2, {64, 8, 2.5}).threads, 2);
        EXPECT_EQ(kt_cap_threads_by(2, {64, 8, 2.5}).cause, nullptr);
    });
}

void keep_one_core()
{
    cpu_set_t one;
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    ASSERT_EQ(sched_setaffinity(0, sizeof one, &one), 0);
}

TEST(Cap, WarnsOnceOfACountThatWasAskedFor)
{
    expect_in_child([] {
        unsetenv("KAPPATAU_OVERSUBSCRIBE");
        keep_one_core();
        Solver solver(with_optimum(1, {5, 8}).lp);
        const Log log(solver.set("threads", "5"));
        solver.solve();
        solver.solve();
        EXPECT_EQ(solver.statistic("threads"), 1);
        EXPECT_CONTAINS(log.warnings, "using 1 thread, not 5");
        EXPECT_EQ(log.warnings.find("using"), log.warnings.rfind("using"));
    });
}

TEST(Cap, TheDefaultIsToldButNotWarnedOf)
{
    if (sysconf(_SC_NPROCESSORS_ONLN) < 2) GTEST_SKIP() << "needs two cores";
    const Folder folder;
    expect_in_child([&] {
        unsetenv("OMP_NUM_THREADS");
        keep_one_core();
        const Outcome outcome = run_command(folder, {"solve", example("bakery.mps")});
        EXPECT_CONTAINS(outcome.out, "Threads   1, not ");
        EXPECT_CONTAINS(outcome.out, "the CPU affinity allows no more");
        EXPECT_EQ(outcome.err, "");
    });
}

TEST(Cap, BoundThreadsKeepAllTheCores)
{
    cpu_set_t mask;
    ASSERT_EQ(sched_getaffinity(0, sizeof mask, &mask), 0);
    if (CPU_COUNT(&mask) < 2 || kt_control_group_cores("") <= 1) GTEST_SKIP() << "needs two cores";
    const Folder folder;
    const Outcome outcome = run_in_shell(
        folder, R"(unset KAPPATAU_OVERSUBSCRIBE GOMP_SPINCOUNT; OMP_PROC_BIND=true exec "$@")",
        {"solve", example("bakery.mps"), "--threads=2", "--json", folder.path("a.json")});
    EXPECT_EQ(outcome.err, "");
    EXPECT_CONTAINS(read_file(folder.path("a.json")), R"("threads": 2,)");
}

// ---- Closed streams ----

TEST(ClosedStreams, NoLogLandsInAFile)
{
    const Folder folder;
    const std::string trace = folder.path("trace.csv");
    for (const std::string closed : {">&-", "2>&-", "<&- >&-", "<&- >&- 2>&-"}) {
        const Outcome outcome =
            run_in_shell(folder, R"(unset KAPPATAU_OVERSUBSCRIBE; exec "$@" )" + closed,
                         {"solve", example("bakery.mps"), "--trace", trace, "--threads=1024",
                          "--json=/dev/null"});
        EXPECT_EQ(outcome.status, 0) << closed;
        EXPECT_EQ(read_file(trace).rfind("iteration,", 0), 0) << closed;
        EXPECT_FALSE(contains(read_file(trace), " ")) << closed;
    }
}

TEST(ClosedStreams, TheLibrarysFilesDoNotTakeTheirNumbers)
{
    const Folder folder;
    const std::string path = folder.path("empty");
    expect_in_child([&] {
        close(STDERR_FILENO);
        kt_context context;
        kt_context_init(&context);
        const auto log = [](kt_sink *, const void *) {
            EXPECT_EQ(write(STDERR_FILENO, "log", 3), -1);
        };
        EXPECT_EQ(kt_write_file(path.c_str(), &kt_plain, log, nullptr, &context), KT_OK);
    });
    EXPECT_EQ(read_file(path), "");
}

TEST(ClosedStreams, ASolutionForAClosedOutputIsAnError)
{
    const Folder folder;
    const Outcome outcome =
        run_in_shell(folder, R"(exec "$@" >&-)",
                     {"solve", example("bakery.mps"), "--solution=-", "--solution-format=csv"});
    EXPECT_EQ(outcome.status, 2);
    EXPECT_CONTAINS(outcome.err, "/dev/stdout: cannot write");
}

} // namespace
