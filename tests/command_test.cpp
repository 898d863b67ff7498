#include "support/command.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <sstream>

namespace
{

class Command : public testing::Test
{
protected:
    Outcome run(std::vector<std::string> words, const std::string &cue = "") const
    {
        return run_command(folder, std::move(words), cue);
    }

    Folder folder;
    const std::string bakery = example("bakery.mps");
    const std::string json = folder.path("solution.json");
};

TEST_F(Command, ACertifiedSolutionExitsWithZero)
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

TEST_F(Command, ASolutionCanBeTheStartOfTheSolveThatReplacesIt)
{
    ASSERT_EQ(run({"solve", bakery, "--json", json}).status, 0);
    const Outcome warm = run({"solve", bakery, "--start", json, "--json", json});
    EXPECT_EQ(warm.status, 0);
    EXPECT_CONTAINS(warm.out, "Start     is warm");
    EXPECT_CONTAINS(warm.out, "Optimal: objective 1010\n");

    const std::string before = read_file(json);
    const std::string bad = folder.write("bad.json", "{\n\"primal\": [");
    const Outcome refused = run({"solve", bakery, "--start", bad, "--json", json});
    EXPECT_EQ(refused.status, 2);
    EXPECT_CONTAINS(refused.err, "bad.json:2: ");
    EXPECT_EQ(read_file(json), before);
}

TEST_F(Command, TheTraceHasARecordForEachIterate)
{
    const Outcome outcome =
        run({"solve", bakery, "--method=short-step", "--iteration-limit=20", "--trace", "-"});
    EXPECT_EQ(outcome.status, 1);
    EXPECT_EQ(outcome.out.rfind("iteration,method,pairs,mu,tau,kappa,sigma,step,", 0), 0U);
    EXPECT_CONTAINS(outcome.out, "\n0,short-step,9,1,1,1,0,0,");
    EXPECT_CONTAINS(outcome.out, "\n1,short-step,9,0.866666"); // 1 - 0.4 / 3
    EXPECT_EQ(std::count(outcome.out.begin(), outcome.out.end(), '\n'), 22);
    EXPECT_CONTAINS(outcome.err, "Stopped at the iteration limit");
}

TEST_F(Command, ATraceThatCannotBeWrittenCostsNothingElse)
{
    const std::string model = folder.write("model.mps", read_file(bakery));
    EXPECT_EQ(run({"solve", model, "--trace", model}).status, 2);
    EXPECT_EQ(read_file(model), read_file(bakery));
    const Outcome full = run({"solve", bakery, "--trace", "/dev/full", "--json", json});
    EXPECT_EQ(full.status, 2);
    EXPECT_CONTAINS(full.err, "cannot write the trace");
    EXPECT_CONTAINS(read_file(json), R"("status": "optimal")");
}

TEST_F(Command, TheCentralPointAndThePartitionReachTheSolution)
{
    EXPECT_EQ(run({"solve", bakery, "--mu", "2", "--json", json}).status, 0);
    EXPECT_CONTAINS(read_file(json), R"("status": "central")");
    EXPECT_CONTAINS(read_file(json), R"("mu": 2,)");
    EXPECT_EQ(run({"verify", bakery, json}).status, 0);
    EXPECT_EQ(run({"solve", bakery, "--partition", "on", "--json", json}).status, 0);
    EXPECT_CONTAINS(read_file(json), R"("rolls": "upper")");
    EXPECT_CONTAINS(read_file(json), R"("flour": "slack")");
    EXPECT_CONTAINS(
        run({"solve", bakery, "--partition=on", "--solution", folder.path("a.csv")}).err,
        "only JSON holds the partition");
    EXPECT_EQ(run({"verify", bakery, json}).status, 0);
}

TEST_F(Command, ConvertSolveAndVerify)
{
    const std::string lp = folder.path("bakery.lp.zst");
    const std::string solution = folder.path("bakery.sol");
    const Outcome converted = run({"convert", bakery, lp});
    EXPECT_EQ(converted.status, 0);
    EXPECT_EQ(converted.out + converted.err, "");
    EXPECT_EQ(run({"solve", lp, "--solution", solution}).status, 0);
    const Outcome verified = run({"verify", bakery, solution});
    EXPECT_EQ(verified.status, 0);
    EXPECT_CONTAINS(verified.out, "Verified, at tolerance 1e-06: optimal\n");
    const Outcome refuted = run({"verify", "--quiet", lp, solution, "--tolerance=1e-16"});
    EXPECT_EQ(refuted.status, 1);
    EXPECT_EQ(refuted.out, "");
}

TEST_F(Command, ADashIsAStandardStream)
{
    folder.write_gzip("stdin", "max\n 2 x\nbounds\n x <= 3\nend\n");
    EXPECT_EQ(run({"convert", "-", "-", "--format", "lp"}).out,
              "Maximize\n obj: + 2 x\nSubject To\nBounds\n 0 <= x <= 3\nEnd\n");
    const Outcome solved = run({"solve", "-", "--solution", "-", "--solution-format", "gurobi"});
    EXPECT_EQ(solved.out, "# Objective value = 6\nx 3\n");
    EXPECT_CONTAINS(solved.err, "Optimal: objective 6\n");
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
    const Outcome outcome = run({"solve", folder.write("slow.mps", slow_model()), "--json", json,
                                 "--iteration-limit", "1000"},
                                "\n   0 ");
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
        {{"doctor", bakery}, "takes no arguments but its options"},
        {{"solve", bakery, "-x"}, "unknown option '-x'"},
        {{"solve", bakery, "--threads"}, "'threads' takes a whole number"},
        {{"solve", bakery, "--json", "--quiet"}, "--json needs"},
        {{"solve", bakery, "--json", folder.path("absent/a.json")}, "a.json: cannot write"},
        {{"solve", cut, "--json", cut}, "would overwrite the model"},
        {{"solve", bakery, "--solution", folder.path("absent/a.csv")}, "a.csv: cannot write"},
        {{"solve", bakery, "--solution", folder.path("a.txt")}, "must end in .json, .csv or .sol"},
        {{"solve", bakery, "--solution", json, "--solution-format", "lp"}, "not 'lp'"},
        {{"solve", bakery, "--solution", json, "--json", folder.path("./solution.json")},
         "would overwrite the file of"},
        {{"convert", bakery}, "convert needs"},
        {{"convert", bakery, json}, "must end in .mps or .lp"},
        {{"convert", cut, cut}, "would overwrite the model"},
        {{"convert", cut, folder.path("a.lp")}, "cut.mps:2: the file is truncated"},
        {{"verify", bakery, json}, "solution.json: cannot open"},
        {{"verify", bakery, json, "--threads", "1"}, "no option '--threads'"},
        {{"verify", bakery, json, "--tolerance", "0"}, "--tolerance takes a number"},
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

TEST_F(Command, HelpCoversEveryOption)
{
    const Outcome help = run({"solve", "--help"});
    EXPECT_EQ(help.status, 0);
    EXPECT_EQ(help.out, run({"--help"}).out);
    for (int k = 0; kt_option_at(k); k++) EXPECT_CONTAINS(help.out, kt_option_at(k)->help);
    EXPECT_EQ(run({"--version"}).out, std::string("kappatau ") + kt_version() + "\n");
}

} // namespace
