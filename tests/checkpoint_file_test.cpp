// A checkpoint as a file: what is refused, what a failed save or a kill leaves, and version 1.
#include "support/check.hpp"
#include "support/command.hpp"
#include "support/generate.hpp"
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <csignal>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

extern "C" {
#include "checkpoint/fingerprint.h"
}

namespace checkpoint_file_test
{

constexpr size_t name_size = 28;
constexpr size_t header_size = 40;

void put_number(std::string &bytes, size_t at, uint64_t number, int size)
{
    for (int k = 0; k < size; k++) bytes[at + k] = static_cast<char>(number >> 8 * k);
}

// Sets the number in the header that begins there, as docs/formats.md lays it out.
void set_header(std::string &bytes, size_t at, uint64_t number)
{
    put_number(bytes, at + name_size, number, 8);
    put_number(bytes, at + 36, crc32(0, reinterpret_cast<const Bytef *>(&bytes[at]), 36), 4);
}

void mend_checksum(std::string &bytes)
{
    const size_t end = bytes.size() - header_size;
    set_header(bytes, end, crc32(0, reinterpret_cast<const Bytef *>(bytes.data()), end));
}

class CheckpointFile : public testing::Test
{
protected:
    void SetUp() override
    {
        ASSERT_EQ(solver_for(known.lp).set("iteration_limit", "2").solve(), KT_ITERATION_LIMIT);
        whole = read_file(path);
    }

    Solver solver_for(const Lp &lp) const
    {
        Solver solver(lp);
        solver.set("checkpoint", path.c_str());
        return solver;
    }

    void expect_refusal(const Solver &solver, const std::string &cause) const
    {
        const std::string before = read_file(path);
        const Log log(solver);
        ASSERT_EQ(kt_solve(solver), KT_ERROR_FILE) << cause;
        EXPECT_EQ(solver.message().find(path + ": "), 0U);
        EXPECT_CONTAINS(solver.message(), cause);
        EXPECT_FALSE(contains(log.info, "Presolve"));
        EXPECT_EQ(read_file(path), before);
        EXPECT_EQ(folder.names().size(), 1U);
    }

