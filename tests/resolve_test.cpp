// Changing a solver's model, and solving it again.
#include "support/change.hpp"
#include "support/check.hpp"
#include "support/files.hpp"
#include "support/platform.hpp"
#include "support/walk.hpp"

namespace
{

// Returns the iterations of the cold solve.
double expect_as_if_cold(const Lp &lp, const Solver &solver)
{
    const Solver cold(lp);
    const kt_status status = cold.solve();
    expect_solution(lp, solver, status, kt_get_objective(cold));
    return cold.statistic("iterations");
}

class Resolve : public OnPlatform
{
protected:
    // Ranks keep no factor between solves.
    static int later_analyses() { return GetParam().is_on_ranks() ? 1 : 0; }
};

TEST_P(Resolve, SmallChangesKeepTheAnalysisAndSaveIterations)
{
    Lp lp = with_interior(1, {60, 120, 3, 2});
    const Solver solver(lp);
    Random random(1);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(solver.statistic("analyses"), 1);
    for (const Part part : every_part) {
        SCOPED_TRACE(static_cast<int>(part));
        change(lp, solver, part, 0.01, random);
        const double cold = expect_as_if_cold(lp, solver);
        EXPECT_LT(solver.statistic("iterations"), cold);
        EXPECT_EQ(solver.statistic("analyses"), later_analyses());
    }
}

TEST_P(Resolve, LargeChangesGoThroughEveryStatus)
{
    int seen[KT_STALLED + 1] = {};
    for (int seed = 0; seed < 12; seed++) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Lp lp = of_any_status(seed, {20, 30}).lp;
        const Solver solver(lp);
        Random random(seed);
        for (const Part part : every_part) {
            expect_as_if_cold(lp, solver);
            seen[kt_get_status(solver)]++;
            change(lp, solver, part, 0.5, random);
        }
        expect_as_if_cold(lp, solver);
    }
    for (const kt_status status : {KT_OPTIMAL, KT_INFEASIBLE, KT_UNBOUNDED})
        EXPECT_GT(seen[status], 0);
}

// Bounds come, go and meet, and entries become 0 and return.
TEST_P(Resolve, AnyModelCanBecomeAnyOtherOfItsSize)
{
    const Solver solver(with_optimum(0, {8, 10}).lp);
    for (int seed = 0; seed < 30; seed++) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Lp lp = of_any_status(seed, {8, 10}).lp;
        lp.sense = model_of(solver).sense < 0 ? KT_MAXIMIZE : KT_MINIMIZE;
        lp.offset = model_of(solver).offset;
        std::vector<Entry> all(80);
        for (int k = 0; k < 80; k++) all[k] = {k % 8, k / 8, 0};
        all.insert(all.end(), lp.entries.begin(), lp.entries.end());
        for (const Entry &e : all)
            ASSERT_EQ(kt_change_entries(solver, 1, &e.row, &e.column, &e.value), KT_OK);
        kt_change_costs(solver, 10, nullptr, lp.cost.data());
        kt_change_row_bounds(solver, 8, nullptr, lp.row_lower.data(), lp.row_upper.data());
        kt_change_column_bounds(solver, 10, nullptr, lp.column_lower.data(),
                                lp.column_upper.data());
        EXPECT_EQ(kt_nonzeros(solver), lp.entries.size());
        expect_as_if_cold(lp, solver);
    }
}

TEST_P(Resolve, FixingAColumnAndFreeingItAgainNeedNoAnalysis)
{
    Lp lp = with_interior(2, {40, 80});
    const Solver solver(lp);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    const double value = solver.get(KT_PRIMAL)[0];
    for (const auto &[lower, upper] :
         {std::pair{value, value}, std::pair{lp.column_lower[0], lp.column_upper[0]}}) {
        lp.column_lower[0] = lower;
        lp.column_upper[0] = upper;
        ASSERT_EQ(kt_change_column_bounds(solver, 1, nullptr, &lower, &upper), KT_OK);
        expect_as_if_cold(lp, solver);
        EXPECT_EQ(solver.statistic("analyses"), later_analyses());
    }
}

