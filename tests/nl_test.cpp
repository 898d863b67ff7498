// AMPL's .nl and .sol files, and the command's -AMPL, as docs/ampl.md states them.
#include "support/command.hpp"
#include "support/reading.hpp"

#include <algorithm>
#include <sstream>

namespace
{

std::string nl_header(const std::string &sizes, const std::string &nonzeros,
                      const std::string &discrete = "0 0", const std::string &names = "0 0")
{
    return "g3 1 1 0\t# problem\n " + sizes + " 0 0\n 0 0\n 0 0\n 0 0 0\n 0 0 0 1\n " + discrete +
           " 0 0 0\n " + nonzeros + "\n " + names + "\n 0 0 0 0 0\n";
}

// Maximise 3 x + 2 y + 5, with x + y <= 4 and -9 <= x - y <= 9, x in [0, 3], and y free.
std::string nl_segments()
{
    return "C0\nn0\nC1\nn0\nO0 1\nn5\nx1\n0 7\nr\n1 4\n0 -9 9\nb\n0 0 3\n3\nk1\n2\n"
           "J0 2\n0 1\n1 1\nJ1 2\n0 1\n1 -1\nG0 2\n0 3\n1 2\n";
}

std::string small_nl()
{
    return nl_header("2 2 1", "4 2") + nl_segments();
}

// Writes numbers as a binary file of one kind has them.
class NlEncoder
{
public:
    NlEncoder(char letter, bool swapped) : kind(letter), is_swapped(swapped) {}

    std::string encode(const std::string &text)
    {
        std::istringstream lines(text);
        std::string line;
        for (int k = 0; k < 10 && std::getline(lines, line); k++)
            bytes += (k == 0                 ? kind + line.substr(1)
                      : k == 5 && is_swapped ? " 0 0 2 1"
                                             : line) +
                     "\n";
        while (std::getline(lines, line)) put_line(line);
        return bytes;
    }

private:
    template <typename T> void put(T value)
    {
        std::string raw(reinterpret_cast<const char *>(&value), sizeof value);
        if (is_swapped) std::reverse(raw.begin(), raw.end());
        bytes += raw;
    }

    void put_integer(double value)
    {
        kind == 'h' ? put(static_cast<int64_t>(value)) : put(static_cast<int32_t>(value));
    }

    void put_line(std::string line)
    {
        const bool is_bound = !isalpha(line[0]) && (segment == 'r' || segment == 'b');
        const char letter = isalpha(line[0]) || is_bound ? line[0] : '\0';
        if (letter) bytes += line[0];
        if (isalpha(letter)) segment = letter;
        std::istringstream words(line.substr(letter != 0));
        double value = 0;
        for (int place = 0; words >> value; place++) {
            if (is_bound || letter == 'n' || (!letter && place == 1 && segment != 'S'))
                put(value);
            else if (letter == 's' || (letter == 'o' && kind != 'b'))
                put(static_cast<int16_t>(value));
            else if (letter == 'l')
                put(static_cast<int32_t>(value));
            else
                put_integer(value);
        }
        if (letter != 'S') return;
        const std::string name = line.substr(line.rfind(' ') + 1);
        put_integer(static_cast<double>(name.size()));
        bytes += name;
    }

    char kind;
    bool is_swapped;
    char segment = 0;
    std::string bytes;
};

class NlFormat : public Reading
{
protected:
    NlFormat() : Reading("m.nl") {}

    // The one constraint, which is at most 10, of a model with two variables.
    std::string constraint(const std::string &expression, const std::string &before = "")
    {
        const std::string text = nl_header("2 1 0", "0 0") + before + "C0\n" +
                                 replaced(expression, " ", "\n") + "\nr\n1 10\nb\n3\n3\n";
        const std::string model = read(text);
        if (!contains(model, "m.nl")) EXPECT_EQ(read(NlEncoder('z', false).encode(text)), model);
        return replaced(model, "min 0 C0[-inf,inf] 0 C1[-inf,inf]; R0: -inf <= ", "");
    }