    const Generated known = with_optimum(1, {8, 12});
    const Folder folder{Folder::in_memory};
    const std::string path = folder.path("state");
    std::string whole;
};

TEST_F(CheckpointFile, ACutOrDamagedOneIsRefusedAndLeftAsItIs)
{
    const Solver solver = solver_for(known.lp);
    for (size_t at = 0; at < whole.size() && !HasFailure(); at += at < 90 ? 1 : 13) {
        SCOPED_TRACE(at);
        folder.write("state", whole.substr(0, at));
        expect_refusal(solver, "is cut short");
        std::string damaged = whole;
        damaged[at] = static_cast<char>(damaged[at] ^ 1 << at % 8);
        folder.write("state", damaged);
        expect_refusal(solver, at < name_size ? "is not a checkpoint" : "is damaged");
    }
    folder.write("state", whole.substr(0, whole.size() - 1));
    expect_refusal(solver, "is cut short");
    folder.write("state", whole + "\n");
    expect_refusal(solver, "is damaged");
}

TEST_F(CheckpointFile, SoIsANewerVersionOrAnyOtherFile)
{
    const Solver solver = solver_for(known.lp);
    set_header(whole, 0, 2);
    folder.write("state", whole);
    expect_refusal(solver, "has version 2, which is newer");
    folder.write("state", "NAME\n");
    expect_refusal(solver, "is not a checkpoint");
    ASSERT_EQ(unlink(path.c_str()) + mkfifo(path.c_str(), 0600), 0);
    EXPECT_EQ(kt_solve(solver), KT_ERROR_FILE);
    EXPECT_CONTAINS(solver.message(), "is not a checkpoint");
}

TEST_F(CheckpointFile, SoIsOneForAnotherModel)
{
    expect_refusal(solver_for(Lp(known.lp).column(1)), "another model, of 8 rows and 12 columns");
    std::vector<Lp> others(7, known.lp);
    others[0].cost[3] = std::nextafter(others[0].cost[3], inf);
    others[1].entries[5].value *= 2;
    others[2].column_upper[0] = 1e9;
    others[3].row_lower[7] = -1e9;
    others[4].offset += 1;
    others[5].sense = known.lp.sense == KT_MINIMIZE ? KT_MAXIMIZE : KT_MINIMIZE;
    others[6] = permuted(known.lp, 1);
    for (const Lp &lp : others) expect_refusal(solver_for(lp), "another model, of this size");
}

TEST_F(CheckpointFile, OnlyOptionsThatChangeWhatIsSolvedMustAgree)
{
    for (const auto &[name, value] : {std::pair{"tolerance", "1e-7"},
                                      {"presolve", "off"},
                                      {"method", "long-step"},
                                      {"mu", "1"},
                                      {"partition", "on"},
                                      {"correctors", "1"}})
        expect_refusal(solver_for(known.lp).set(name, value),
                       std::string("another value of '") + name + "'");
    expect_refusal(solver_for(known.lp).set("presolve", "off"), "of 'presolve', on;");
    expect_refusal(solver_for(known.lp).set("tolerance", "1e-7"), "of 'tolerance', 1e-08;");
    Solver solver = solver_for(known.lp);
    solver.set("threads", "1").set("backend", "cpu").set("form", "augmented");
    solver.set("time_limit", "1e6").set("memory_limit", "1GB").set("checkpoint_interval", "7");
    expect_optimal(known.lp, solver, known.objective);
    EXPECT_EQ(solver.statistic("resumed_iterations"), 2);
    expect_optimal(known.lp, solver.set("checkpoint", "").set("tolerance", "1e-9"),
                   known.objective);
    EXPECT_EQ(solver.statistic("resumed_iterations"), 0);
}

// As if another release had presolved the model, the fingerprint of the problem differs.
TEST_F(CheckpointFile, AutoAgreesWithEitherOfItsEngines)
{
    const auto run = [&](const char *method) {
        Solver solver = solver_for(known.lp);
        const Log log(solver);
        solver.set("method", method).set("iteration_limit", "1").solve();
        return log.info;
    };
    EXPECT_CONTAINS(run("pdhg"), "from its point alone");
    expect_refusal(solver_for(known.lp).set("method", "hsd"), "of 'method', pdhg;");
    EXPECT_CONTAINS(run("auto"), "pdhg: the checkpoint's engine goes on");
    EXPECT_CONTAINS(run("hsd"), "from its point alone");
}

TEST_F(CheckpointFile, AStateOfAnotherProblemGivesWayToItsPoint)
{
    put_number(whole, whole.find("engine") + header_size + 4 * sizeof(double), 0, 8);
    mend_checksum(whole);
    folder.write("state", whole);
    const Solver solver = solver_for(known.lp);
    const Log log(solver);
    expect_optimal(known.lp, solver, known.objective);
    EXPECT_CONTAINS(log.info, "point alone, since the checkpoint's state is of a problem that was");
    EXPECT_CONTAINS(log.info, "Start     is warm");
}

TEST_F(CheckpointFile, AStopBeforeAnyEngineHasRunLeavesItAlone)
{
    EXPECT_EQ(solver_for(known.lp).set("time_limit", "0").solve(), KT_TIME_LIMIT);
    EXPECT_EQ(read_file(path), whole);
}

TEST_F(CheckpointFile, ABadPathShowsBeforeTheSolve)
{
    Solver solver(known.lp);
    const Log log(solver);
    EXPECT_EQ(kt_solve(solver.set("checkpoint", folder.path("none/state").c_str())), KT_ERROR_FILE);
    EXPECT_CONTAINS(solver.message(), "none/state: cannot write");
    EXPECT_FALSE(contains(log.info, "Presolve"));
    EXPECT_EQ(kt_set_option(solver, "checkpoint", std::string(5000, 'x').c_str()), KT_ERROR_OPTION);
}

TEST_F(CheckpointFile, AFullDiskIsOneWarningAndKeepsTheOlderFile)
{
    Solver solver = solver_for(known.lp);
    const Log log(solver.set("checkpoint_interval", "0"));
    rlimit usual{};
    ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
    const rlimit tight{500, usual.rlim_max};
    const auto handler = signal(SIGXFSZ, SIG_IGN);
    ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &tight), 0);
    const kt_error error = kt_solve(solver);
    ASSERT_EQ(setrlimit(RLIMIT_FSIZE, &usual), 0);
    (void)signal(SIGXFSZ, handler);
    EXPECT_EQ(error, KT_OK);
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
    EXPECT_CONTAINS(log.warnings, "the checkpoint is not saved");
    EXPECT_EQ(log.warnings.find("not saved"), log.warnings.rfind("not saved"));
    EXPECT_EQ(read_file(path), whole);
    EXPECT_EQ(folder.names().size(), 1U);
}

