// Symmetric models are folded, and their certificates hold on the model itself.
#include "support/check.hpp"
#include "support/generate.hpp"
#include "support/vertex.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

namespace
{

constexpr int COPIES = 40;
constexpr Shape FOLDED_SHAPE{50, 90, 6};

// Returns whether the solve folded the model.
bool folds_to_optimum(const Lp &lp, const Solver &solver, double objective)
{
    const Log log(solver);
    expect_optimal(lp, solver, objective);
    return contains(log.info, "by symmetry");
}

Generated symmetric_optimum(unsigned seed)
{
    const Generated base = with_optimum(seed, FOLDED_SHAPE);
    return {lifted(base.lp, COPIES, seed), COPIES * base.objective};
}

TEST(Folding, KeepsEveryStatus)
{
    for (unsigned seed = 0; seed < 30; seed++) {
        SCOPED_TRACE(seed);
        const Decided base = of_any_status(seed, FOLDED_SHAPE);
        const Lp lp = permuted(lifted(base.lp, COPIES, seed), seed);
        const Solver solver(lp);
        const Log log(solver);
        expect_solution(lp, solver, base.status, COPIES * base.objective);
        if (base.status != KT_OPTIMAL) continue;
        EXPECT_CONTAINS(log.info, "by symmetry");
        EXPECT_LE(solver.statistic("presolved_columns"), base.lp.columns());
        EXPECT_STREQ(kt_get_recovered_by(solver), nullptr);
    }
}

// Substitutions in a sparse model choose among equals, in the order of the columns.
TEST(Folding, ComesBeforeOtherReductionsSpoilTheSymmetry)
{
    const Generated base = with_optimum(1, {200, 300, 2});
    const Lp lp = permuted(lifted(base.lp, COPIES, 1), 1);
    const Solver solver(lp);
    EXPECT_TRUE(folds_to_optimum(lp, solver, COPIES * base.objective));
    EXPECT_LE(solver.statistic("presolved_columns"), base.lp.columns());
}

// Each run of three columns must sum to 1 or more.
Lp covered_path(int length)
{
    Lp lp;
    for (int j = 0; j < length; j++) lp.column(1);
    for (int i = 0; i + 2 < length; i++) {
        lp.row(1, {}, 2);
        for (int k = 0; k < 3; k++) lp.entries.push_back({i, i + k, 1});
    }
    return lp;
}

// Only the distance from the ends tells the columns apart.
TEST(Folding, APathFoldsOntoItsMirrorImage)
{
    const Lp lp = covered_path(6000);
    const Solver solver(lp);
    EXPECT_TRUE(folds_to_optimum(lp, solver, 2000));
    EXPECT_LE(solver.statistic("presolved_columns"), 3000);
}

TEST(Folding, TheLastBitOfOneNumberBreaksTheSymmetry)
{
    for (int changed = 0; changed < 3; changed++) {
        Lp lp = covered_path(6000);
        double &number =
            *std::array{&lp.cost[99], &lp.row_upper[99], &lp.entries[99].value}[changed];
        number = std::nextafter(number, inf);
        const Solver solver(lp);
        EXPECT_FALSE(folds_to_optimum(lp, solver, 2000));
    }
}

TEST(Folding, AVertexComesFromTheUnfoldedProblem)
{
    const Generated base = with_optimum(1, {30, 40, 16});
    const Lp lp = lifted(base.lp, COPIES, 1);
    for (const bool is_simplex : {false, true}) {
        Solver solver(lp);
        solver.set("crossover", "on").set("method", is_simplex ? "simplex" : "auto");
        EXPECT_EQ(folds_to_optimum(lp, solver, COPIES * base.objective), !is_simplex);
        expect_vertex(lp, solver);
    }
}

TEST(Folding, IsLeftOutWithPresolve)
{
    const Generated known = symmetric_optimum(1);
    for (const auto &[option, value] : {std::pair{"presolve", "off"}, {"partition", "on"}}) {
        Solver solver(known.lp);
        EXPECT_FALSE(folds_to_optimum(known.lp, solver.set(option, value), known.objective));
    }
}

TEST(Folding, AStartIsCrushedToItsClasses)
{
    const Generated known = symmetric_optimum(2);
    const Solver cold(known.lp);
    cold.solve();
    const Solver warm(known.lp);
    ASSERT_EQ(kt_set_start(warm, cold.get(KT_PRIMAL).data(), cold.get(KT_ROW_DUAL).data()), KT_OK);
    EXPECT_TRUE(folds_to_optimum(known.lp, warm, known.objective));
    EXPECT_LT(warm.statistic("iterations"), cold.statistic("iterations"));
}

TEST(Folding, AReSolveKeepsItsAnalysisRatherThanFold)
{
    Lp lp = covered_path(6000);
    Solver solver(lp);
    solver.set("method", "hsd");
    EXPECT_TRUE(folds_to_optimum(lp, solver, 2000));
    const kt_index column = 99;
    for (const double cost : {1.5, 1.0}) {
        lp.cost[column] = cost;
        ASSERT_EQ(kt_change_costs(solver, 1, &column, &cost), KT_OK);
        EXPECT_FALSE(folds_to_optimum(lp, solver, 2000));
    }
    EXPECT_EQ(solver.statistic("analyses"), 0);
}

} // namespace
