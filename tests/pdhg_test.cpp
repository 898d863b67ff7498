// The first-order engine, through the public API, on the CPU and under emulation.
#include "support/check.hpp"
#include "support/generate.hpp"
#include "support/ill_conditioned.hpp"
#include "support/platform.hpp"

#include <cmath>

extern "C" {
#include "pdhg/restart.h"
}

namespace
{

Solver by_pdhg(const Lp &lp)
{
    Solver solver(lp);
    solver.set("method", "pdhg");
    return solver;
}

class Pdhg : public OnPlatform
{
};

TEST_P(Pdhg, CertifiesEachStatusWithNoFactor)
{
    const unsigned seeds = GetParam().plugin ? 24 : 240; // emulation is slow
    for (unsigned seed = 0; seed < seeds && !HasFailure(); seed++) {
        SCOPED_TRACE("seed " + std::to_string(seed));
        Random random(seed);
        const Decided known = of_any_status(seed, {1 + random.below(30), 1 + random.below(30)});
        const Lp lp = seed % 2 ? in_other_units(known.lp, seed, 2) : known.lp;
        const Solver solver = by_pdhg(lp);
        expect_solution(lp, solver, known.status, known.objective);
        EXPECT_STREQ(kt_get_method(solver), "pdhg");
        EXPECT_STREQ(kt_get_kkt(solver), "none");
        EXPECT_EQ(solver.statistic("factorizations"), 0);
    }
}

TEST_P(Pdhg, SolvesModelsWithNoRowsOrNoEntries)
{
    const Lp no_rows = Lp().column(1, 2, 5).column(-1, 0, 3);
    expect_optimal(no_rows, by_pdhg(no_rows), -1);
    const Lp unbounded = Lp().column(-1);
    expect_unbounded(unbounded, by_pdhg(unbounded));
    const Lp fixed = Lp().column(2, 4, 4).row(0, {1}, 9);
    expect_optimal(fixed, by_pdhg(fixed), 8);
}

TEST_P(Pdhg, StopsAtExactlyTheIterationLimitWithAPointInItsBounds)
{
    const Lp lp = with_interior(1, {200, 300});
    for (const int limit : {0, 1, 63, 64, 100}) {
        Solver solver = by_pdhg(lp);
        ASSERT_EQ(solver.set("iteration_limit", std::to_string(limit).c_str()).solve(),
                  KT_ITERATION_LIMIT);
        EXPECT_EQ(solver.statistic("iterations"), limit);
        const Vector x = solver.get(KT_PRIMAL);
        for (int j = 0; j < lp.columns(); j++)
            EXPECT_TRUE(lp.column_lower[j] <= x[j] && x[j] <= lp.column_upper[j]);
    }
}

TEST_P(Pdhg, AReSolveStartsFromTheLastPointAndSeesEveryChange)
{
    Lp lp = with_interior(2, {40, 60});
    const Solver solver = by_pdhg(lp);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    const double cold = solver.statistic("iterations");
    ASSERT_EQ(kt_change_costs(solver, 1, nullptr, lp.cost.data()), KT_OK);
    const Log log(solver);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_LT(solver.statistic("iterations"), cold / 4) << log.info;

    Entry &entry = lp.entries[0];
    entry.value *= 1.01;
    lp.cost[0] *= 1.01;
    ASSERT_EQ(kt_change_costs(solver, 1, nullptr, lp.cost.data()), KT_OK);
    ASSERT_EQ(kt_change_entries(solver, 1, &entry.row, &entry.column, &entry.value), KT_OK);
    const Solver reference(lp);
    ASSERT_EQ(reference.solve(), KT_OPTIMAL);
    expect_optimal(lp, solver, kt_get_objective(reference));
}

TEST_P(Pdhg, TheCallbackSeesTheStartAndEachCheckAndCanInterrupt)
{
    const Solver solver = by_pdhg(with_interior(3, {200, 300}));
    std::vector<int> seen;
    const auto watch = [](void *data, const kt_progress *progress) {
        auto &iterations = *static_cast<std::vector<int> *>(data);
        EXPECT_STREQ(progress->method, "pdhg");
        EXPECT_TRUE(std::isfinite(progress->primal_objective + progress->dual_objective));
        iterations.push_back(progress->iteration);
        return iterations.size() == 3 ? 1 : 0;
    };
    kt_set_progress_callback(solver, watch, &seen);
    EXPECT_EQ(solver.solve(), KT_INTERRUPTED);
    EXPECT_EQ(seen, (std::vector<int>{0, 64, 128}));
    EXPECT_EQ(solver.statistic("iterations"), 128);
}

RUN_ON(Pdhg, and_presolved({on_cpu, on_emulated_cusolver, on_gpu_cusolver}));

// The share of the problem in the working set, in each line of the log.
std::vector<int> shares_in(const std::string &log)
{
    std::vector<int> shares;
    for (size_t at = log.find('%'); at != std::string::npos; at = log.find('%', at + 1))
        shares.push_back(std::stoi(log.substr(at - 3, 3)));
    return shares;
}

TEST(PdhgOnCpu, AWorkingSetLeavesOutMostOfACoveringModelAndItsOptimumIsTheWholes)
{
    const Lp lp = set_cover(1, {300, 6000, 4});
    const Solver reference(lp);
    ASSERT_EQ(reference.solve(), KT_OPTIMAL);
    for (const Lp &model : {lp, with_columns_moved(lp, 3)}) {
        const Solver solver = by_pdhg(model);
        const Log log(solver);
        expect_optimal(model, solver, kt_get_objective(reference));
        EXPECT_LT(shares_in(log.info).back(), 30) << log.info;
    }
}

TEST(PdhgOnCpu, HasTheSameBitsOnAnyNumberOfThreads)
{
    for (const Lp &lp : {set_cover(2, {1000, 20000, 4}), with_interior(4, {4000, 6000})}) {
        std::vector<Vector> points;
        for (const char *threads : {"1", "2", "3"}) {
            Solver solver = by_pdhg(lp);
            solver.set("threads", threads).set("iteration_limit", "1000").solve();
            points.push_back(solver.get(KT_PRIMAL));
            EXPECT_EQ(points.back(), points.front()) << threads;
        }
    }
}

// Looks through a family for a model whose run ends with this line of the log.
template <typename Model>
void expect_run_ending_with(const std::string &line, Model model, kt_status status)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        Solver solver = by_pdhg(model(seed));
        const Log log(solver);
        ASSERT_EQ(solver.set("tolerance", "1e-5").solve(), status);
        const size_t last = log.info.rfind(line + "\n");
        if (last != std::string::npos && !contains(log.info.substr(last), "%")) return;
    }
    ADD_FAILURE() << "no run ended with: " << line;
}

