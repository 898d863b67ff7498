// The simplex and crossover give optimal bases, and certificates like any other engine.
#include "support/change.hpp"
#include "support/check.hpp"
#include "support/ill_conditioned.hpp"
#include "support/vertex.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

namespace
{

struct Route {
    const char *name;
    const char *method;
    const char *presolve;
};

struct ToAVertex : testing::TestWithParam<Route> {
    static Solver solver_for(const Lp &lp)
    {
        Solver solver(lp);
        solver.set("method", GetParam().method).set("presolve", GetParam().presolve);
        solver.set("crossover", "on");
        return solver;
    }

    static void expect_solved(const Lp &lp, kt_status status, double objective)
    {
        const Solver solver = solver_for(lp);
        ASSERT_EQ(solver.solve(), status);
        expect_solution(lp, solver, status, objective);
        if (status == KT_OPTIMAL) expect_vertex(lp, solver);
        EXPECT_EQ(kt_has_basis(solver), status == KT_OPTIMAL);
    }
};

TEST_P(ToAVertex, ModelsOfEveryStatus)
{
    for (unsigned seed = 0; seed < 60; seed++) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        const Decided known =
            of_any_status(seed, seed % 10 ? Shape{20, 30} : Shape{120, 150, 4, 2, 2});
        expect_solved(known.lp, known.status, known.objective);
    }
}

TEST_P(ToAVertex, TinyDegenerateModels)
{
    for (unsigned seed = 0; seed < 400; seed++) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        const Lp lp = tiny_and_degenerate(seed);
        const Solver interior(lp);
        const kt_status status = interior.solve();
        expect_solved(lp, status, kt_get_objective(interior));
    }
}

TEST_P(ToAVertex, AnAssignmentWithTiesIsIntegral)
{
    const Lp lp = assignment_with_ties(50, 1);
    const Solver solver = solver_for(lp);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    expect_vertex(lp, solver);
    const Vector x = solver.get(KT_PRIMAL);
    EXPECT_EQ(std::count(x.begin(), x.end(), 1), 50);
    EXPECT_EQ(std::count(x.begin(), x.end(), 0), 50 * 49);
}

TEST_P(ToAVertex, ModelsWithNoRowsOrNoColumns)
{
    expect_solved(Lp(), KT_OPTIMAL, 0);
    expect_solved(Lp().column(-1, 1, 3).column(0, -inf), KT_OPTIMAL, -3);
    expect_solved(Lp().row(-1, {}, 1).row(-inf, {}, inf), KT_OPTIMAL, 0);
    expect_solved(Lp().column(-1), KT_UNBOUNDED, 0);
    expect_solved(Lp().row(1, {}, 2), KT_INFEASIBLE, 0);
}

INSTANTIATE_TEST_SUITE_P(Routes, ToAVertex,
                         testing::Values(Route{"simplex", "simplex", "on"},
                                         Route{"simplex_alone", "simplex", "off"},
                                         Route{"hsd", "hsd", "on"},
                                         Route{"hsd_alone", "hsd", "off"},
                                         Route{"pdhg", "pdhg", "on"}),
                         [](const auto &info) { return std::string(info.param.name); });

Solver on_simplex(const Lp &lp)
{
    Solver solver(lp);
    solver.set("method", "simplex");
    return solver;
}

// Dantzig's rule cycles on this model of Beale's.
TEST(Simplex, DoesNotCycle)
{
    Lp lp = Lp().column(-0.75).column(150).column(-0.02).column(6);
    lp.row(-inf, {0.25, -60, -0.04, 9}, 0).row(-inf, {0.5, -90, -0.02, 3}, 0);
    lp.row(-inf, {0, 0, 1, 0}, 1);
    Solver solver = on_simplex(lp);
    Statuses statuses(7, KT_BASIS_BASIC);
    std::fill_n(statuses.begin(), 4, KT_BASIS_LOWER);
    ASSERT_EQ(kt_set_basis(solver, statuses.data(), 4, statuses.data() + 4, 3), KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), -0.05, 1e-15);
}

// One pivot passes all the cheaper items' breakpoints.
TEST(Simplex, FlipsBoundsInsteadOfPivoting)
{
    Lp lp;
    for (int j = 0; j < 1000; j++) lp.column(j + 1, 0, 1);
    Solver solver = on_simplex(lp.row(600.5, Vector(1000, 1), inf));
    ASSERT_EQ(solver.set("presolve", "off").solve(), KT_OPTIMAL);
    EXPECT_EQ(kt_get_objective(solver), 600.0 * 601 / 2 + 601 * 0.5);
    EXPECT_LE(solver.statistic("iterations"), 10);
}

