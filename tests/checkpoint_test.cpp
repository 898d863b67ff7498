// Checkpoints: a solve that goes on from one ends as the unbroken solve does.
#include "support/check.hpp"
#include "support/files.hpp"
#include "support/generate.hpp"
#include "support/platform.hpp"

#include <functional>

namespace checkpoint_test
{

using Options = std::vector<std::pair<const char *, std::string>>;

// A command that can be run again and again, each time by a new solver.
struct Job {
    Lp lp;
    Options options;
    Folder folder{Folder::in_memory};
    std::string path = folder.path("state");

    Job(Lp model, Options given) : lp(std::move(model)), options(std::move(given)) {}

    Solver plain(const Options &more = {}) const
    {
        Solver solver(lp);
        solver.set("threads", "1");
        for (const Options *list : {&options, &more})
            for (const auto &[name, value] : *list) solver.set(name, value.c_str());
        return solver;
    }

    Solver saving(const Options &more = {}) const
    {
        Solver solver = plain(more);
        solver.set("checkpoint", path.c_str());
        return solver;
    }
};

Options limit_of(double iterations)
{
    return {{"iteration_limit", std::to_string(static_cast<int>(iterations))}};
}

double all_iterations(const Solver &solver)
{
    return solver.statistic("resumed_iterations") + solver.statistic("iterations");
}

void expect_same_end(const Solver &resumed, const Solver &unbroken)
{
    const kt_status status = kt_get_status(unbroken);
    ASSERT_TRUE(kt_status_is_certified(status));
    ASSERT_EQ(kt_get_status(resumed), status);
    EXPECT_EQ(all_iterations(resumed), unbroken.statistic("iterations"));
    EXPECT_EQ(resumed.statistic("attempts"), unbroken.statistic("attempts"));
    EXPECT_STREQ(kt_get_method(resumed), kt_get_method(unbroken));
    EXPECT_STREQ(kt_get_recovered_by(resumed), kt_get_recovered_by(unbroken));
    std::vector<kt_vector> certificate{KT_PRIMAL,
                                       status == KT_UNBOUNDED ? KT_PRIMAL_RAY : KT_ROW_DUAL};
    if (status == KT_INFEASIBLE || status == KT_NO_INTERIOR) certificate = {KT_DUAL_RAY};
    for (const kt_vector which : certificate) EXPECT_EQ(resumed.get(which), unbroken.get(which));
}

// Calls a function on each line of a solver's log.
struct Watch {
    std::function<void(const std::string &)> on_line;

