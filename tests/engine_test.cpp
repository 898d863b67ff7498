// Engines that the library knows nothing of go through its whole pipeline.
#include "support/internal.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace
{

// ---- A whole engine, with a kernel of its own: every column goes to its cheaper bound ----

struct Greedy {
    const kt_problem *problem;
    kt_executor *executor;
    double *x;
    double *point; // on the host
};

kt_reductions cheaper_bound(const void *args, int /*kind*/, kt_index begin, kt_index end)
{
    const Greedy &self = *static_cast<const Greedy *>(args);
    const kt_problem &p = *self.problem;
    for (kt_index j = begin; j < end; j++) self.x[j] = p.cost[j] > 0 ? p.lower[j] : p.upper[j];
    return {};
}

kt_error set_up_greedy(kt_engine **engine, kt_backend *backend, const kt_options * /*options*/,
                       kt_pool *pool)
{
    KT_TRY(kt_open_executor(backend));
    Greedy *self = KT_NEW(pool, Greedy, 1);
    if (!self) return KT_OUT_OF_MEMORY(backend->context);
    *self = {backend->problem, backend->executor, kt_new_vector(backend->executor, KT_COLUMNS),
             KT_NEW(pool, double, backend->problem->variables)};
    *engine = reinterpret_cast<kt_engine *>(self);
    return pool->failed ? KT_OUT_OF_MEMORY(backend->context) : backend->executor->allocation_error;
}

kt_error run_greedy(kt_engine *engine, const kt_run *run, kt_run_result *result)
{
    static const kt_kernel kernel{"cheaper_bound", KT_COLUMNS, cheaper_bound};
    const Greedy *self = reinterpret_cast<Greedy *>(engine);
    kt_executor *executor = self->executor;
    KT_TRY(executor->ops->launch(executor, &kernel, self, nullptr));
    KT_TRY(executor->ops->download(executor, KT_COLUMNS, self->point, self->x));
    run->statistics->iterations++;
    result->method = "greedy";
    result->best = {KT_OPTIMAL_PAIR, self->point, 1};
    if (!run->checker.accepts(run->checker.state, result->best)) result->stop = KT_STALLED;
    return KT_OK;
}

const kt_engine_ops greedy{nullptr, set_up_greedy, run_greedy};

kt_error solve_with(const kt_engine_ops &engine, kt_solver *solver)
{
    solver->engine = &engine;
    solver->options.crossover = KT_CROSSOVER_OFF; // or the simplex would settle each stall
    const kt_error error = kt_solve(solver);
    solver->engine = nullptr;
    return error;
}

// Presolve removes the last column and row. The other rows could bind, but do not at the optimum.
Lp with_slack_rows()
{
    Lp lp = Lp().column(3000, 1, 2).column(-2, 0, 8).column(5, 2, 4).column(1, 7, 7);
    lp.row(-inf, {1000, -1, 1, 1}, 1500).row(4, {-1, 1, 1}, inf).row(-inf, {3, 1, 5}, 30);
    return lp.row(-inf, {0, 0, 0, 1}, 9);
}

TEST(Engine, ATrivialOneGetsPresolveScalingPostsolveAndTheCheck)
{
    const Solver solver(with_slack_rows());
    ASSERT_EQ(solve_with(greedy, solver), KT_OK);
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
    EXPECT_STREQ(kt_get_method(solver), "greedy");
    EXPECT_EQ(solver.get(KT_PRIMAL), (Vector{1, 8, 2, 7}));
    EXPECT_EQ(solver.get(KT_REDUCED_COST), (Vector{3000, -2, 5, 1}));
    EXPECT_LT(solver.statistic("presolved_columns"), 4);
    EXPECT_EQ(solver.statistic("attempts"), 1);
    EXPECT_EQ(solver.statistic("analyses"), 0) << "it asked for no KKT solver";
    EXPECT_STREQ(kt_get_kkt(solver), "none");
}

TEST(Engine, ItsSetUpServesTheNextSolveUntilAnotherEngineComes)
{
    const Solver solver(with_slack_rows());
    const kt_cache &cache = static_cast<kt_solver *>(solver)->cache;
    ASSERT_EQ(solve_with(greedy, solver), KT_OK);
    const kt_engine *first = cache.engine;
    ASSERT_EQ(kt_change_costs(solver, 1, nullptr, Vector{2000}.data()), KT_OK);
    ASSERT_EQ(solve_with(greedy, solver), KT_OK);
    EXPECT_EQ(cache.engine, first);
    EXPECT_EQ(kt_get_objective(solver), 2001);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_NEAR(kt_get_objective(solver), 2001, 1e-4);
    EXPECT_EQ(solver.statistic("analyses"), 1);
}

TEST(Engine, AWrongCandidateIsAStallWithItsReason)
{
    const Solver solver(with_slack_rows().row(-inf, {1, 2, 1}, 15));
    const Log log(solver);
    ASSERT_EQ(solve_with(greedy, solver), KT_OK);
    EXPECT_EQ(kt_get_status(solver), KT_STALLED);
    EXPECT_EQ(kt_get_recovered_by(solver), nullptr);
    EXPECT_GT(solver.statistic("attempts"), 1);
    EXPECT_EQ(solver.statistic("attempts"), solver.statistic("iterations"));
    EXPECT_CONTAINS(log.warnings, "a row or a bound is violated");
}

// ---- Engines that misbehave ----

TEST(Engine, OneThatReportsSuccessWithNothingAcceptedGetsNoStatus)
{
    static kt_status reported;
    const auto boast = [](kt_engine *, const kt_run *, kt_run_result *result) {
        result->stop = reported;
        return KT_OK;
    };
    for (const kt_status status : {KT_UNSOLVED, KT_OPTIMAL, KT_INFEASIBLE, KT_UNBOUNDED}) {
        reported = status;
        const Solver solver(with_slack_rows());
        ASSERT_EQ(solve_with({nullptr, set_up_greedy, boast}, solver), KT_OK);
        EXPECT_EQ(kt_get_status(solver), KT_STALLED);
        EXPECT_EQ(solver.get(KT_PRIMAL), (Vector{1, 0, 2, 7})) << "the point nearest 0";
    }
}

TEST(Engine, AnImprovingRayWithoutAPointIsNotUnbounded)
{
    const auto offer_ray = [](kt_engine *engine, const kt_run *run, kt_run_result *result) {
        const Greedy *self = reinterpret_cast<Greedy *>(engine);
        std::fill_n(self->point, self->problem->columns, 1);
        if (run->goal == KT_GOAL_FEASIBLE_POINT) result->stop = KT_STALLED;
        if (!result->stop)
            EXPECT_TRUE(
                run->checker.accepts(run->checker.state, {KT_IMPROVING_RAY, self->point, 1}));
        return KT_OK;
    };
    Solver solver(Lp().column(-1).column(-1).row(1, {1, 1}, inf));
    const Log log(solver);
    ASSERT_EQ(solve_with({nullptr, set_up_greedy, offer_ray}, solver.set("presolve", "off")),
              KT_OK);
    EXPECT_EQ(kt_get_status(solver), KT_STALLED);
    EXPECT_CONTAINS(log.warnings, "has an improving ray");
}

// The first run's point misses the row by 1e-6. Later ones miss it by 1, with halves of 1e12.
TEST(Engine, APointWhoseTermsCancelDoesNotDisplaceABetterOne)
{
    const auto drift = [](kt_engine *engine, const kt_run *run, kt_run_result *result) {
        const Greedy *self = reinterpret_cast<Greedy *>(engine);
        const double rhs = self->problem->lower[2];
        const bool is_first = run->statistics->attempts == 1;
        self->point[0] = is_first ? (1 - 1e-6) * rhs : 1e12;
        self->point[1] = is_first ? 0 : 1e12;
        result->best = {KT_OPTIMAL_PAIR, self->point, 1};
        return KT_OK;
    };
    Solver solver(Lp().column(0).column(0).row(1, {1, -1}, 1));
    ASSERT_EQ(solve_with({nullptr, set_up_greedy, drift}, solver.set("presolve", "off")), KT_OK);
    ASSERT_EQ(kt_get_status(solver), KT_STALLED);
    EXPECT_GT(solver.statistic("attempts"), 1);
    EXPECT_NEAR(solver.get(KT_PRIMAL)[0], 1 - 1e-6, 1e-12);
}

TEST(Engine, OneThatStallsFromAStartIsRunCold)
{
    const auto cold_only = [](kt_engine *engine, const kt_run *run, kt_run_result *result) {
        result->stop = run->start ? KT_STALLED : KT_UNSOLVED;
        return run->start ? KT_OK : run_greedy(engine, run, result);
    };
    const Solver solver(with_slack_rows());
    ASSERT_EQ(kt_set_start(solver, Vector{2, 0, 4, 7}.data(), nullptr), KT_OK);
    ASSERT_EQ(solve_with({nullptr, set_up_greedy, cold_only}, solver), KT_OK);
    EXPECT_EQ(kt_get_status(solver), KT_OPTIMAL);
    EXPECT_STREQ(kt_get_recovered_by(solver), "cold_start");
    EXPECT_EQ(solver.statistic("attempts"), 2);
}

} // namespace