// In doubles, 1e12 hides the shortfall from a tolerance of 1e-7 on the scaled model.
TEST(Simplex, RefinementFindsASmallShortfallAmongHugeAmounts)
{
    for (unsigned seed = 0; seed < 50; seed++) {
        const Decided known = least_shortfall(seed);
        const Solver solver = on_simplex(known.lp);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL) << "seed " << seed;
        EXPECT_EQ(kt_get_objective(solver), known.objective) << "seed " << seed;
    }
}

// Values near 1e10 have rounding errors above the simplex's tolerance, and each pivot changes them.
TEST(Simplex, RoundingErrorsDoNotMakeItCycle)
{
    for (unsigned seed = 0; seed < 200; seed++) {
        Solver solver = on_simplex(long_way_to_a_bound(seed).lp);
        (void)solver.set("presolve", "off").solve();
        EXPECT_LT(solver.statistic("simplex_iterations"), 1000) << "seed " << seed;
    }
}

// In exact arithmetic on these doubles the third row contradicts the first two.
TEST(Simplex, RoundingInTheDataIsNoContradiction)
{
    for (const double unit : {1.0, 1e9 + 1}) {
        Lp lp = Lp().column(1).column(1).row(0.1 * unit, {1, 0}, 0.1 * unit);
        lp.row(0.2 * unit, {0, 1}, 0.2 * unit).row(0.3 * unit, {1, 1}, 0.3 * unit);
        Solver solver = on_simplex(lp);
        ASSERT_EQ(solver.set("presolve", "off").solve(), KT_OPTIMAL);
        EXPECT_STREQ(kt_get_method(solver), "simplex");
        EXPECT_DOUBLE_EQ(kt_get_objective(solver), 0.3 * unit);
    }
}

// More rows are tight than there are columns, and their rounded bounds meet in no point.
TEST(Simplex, ARoundedDegenerateVertexStillGetsABasis)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        Random random(seed);
        Lp lp;
        Vector x(12);
        for (double &value : x) {
            value = random.chance(0.5) ? 0 : random.uniform(0, 4e6);
            lp.column(random.below(5));
        }
        for (int i = 0; i < 30; i++) {
            Vector row(x.size());
            for (double &entry : row)
                entry = random.chance(0.3) ? random.below(9000) / 1000.0 - 4 : 0;
            lp.row(dot(row, x), row, i % 2 ? inf : dot(row, x));
        }
        Solver solver = on_simplex(lp);
        ASSERT_EQ(solver.set("presolve", "off").solve(), KT_OPTIMAL) << "seed " << seed;
        EXPECT_TRUE(kt_has_basis(solver)) << "seed " << seed;
        EXPECT_LE(kt_get_objective(solver), dot(lp.cost, x) * (1 + 1e-9)) << "seed " << seed;
    }
}

// The rounded optimum may be just out of reach, and small reduced costs magnify that.
TEST(Simplex, ARowMayHoldTheObjectiveAtItsOptimum)
{
    for (unsigned seed = 0; seed < 60; seed++) {
        Lp lp = in_other_units(with_interior(seed, {30, 40}), seed, 3);
        lp.offset = 0;
        const Solver first = on_simplex(lp);
        ASSERT_EQ(first.solve(), KT_OPTIMAL);
        const double optimum = kt_get_objective(first);
        lp.row(-inf, lp.cost, inf);
        (lp.sign() > 0 ? lp.row_upper : lp.row_lower).back() = optimum;
        lp.cost = Random(seed).vector(lp.columns());
        const Solver second = on_simplex(lp);
        EXPECT_EQ(second.solve(), KT_OPTIMAL) << "seed " << seed;
    }
}