TEST_P(Resolve, AKeptWorkspaceLeavesNoTraceInTheSolution)
{
    Solver solver(with_optimum(3, {40, 60}).lp);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    const Vector first = solver.get(KT_PRIMAL);
    const double objective = kt_get_objective(solver);
    ASSERT_EQ(solver.set("method", "primal-dual").solve(), KT_OPTIMAL);
    ASSERT_EQ(solver.set("method", "hsd").solve(), KT_OPTIMAL);
    EXPECT_EQ(solver.statistic("analyses"), later_analyses());
    // The optimum is not unique, so any other rounding may move the point along the optimal face.
    if (GetParam().repeats_bit_for_bit()) EXPECT_EQ(solver.get(KT_PRIMAL), first);
    EXPECT_NEAR(kt_get_objective(solver), objective, 2e-8 * (1 + std::abs(objective)));
    kt_release_workspace(solver);
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(solver.statistic("analyses"), 1);
    ASSERT_EQ(solver.set("ordering", "metis").solve(), KT_OPTIMAL);
    EXPECT_EQ(solver.statistic("analyses"), 1);
}

RUN_ON(Resolve, and_presolved(with_forms(everywhere, {"auto", "columns"})));

class Changes : public testing::Test
{
protected:
    Changes()
    {
        EXPECT_EQ(kt_read(solver, example("bakery.mps").c_str()), KT_OK);
        EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    }

    void expect_refused(kt_error error, const std::string &message) const
    {
        EXPECT_NE(error, KT_OK);
        EXPECT_CONTAINS(solver.message(), message);
    }

    const Solver solver;
};

TEST_F(Changes, ByNameAndTheLaterOfTwoStands)
{
    const kt_index oven = kt_find_row(solver, "oven");
    const std::vector<kt_index> twice{oven, oven};
    EXPECT_EQ(kt_find_column(solver, "oven"), -1);
    EXPECT_EQ(kt_find_column(solver, "cake"), 1);
    ASSERT_EQ(kt_change_row_bounds(solver, 2, twice.data(), nullptr, Vector{1, 53}.data()), KT_OK);
    EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
    kt_lp lp;
    ASSERT_EQ(kt_get_model(solver, &lp), KT_OK);
    EXPECT_EQ(lp.row_upper[oven], 53);
    EXPECT_EQ(lp.row_lower[oven], -inf);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 1010 + 13, 1e-5);
    ASSERT_EQ(kt_load(solver, &lp), KT_OK); // from its own arrays
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 1010 + 13, 1e-5);
}

TEST_F(Changes, ABadOneChangesNothing)
{
    const std::vector<kt_index> places{0, 3};
    const Vector fine{1, 1};
    expect_refused(kt_change_costs(solver, 2, places.data(), fine.data()), "columns[1] is 3");
    expect_refused(kt_change_costs(solver, 4, nullptr, fine.data()), "count is 4");
    expect_refused(kt_change_costs(solver, -1, places.data(), fine.data()), "count is -1");
    expect_refused(kt_change_costs(solver, 2, nullptr, Vector{1, inf}.data()), "cost[1]");
    expect_refused(kt_change_costs(solver, 2, nullptr, nullptr), "cost");
    expect_refused(kt_change_row_bounds(solver, 2, nullptr, fine.data(), Vector{1, NAN}.data()),
                   "upper[1]");
    expect_refused(kt_change_column_bounds(solver, 1, nullptr, &inf, nullptr), "lower[0]");
    expect_refused(kt_change_entries(solver, 2, places.data(), places.data(), fine.data()),
                   "columns[1] is 3");
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 1010, 1e-5);
    EXPECT_EQ(kt_change_costs(Solver(), 0, nullptr, nullptr), KT_ERROR_UNAVAILABLE);
    EXPECT_EQ(kt_change_entries(nullptr, 0, nullptr, nullptr, nullptr), KT_ERROR_ARGUMENT);
}