    const std::string meaning =
        "max 3 C0[0,3] 2 C1[-inf,inf] + 5; R0: -inf <= 1 C0 1 C1 <= 4; R1: -9 <= 1 C0 -1 C1 <= 9";
};

TEST_F(NlFormat, TextAndEachKindOfBinary)
{
    const std::string text = small_nl() + "S0 1 priority\n1 13\n";
    for (const std::string &file :
         {text, replaced(text, "\n", "\t# a comment\r\n"), packed(text, ".gz"),
          NlEncoder('b', false).encode(text), NlEncoder('b', true).encode(text),
          NlEncoder('z', false).encode(text), NlEncoder('h', false).encode(text),
          packed(NlEncoder('b', false).encode(text), ".zst")}) {
        EXPECT_EQ(read(file), meaning);
        EXPECT_EQ(log.warnings, "");
        EXPECT_EQ(read_piped(file, 7), meaning);
    }
}

TEST_F(NlFormat, LinearExpressionsAreRead)
{
    EXPECT_EQ(constraint("o0 o2 n2 v0 o2 v1 n3"), "2 C0 3 C1 <= 10");
    EXPECT_EQ(constraint("o1 v0 o3 o0 v1 s4 l2"), "1 C0 -0.5 C1 <= 12");
    EXPECT_EQ(constraint("o16 o54 3 v0 v0 n1"), "-2 C0 <= 11");
    EXPECT_EQ(constraint("o2 o0 n1 n2 o1 v1 v0"), "-3 C0 3 C1 <= 10");
    EXPECT_EQ(constraint("o2 n2 v3", "V2 1 0\n0 5\nn1\nV3 1 0\n2 3\no0\nv2\nv1\n"),
              "40 C0 2 C1 <= 2");
    EXPECT_EQ(read(replaced(small_nl(), "C0\nn0", "C0\nv1")),
              replaced(meaning, "1 C0 1 C1", "1 C0 2 C1"));
}

TEST_F(NlFormat, DefinitionsThatUseEachOtherDoNotExplode)
{
    std::string definitions = "V2 0 0\nv0\n";
    for (int k = 3; k < 60; k++)
        definitions += "V" + std::to_string(k) + " 0 0\no3\no0\nv" + std::to_string(k - 1) + "\nv" +
                       std::to_string(k - 1) + "\nn2\n";
    EXPECT_EQ(constraint("v59", definitions), "1 C0 <= 10");

    std::string wide = nl_header("3000 1 0", "0 0") + "V3000 3000 0\n";
    for (int j = 0; j < 3000; j++) wide += std::to_string(j) + " 1\n";
    wide += "n0\nC0\no54\n3000\n";
    for (int j = 0; j < 3000; j++) wide += "v3000\n";
    EXPECT_CONTAINS(read(wide), "the defined variables expand beyond the limit");
}

TEST_F(NlFormat, WhatIsNotLinearIsRefusedByName)
{
    const char *const cases[][2] = {
        {"o2 v0 v1", "m.nl:14: constraint 'R0' is nonlinear: it has a product of variables"},
        {"o3 n1 v1", "it has a division by a variable"},
        {"o0 v0 o44 v1", "m.nl:14: constraint 'R0' is nonlinear: it has exp"},
        {"o5 v0 n2", "it has a power"},
        {"o74 1 v0", "it has the operator o74"},
        {"f0", "it has an imported function"}};
    for (const auto &c : cases) EXPECT_CONTAINS(constraint(c[0]), c[1]);
    EXPECT_CONTAINS(read(replaced(small_nl(), "n5", "o15\nv0")),
                    "the objective is nonlinear: it has abs");
    EXPECT_CONTAINS(read(replaced(small_nl(), "1 4\n", "5 1 2\n")), "complementarity constraints");
    EXPECT_CONTAINS(read(small_nl() + "L0\nn1\n"), "logical constraints");
    EXPECT_CONTAINS(read(small_nl() + "F0 1 -1 f\n"), "imported functions");
    EXPECT_CONTAINS(read(small_nl() + "S0 1 sosno\n0 1\n"), "special ordered sets");
}

TEST_F(NlFormat, FaultsNameFileLineAndCause)
{
    const char *const cases[][3] = {
        {"J1 2", "J2 2", "m.nl:30: 2 is out of range for a constraint"},
        {"1 -1", "2 -1", "m.nl:32: 2 is out of range for a variable"},
        {"1 -1", "1 inf", "m.nl:32: a number is infinite"},
        {"1 -1", "1 1,5", "m.nl:32: '1,5' is not a number"},
        {"1 -1", "1 -1 3", "m.nl:32: '3' is more than the line should hold"},
        {"1 -1", "1", "m.nl:32: the line lacks a number"},
        {" 4 2", " 3 2", "m.nl:30: there are more nonzeros than the header states"},
        {"0 0 3", "2 1e20", "m.nl:23: a bound is infinite"},
        {"k1\n2", "b\n3\n3", "m.nl:25: the bounds are given twice"},
        {"C1", "C0", "m.nl:13: this segment comes twice"},
        {"J1", "J0", "m.nl:30: this segment comes twice"},
        {"n5", "v2", "m.nl:16: there is no variable 2"},
        {"n5", "o3\nv0\nn0", "m.nl:18: an expression divides by 0"},
        {"n5", "o2\nn1e300\no2\nn1e300\nv0",
         "m.nl: the terms of an expression add up to an infinite"},
        {" 2 2 1", " 2000000000 2 1", "m.nl:25: 'k' is not a kind of bound"},
        {"g3", "q3", "m.nl:1: an .nl file starts with"}};
    for (const auto &c : cases) EXPECT_CONTAINS(read(replaced(small_nl(), c[0], c[1])), c[2]);
    std::string deep;
    for (int k = 0; k < 1000; k++) deep += "o16 ";
    EXPECT_EQ(constraint(deep + "v0"), "1 C0 <= 10");
    EXPECT_CONTAINS(constraint(deep + "o16 v0"), "nested beyond 1000 levels");
}

TEST_F(NlFormat, EveryCutIsRefusedOrWarnedOf)
{
    for (const std::string &file : {small_nl(), NlEncoder('b', false).encode(small_nl())}) {
        for (size_t length = 0; length < file.size(); length++) {
            const bool is_refused = read(file.substr(0, length)).substr(0, 5) == "m.nl:";
            EXPECT_TRUE(is_refused || contains(log.warnings, "may be truncated")) << length;
        }
    }
    const std::string binary = NlEncoder('b', false).encode(small_nl());
    EXPECT_CONTAINS(read(binary.substr(0, binary.size() - 1)),
                    "m.nl: byte " + std::to_string(binary.size() - 8) + ": the file is truncated");
}

TEST_F(NlFormat, NamesComeFromTheFilesBesideIt)
{
    const std::string named = nl_header("2 2 1", "4 2", "0 0", "4 6") + nl_segments();
    folder.write("m.col", "x['a b']\ny\n");
    folder.write("m.row", "cap\nmix\ngain\n");
    EXPECT_CONTAINS(read(named), "max 3 x['a b'][0,3] 2 y[-inf,inf] + 5; cap: ");
    EXPECT_STREQ(model_of(solver).objective_name, "gain");
    EXPECT_CONTAINS(read(replaced(named, "C1\nn0", "C1\no41\nv0")),
                    "constraint 'mix' is nonlinear: it has sin");
    EXPECT_EQ(read(small_nl()), meaning) << "a header with no names makes those files stale";

    folder.write("m.col", "x\n");
    folder.write("m.row", "cap\ncap\ngain\n");
    EXPECT_EQ(read(named), meaning);
    EXPECT_CONTAINS(log.warnings,
                    "m.col:1: the .nl file calls for 2 names; its names are not used");
    EXPECT_CONTAINS(log.warnings, "m.row:2: 'cap' comes twice");
}

TEST_F(NlFormat, OnlyTheFirstObjectiveCounts)
{
    EXPECT_EQ(read(nl_header("2 2 2", "4 3") + nl_segments() + "O1 0\nn8\nG1 1\n0 6\n"), meaning);
    EXPECT_CONTAINS(log.warnings, "m.nl:2: there are several objectives");
}

TEST_F(NlFormat, ABasisInItsSuffixesIsTheStart)
{
    read(small_nl() + "S0 2 sstatus\n0 4\n1 1\nS1 2 sstatus\n0 4\n1 1\n");
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_STREQ(kt_get_method(solver), "simplex");
    EXPECT_EQ(solver.statistic("iterations"), 0);
    EXPECT_EQ(kt_get_objective(solver), 16);
}

// ---- The protocol ----

class Ampl : public testing::Test
{
protected:
    // The .sol file, or the complaint.
    std::string solve(const std::string &model, const std::string &options = "",
                      std::vector<std::string> more = {})
    {
        folder.write("stub.nl", model);
        more.insert(more.begin(),
                    {"kappatau_options=" + options, KT_COMMAND, folder.path("stub"), "-AMPL"});
        outcome = run_command(folder, more, "", "/usr/bin/env");
        return outcome.status == 0 ? read_file(folder.path("stub.sol")) : outcome.err;
    }