// An L1 fit of amounts near 1e9, in cents: the duals that are nearest to the basis's leave a gap.
TEST(Simplex, RoundsItsDualsSoThatTheGapCloses)
{
    for (unsigned seed = 0; seed < 30; seed++) {
        Random random(seed);
        Lp lp = Lp().column(0, -inf).column(0, -inf).column(0, -inf);
        for (int i = 0; i < 20; i++) {
            Vector row = {1, random.below(3000) / 100.0, random.below(3000) / 100.0};
            const double amount =
                std::round(dot(row, {1e9, 6e9, 3e9}) + random.uniform(-99, 99)) / 100;
            row.resize(lp.columns());
            row.insert(row.end(), {1, -1});
            lp.column(1).column(1).row(amount, row, amount);
        }
        const Solver solver = on_simplex(lp);
        EXPECT_EQ(solver.solve(), KT_OPTIMAL) << "seed " << seed;
        EXPECT_EQ(solver.statistic("attempts"), 1) << "seed " << seed;
    }
}

TEST(Simplex, StopsAtItsLimitsWithAPoint)
{
    const Generated known = with_optimum(1, {300, 400, 5});
    for (const char *presolve : {"on", "off"}) {
        Solver solver = on_simplex(known.lp);
        EXPECT_EQ(solver.set("presolve", presolve).set("iteration_limit", "20").solve(),
                  KT_ITERATION_LIMIT);
        EXPECT_EQ(solver.statistic("iterations"), 20);
        EXPECT_TRUE(std::isfinite(kt_get_objective(solver)));
        EXPECT_FALSE(kt_has_basis(solver));
        kt_set_progress_callback(
            solver, [](void *, const kt_progress *p) { return int{p->iteration > 0}; }, nullptr);
        EXPECT_EQ(solver.set("iteration_limit", "-1").solve(), KT_INTERRUPTED);
        EXPECT_EQ(kt_solve(solver.set("memory_limit", "0.01")), KT_ERROR_MEMORY);
    }
}

TEST(Simplex, GoesOnFromWhereALimitStoppedIt)
{
    const Generated known = with_optimum(1, {300, 400, 5});
    const Solver whole = on_simplex(known.lp);
    ASSERT_EQ(whole.solve(), KT_OPTIMAL);
    Solver solver = on_simplex(known.lp);
    solver.set("iteration_limit", std::to_string(int(whole.statistic("iterations")) / 4).c_str());
    int solves = 1;
    while (solves < 20 && solver.solve() == KT_ITERATION_LIMIT) solves++;
    EXPECT_GT(solves, 2);
    ASSERT_LT(solves, 20);
    expect_optimal(known.lp, solver, known.objective);
}

TEST(Simplex, RepeatsBitForBitOnAnyNumberOfThreads)
{
    const Lp lp = with_optimum(2, {200, 300, 4}).lp;
    Solver one = on_simplex(lp);
    Solver three = on_simplex(lp);
    ASSERT_EQ(one.set("threads", "1").solve(), KT_OPTIMAL);
    ASSERT_EQ(three.set("threads", "3").solve(), KT_OPTIMAL);
    EXPECT_EQ(one.get(KT_PRIMAL), three.get(KT_PRIMAL));
    EXPECT_EQ(statuses_of(one), statuses_of(three));
}

TEST(Simplex, AReSolveTakesFewPivots)
{
    for (const Part part : every_part) {
        Lp lp = with_interior(3, {200, 300, 4});
        const Solver solver = on_simplex(lp);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        const double cold = solver.statistic("iterations");
        Random random(1);
        change(lp, solver, part, 0.01, random);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        EXPECT_LT(solver.statistic("iterations"), cold / 4);
        const Solver fresh(lp);
        ASSERT_EQ(fresh.solve(), KT_OPTIMAL);
        expect_optimal(lp, solver, kt_get_objective(fresh));
    }
}

TEST(Simplex, OptionsThatRuleItOutAreRefused)
{
    const char *const pairs[][4] = {{"method", "simplex", "mu", "1"},
                                    {"method", "simplex", "backend", "cuda"},
                                    {"crossover", "on", "partition", "on"},
                                    {"ranging", "on", "crossover", "off"}};
    for (const auto &pair : pairs) {
        Solver solver(Lp().column(1));
        EXPECT_EQ(kt_solve(solver.set(pair[0], pair[1]).set(pair[2], pair[3])), KT_ERROR_OPTION);
        EXPECT_CONTAINS(solver.message(), pair[0]);
        EXPECT_CONTAINS(solver.message(), pair[2]);
    }
}