TEST_F(CheckpointFile, EvenASolveThatNeverSavesRemovesWhatAKilledOneLeft)
{
    char name[64];
    (void)snprintf(name, sizeof name, ".kappatau-%08lx.tmp",
                   crc32(0, reinterpret_cast<const Bytef *>("state"), 5));
    folder.write(name, whole.substr(0, 100));
    EXPECT_EQ(solver_for(known.lp).set("time_limit", "0").solve(), KT_TIME_LIMIT);
    EXPECT_EQ(read_file(path), whole);
    EXPECT_EQ(folder.names(), std::vector<std::string>{"state"});
}

TEST_F(CheckpointFile, AFingerprintKnowsPlacesButNotTheSignOfZero)
{
    const auto sum_of = [](double lower, const Vector &row) {
        const Lp lp = Lp().column(1, lower, 4).column(2).row(1, row, inf);
        return kt_fingerprint_of_model(&model_of(Solver(lp))).sum;
    };
    EXPECT_EQ(sum_of(-0.0, {3, 5}), sum_of(0, {3, 5}));
    EXPECT_NE(sum_of(0, {5, 3}), sum_of(0, {3, 5}));
}

// ---- The command ----

TEST_F(CheckpointFile, TheCommandKeepsItApartFromItsOtherFiles)
{
    const std::string model = folder.write("model.mps", read_file(example("bakery.mps")));
    const std::string json = folder.path("out.json");
    const std::pair<std::vector<std::string>, std::string> cases[] = {
        {{"solve", model, "--checkpoint", model}, "would overwrite the model"},
        {{"solve", model, "--checkpoint", json, "--json", json}, "would overwrite the checkpoint"},
        {{"solve", model, "--checkpoint", path, "--trace", path}, "would overwrite the checkpoint"},
        {{"solve", model, "--checkpoint", "--quiet"}, "--checkpoint needs the name of a file"},
        {{"solve", model, "--checkpoint", path}, path + ": the checkpoint is for another model"},
        {{"iis", model, folder.path("iis.lp"), "--checkpoint", path}, "is for solve alone"},
        {{"iis", model, folder.path("iis.lp"), "--backend", "petsc"}, "is for solve alone"},
        {{"bench", folder.path(""), "--checkpoint", path}, "is for solve alone"}};
    for (const auto &[words, complaint] : cases) {
        const Outcome outcome = run_command(folder, words);
        EXPECT_EQ(outcome.status, 2);
        EXPECT_CONTAINS(outcome.err, complaint);
    }
    EXPECT_EQ(read_file(path), whole);
}

// The log goes to a socket that holds only a few lines, so the command cannot run far ahead of its
// reader, however fast it is. Returns the log, up to where the kill landed.
std::string kill_after_saves(std::vector<std::string> words, int saves, int microseconds)
{
    words.insert(words.begin(), KT_COMMAND);
    std::vector<char *> arguments(words.size() + 1);
    for (size_t k = 0; k < words.size(); k++) arguments[k] = words[k].data();
    int channel[2];
    const int least = 1;
    EXPECT_EQ(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, channel), 0);
    EXPECT_EQ(setsockopt(channel[1], SOL_SOCKET, SO_SNDBUF, &least, sizeof least), 0);
    const pid_t child = fork();
    if (child == 0 && dup2(channel[1], STDOUT_FILENO) >= 0) execv(arguments[0], arguments.data());
    if (child == 0) _exit(EXIT_FAILURE);
    close(channel[1]);
    std::string log;
    for (char letter = 0; child > 0 && read(channel[0], &letter, 1) == 1;) {
        log += letter;
        const bool is_save = log.size() > 5 && log.compare(log.size() - 5, 5, "Saved") == 0;
        if (!is_save || --saves != 0) continue;
        usleep(microseconds);
        kill(child, SIGKILL);
    }
    close(channel[0]);
    int status = 0;
    EXPECT_EQ(waitpid(child, &status, 0), child);
    EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL) << log;
    return log;
}

