// Bases as a user meets them: in the results, as a start, and on the command line.
#include "support/check.hpp"
#include "support/command.hpp"
#include "support/generate.hpp"
#include "support/reading.hpp"

namespace
{

using Statuses = std::vector<kt_basis_status>;

class StartBasis : public testing::Test
{
protected:
    void SetUp() override
    {
        ASSERT_EQ(kt_read(solver, bakery.c_str()), KT_OK);
        solver.set("method", "simplex").set("presolve", "off");
    }

    double pivots() const
    {
        EXPECT_EQ(solver.solve(), KT_OPTIMAL);
        EXPECT_NEAR(kt_get_objective(solver), 1010, 1e-9);
        return solver.statistic("simplex_iterations");
    }

    kt_error set(const Statuses &of_columns, const Statuses &of_rows) const
    {
        return kt_set_basis(solver, of_columns.data(), static_cast<kt_index>(of_columns.size()),
                            of_rows.data(), static_cast<kt_index>(of_rows.size()));
    }

    Outcome run(std::vector<std::string> words) const
    {
        words.insert(words.begin(), {"solve", bakery});
        return run_command(folder, words);
    }

    const kt_start &start() const { return static_cast<kt_solver *>(solver)->start; }

    const Statuses columns{KT_BASIS_BASIC, KT_BASIS_BASIC, KT_BASIS_UPPER};
    const Statuses rows{KT_BASIS_BASIC, KT_BASIS_UPPER, KT_BASIS_UPPER, KT_BASIS_BASIC};
    const std::string bakery = example("bakery.mps");
    Folder folder;
    Solver solver;
};

TEST_F(StartBasis, OnlyAVertexHasOne)
{
    Statuses of_columns(3);
    Statuses of_rows(4);
    EXPECT_EQ(kt_get_basis(solver, nullptr, nullptr), KT_ERROR_UNAVAILABLE);
    EXPECT_GT(pivots(), 0);
    EXPECT_EQ(kt_has_basis(solver), 1);
    EXPECT_EQ(kt_get_basis(solver, of_columns.data(), nullptr), KT_OK);
    EXPECT_EQ(kt_get_basis(solver, nullptr, of_rows.data()), KT_OK);
    EXPECT_EQ(of_columns, columns);
    EXPECT_EQ(of_rows, rows);
    EXPECT_EQ(kt_write_basis(solver, folder.path("a.sol").c_str(), KT_FORMAT_AUTO),
              KT_ERROR_ARGUMENT);
    EXPECT_CONTAINS(solver.message(), "a basis is written as .bas or .basis");

    ASSERT_EQ(solver.set("method", "hsd").solve(), KT_OPTIMAL);
    EXPECT_EQ(kt_has_basis(solver), 0);
    EXPECT_EQ(kt_write_basis(solver, folder.path("a.bas").c_str(), KT_FORMAT_AUTO),
              KT_ERROR_UNAVAILABLE);
    EXPECT_CONTAINS(solver.message(), "there is no basis: it needs the option 'crossover'");
    EXPECT_TRUE(folder.names().empty());
    EXPECT_EQ(kt_has_basis(nullptr), 0);
}

TEST_F(StartBasis, TheLastOneIsTheStartUnlessOneWasSetSince)
{
    const double cold = pivots();
    EXPECT_EQ(pivots(), 0);
    ASSERT_EQ(kt_change_costs(solver, 0, nullptr, nullptr), KT_OK);
    EXPECT_EQ(pivots(), 0);
    ASSERT_EQ(kt_set_start(solver, nullptr, nullptr), KT_OK);
    ASSERT_EQ(kt_change_costs(solver, 0, nullptr, nullptr), KT_OK);
    EXPECT_EQ(pivots(), cold);
    ASSERT_EQ(set(Statuses(3, KT_BASIS_LOWER), Statuses(4, KT_BASIS_BASIC)), KT_OK);
    EXPECT_GT(pivots(), 0);
}

TEST_F(StartBasis, ThatOfAnInfeasibleModelServesToo)
{
    const kt_index orders = 3;
    const Vector least{1000, 15};
    ASSERT_EQ(kt_change_row_bounds(solver, 1, &orders, least.data(), nullptr), KT_OK);
    ASSERT_EQ(solver.solve(), KT_INFEASIBLE);
    EXPECT_EQ(kt_get_basis(solver, nullptr, nullptr), KT_ERROR_UNAVAILABLE);
    EXPECT_EQ(solver.message(), "there is no basis: the status is infeasible");
    ASSERT_EQ(kt_change_row_bounds(solver, 1, &orders, &least[1], nullptr), KT_OK);
    EXPECT_NE(start().basis, nullptr);
    (void)pivots();
}

TEST_F(StartBasis, ABadOneIsRefusedAndTheStartStays)
{
    ASSERT_EQ(set(columns, rows), KT_OK);
    EXPECT_EQ(set(Statuses(4), Statuses(4)), KT_ERROR_ARGUMENT);
    EXPECT_EQ(solver.message(), "the basis has 4 columns, and the model has 3");
    const int codes[] = {0, 0, 4, 0};
    EXPECT_EQ(kt_set_basis(solver, Statuses(3).data(), 3,
                           reinterpret_cast<const kt_basis_status *>(codes), 4),
              KT_ERROR_ARGUMENT);
    EXPECT_EQ(solver.message(), "rows[2] is 4, not a kt_basis_status");
    EXPECT_EQ(kt_set_basis(solver, columns.data(), 3, nullptr, 4), KT_ERROR_ARGUMENT);
    EXPECT_EQ(pivots(), 0);
}

TEST_F(StartBasis, OnlyTheUsersOwnIsRepairedWithAWarning)
{
    const Log log(solver);
    (void)pivots();
    const kt_index oven = 1;
    ASSERT_EQ(kt_delete_rows(solver, 1, &oven), KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(log.warnings, "");
    const double objective = kt_get_objective(solver);
    ASSERT_EQ(set(Statuses(3, KT_BASIS_BASIC), Statuses(3, KT_BASIS_BASIC)), KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), objective, 1e-9);
    EXPECT_CONTAINS(log.warnings, "basis");
}

TEST_F(StartBasis, ASlackRowAndADearColumnCostNoPivot)
{
    const Generated known = with_optimum(1, {60, 100});
    solver = Solver(known.lp);
    ASSERT_EQ(solver.set("crossover", "on").solve(), KT_OPTIMAL);
    const kt_count start[] = {0, 1};
    const kt_index first = 0;
    const double one = 1;
    const double far = 1e6;
    const double dear = known.lp.sign() * far;
    ASSERT_EQ(kt_add_rows(solver, 1, nullptr, &far, start, &first, &one, nullptr), KT_OK);
    ASSERT_EQ(kt_add_columns(solver, 1, &dear, nullptr, nullptr, start, &first, &one, nullptr),
              KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), known.objective, 1e-6);
    EXPECT_EQ(solver.statistic("iterations"), 0);
}

