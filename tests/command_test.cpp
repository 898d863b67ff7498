// The kappatau command, run as a user runs it.
#include "support/files.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <csignal>
#include <fcntl.h>
#include <spawn.h>
#include <sstream>
#include <sys/wait.h>
#include <unistd.h>

namespace
{

struct Outcome {
    int status;
    std::string out;
    std::string err;
};

class Command : public testing::Test
{
protected:
    // Sends Ctrl-C as soon as the log shows the cue, if there is one.
    Outcome run(std::vector<std::string> words, const std::string &cue = "") const
    {
        int channel[2];
        EXPECT_EQ(pipe(channel), 0);
        const pid_t child = spawn(std::move(words), channel[1]);
        close(channel[1]);
        Outcome outcome{};
        bool interrupted = cue.empty();
        char buffer[4096];
        for (ssize_t got = 0; (got = read(channel[0], buffer, sizeof buffer)) > 0;) {
            outcome.out.append(buffer, got);
            if (!interrupted && contains(outcome.out, cue)) interrupted = kill(child, SIGINT) == 0;
        }
        close(channel[0]);
        int status = 0;
        waitpid(child, &status, 0);
        outcome.status = WIFEXITED(status) ? WEXITSTATUS(status) : -1;
        outcome.err = read_file(folder.path("stderr"));
        return outcome;
    }

    pid_t spawn(std::vector<std::string> words, int out) const
    {
        words.insert(words.begin(), KT_COMMAND);
        std::vector<char *> arguments(words.size() + 1);
        for (size_t k = 0; k < words.size(); k++) arguments[k] = words[k].data();
        posix_spawn_file_actions_t actions;
        posix_spawn_file_actions_init(&actions);
        posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
        posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, folder.path("stderr").c_str(),
                                         O_WRONLY | O_CREAT | O_TRUNC, 0600);
        pid_t child = 0;
        if (posix_spawn(&child, KT_COMMAND, &actions, nullptr, arguments.data(), environ) != 0)
            throw std::runtime_error("cannot run " KT_COMMAND);
        posix_spawn_file_actions_destroy(&actions);
        return child;
    }

    Folder folder;
    const std::string bakery = example("bakery.mps");
    const std::string json = folder.path("answer.json");
};

TEST_F(Command, AProvenAnswerExitsWithZero)
{
    const Outcome optimal = run({"solve", bakery, "--json", json, "--threads=1"});
    EXPECT_EQ(optimal.status, 0);
    EXPECT_CONTAINS(optimal.out, "Optimal: objective 1010\n");
    EXPECT_EQ(optimal.err, "");
    EXPECT_CONTAINS(read_file(json), R"("status": "optimal")");
    EXPECT_CONTAINS(read_file(json), R"("threads": 1,)");

    const Outcome infeasible = run({"solve", "--quiet", "--json", json, example("overbooked.mps")});
    EXPECT_EQ(infeasible.status, 0);
    EXPECT_EQ(infeasible.out, "");
    EXPECT_CONTAINS(read_file(json), R"("status": "infeasible")");
}

TEST_F(Command, ALimitExitsWithOne)
{
    const Outcome outcome = run({"solve", bakery, "--iteration-limit", "1", "--json", json});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_CONTAINS(outcome.out, "Stopped at the iteration limit");
    EXPECT_CONTAINS(read_file(json), R"("status": "iteration_limit")");
}

// A random covering model, whose factor is dense enough to keep the solver busy for seconds.
std::string slow_model()
{
    const int rows = 5000;
    Random random(1);
    std::ostringstream text;
    text << "ROWS\n N cost\n";
    for (int i = 0; i < rows; i++) text << " G r" << i << '\n';
    text << "COLUMNS\n";
    for (int j = 0; j < 3 * rows; j++) {
        text << " x" << j << " cost " << random.uniform(1, 2) << '\n';
        for (int part = 0; part < 5; part++)
            text << " x" << j << " r" << part + 5 * random.below(rows / 5) << " 1\n";
    }
    text << "RHS\n";
    for (int i = 0; i < rows; i++) text << " s r" << i << " 1\n";
    return text.str() + "ENDATA\n";
}

TEST_F(Command, ControlCKeepsTheBestPoint)
{
    const Outcome outcome =
        run({"solve", folder.write("slow.mps", slow_model()), "--json", json}, "\n   0 ");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_CONTAINS(outcome.out, "Interrupted");
    EXPECT_CONTAINS(read_file(json), R"("status": "interrupted")");
    EXPECT_CONTAINS(read_file(json), R"("x14999": )");
}

TEST_F(Command, BadInputExitsWithTwoBeforeAnySolving)
{
    const std::string cut = folder.write("cut.mps", "ROWS\n N cost\n");
    const std::pair<std::vector<std::string>, const char *> cases[] = {
        {{}, "Usage: kappatau solve"},
        {{"slove"}, "unknown command 'slove'"},
        {{"solve"}, "needs a MODEL"},
        {{"solve", bakery, bakery}, "one model at a time"},
        {{"solve", bakery, "--fast"}, "unknown option 'fast'"},
        {{"solve", bakery, "-x"}, "unknown option '-x'"},
        {{"solve", bakery, "--threads"}, "'threads' takes a whole number"},
        {{"solve", bakery, "--json", "--quiet"}, "--json needs"},
        {{"solve", bakery, "--json", folder.path("absent/a.json")}, "a.json: cannot write"},
        {{"solve", cut, "--json", cut}, "would overwrite the model"},
        {{"solve", folder.path("absent.mps"), "--json", json}, "absent.mps: cannot open"},
        {{"solve", cut, "--json", json}, "cut.mps:2: the file is truncated"}};
    for (const auto &[words, message] : cases) {
        const Outcome outcome = run(words);
        EXPECT_EQ(outcome.status, 2) << message;
        EXPECT_CONTAINS(outcome.err, message);
        EXPECT_EQ(outcome.out, "");
    }
    EXPECT_EQ(folder.names(), (std::vector<std::string>{"cut.mps", "stderr"}));
}

TEST_F(Command, HelpAndTheManualCoverEveryOption)
{
    const Outcome help = run({"solve", "--help"});
    EXPECT_EQ(help.status, 0);
    EXPECT_EQ(help.out, run({"--help"}).out);
    const std::string manual = read_file(example("../docs/usage.md"));
    for (int k = 0; kt_option_at(k); k++) {
        EXPECT_CONTAINS(help.out, kt_option_at(k)->help);
        EXPECT_CONTAINS(manual, std::string("| `") + kt_option_at(k)->name + "` | `" +
                                    kt_option_at(k)->default_value + "` |");
    }
    EXPECT_EQ(run({"--version"}).out, std::string("kappatau ") + kt_version() + "\n");
}

} // namespace