// The number after the last such words, or 0.
double number_after(const std::string &text, const std::string &words)
{
    const size_t at = text.rfind(words);
    return at == std::string::npos ? 0 : std::stod(text.substr(at + words.size()));
}

void expect_to_survive_twenty_kills(const Lp &lp, const std::vector<std::string> &options)
{
    const Folder folder;
    const std::string model = folder.path("model.mps");
    const std::string json = folder.path("out.json");
    ASSERT_EQ(kt_write_model(Solver(lp), model.c_str(), KT_FORMAT_AUTO), KT_OK);
    std::vector<std::string> words{"solve", model, "--backend", "cpu", "--json", json};
    words.insert(words.end(), options.begin(), options.end());
    ASSERT_EQ(run_command(folder, words).status, 0);
    const std::string unbroken = read_file(json);
    words.insert(words.end(), {"--checkpoint", folder.path("state"), "--checkpoint-interval", "0"});
    Random random(1);
    double saved = 0;
    for (int k = 0; k < 20 && !testing::Test::HasFailure(); k++) {
        const std::string log = kill_after_saves(words, 2 + random.below(2), random.below(1000));
        EXPECT_GE(number_after(log, "state, after "), saved);
        EXPECT_GT(number_after(log, "Saved     after "), saved);
        saved = number_after(log, "Saved     after ");
        EXPECT_LE(folder.names().size(), 5U) << "at most one temporary file";
    }
    words.back() = "inf";
    ASSERT_EQ(run_command(folder, words).status, 0);
    const std::string resumed = read_file(json);
    EXPECT_EQ(resumed.substr(resumed.find("\"primal\"")),
              unbroken.substr(unbroken.find("\"primal\"")));
    EXPECT_GE(number_after(resumed, "\"resumed_iterations\":"), saved);
    EXPECT_EQ(number_after(resumed, "\"resumed_iterations\":") +
                  number_after(resumed, "\"iterations\":"),
              number_after(unbroken, "\"iterations\":"));
    EXPECT_EQ(folder.names().size(), 4U);
}

// Short steps make the run long enough.
TEST(CheckpointKills, TheInteriorPointEngineSurvivesTwenty)
{
    expect_to_survive_twenty_kills(with_interior(1, {40, 60}),
                                   {"--method", "hsd", "--step-factor", "0.11"});
}

// PDHG crosses this Poisson equation one column at a time, and so takes long.
TEST(CheckpointKills, PdhgSurvivesTwenty)
{
    Lp chain;
    for (int k = 0; k < 70; k++) {
        chain.column(1 + 0.01 * k).row(1e-3, {}, inf);
        chain.entries.push_back({k, k, 2});
        if (k > 0) chain.entries.insert(chain.entries.end(), {{k, k - 1, -1}, {k - 1, k, -1}});
    }
    expect_to_survive_twenty_kills(chain, {"--method", "pdhg", "--presolve", "off"});
}

// Every later release must go on from these files, so they are never written again.
TEST(CheckpointVersionOne, StoredFilesOfEachEngineStillServe)
{
    const std::string release = KT_EXAMPLES "/../tests/release/";
    for (const auto &[method, iterations] : {std::pair{"hsd", 2}, {"pdhg", 70}}) {
        const Folder folder;
        const std::string stored = read_file(release + "stored/" + method + ".checkpoint");
        Solver solver;
        ASSERT_EQ(kt_read(solver, (release + "models/optimal.lp").c_str()), KT_OK);
        ASSERT_EQ(solver.set("method", method).set("presolve", "off").solve(), KT_OPTIMAL);
        const double objective = kt_get_objective(solver);
        const double cold = solver.statistic("iterations");
        ASSERT_EQ(kt_read(solver, (release + "models/optimal.lp").c_str()), KT_OK);
        solver.set("checkpoint", folder.write("state", stored).c_str());
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        EXPECT_NEAR(kt_get_objective(solver), objective, 1e-7 * (1 + std::fabs(objective)));
        EXPECT_EQ(solver.statistic("resumed_iterations"), iterations);
        EXPECT_LT(solver.statistic("iterations"), cold);
    }
}

} // namespace checkpoint_file_test