TEST_F(Changes, ASolveThatIsStoppedAtOnceLeavesTheStartAlone)
{
    ASSERT_EQ(kt_change_costs(solver, 0, nullptr, nullptr), KT_OK);
    kt_interrupt(solver);
    ASSERT_EQ(solver.solve(), KT_INTERRUPTED);
    ASSERT_EQ(kt_change_costs(solver, 0, nullptr, nullptr), KT_OK);
    EXPECT_LT(iterates_of(solver, KT_OPTIMAL).front().mu, 1e-6);
}

TEST_F(Changes, TheLastOptimumIsTheStartUnlessOneWasSetSince)
{
    for (const double lower : {11.0, 0.0}) { // above the upper bound, and back
        const kt_index rolls = 2;
        ASSERT_EQ(kt_change_column_bounds(solver, 1, &rolls, &lower, nullptr), KT_OK);
        if (lower > 0) ASSERT_EQ(solver.solve(), KT_INFEASIBLE);
    }
    EXPECT_LT(iterates_of(solver, KT_OPTIMAL).front().mu, 1e-6);
    ASSERT_EQ(kt_set_start(solver, nullptr, nullptr), KT_OK);
    ASSERT_EQ(kt_change_costs(solver, 1, nullptr, Vector{31}.data()), KT_OK);
    EXPECT_EQ(iterates_of(solver, KT_OPTIMAL).front().mu, 1);
}

TEST(ObjectiveChange, TheSenseAndTheConstantChangeInPlace)
{
    for (const char *method : {"hsd", "pdhg", "simplex"}) {
        SCOPED_TRACE(method);
        Lp lp = Lp().column(1, 0, 4).column(2, 0, 3).row(2, {1, 1}, 5).row(-1, {1, -1}, 3);
        Solver solver(lp);
        expect_solution(lp, solver.set("method", method), KT_OPTIMAL, 2);
        ASSERT_EQ(kt_change_sense(solver, lp.sense = KT_MAXIMIZE), KT_OK);
        EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
        expect_solution(lp, solver, KT_OPTIMAL, 8);
        ASSERT_EQ(kt_add_columns(solver, 1, nullptr, nullptr, nullptr, nullptr, nullptr, nullptr,
                                 nullptr),
                  KT_OK);
        ASSERT_EQ(kt_change_offset(solver, lp.offset = -10), KT_OK); // while the column waits
        expect_solution(lp.column(0), solver, KT_OPTIMAL, -2);
    }
}

TEST(ObjectiveChange, KeepsTheBasisAndRefusesWhatIsNoSenseOrConstant)
{
    Solver solver(with_interior(1, {20, 40}));
    ASSERT_EQ(solver.set("crossover", "on").solve(), KT_OPTIMAL);
    const double objective = kt_get_objective(solver);
    EXPECT_EQ(kt_change_offset(solver, inf), KT_ERROR_MODEL);
    EXPECT_EQ(kt_change_offset(nullptr, 0), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_change_sense(nullptr, KT_MINIMIZE), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_change_sense(Solver(), KT_MINIMIZE), KT_ERROR_UNAVAILABLE);
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
    kt_lp model;
    ASSERT_EQ(kt_get_model(solver, &model), KT_OK);
    ASSERT_EQ(kt_change_offset(solver, model.offset + 1), KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), objective + 1, 1e-9);
    EXPECT_EQ(solver.statistic("iterations"), 0);
}

// The first column wants its upper bound, which the row does not allow.
TEST(HotStart, AColumnThatIsNoLongerFixedStaysWhereItWas)
{
    Lp lp = Lp().column(-2, 0, 0).column(-1, 0, 1000).row(-inf, {1, 1}, 1);
    Solver solver(lp);
    expect_solution(lp, solver.set("method", "simplex"), KT_OPTIMAL, -1);
    lp.column_upper[0] = 1000;
    ASSERT_EQ(kt_change_column_bounds(solver, 1, nullptr, nullptr, lp.column_upper.data()), KT_OK);
    const kt_progress first = iterates_of(solver, KT_OPTIMAL).front();
    EXPECT_EQ(first.primal_residual, 0);
    EXPECT_EQ(first.primal_objective, -1);
    EXPECT_EQ(kt_get_objective(solver), -2);
}

} // namespace