    std::string verdict() const
    {
        return run_command(folder, {"verify", folder.path("stub.nl"), folder.path("stub.sol")}).out;
    }

    Folder folder;
    Outcome outcome{};
};

TEST_F(Ampl, AnOptimumHasDualsValuesAndABasis)
{
    const std::string sol =
        "kappatau " + std::string(kt_version()) +
        ": optimal; objective 16\n\nOptions\n3\n1\n1\n0\n2\n2\n2\n2\n2\n0\n3\n1\nobjno 0 0\n"
        "suffix 0 2 8 0 0\nsstatus\n0 4\n1 1\nsuffix 1 2 8 0 0\nsstatus\n0 4\n1 1\n";
    EXPECT_EQ(solve(NlEncoder('b', false).encode(small_nl())), sol);
    EXPECT_EQ(solve(small_nl()), sol + "suffix 4 1 13 0 0\nipopt_zU_out\n0 1\n");
    EXPECT_CONTAINS(verdict(), "Verified, at tolerance 1e-06: optimal");
    EXPECT_EQ(run_command(folder, {folder.path("stub.nl"), "-AMPL"}).status, 0);

    EXPECT_CONTAINS(solve(replaced(small_nl(), "g3 1 1 0", "g3 0 3 0 0.5")),
                    "Options\n5\n0\n3\n0\n2\n2\n2\n2\n0.5\n2\n0\n3\n1\n");
    EXPECT_CONTAINS(verdict(), "Verified, at tolerance 1e-06: optimal");
}

TEST_F(Ampl, InfeasibleAndUnboundedComeWithTheirRays)
{
    const std::string infeasible = solve(replaced(small_nl(), "0 0 3\n3\n", "0 0 3\n2 5\n"));
    EXPECT_CONTAINS(infeasible, "\n2\n0\n2\n0\nobjno 0 200\nsuffix 5 ");
    EXPECT_CONTAINS(verdict(), "Verified, at tolerance 1e-06: infeasible");

    const std::string unbounded = solve(replaced(small_nl(), "r\n1 4\n0 -9 9", "r\n3\n1 9"));
    EXPECT_CONTAINS(unbounded, "objno 0 300\nsuffix 4 1 6 0 0\nunbdd\n1 0.5\n");
    EXPECT_CONTAINS(verdict(), "Verified, at tolerance 1e-06: unbounded");
}

TEST_F(Ampl, AFractionalOptimumIsNotSolved)
{
    const std::string integer = nl_header("2 2 1", "4 2", "0 1") + nl_segments();
    EXPECT_CONTAINS(solve(integer), "objno 0 0\n");
    const std::string sol = solve(replaced(integer, "r\n1 4", "r\n1 4.5"));
    EXPECT_CONTAINS(sol, "optimal for the LP relaxation; objective 17\n1 integer column was "
                         "relaxed, and 1 is fractional\n");
    EXPECT_CONTAINS(sol, "objno 0 474\n");
}

TEST_F(Ampl, OptionsComeFromTheEnvironmentAndThenTheArguments)
{
    const std::string limit = "presolve off method = hsd  iteration_limit=1 outlev=0";
    EXPECT_CONTAINS(solve(small_nl(), limit), "objno 0 403\n");
    EXPECT_EQ(outcome.out, "");
    EXPECT_CONTAINS(solve(replaced(small_nl(), "r\n1 4", "r\n1 -4"), "time_limit=1e-9"),
                    "objno 0 472\n");
    EXPECT_CONTAINS(solve(small_nl(), limit, {"iteration_limit=99", "outlev", "1"}), "objno 0 0\n");
    EXPECT_CONTAINS(outcome.out, "Optimal: objective 16, at a vertex");

    EXPECT_FALSE(
        contains(solve(small_nl(), "crossover=off json='" + folder.path("a b") + "'"), "sstatus"));
    EXPECT_CONTAINS(read_file(folder.path("a b")), R"("status": "optimal")");

    EXPECT_FALSE(
        contains(solve(small_nl(), "crossover=False presolve=0 wantsol=1 timing=1"), "sstatus"));
    EXPECT_CONTAINS(solve(small_nl(), "total_time=1 time_limit=99 presolve=True"), "objno 0 0\n");
    EXPECT_CONTAINS(outcome.out, "Limit  ");
}

TEST_F(Ampl, AMistakeExitsWithTwoAndWritesNothing)
{
    EXPECT_CONTAINS(solve(small_nl(), "tolerence=1e-6"), "tolerence");
    EXPECT_CONTAINS(solve(small_nl(), "threads"), "the option 'threads' needs a value");
    EXPECT_CONTAINS(solve(small_nl(), "mu=1"), "'mu' does not go with -AMPL");
    EXPECT_CONTAINS(solve(replaced(small_nl(), "n5", "o43\nv0")),
                    "stub.nl:16: the objective is nonlinear: it has log");
    EXPECT_EQ(outcome.status, 2);
    const std::vector<std::string> files = folder.names();
    EXPECT_EQ(std::count(files.begin(), files.end(), "stub.sol"), 0);
    EXPECT_EQ(run_command(folder, {"-v"}).out, "kappatau " + std::string(kt_version()) + "\n");
}

} // namespace
