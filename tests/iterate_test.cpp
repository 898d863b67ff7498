// What a progress callback gets from kt_get_iterate.
#include "support/generate.hpp"
#include "support/platform.hpp"

#include <cmath>

namespace
{

struct Asker {
    kt_solver *solver;
    std::vector<Vector> points;
    std::vector<kt_progress> states;
    int refusals = 0;
};

int ask_for_iterate(void *data, const kt_progress *progress)
{
    auto &asker = *static_cast<Asker *>(data);
    Vector x(kt_columns(asker.solver), NAN);
    const kt_error error = kt_get_iterate(asker.solver, x.data(), kt_columns(asker.solver));
    EXPECT_TRUE(error == KT_OK || error == KT_ERROR_UNAVAILABLE);
    asker.refusals += error != KT_OK;
    if (error) return 0;
    asker.points.push_back(x);
    asker.states.push_back(*progress);
    return 0;
}

Asker solve_and_ask(const Lp &lp, const Solver &solver)
{
    Asker asker{solver, {}, {}};
    kt_set_progress_callback(solver, ask_for_iterate, &asker);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
    kt_set_progress_callback(solver, nullptr, nullptr);
    EXPECT_EQ(asker.refusals, 0);
    int outside = 0;
    for (const Vector &x : asker.points)
        for (int j = 0; j < lp.columns(); j++)
            outside += !(lp.column_lower[j] <= x[j] && x[j] <= lp.column_upper[j]);
    EXPECT_EQ(outside, 0);
    return asker;
}

class Iterate : public OnPlatform
{
};

TEST_P(Iterate, EndsAtTheSolutionAndChangesNoBit)
{
    const Lp lp = with_interior(3, {30, 60});
    for (const char *method : {"hsd", "primal-dual", "pdhg"}) {
        SCOPED_TRACE(method);
        Solver asked(lp);
        Solver plain(lp);
        const Asker asker = solve_and_ask(lp, asked.set("method", method));
        ASSERT_GT(asker.points.size(), 2U);
        EXPECT_NE(asker.points.front(), asker.points.back());
        expect_near(asker.points.back(), asked.get(KT_PRIMAL), 1e-4);
        ASSERT_EQ(plain.set("method", method).solve(), KT_OPTIMAL);
        EXPECT_EQ(asked.get(KT_PRIMAL), plain.get(KT_PRIMAL));
        EXPECT_EQ(asked.get(KT_ROW_DUAL), plain.get(KT_ROW_DUAL));
    }
}

RUN_ON(Iterate, and_presolved({on_cpu, on_emulated_cudss}));

TEST(IterateOfRoundedBounds, IsTheModelsOwn)
{
    const Solver solver(Lp().column(1, 0.1 + 0.2, 0.3).column(2).column(3).row(1, {1, 1, 1}, inf));
    Asker asker{solver, {}, {}};
    kt_set_progress_callback(solver, ask_for_iterate, &asker);
    kt_set_option(solver, "presolve", "off");
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    ASSERT_FALSE(asker.points.empty());
    expect_near(asker.points.back(), {0.3, 0.7, 0}, 1e-6);
}

// The primal simplex stays within the bounds, so its objective is that of the point.
TEST(IterateOfSimplex, HasTheReportedObjectiveInTheModelsUnits)
{
    Lp lp = in_other_units(with_interior(4, {150, 300}), 1, 2);
    Solver asked(lp);
    Solver plain(lp);
    EXPECT_GT(solve_and_ask(lp, asked.set("method", "simplex")).points.size(), 1U);
    ASSERT_EQ(plain.set("method", "simplex").solve(), KT_OPTIMAL);
    const Vector first = asked.get(KT_PRIMAL);
    EXPECT_EQ(first, plain.get(KT_PRIMAL));

    Random random(1);
    for (int j = 0; j < lp.columns(); j++)
        if (std::isfinite(lp.column_upper[j] - lp.column_lower[j]))
            lp.cost[j] *= random.uniform(-99, 99);
    for (kt_solver *solver : std::initializer_list<kt_solver *>{asked, plain})
        ASSERT_EQ(kt_change_costs(solver, lp.columns(), nullptr, lp.cost.data()), KT_OK);
    const Asker hot = solve_and_ask(lp, asked);
    ASSERT_GT(hot.points.size(), 1U);
    expect_near(hot.points.front(), first, 1e-7);
    for (size_t k = 0; k < hot.points.size(); k++) {
        const double objective = hot.states[k].primal_objective;
        EXPECT_NEAR(dot(lp.cost, hot.points[k]) + lp.offset, objective,
                    1e-6 * (1 + std::abs(objective)));
    }
    ASSERT_EQ(plain.solve(), KT_OPTIMAL);
    EXPECT_EQ(asked.get(KT_PRIMAL), plain.get(KT_PRIMAL));
}

TEST(IterateOfSimplex, IsPostsolvedAfterCrossover)
{
    const Lp lp = with_interior(5, {30, 60});
    Solver solver(lp);
    const Asker asker = solve_and_ask(lp, solver.set("method", "hsd").set("crossover", "on"));
    EXPECT_STREQ(asker.states.back().method, "simplex");
    expect_near(asker.points.back(), solver.get(KT_PRIMAL), 1e-7);
}

TEST(IterateOfSifting, HasAllTheColumns)
{
    const Lp lp = set_cover(1, {60, 110000});
    const Solver solver(lp);
    const Log log(solver);
    const Asker asker = solve_and_ask(lp, solver);
    EXPECT_CONTAINS(log.info, "Sifting   round 2");
    expect_near(asker.points.back(), solver.get(KT_PRIMAL), 1e-9);
}

TEST(IterateRefusal, ComesOutsideACallbackAndForAnAuxiliaryLp)
{
    const Lp lp = with_farkas_ray(1, {20, 30});
    Solver solver(lp);
    Vector x(lp.columns());
    EXPECT_EQ(kt_get_iterate(nullptr, x.data(), lp.columns()), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_get_iterate(solver, nullptr, lp.columns()), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_get_iterate(solver, x.data(), 1), KT_ERROR_ARGUMENT);
    Asker asker{solver, {}, {}};
    kt_set_progress_callback(solver, ask_for_iterate, &asker);
    kt_iis_result found;
    ASSERT_EQ(kt_find_iis(solver, nullptr, nullptr, &found), KT_OK);
    EXPECT_GT(asker.refusals, 0);
    EXPECT_EQ(kt_get_iterate(solver, x.data(), lp.columns()), KT_ERROR_UNAVAILABLE);
    EXPECT_CONTAINS(solver.message(), "progress callback");
}

} // namespace