TEST_F(StartBasis, TheVerdictSaysWhenALimitLeavesNone)
{
    solver = Solver(set_cover(1, {500, 1500}));
    Log log(solver);
    const auto stop_at_crossover = [](void *watched, kt_log_level, const char *line) {
        const Log &own = *static_cast<Log *>(watched);
        own.info += line;
        if (contains(line, "Crossover")) kt_interrupt(own.solver);
    };
    kt_set_log_callback(solver, stop_at_crossover, &log);
    ASSERT_EQ(solver.set("crossover", "on").solve(), KT_OPTIMAL);
    EXPECT_EQ(kt_has_basis(solver), 0);
    EXPECT_CONTAINS(log.info, ", but with no basis");
}

TEST_F(StartBasis, SolutionFilesHoldItAndStillVerify)
{
    solver.set("ranging", "on");
    (void)pivots();
    for (const char *name : {"a.json", "a.sol"}) {
        const std::string path = folder.path(name);
        kt_verification result;
        ASSERT_EQ(kt_write_solution(solver, path.c_str(), KT_FORMAT_AUTO), KT_OK);
        ASSERT_EQ(kt_verify(solver, path.c_str(), 0, &result), KT_OK);
        EXPECT_EQ(result.holds, 1);
        EXPECT_EQ(kt_read_start(solver, path.c_str()), KT_OK);
    }
    const std::string json =
        replaced(replaced(read_file(folder.path("a.json")), "\n", ""), " ", "");
    EXPECT_CONTAINS(json, R"("column_basis":{"bread":"basic","cake":"basic","rolls":"upper"})");
    EXPECT_CONTAINS(json, R"("row_basis":{"flour":"basic","oven":"upper","labour":"upper",)");
    EXPECT_CONTAINS(json, R"(,null]},"rhs_range":{"flour":[)");
    EXPECT_CONTAINS(json, R"("cost_range":{"bread":[)");
    ASSERT_EQ(kt_read_basis(solver, folder.path("a.sol").c_str()), KT_OK);
    EXPECT_EQ(pivots(), 0);
}