// Asks for a cover that costs this share of the cheapest one.
Lp with_budget(Lp lp, double share)
{
    const Solver solver(lp);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    return lp.row(-inf, lp.cost, share * kt_get_objective(solver));
}

TEST(PdhgOnCpu, PolishingMakesARefusedRayExact)
{
    const auto model = [](unsigned seed) {
        Lp lp = set_cover(seed, {200, 1000, 5});
        lp.column_upper.assign(lp.columns(), inf);
        return with_budget(lp, 0.99);
    };
    expect_run_ending_with("Polishing a ray", model, KT_INFEASIBLE);
}

TEST(PdhgOnCpu, PolishingFindsTheFeasibleDualsThatAnOptimumWaitsFor)
{
    const auto model = [](unsigned seed) { return with_optimum(seed, {100, 150}).lp; };
    expect_run_ending_with("Polishing the duals", model, KT_OPTIMAL);
}

TEST(PdhgOnCpu, PolishingFinishesAPairWhoseGapIsClosed)
{
    const auto model = [](unsigned seed) { return with_interior(seed, {300, 500}); };
    expect_run_ending_with("Polishing the duals and the point", model, KT_OPTIMAL);
}

// The two rows meet at so sharp an angle that x drifts for long while y waits.
TEST(PdhgOnCpu, ThePrimalWeightDoesNotRunAway)
{
    Lp lp = Lp().column(-1).column(0);
    lp.row(-inf, {1, -1}, 0).row(-inf, {-0.999, 1}, 1);
    expect_optimal(lp, by_pdhg(lp).set("presolve", "off"), -1000);
}