    void solve(const Solver &solver)
    {
        const auto pass_on = [](void *watch, kt_log_level, const char *line) {
            static_cast<Watch *>(watch)->on_line(line);
        };
        kt_set_log_callback(solver, pass_on, this);
        solver.solve();
        kt_set_log_callback(solver, nullptr, nullptr);
    }
};

// Resumes from at most so many of the files that a kill could have left, or of those that are
// saved just after a cue in the log. Returns all the logs.
std::string expect_each_save_to_serve(const Job &job, size_t most, const std::string &cue = "")
{
    const Solver unbroken = job.plain();
    unbroken.solve();
    std::vector<std::string> files;
    const Solver saving = job.saving({{"checkpoint_interval", "0"}});
    bool is_cued = cue.empty();
    Watch{[&](const std::string &line) {
        if (!contains(line, "Saved "))
            is_cued = cue.empty() || line == cue;
        else if (is_cued)
            files.push_back(read_file(job.path));
    }}.solve(saving);
    expect_same_end(saving, unbroken);
    EXPECT_FALSE(files.empty());
    std::string logs;
    for (size_t k = 0; k < files.size() && !testing::Test::HasFailure();
         k += k == 0 ? 1 : (files.size() + most - 1) / most) { // The last is the certificate.
        job.folder.write("state", files[files.size() - 1 - k]);
        const Solver resumed = job.saving();
        const Log log(resumed);
        resumed.solve();
        SCOPED_TRACE(log.info);
        EXPECT_CONTAINS(log.info, "Resuming  from " + job.path);
        expect_same_end(resumed, unbroken);
        logs += log.info;
    }
    return logs;
}

// Whether some run's first line after its start is this one.
bool resumes_into(const std::string &logs, const std::string &line)
{
    const std::string heading = "set seconds\n";
    for (size_t at = 0; (at = logs.find(heading, at)) != std::string::npos; at++)
        if (logs.compare(logs.find('\n', at + heading.size()) + 1, line.size(), line) == 0)
            return true;
    return false;
}

class Checkpoint : public OnPlatform
{
};

TEST_P(Checkpoint, EitherEngineGoesOnFromEachSaveToEachStatus)
{
    if (!GetParam().repeats_bit_for_bit()) GTEST_SKIP() << "skipped: its runs differ anyway";
    for (const char *method : {"hsd", "pdhg"}) {
        for (const unsigned seed : {0, 4, 2}) {
            SCOPED_TRACE(method + std::to_string(seed));
            const Job job(of_any_status(seed, {20, 30}).lp, {{"method", method}});
            expect_each_save_to_serve(job, GetParam().plugin ? 2 : 12);
        }
    }
}

TEST_P(Checkpoint, EitherEngineGoesOnFromTheCpuAndBack)
{
    const Generated known = with_optimum(4, {30, 50});
    for (const auto &[method, limit] : {std::pair{"hsd", 2}, {"pdhg", 70}}) {
        const Job job(known.lp, {{"method", method}});
        Solver on_host = job.saving({{"backend", "cpu"}, {"kkt", "auto"}});
        on_host.set("iteration_limit", std::to_string(limit).c_str());
        ASSERT_EQ(on_host.solve(), KT_ITERATION_LIMIT);
        const Solver here = job.saving(limit_of(limit));
        ASSERT_EQ(here.solve(), KT_ITERATION_LIMIT);
        EXPECT_STREQ(kt_get_backend(here), GetParam().backend);
        const Log log(on_host);
        expect_optimal(known.lp, on_host.set("iteration_limit", "-1"), known.objective);
        EXPECT_EQ(on_host.statistic("resumed_iterations"), 2 * limit);
        EXPECT_FALSE(contains(log.info, "point alone")) << log.info;
    }
}

RUN_ON(Checkpoint, and_presolved({on_cpu, on_emulated_cudss, on_gpu_cusolver, on_gpu_cudss}));

TEST(CheckpointOnCpu, EachStepRuleGoesOnAfterAnIterationLimitOnOtherThreads)
{
    for (const char *method :
         {"auto", "pdhg", "hsd-plain", "primal-dual", "long-step", "short-step"}) {
        SCOPED_TRACE(method);
        const Job job(with_interior(1, {40, 60}), {{"method", method}});
        const Solver unbroken = job.plain();
        ASSERT_EQ(unbroken.solve(), KT_OPTIMAL);
        const int limit = static_cast<int>(unbroken.statistic("iterations") / 5);
        int done = 0;
        for (const int count : {0, 1, limit, 0, limit}) {
            const Solver part = job.saving(limit_of(count));
            ASSERT_EQ(part.solve(), KT_ITERATION_LIMIT);
            EXPECT_EQ(part.statistic("iterations"), count);
            EXPECT_EQ(part.statistic("resumed_iterations"), done);
            done += count;
        }
        const Solver last = job.saving({{"threads", "3"}});
        last.solve();
        expect_same_end(last, unbroken);
    }
}

TEST(CheckpointOnCpu, OneSolverWithASmallLimitGetsThereInTheEnd)
{
    const Generated known = with_optimum(2, {20, 30});
    for (const char *method : {"auto", "pdhg", "simplex"}) {
        for (const bool is_new_each_time : {false, true}) {
            const Job job(known.lp,
                          {{"method", method},
                           {"iteration_limit", method == std::string("pdhg") ? "50" : "2"}});
            Solver solver = job.saving();
            int runs = 1;
            for (; solver.solve() == KT_ITERATION_LIMIT && runs < 200; runs++)
                if (is_new_each_time) solver = job.saving();
            ASSERT_EQ(kt_get_status(solver), KT_OPTIMAL) << method;
            EXPECT_NEAR(kt_get_objective(solver), known.objective, 1e-5);
            EXPECT_GT(runs, 2) << method;
        }
    }
}

TEST(CheckpointOnCpu, AStopBeforeTheEngineStartsGivesTheSavedPoint)
{
    for (const auto &[method, limit] : {std::pair{"hsd", 4}, {"pdhg", 200}}) {
        const Job job(with_optimum(4, {30, 50}).lp, {{"method", method}});
        const Solver first = job.saving(limit_of(limit));
        ASSERT_EQ(first.solve(), KT_ITERATION_LIMIT);
        const Solver stopped = job.saving({{"time_limit", "0"}});
        ASSERT_EQ(stopped.solve(), KT_TIME_LIMIT);
        EXPECT_NEAR(kt_get_objective(stopped) / kt_get_objective(first), 1, 1e-2) << method;
        EXPECT_LT(stopped.statistic("primal_error"), 0.1) << method;
    }
}

TEST(CheckpointOnCpu, AFinishedJobHasOnlyItsCertificateToCheck)
{
    for (unsigned seed = 0; seed < 12; seed++) {
        const Decided decided = of_any_status(seed, {20, 30});
        const Job job(decided.lp, {{"method", seed < 6 ? "hsd" : "pdhg"}, {"presolve", "off"}});
        ASSERT_EQ(job.saving().solve(), decided.status);
        const Solver again = job.saving({{"time_limit", "0"}});
        expect_solution(decided.lp, again, decided.status, decided.objective);
        EXPECT_EQ(again.statistic("iterations"), 0);
    }
}

// Interrupts at the given report of progress, counted from 1.
kt_status interrupted_at(const Solver &solver, int report)
{
    const auto count_down = [](void *left, const kt_progress *) {
        return --*static_cast<int *>(left) <= 0 ? 1 : 0;
    };
    kt_set_progress_callback(solver, count_down, &report);
    const kt_status status = solver.solve();
    kt_set_progress_callback(solver, nullptr, nullptr);
    return status;
}

// In PDHG the interrupt so comes before each choice of a working set, and cuts that short.
TEST(CheckpointOnCpu, AnInterruptAtEveryChanceLosesNothing)
{
    for (const char *method : {"hsd", "pdhg"}) {
        const Job job(set_cover(1, {100, 1500, 4}), {{"method", method}, {"tolerance", "1e-6"}});
        const Solver unbroken = job.plain();
        ASSERT_EQ(unbroken.solve(), KT_OPTIMAL);
        for (int run = 0; run < 6; run++)
            ASSERT_EQ(interrupted_at(job.saving(), 2), KT_INTERRUPTED);
        const Solver last = job.saving();
        last.solve();
        EXPECT_GE(last.statistic("resumed_iterations"), 6);
        expect_same_end(last, unbroken);
    }
}

// Of PDHG's table. It ends with the share of the problem in the working set, and the seconds.
std::string first_line_of(const Solver &solver)
{
    const Log log(solver);
    solver.solve();
    const size_t end = log.info.find('%') + 1;
    const size_t begin = log.info.rfind('\n', end);
    return log.info.substr(begin, end - begin);
}

TEST(CheckpointOnCpu, PdhgKeepsItsWorkingSetOrGoesOnWithoutIt)
{
    const Job job(with_columns_moved(set_cover(1, {100, 1500, 4}), 3),
                  {{"method", "pdhg"}, {"tolerance", "1e-6"}});
    expect_each_save_to_serve(job, 8);
    const Solver unbroken = job.plain();
    ASSERT_EQ(unbroken.solve(), KT_OPTIMAL);
    (void)std::remove(job.path.c_str());
    ASSERT_EQ(job.saving(limit_of(unbroken.statistic("iterations") / 2)).solve(),
              KT_ITERATION_LIMIT);
    EXPECT_FALSE(contains(first_line_of(job.saving(limit_of(0))), "100%"));
    if (!*KT_EMULATED_PLUGIN) return;
    const Variable plugin("KAPPATAU_CUDA_PLUGIN", KT_EMULATED_PLUGIN);
    EXPECT_CONTAINS(first_line_of(job.saving({{"backend", "cuda"}, {"iteration_limit", "9"}})),
                    "100%");
    const Solver last = job.saving();
    ASSERT_EQ(last.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(last) / kt_get_objective(unbroken), 1, 1e-5);
    EXPECT_LT(last.statistic("iterations"), unbroken.statistic("iterations"));
}

// Looks through a family for a model whose run saves just after this line of the log.
void expect_to_resume_into(const std::string &line, const std::function<Lp(unsigned)> &model)
{
    for (unsigned seed = 1; seed < 100; seed++) {
        const Job job(model(seed), {{"method", "pdhg"}, {"tolerance", "1e-5"}});
        const Solver solver = job.saving({{"checkpoint_interval", "0"}});
        const Log log(solver);
        solver.solve();
        if (!contains(log.info, line + "\nSaved")) continue;
        (void)std::remove(job.path.c_str());
        EXPECT_TRUE(resumes_into(expect_each_save_to_serve(job, 6, line), line + "\n")) << line;
        return;
    }
    ADD_FAILURE() << "no run saved after: " << line;
}

TEST(CheckpointOnCpu, PdhgGoesOnInTheMidstOfPolishing)
{
    expect_to_resume_into("Polishing a ray", [](unsigned seed) {
        Lp lp = set_cover(seed, {100, 500, 5});
        lp.column_upper.assign(lp.columns(), inf);
        const Solver cheapest(lp);
        cheapest.solve();
        return lp.row(-inf, lp.cost, 0.99 * kt_get_objective(cheapest));
    });
    expect_to_resume_into("Polishing the duals", [](unsigned seed) {
        return with_optimum(seed, {100, 150}).lp;
    });
    expect_to_resume_into("Polishing the duals and the point", [](unsigned seed) {
        return with_interior(seed, {300, 500});
    });
}

TEST(CheckpointOnCpu, ALaterAttemptGoesOnWithWhatTheEarlierOnesFound)
{
    const Job unbounded(with_improving_ray(1, {30, 50}), {{"presolve", "off"}});
    expect_each_save_to_serve(unbounded, 100);
    (void)std::remove(unbounded.path.c_str());
    ASSERT_EQ(unbounded.saving().solve(), KT_UNBOUNDED);
    const Solver last = unbounded.saving();
    const Log log(last);
    expect_unbounded(unbounded.lp, last);
    EXPECT_EQ(last.statistic("attempts"), 2);
    EXPECT_FALSE(contains(log.info, "Attempt")) << "it began at the second";

    const Job diverging(with_farkas_ray(1, {30, 50}),
                        {{"method", "primal-dual"}, {"presolve", "off"}});
    EXPECT_CONTAINS(expect_each_save_to_serve(diverging, 15), "recovered by self_dual");
}

TEST(CheckpointOnCpu, ServesThePartitionAndTheCentralPathButNotTheirAuxiliaryJobs)
{
    expect_each_save_to_serve(Job(with_interior(2, {20, 30}), {{"mu", "0.5"}}), 4);
    expect_each_save_to_serve(Job(with_optimum(2, {20, 30}).lp, {{"partition", "on"}}), 4);
    const Lp thin = Lp().column(1).column(1).row(-inf, {1, 1}, 0);
    EXPECT_CONTAINS(expect_each_save_to_serve(Job(thin, {{"mu", "0.5"}}), 3),
                    "No central point so far");
}

TEST(CheckpointOnCpu, TheSearchForAnIisLeavesTheFileAlone)
{
    const Job job(with_farkas_ray(1, {20, 30}), {{"checkpoint_interval", "0"}});
    job.folder.write("state", "anything");
    kt_iis_result result;
    ASSERT_EQ(kt_find_iis(job.saving(), nullptr, nullptr, &result), KT_OK);
    EXPECT_GT(result.members, 0);
    EXPECT_EQ(read_file(job.path), "anything");
}

TEST(CheckpointOnCpu, AKillInCrossoverDoesNotCostTheEnginesRun)
{
    for (const char *method : {"hsd", "pdhg"}) {
        const Job job(with_optimum(3, {30, 50}).lp, {{"method", method}, {"crossover", "on"}});
        const Solver first = job.saving();
        ASSERT_EQ(first.solve(), KT_OPTIMAL);
        const Solver again = job.saving();
        again.solve();
        expect_same_end(again, first);
        EXPECT_TRUE(kt_has_basis(again));
        EXPECT_EQ(again.statistic("iterations"), again.statistic("simplex_iterations"));
    }
}

TEST(CheckpointOnCpu, SiftingGoesOnFromItsLastRound)
{
    const Job job(set_cover(1, {30, 100000, 2}), {});
    const std::string logs = expect_each_save_to_serve(job, 1);
    EXPECT_CONTAINS(logs, "Sifting   round");
    EXPECT_FALSE(contains(logs, "Sifting   round 1:"));
}

TEST(CheckpointOnCpu, AutoKeepsTheEngineThatItTook)
{
    const Job job(set_cover(1, {2500, 10000, 5}), {{"tolerance", "1e-4"}});
    const Solver unbroken = job.plain();
    ASSERT_EQ(interrupted_at(unbroken, 4), KT_INTERRUPTED);
    ASSERT_EQ(interrupted_at(job.saving(), 2), KT_INTERRUPTED);
    const Solver limited = job.saving(limit_of(5)); // which by itself would choose hsd
    ASSERT_EQ(limited.solve(), KT_ITERATION_LIMIT);
    EXPECT_STREQ(kt_get_method(limited), "pdhg");
    const Solver last =
        job.saving(limit_of(unbroken.statistic("iterations") - all_iterations(limited)));
    ASSERT_EQ(last.solve(), KT_ITERATION_LIMIT);
    EXPECT_EQ(last.get(KT_PRIMAL), unbroken.get(KT_PRIMAL));
}

TEST(CheckpointOnCpu, WhereItsFactorNoLongerFitsPdhgStartsFromItsPoint)
{
    const Job job(set_cover(1, {800, 2400, 5}), {{"tolerance", "1e-4"}, {"ordering", "amd"}});
    ASSERT_EQ(job.saving(limit_of(2)).solve(), KT_ITERATION_LIMIT);
    const Solver cramped = job.saving({{"memory_limit", "2"}});
    const Log log(cramped);
    ASSERT_EQ(cramped.solve(), KT_OPTIMAL);
    EXPECT_STREQ(kt_get_method(cramped), "pdhg");
    EXPECT_CONTAINS(log.info, "point alone, since the checkpoint's state is of another engine");
}

// Solves until the interior-point method has its start, and gives that one's first report.
kt_progress start_of_hsd(const Solver &solver)
{
    kt_progress first{};
    const auto keep = [](void *kept, const kt_progress *progress) {
        *static_cast<kt_progress *>(kept) = *progress;
        return progress->method == std::string("hsd") ? 1 : 0;
    };
    kt_set_progress_callback(solver, keep, &first);
    EXPECT_EQ(solver.solve(), KT_INTERRUPTED);
    return first;
}

TEST(CheckpointOnCpu, PdhgGoesOnWithItsStartForHsd)
{
    const Job job(set_cover(1, {3800, 12000, 5}), {{"method", "hsd"}, {"tolerance", "1e-2"}});
    const kt_progress unbroken = start_of_hsd(job.plain());
    ASSERT_EQ(interrupted_at(job.saving(), 2), KT_INTERRUPTED);
    for (const int done : {64, unbroken.iteration}) {
        const Solver resumed = job.saving();
        EXPECT_EQ(start_of_hsd(resumed).primal_objective, unbroken.primal_objective);
        EXPECT_EQ(resumed.statistic("resumed_iterations"), done);
        EXPECT_EQ(all_iterations(resumed), unbroken.iteration);
    }
}

} // namespace checkpoint_test
