// The back end petsc, on a model that rank 0 holds. Every rank runs each of these.
#include "ranks/blocks.hpp"
#include "support/allocations.hpp"
#include "support/check.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace
{

class Petsc : public testing::Test
{
protected:
    void SetUp() override
    {
        if (world.rank == 0) solver.set("backend", "petsc").set("crossover", "off");
    }

    void load(const Lp &lp) const
    {
        const Arrays arrays(lp);
        if (world.rank == 0) EXPECT_EQ(kt_load(solver, &arrays.lp), KT_OK);
    }

    void expect_solved(const Lp &lp, kt_status status, double objective) const
    {
        load(lp);
        if (world.rank == 0)
            expect_solution(lp, solver, status, objective);
        else
            EXPECT_EQ(solver.solve(), status);
    }

    const World world;
    const Generated model = with_optimum(1, {30, 50});
    Solver solver;
};

TEST_F(Petsc, EachStatusHasItsCertificate)
{
    for (unsigned seed = 0; seed < 12; seed++) {
        SCOPED_TRACE(seed);
        const Decided decided = of_any_status(seed, {12, 20});
        solver.set("presolve", seed % 2 ? "on" : "off");
        expect_solved(decided.lp, decided.status, decided.objective);
    }
}

TEST_F(Petsc, TheResultsSayWhereTheyAreFrom)
{
    const Log log(solver);
    expect_solved(model.lp, KT_OPTIMAL, model.objective);
    EXPECT_NEAR(kt_get_objective(solver), model.objective, 1e-7 * std::abs(model.objective));
    if (world.rank > 0) {
        EXPECT_EQ(log.info + log.warnings, "");
        return;
    }
    EXPECT_STREQ(kt_get_backend(solver), "petsc");
    EXPECT_STREQ(kt_get_method(solver), "pdhg");
    EXPECT_EQ(solver.statistic("ranks"), world.ranks);
    EXPECT_EQ(solver.statistic("sent_bytes") > 0, world.ranks > 1);
}

TEST_F(Petsc, SomeRanksMayGetNothing)
{
    solver.set("presolve", "off");
    expect_solved(Lp().column(2).row(3, {1}, inf), KT_OPTIMAL, 6);
    expect_solved(Lp().column(-1, 0, 4), KT_OPTIMAL, -4);
    expect_solved(Lp(), KT_OPTIMAL, 0);
}

TEST_F(Petsc, AStartSavesIterations)
{
    expect_solved(model.lp, KT_OPTIMAL, model.objective);
    const double cold = world.rank == 0 ? solver.statistic("iterations") : 0;
    if (world.rank == 0)
        EXPECT_EQ(
            kt_set_start(solver, solver.get(KT_PRIMAL).data(), solver.get(KT_ROW_DUAL).data()),
            KT_OK);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    if (world.rank == 0) EXPECT_LT(solver.statistic("iterations"), cold / 2);
}

TEST_F(Petsc, TheFirstRankCrossesOver)
{
    solver.set("crossover", "on");
    expect_solved(model.lp, KT_OPTIMAL, model.objective);
    EXPECT_EQ(kt_has_basis(solver), world.rank == 0);
}

TEST_F(Petsc, ALimitOnAnyEndsAll)
{
    load(model.lp);
    solver.set("method", "hsd");
    EXPECT_EQ(kt_solve(solver), KT_ERROR_OPTION);
    EXPECT_CONTAINS(solver.message(), "runs only pdhg, not hsd");
    solver.set("method", "auto");
    for (int limited = 0; limited < world.ranks; limited++) {
        if (world.rank == limited) solver.set("time_limit", "0");
        EXPECT_EQ(solver.solve(), KT_TIME_LIMIT);
        solver.set("time_limit", "inf");
        if (world.rank == limited) kt_interrupt(solver);
        EXPECT_EQ(solver.solve(), KT_INTERRUPTED);
        if (world.rank == limited) solver.set("memory_limit", "1e-6");
        EXPECT_EQ(kt_solve(solver), KT_ERROR_MEMORY);
        EXPECT_CONTAINS(solver.message(), limited ? "rank " + std::to_string(limited) : "limit");
        solver.set("memory_limit", "inf");
    }
    EXPECT_EQ(solver.set("iteration_limit", "70").solve(), KT_ITERATION_LIMIT);
    EXPECT_NEAR(kt_get_objective(solver), model.objective, std::abs(model.objective));
}

TEST_F(Petsc, EachFailureToAllocateEndsAll)
{
    load(with_optimum(2, {6, 9}).lp);
    solver.set("presolve", "off").set("iteration_limit", "1");
    for (const int victim : {0, world.ranks - 1}) {
        int failures = 0;
        for (kt_error error = KT_ERROR_MEMORY; error == KT_ERROR_MEMORY; failures++) {
            doomed = world.rank == victim ? allocations + failures : -1;
            error = kt_solve(solver);
            doomed = -1;
            EXPECT_TRUE(error == KT_OK || error == KT_ERROR_MEMORY) << solver.message();
        }
        EXPECT_GT(failures, 30);
    }
}

} // namespace