TEST(Simplex, AutoTakesItOnlyForASmallModelWhoseVertexIsWanted)
{
    const auto method_for = [](Shape shape, const char *crossover) {
        Solver solver(with_interior(1, shape));
        EXPECT_EQ(solver.set("crossover", crossover).solve(), KT_OPTIMAL);
        return std::string(kt_get_method(solver));
    };
    EXPECT_EQ(method_for({30, 40}, "on"), "simplex");
    EXPECT_EQ(method_for({30, 40}, "auto"), "hsd");
    EXPECT_EQ(method_for({1200, 1500, 4}, "on"), "hsd");
}

// If postsolve gave any other basis, the simplex would have to pivot on the model itself.
TEST(Crossover, PostsolveGivesAnOptimalBasis)
{
    int solved_by_presolve = 0;
    for (unsigned seed = 0; seed < 3000; seed++) {
        const Solver solver =
            on_simplex(seed % 2 ? tiny_and_degenerate(seed) : with_optimum(seed, {10, 12, 2}).lp);
        if (solver.solve() != KT_OPTIMAL || solver.statistic("presolved_columns") > 0) continue;
        solved_by_presolve++;
        EXPECT_EQ(solver.statistic("iterations"), 0) << "seed " << seed;
    }
    EXPECT_GT(solved_by_presolve, 300);
}

// Both rows force the middle column to 0, and only the first may make it basic.
TEST(Crossover, TwoForcingRowsShareAColumn)
{
    Lp lp = Lp().column(-1).column(-5).column(-2).column(-1).column(-3);
    lp.row(-inf, {1, 1, 1, 0, 0}, 0).row(-inf, {0, 1, 0, 1, 1}, 0);
    const Solver solver = on_simplex(lp);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(solver.statistic("iterations"), 0);
    expect_vertex(lp, solver);
}

TEST(Crossover, ThePushesLeaveTheSimplexNothingToDo)
{
    Solver solver(assignment_with_ties(60, 2));
    const Log log(solver);
    ASSERT_EQ(solver.set("method", "hsd").set("crossover", "on").solve(), KT_OPTIMAL);
    EXPECT_GT(solver.statistic("crossover_pushes"), 500);
    EXPECT_EQ(solver.statistic("simplex_iterations"), 0);
    EXPECT_EQ(solver.statistic("attempts"), 1);
    EXPECT_STREQ(kt_get_method(solver), "hsd");
    EXPECT_CONTAINS(log.info, "primal pushes");
}

// The optimal face runs from x = 1/3 to a bound that stands for infinity, on the nearer side.
TEST(Crossover, PrefersAVertexOffTheHugeBounds)
{
    Lp lp = Lp().column(0, -1e15, 1e16).column(0, -1e16, 1e16).column(1);
    lp.row(0, {3, -7, 1}, 0).row(-inf, {3, 0, 1}, 1).row(-inf, {1, 1, -1}, 5);
    Solver solver(lp);
    ASSERT_EQ(solver.set("method", "hsd").set("presolve", "off").set("crossover", "on").solve(),
              KT_OPTIMAL);
    expect_vertex(lp, solver);
    EXPECT_DOUBLE_EQ(solver.get(KT_PRIMAL)[0], 1.0 / 3);
}

TEST(Crossover, IfItIsStoppedTheInteriorOptimumStands)
{
    const Lp lp = assignment_with_ties(30, 3);
    Solver interior(lp);
    ASSERT_EQ(interior.set("method", "hsd").solve(), KT_OPTIMAL);
    Solver solver(lp);
    const auto stop_at_pushes = [](void *handle, kt_log_level, const char *line) {
        if (contains(line, "primal pushes")) kt_interrupt(static_cast<kt_solver *>(handle));
    };
    kt_set_log_callback(solver, stop_at_pushes, solver);
    ASSERT_EQ(solver.set("method", "hsd").set("crossover", "on").solve(), KT_OPTIMAL);
    EXPECT_FALSE(kt_has_basis(solver));
    EXPECT_EQ(solver.get(KT_PRIMAL), interior.get(KT_PRIMAL));
    EXPECT_EQ(solver.get(KT_ROW_DUAL), interior.get(KT_ROW_DUAL));
}

TEST(Crossover, ARoughPointGivesTheExactOptimum)
{
    const Generated known = with_optimum(5, {150, 200, 4});
    Solver solver(known.lp);
    solver.set("method", "pdhg").set("tolerance", "1e-3").set("crossover", "on");
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), known.objective, 1e-9 * std::abs(known.objective));
    expect_vertex(known.lp, solver);
}

} // namespace
