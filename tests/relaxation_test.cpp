// Integer columns: a solve relaxes them and says so everywhere, and a written model keeps them.
#include "support/command.hpp"
#include "support/reading.hpp"

namespace
{

class Relaxation : public Reading
{
protected:
    Relaxation() : Reading("m.lp") { read(knapsack); }

    std::string integers() const
    {
        std::vector<int> flags(kt_columns(solver));
        EXPECT_EQ(kt_get_integrality(solver, flags.data()), KT_OK);
        std::string marks;
        for (const int flag : flags) marks += flag ? 'i' : '.';
        return marks;
    }

    // The relaxation has a = 1, b = 1.5 and the rest 0.
    const std::string knapsack = "max\n 9 a + 5 b + c - d - e\nst\n r: 2 a + 2 b + c <= 5\n"
                                 "bounds\n -2 <= e\n e >= 0\ngeneral\n b d\nbinary\n a\nend\n";
    const std::string counts = "3 integer columns were relaxed, and 1 is fractional";
};

TEST_F(Relaxation, TheVerdictAndTheStatisticsSaySo)
{
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_CONTAINS(log.info, "Optimal: objective 16.5 for the LP relaxation\n");
    EXPECT_CONTAINS(log.info, counts + ": this is no solution of the integer model\n");
    EXPECT_EQ(solver.statistic("relaxed_integers"), 3);
    EXPECT_EQ(solver.statistic("fractional_integers"), 1);

    read(replaced(knapsack, "<= 5", "<= -1"));
    ASSERT_EQ(solver.solve(), KT_INFEASIBLE);
    EXPECT_CONTAINS(log.info, "Relaxed   3 integer columns were relaxed\n");
    EXPECT_TRUE(std::isnan(solver.statistic("fractional_integers")));

    read("min\n x\nend\n");
    log.info = "";
    solver.solve();
    EXPECT_EQ(solver.statistic("relaxed_integers"), 0);
    EXPECT_FALSE(contains(log.info, "elax"));
}

TEST_F(Relaxation, ANearIntegerIsFractionalIfRoundingItMatters)
{
    const std::string big_m = "min\n f + y\nst\n f >= 5\n f - 1e7 y <= 0\nbinary\n y\nend\n";
    const std::string penalty = "min\n 1e5 y\nbounds\n y >= 5e-7\nbinary\n y\nend\n";
    for (const auto &[model, count] :
         {std::pair{big_m, 1}, {penalty, 1}, {replaced(penalty, "1e5 ", ""), 0}}) {
        read(model);
        solver.set("crossover", "on").solve();
        EXPECT_EQ(solver.get(KT_PRIMAL).back(), 5e-7);
        EXPECT_EQ(solver.statistic("fractional_integers"), count);
    }
}

TEST_F(Relaxation, EverySolutionFileSaysSoAndVerifyToo)
{
    solver.set("crossover", "on").solve();
    const std::string path = folder.path("solution");
    const std::pair<kt_format, std::string> cases[] = {
        {KT_FORMAT_JSON, "\"relaxed_integers\": 3,\n  \"fractional_integers\": 1,"},
        {KT_FORMAT_CSV, "\nrelaxed_integers,,3,,\nfractional_integers,,1,,\n"},
        {KT_FORMAT_GUROBI, "# LP relaxation: " + counts},
        {KT_FORMAT_AMPL, counts},
        {KT_FORMAT_HIGHS, "# LP relaxation: " + counts}};
    for (const auto &[format, text] : cases) {
        ASSERT_EQ(kt_write_solution(solver, path.c_str(), format), KT_OK);
        EXPECT_CONTAINS(read_file(path), text);
        kt_verification result{};
        log.info = "";
        ASSERT_EQ(kt_verify(solver, path.c_str(), 0, &result), KT_OK) << solver.message();
        EXPECT_TRUE(result.holds);
        EXPECT_CONTAINS(log.info, counts);
        EXPECT_CONTAINS(log.info, " for the LP relaxation\n");
    }
    EXPECT_EQ(kt_read_basis(solver, path.c_str()), KT_OK) << solver.message();
}

TEST_F(Relaxation, ConvertKeepsIntegralityAndBounds)
{
    const std::string model = read(replaced(knapsack, "general", "b free\n d >= -3\ngeneral"));
    std::string from = folder.path("m.lp");
    for (const char *name : {"a.mps", "b.lp", "c.mps"}) {
        const Outcome outcome = run_command(folder, {"convert", from, folder.path(name)});
        EXPECT_EQ(outcome.err, "");
        from = folder.path(name);
        EXPECT_EQ(read_path(from), model);
        EXPECT_EQ(integers(), "ii.i.");
    }
    EXPECT_CONTAINS(read_file(from), " PL BND       d\n");
}

TEST_F(Relaxation, ABenchmarksRowSaysSo)
{
    const std::string results = folder.path("results.csv");
    EXPECT_EQ(run_command(folder, {"bench", folder.path("."), "--csv", results}).status, 0);
    EXPECT_CONTAINS(read_file(results), "LP relaxation; integer columns: 3");
}

TEST_F(Relaxation, EveryWayOfMpsMarksAColumn)
{
    read("ROWS\n N c\nCOLUMNS\n a c 1\n M 'MARKER' 'INTORG'\n b c 1\n M 'MARKER' 'INTEND'\n"
         " d c 1\n e c 1\n f c 1\n g c 1\nBOUNDS\n BV B d\n LI B e 1\n UI B f 4\nENDATA\n");
    EXPECT_EQ(integers(), ".iiii.");
}

TEST_F(Relaxation, TheMarksFollowAddedAndDeletedColumns)
{
    const kt_index first = 0;
    ASSERT_EQ(
        kt_add_columns(solver, 2, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr),
        KT_OK);
    ASSERT_EQ(kt_delete_columns(solver, 1, &first), KT_OK);
    solver.solve();
    EXPECT_EQ(integers(), "i.i...");
    EXPECT_EQ(solver.statistic("relaxed_integers"), 2);
}

} // namespace