TEST_F(StartBasis, TheCommandWritesOneAndStartsFromIt)
{
    const std::string json = folder.path("a.json");
    for (const char *name : {"a.bas", "a.basis.gz"}) {
        const std::string path = folder.path(name);
        const Outcome first = run({"--basis", path});
        EXPECT_EQ(first.status, 0);
        EXPECT_EQ(first.err, "");
        EXPECT_EQ(run({"--start-basis", path, "--basis", path, "--json", json}).status, 0);
        EXPECT_CONTAINS(read_file(json), R"("iterations": 0,)");
    }
    EXPECT_EQ(read_file(folder.path("a.bas")), "NAME          bakery\n XU bread     oven\n XU cake "
                                               "     labour\n UL rolls     _dummy_\nENDATA\n");
    EXPECT_EQ(run({"--basis", folder.path("b.bas"), "--method=simplex", "--crossover=off"}).status,
              0);
    EXPECT_EQ(read_file(folder.path("b.bas")), read_file(folder.path("a.bas")));
}

TEST_F(StartBasis, TheCommandRefusesMistakesBeforeTheSolve)
{
    const std::string path = folder.write("a.bas", "NAME\n UL buns\nENDATA\n");
    const std::pair<std::vector<std::string>, std::string> mistakes[] = {
        {{"--basis", folder.path("a.txt")}, "must end in .bas or .basis"},
        {{"--basis", folder.path("no/a.bas")}, "no/a.bas"},
        {{"--basis", path, "--crossover", "off"}, "--crossover is off"},
        {{"--basis", path, "--json", path}, "would overwrite the file of --json"},
        {{"--start-basis", path, "--start", path}, "only one of --start and --start-basis"},
        {{"--start-basis", path}, "a.bas:2: the model has no column 'buns'"}};
    for (const auto &[words, cause] : mistakes) {
        const Outcome outcome = run(words);
        EXPECT_EQ(outcome.status, 2);
        EXPECT_CONTAINS(outcome.err, cause);
        EXPECT_EQ(outcome.out, "");
    }
}

TEST_F(StartBasis, TheCommandWritesNoFileWithoutOne)
{
    const std::string path = folder.write("a.bas", "older");
    const Outcome outcome =
        run_command(folder, {"solve", example("overbooked.mps"), "--basis", path});
    EXPECT_EQ(outcome.status, 0);
    EXPECT_CONTAINS(outcome.err, "a.bas is not written, since the result has no optimal basis");
    EXPECT_EQ(read_file(path), "older");
}

} // namespace
