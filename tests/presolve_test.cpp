// Each reduction on a model that needs it, with the certificate checked on the original model.
#include "support/check.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

namespace
{

struct Left {
    double rows;
    double columns;
};

// Solving again without presolve would hide any fault in it.
template <typename Check> void expect_without_fallback(const Lp &lp, Check check)
{
    const Solver solver(lp);
    check(solver);
    EXPECT_STREQ(kt_get_recovered_by(solver), nullptr);
}

double optimum_without_presolve(const Lp &lp)
{
    Solver solver(lp);
    EXPECT_EQ(solver.set("presolve", "off").solve(), KT_OPTIMAL);
    return kt_get_objective(solver);
}

Lp mirrored(Lp lp)
{
    lp.sense = KT_MAXIMIZE;
    std::swap(lp.column_lower, lp.column_upper);
    std::swap(lp.row_lower, lp.row_upper);
    for (Vector *bounds : {&lp.column_lower, &lp.column_upper, &lp.row_lower, &lp.row_upper})
        for (double &bound : *bounds) bound = -bound;
    return lp;
}

void expect_presolved(const Lp &given, Left left)
{
    for (const Lp &lp : {given, mirrored(given)})
        expect_without_fallback(lp, [&](const Solver &solver) {
            expect_optimal(lp, solver, optimum_without_presolve(lp));
            EXPECT_EQ(solver.statistic("presolved_rows"), left.rows);
            EXPECT_EQ(solver.statistic("presolved_columns"), left.columns);
        });
}

void expect_infeasible_in_presolve(const Lp &given)
{
    for (const Lp &lp : {given, mirrored(given)})
        expect_without_fallback(lp, [&](const Solver &solver) {
            expect_infeasible(lp, solver);
            EXPECT_EQ(solver.statistic("iterations"), 0);
        });
}

// Three rows and three columns that no reduction touches. Its optimum is near (1.7, 1, 0.5).
Lp core()
{
    Lp lp;
    lp.column(-5, 0, 3).column(-6, 0, 3).column(-6.5, 0, 3);
    return lp.row(-inf, {2, 1, 1}, 5).row(-inf, {1, 3, 1}, 5.3).row(-inf, {1, 1, 4}, 4.9);
}

Lp with_column(Lp lp, double cost, const Vector &entries, double lower, double upper)
{
    for (int i = 0; i < static_cast<int>(entries.size()); i++)
        if (entries[i] != 0) lp.entries.push_back({i, lp.columns(), entries[i]});
    return lp.column(cost, lower, upper);
}

TEST(Presolve, LeavesWhatItCannotImprove)
{
    expect_presolved(core(), {3, 3});
}

TEST(Presolve, EmptyRedundantAndSingletonRows)
{
    expect_presolved(core().row(-1, {}, 1), {3, 3});
    expect_presolved(core().row(-1, {1, 2, 5}, 24), {3, 3});
    expect_presolved(core().row(-2, {-2}, inf), {3, 3}); // which is tight, and so has a dual
}

TEST(Presolve, ForcingRows)
{
    Lp lp = with_column(with_column(core(), -9, {1, 1}, 0, 4), 7, {0, -1, 1}, -2, 0);
    expect_presolved(lp.row(-inf, {0, 0, 0, 2, -3}, 0), {3, 3});
}

TEST(Presolve, EmptyAndDominatedColumns)
{
    expect_presolved(core().column(2, -1, 4).column(0, 3, inf), {3, 3});
    expect_presolved(with_column(core(), 1, {1, 2}, 0.5, inf), {3, 3});
    // The first new column bounds the first row's multiplier, so the second is dominated.
    const Lp elastic = with_column(core(), 4, {-1}, 0, inf);
    expect_presolved(with_column(elastic, 9, {-2, 1}, 0, 8), {3, 4});
}

TEST(Presolve, SlacksAndUnlockedColumnsOfNoCost)
{
    expect_presolved(with_column(core().row(2, {1, -1, 2}, 2), 0, {0, 0, 0, 1}, 0.5, 1), {4, 3});
    const Lp demanding = core().row(20, {1, 2}, inf).row(-inf, {0, 1, 3}, -7);
    expect_presolved(with_column(demanding, 0, {0, 0, 0, 1, -2}, 0, inf), {3, 3});
}

TEST(Presolve, DoubletonEquationsWhoseBoundsBind)
{
    for (const double upper : {0.25, 100.0}) {
        Lp lp = with_column(core(), -1, {0, 0.5}, 0, upper);
        expect_presolved(lp.row(0, {1, 0, 0, -2}, 0), {3, 3});
    }
}

TEST(Presolve, FreeAndImpliedFreeColumns)
{
    for (const double lower : {-inf, 0.0}) {
        Lp lp = with_column(core(), 0.1, {0.1, 0, -0.2}, lower, inf);
        expect_presolved(lp.row(1, {-1, -2, -1, 1}, 1), {3, 3});
    }
    Lp epigraph = with_column(core(), 0.5, {}, 0, inf);
    expect_presolved(epigraph.row(1, {-1, -2, -1, 1}, inf), {3, 3});
}

TEST(Presolve, DuplicateRowsAndColumns)
{
    expect_presolved(core().row(-9, {-4, -2, -2}, inf), {3, 3}); // tighter than the first
    expect_presolved(with_column(core(), -2.5, {1, 0.5, 0.5}, 0, 1), {3, 3});
    Lp open = core();
    open.column_upper[0] = inf;
    expect_presolved(with_column(open, -2, {1, 0.5, 0.5}, 0, 1), {3, 3});
}

// Every supply is shipped, so the balances sum to nothing.
Lp transport(int size, double surplus)
{
    Random random(1);
    Lp lp;
    for (int i = 0; i < 2 * size; i++) lp.row(3 + (i ? 0 : surplus), {}, 3 + (i ? 0 : surplus));
    for (int j = 0; j < size * size; j++) {
        lp.column(random.uniform(1, 2), 0, 2);
        lp.entries.push_back({j / size, j, 1});
        lp.entries.push_back({size + j % size, j, 1});
    }
    return lp;
}

TEST(Presolve, DependentEqualities)
{
    expect_presolved(transport(6, 0), {11, 36});
    const Lp lp = transport(6, 0.5);
    expect_without_fallback(lp, [&](const Solver &solver) { expect_infeasible(lp, solver); });
}

// Each node's row sums its edges. An odd cycle makes the rows independent.
Lp cycle_with_chords(int nodes, double gain)
{
    Lp lp;
    for (int i = 0; i < nodes; i++) lp.row(3, {}, 3);
    for (int j = 0; j < 2 * nodes; j++) {
        lp.column(1 + j % 5, 0, 1.4);
        lp.entries.push_back({j % nodes, j, j ? 1 : gain});
        lp.entries.push_back({(j + (j < nodes ? 1 : 3)) % nodes, j, 1});
    }
    return lp;
}

TEST(Presolve, ANetworkHasADependentEquationOnlyIfEveryCycleBalances)
{
    expect_presolved(cycle_with_chords(10, 1), {9, 20});
    expect_presolved(cycle_with_chords(11, 1), {11, 22});
    expect_presolved(cycle_with_chords(10, -1), {10, 20});
}

TEST(Presolve, AConflictComesWithItsRay)
{
    expect_infeasible_in_presolve(core().row(1, {}, 2));
    expect_infeasible_in_presolve(core().row(7, {2}, inf));
    expect_infeasible_in_presolve(core().row(10, {1, 1, 1}, inf));
    expect_infeasible_in_presolve(core().row(-inf, {-4, -2, -2}, -11));
    // Only after a substitution and a new bound.
    Lp lp = with_column(core(), 1, {}, 0, inf);
    expect_infeasible_in_presolve(lp.row(0, {2, 0, 0, -1}, 0).row(7, {0, 0, 0, 1}, inf));
}

TEST(Presolve, BoundsThatCrossByLessThanTheToleranceAreNoConflict)
{
    for (const double violation : {1e-13, 1e-10}) {
        const Lp lp = Lp().column(1, 0, 1).column(1, 0, 1).row(2 + violation, {1, 1}, inf);
        expect_optimal(lp, Solver(lp), 2);
    }
}

// x[k + 1] <= 2 x[k] from x[0] = 0 forces every column to 0, with multipliers up to 2^100.
TEST(Presolve, HugeMultipliersFromAChainStillMakeACertificate)
{
    const int length = 100;
    Lp lp;
    lp.column(0, 0, 0);
    for (int k = 0; k < length; k++) {
        lp.column(-1.1, 0, 1).row(-inf, {}, 0);
        lp.entries.push_back({k, k, -0.6});
        lp.entries.push_back({k, k + 1, 0.3});
    }
    expect_without_fallback(lp, [&](const Solver &solver) {
        expect_optimal(lp, solver, 0);
        const Vector y = solver.get(KT_ROW_DUAL);
        for (int k = 0; k + 1 < length; k++) // Each reduced cost has the sign for a lower bound.
            EXPECT_GE(-1.1L - 0.3 * y[k] + 0.6 * static_cast<long double>(y[k + 1]), -1e-6) << k;
    });
}

// Each link is a doubleton, and one row meets them all.
TEST(Presolve, FollowsALongChainToItsEnd)
{
    const int length = 20000;
    Lp lp;
    lp.column(1, 0, 10).row(2 * length, {}, inf);
    for (int k = 1; k <= length; k++) {
        lp.column(1, 0, 10).row(0, {}, 0);
        lp.entries.insert(lp.entries.end(), {{0, k, 1}, {k, k - 1, 1}, {k, k, -1}});
    }
    expect_without_fallback(lp, [&](const Solver &solver) {
        expect_optimal(lp, solver, 2 * (length + 1));
        EXPECT_EQ(solver.statistic("presolved_columns"), 0);
    });
}

// x[k + 1] = rate x[k] + 1. Substituting all along it would magnify errors by a power of the rate.
TEST(Presolve, StopsBeforeAChainMagnifiesErrors)
{
    for (const double rate : {0.5, 0.9, 0.999}) {
        Lp lp;
        lp.column(1, 0, 5);
        for (int k = 0; k < 1200; k++) {
            lp.column(1).row(1, {}, 1);
            lp.entries.insert(lp.entries.end(), {{k, k, -rate}, {k, k + 1, 1}});
        }
        expect_without_fallback(lp, [&](const Solver &solver) {
            expect_optimal(lp, solver, optimum_without_presolve(lp));
        });
    }
}

// x[k + 2] = x[k + 1] - x[k] repeats 1, 2, 1, -1, -2, -1, and no step of it rounds.
TEST(Presolve, ALongRecurrenceIsNotTakenForRoundingErrors)
{
    Lp lp;
    lp.column(1, 1, 1).column(1, 2, 2);
    for (int k = 0; k < 300; k++) {
        lp.column(1, -inf, inf).row(0, {}, 0);
        lp.entries.insert(lp.entries.end(), {{k, k, 1}, {k, k + 1, -1}, {k, k + 2, 1}});
    }
    expect_without_fallback(lp, [&](const Solver &solver) { expect_optimal(lp, solver, 3); });
}

TEST(Presolve, ABoundBesideHugeTermsThatCancelIsKept)
{
    Lp lp;
    lp.column(0, 1e12, 1e12).column(0, 1e12, 1e12).column(1000).row(1.0 / 1024, {1, -1, 1}, inf);
    const Solver solver(lp);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(kt_get_objective(solver), 1000.0 / 1024);
}

// The row's violation is too small to call infeasible, and too large to ignore.
TEST(Presolve, AFallbacksIterationsCount)
{
    Solver solver(Lp().column(1, 0, 1).column(1, 0, 1).row(2 + 1e-9, {1, 1}, inf));
    EXPECT_EQ(solver.set("iteration_limit", "2").solve(), KT_ITERATION_LIMIT);
    EXPECT_EQ(solver.statistic("attempts"), 2);
    EXPECT_EQ(solver.statistic("iterations"), 2);
    EXPECT_EQ(solver.statistic("presolved_columns"), 2);
}

// With an excess of some 1e-4, it is infeasible by about the tolerance. The presolved solve then
// tends to stall with a rejected ray, which is no point to fall back on.
Lp barely_infeasible(double excess)
{
    Lp lp;
    lp.column(-1e4, -1, 1e4).column(0, 1, 2).column(0, -inf, inf);
    lp.column(-300, 100, 101).column(-700, -inf, inf).column(-0.01, 100, 110);
    lp.row(-10, {0, 0, 1.0000000000000002e-6, -0.1, -7e-7, 0}, -10);
    lp.row(-1e6, {0, 0, 0, 0, 0, -1e4}, -1e6);
    lp.row(-1999990.0007, {0, -7e-4, -1e-4, 0.1, 100, -2e4}, -1999990.0007);
    lp.row(-100.06999977640689, {0, 0, 7, -1, 0, -7e-4}, inf);
    lp.row(0.01, {0, 0, -1e5, 1e-4, 0.1, 0}, 0.01);
    lp.row(1999990.0007, {0, 7e-4, 1e-4, -0.1, -100, 2e4}, 1999990.0007);
    return lp.row(997 + excess, {0, 1000, 0, 0, 0, -0.03}, inf);
}

void expect_described_point(const Lp &lp, const Solver &solver)
{
    const Vector x = solver.get(KT_PRIMAL);
    for (int j = 0; j < lp.columns(); j++) EXPECT_GE(x[j], lp.column_lower[j]);
    const double objective = dot(lp.cost, x);
    EXPECT_NEAR(kt_get_objective(solver), objective, 1e-10 * std::abs(objective));
    EXPECT_GT(solver.statistic("primal_error"), 0);
}

TEST(Presolve, AFallbackThatIsCutShortReturnsARealPoint)
{
    int cut_short = 0;
    for (int step = 1; step <= 8; step++) {
        const Lp lp = barely_infeasible(1e-4 * step);
        for (int most = 10; most <= 100; most += 10) {
            SCOPED_TRACE(testing::Message() << "step " << step << ", limit " << most);
            Solver solver(lp);
            solver.set("iteration_limit", std::to_string(most).c_str());
            solver.set("crossover", step % 2 ? "off" : "auto");
            if (kt_status_is_certified(solver.solve())) continue;
            cut_short += solver.statistic("attempts") > 1;
            expect_described_point(lp, solver);
        }
    }
    EXPECT_GT(cut_short, 0);
}

// Small whole numbers make the ties, copies and cancellations that presolve lives on.
Lp full_of_ties(unsigned seed)
{
    Random random(seed);
    const auto bounds = [&](double centre) {
        const double lower = random.chance(0.35) ? -inf : centre - random.below(3);
        return std::pair{lower, random.chance(0.35) ? inf : centre + random.below(3)};
    };
    Lp lp;
    for (int j = 2 + random.below(8); j > 0; j--) {
        const auto [lower, upper] = bounds(random.below(2));
        lp.column(random.below(5) - 2, lower, upper);
    }
    Vector row(lp.columns());
    for (int i = 1 + random.below(8); i > 0; i--) {
        const bool is_copy = random.chance(0.15);
        for (double &value : row) {
            const double fresh = random.chance(0.6) ? 0 : random.below(5) - 2;
            value = is_copy ? -2 * value : fresh;
        }
        const auto [lower, upper] = bounds(0);
        lp.row(lower, row, upper);
    }
    return lp;
}

TEST(Presolve, AgreesWithThePlainSolveOnModelsFullOfTies)
{
    int fallbacks = 0;
    for (unsigned seed = 0; seed < 2000 && !HasFailure(); seed++) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        const Lp lp = seed % 2 ? mirrored(full_of_ties(seed)) : full_of_ties(seed);
        Solver plain(lp);
        const kt_status status = plain.set("presolve", "off").solve();
        const Solver solver(lp);
        expect_solution(lp, solver, status, kt_get_objective(plain));
        // Reductions that rest on the dual may mislead where it has no feasible point.
        fallbacks += kt_get_recovered_by(solver) != nullptr;
        EXPECT_TRUE(status != KT_OPTIMAL || solver.statistic("attempts") == 1);
    }
    EXPECT_LE(fallbacks, 10);
}

} // namespace