// After 100 iterations the weight may be 10 sqrt(100) times its start.
TEST(PdhgOnCpu, AWeightThatADriftHoldsAtItsLimitGoesBackToItsStart)
{
    kt_restarts restarts{};
    restarts.iterations = 100;
    kt_halpern halpern{};
    halpern.primal_weight = 3;
    halpern.measures.from_anchor[KT_COLUMNS] = 1;
    halpern.measures.from_anchor[KT_ROWS] = 1e9;
    for (const double expected : {30, 300, 300, 300, 3}) {
        kt_update_primal_weight(&restarts, &halpern);
        EXPECT_NEAR(halpern.primal_weight, expected, 1e-9);
    }
}

TEST(PdhgOnCpu, AHopelessStartIsDropped)
{
    const Generated known = with_optimum(1, {30, 50});
    const Solver cold = by_pdhg(known.lp);
    ASSERT_EQ(cold.solve(), KT_OPTIMAL);
    const Solver solver = by_pdhg(known.lp);
    ASSERT_EQ(kt_set_start(solver, Vector(known.lp.columns(), 1e15).data(), nullptr), KT_OK);
    expect_optimal(known.lp, solver, known.objective);
    EXPECT_EQ(solver.statistic("iterations"), cold.statistic("iterations"));
}

// Its duals are within the tolerance, so that the check alone would take it for solved.
TEST(PdhgOnCpu, ARayThatGainsLessThanTheToleranceIsNoOptimum)
{
    Lp lp = Lp().column(-1 - 1e-7).column(1).column(2, 1, 3);
    lp.row(0, {1, -1}, 0).row(2, {1, 0, 1}, inf);
    Solver solver = by_pdhg(lp);
    solver.set("tolerance", "1e-6").set("presolve", "off").set("iteration_limit", "100000");
    EXPECT_NE(solver.solve(), KT_OPTIMAL);
}

TEST(PdhgOnCpu, GivesNoWrongStatusOrOptimumOnIllConditionedModels)
{
    int certified = 0;
    for (const Family &family : ill_conditioned_families()) {
        for (unsigned seed = 0; seed < 12; seed++) {
            SCOPED_TRACE(testing::Message() << family.name << ", seed " << seed);
            const Decided known = family.model(seed);
            Solver solver = by_pdhg(known.lp);
            solver.set("presolve", seed % 2 ? "on" : "off").set("iteration_limit", "20000");
            const kt_status status = solver.solve();
            if (!kt_status_is_certified(status)) continue;
            certified++;
            ASSERT_EQ(status, known.status);
            if (status == KT_OPTIMAL)
                EXPECT_NEAR(kt_get_objective(solver), known.objective,
                            1e-6 * (1 + std::abs(known.objective)));
        }
    }
    EXPECT_GT(certified, 20);
}

TEST(PdhgOnCpu, StallsByItselfWhereTheToleranceCannotBeMet)
{
    Solver solver = by_pdhg(minimax_line(1).lp);
    const Log log(solver);
    EXPECT_EQ(solver.set("tolerance", "1e-14").solve(), KT_STALLED);
    EXPECT_FALSE(contains(log.info, "far_start"));
    EXPECT_FALSE(contains(log.info, "augmented_system"));
}

TEST(PdhgOnCpu, RefusesOptionsThatNeedAnInteriorPointAndWarnsOfThoseThatItIgnores)
{
    const Lp lp = with_interior(1, {5, 8});
    for (const auto &[name, value] : {std::pair{"mu", "1"}, {"partition", "on"}}) {
        Solver solver = by_pdhg(lp);
        EXPECT_EQ(kt_solve(solver.set(name, value)), KT_ERROR_OPTION);
        EXPECT_CONTAINS(solver.message(), name);
    }
    Solver solver = by_pdhg(lp);
    const Log log(solver);
    EXPECT_EQ(solver.set("ordering", "metis").set("correctors", "2").solve(), KT_OPTIMAL);
    EXPECT_CONTAINS(log.warnings, "'ordering' has no effect");
    EXPECT_CONTAINS(log.warnings, "'correctors' has no effect");
}

} // namespace
