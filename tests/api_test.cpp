// The public API: its arrays, options, errors, callbacks and early stops.
#include "support/check.hpp"
#include "support/generate.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <thread>

namespace
{

const Generated &known()
{
    static const Generated model = with_optimum(7, {60, 90});
    return model;
}

TEST(Arrays, LayoutAndOrderDoNotChangeABit)
{
    Lp reversed = known().lp;
    std::reverse(reversed.entries.begin(), reversed.entries.end());
    const Solver first(known().lp, KT_CSC);
    ASSERT_EQ(first.solve(), KT_OPTIMAL);
    for (const kt_layout layout : {KT_CSC, KT_CSR}) {
        const Solver other(reversed, layout);
        other.solve();
        EXPECT_EQ(other.get(KT_PRIMAL), first.get(KT_PRIMAL));
    }
}

TEST(Arrays, MissingFieldsTakeTheirDefaults)
{
    const Solver solver;
    const double cost[] = {1, -1};
    const double upper[] = {KT_INFINITY, 4};
    kt_lp lp{};
    lp.rows = 1;
    lp.columns = 2;
    lp.cost = cost;
    lp.column_upper = upper;
    ASSERT_EQ(kt_load(solver, &lp), KT_OK);
    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    expect_near(solver.get(KT_PRIMAL), {0, 4}, 1e-7);
    EXPECT_EQ(kt_nonzeros(solver), 0);
    EXPECT_EQ(kt_column_name(solver, 0), nullptr);
}

TEST(Arrays, FaultsAreNamedAndLeaveTheOldModel)
{
    const char *const twins[] = {"a", "a"};
    const char *const gap[] = {"a", nullptr};
    const std::pair<const char *, std::function<void(Lp &, Arrays &)>> faults[] = {
        {"value[1] is NaN", [](Lp &, Arrays &a) { a.value[1] = NAN; }},
        {"value[0] is infinite", [](Lp &, Arrays &a) { a.value[0] = inf; }},
        {"cost[1] is NaN", [](Lp &lp, Arrays &) { lp.cost[1] = NAN; }},
        {"row_upper[0] is NaN", [](Lp &lp, Arrays &) { lp.row_upper[0] = NAN; }},
        {"column_lower[0] is 1e+20", [](Lp &lp, Arrays &) { lp.column_lower[0] = 1e20; }},
        {"offset", [](Lp &, Arrays &a) { a.lp.offset = inf; }},
        {"index[2] is 2, out of range", [](Lp &, Arrays &a) { a.index[2] = 2; }},
        {"index[0] is -1, out of range", [](Lp &, Arrays &a) { a.index[0] = -1; }},
        {"repeats row 0 in column 0", [](Lp &, Arrays &a) { a.index[1] = 0; }},
        {"start[0] is 1", [](Lp &, Arrays &a) { a.start[0] = 1; }},
        {"start[2] is less than start[1]", [](Lp &, Arrays &a) { a.start[1] = 5; }},
        {"index or value is NULL", [](Lp &, Arrays &a) { a.lp.value = nullptr; }},
        {"no start", [](Lp &, Arrays &a) { a.lp.start = nullptr; }},
        {"negative", [](Lp &, Arrays &a) { a.lp.rows = -1; }},
        {"together", [](Lp &, Arrays &a) { a.lp.rows = INT32_MAX; }},
        {"row_names[1] repeats 'a'", [&](Lp &, Arrays &a) { a.lp.row_names = twins; }},
        {"column_names[1] is NULL", [&](Lp &, Arrays &a) { a.lp.column_names = gap; }},
    };
    const Solver solver(known().lp);
    for (const auto &[message, spoil] : faults) {
        Lp lp = Lp().column(1).column(1).row(0, {1, 2}, 1).row(0, {3, 4}, 1);
        Arrays arrays(lp);
        spoil(lp, arrays);
        EXPECT_EQ(kt_load(solver, &arrays.lp), KT_ERROR_MODEL) << message;
        EXPECT_CONTAINS(solver.message(), message);
    }
    expect_optimal(known().lp, solver, known().objective);
}

TEST(Options, EveryDefaultIsAValidValue)
{
    const Solver solver;
    int count = 0;
    for (const kt_option_info *option = nullptr; (option = kt_option_at(count)); count++)
        EXPECT_EQ(kt_set_option(solver, option->name, option->default_value), KT_OK);
    EXPECT_GT(count, 0);
    EXPECT_EQ(kt_option_at(-1), nullptr);
}

TEST(Options, BadNamesAndValuesAreRefused)
{
    const Solver solver;
    const char *const refused[][3] = {{"tolerence", "1e-6", "unknown option 'tolerence'"},
                                      {"tolerance", "0", "from 1e-14 to 0.01, not '0'"},
                                      {"tolerance", "nan", "not 'nan'"},
                                      {"time-limit", "-1", "'time_limit' takes a number"},
                                      {"time_limit", "5s", "not '5s'"},
                                      {"threads", "1.5", "whole number"},
                                      {"threads", "", "not ''"},
                                      {"form", "row", "one of auto|rows|columns|augmented"}};
    for (const auto &words : refused) {
        EXPECT_EQ(kt_set_option(solver, words[0], words[1]), KT_ERROR_OPTION);
        EXPECT_CONTAINS(solver.message(), words[2]);
    }
    EXPECT_EQ(kt_set_option_number(solver, "tolerance", NAN), KT_ERROR_OPTION);
    EXPECT_EQ(kt_set_option_number(solver, "time_limit", inf), KT_OK);
}

TEST(Options, TheToleranceBoundsEveryError)
{
    const Solver solver(known().lp);
    double iterations = 0;
    for (const double tolerance : {1e-3, 1e-7, 1e-11}) {
        ASSERT_EQ(kt_set_option_number(solver, "tolerance", tolerance), KT_OK);
        ASSERT_EQ(solver.solve(), KT_OPTIMAL);
        for (const char *error : {"primal_error", "dual_error", "gap_error"})
            EXPECT_LE(solver.statistic(error), tolerance) << error;
        EXPECT_GT(solver.statistic("iterations"), iterations);
        iterations = solver.statistic("iterations");
    }
}

TEST(Results, ComeOnlyWhenTheyExist)
{
    const Solver solver;
    const Lp lp = Lp().column(1).column(1).row(1, {1, 1}, 2);
    const Arrays arrays(lp);
    double values[2];
    EXPECT_EQ(kt_solve(solver), KT_ERROR_UNAVAILABLE);
    ASSERT_EQ(kt_load(solver, &arrays.lp), KT_OK);
    EXPECT_EQ(kt_get_vector(solver, KT_PRIMAL, values, 2), KT_ERROR_UNAVAILABLE);
    EXPECT_EQ(kt_get_statistic(solver, "iterations", values), KT_ERROR_UNAVAILABLE);
    EXPECT_TRUE(std::isnan(kt_get_objective(solver)));

    ASSERT_EQ(solver.solve(), KT_OPTIMAL);
    EXPECT_EQ(kt_get_vector(solver, KT_PRIMAL_RAY, values, 2), KT_ERROR_UNAVAILABLE);
    EXPECT_EQ(kt_get_vector(solver, KT_PRIMAL, values, 1), KT_ERROR_ARGUMENT);
    EXPECT_EQ(kt_get_statistic(solver, "mood", values), KT_ERROR_ARGUMENT);
    EXPECT_TRUE(std::isnan(solver.statistic("ray_error")));

    ASSERT_EQ(kt_load(solver, &arrays.lp), KT_OK);
    EXPECT_EQ(kt_get_status(solver), KT_UNSOLVED);
}

TEST(Results, NullPointersAreErrors)
{
    const Solver solver;
    double value = 0;
    for (kt_solver *handle :
         {static_cast<kt_solver *>(solver), static_cast<kt_solver *>(nullptr)}) {
        EXPECT_EQ(kt_load(handle, nullptr), KT_ERROR_ARGUMENT);
        EXPECT_EQ(kt_read(handle, nullptr), KT_ERROR_ARGUMENT);
        EXPECT_EQ(kt_set_option(handle, "threads", nullptr), KT_ERROR_ARGUMENT);
        EXPECT_EQ(kt_get_vector(handle, KT_PRIMAL, nullptr, 1), KT_ERROR_ARGUMENT);
        EXPECT_EQ(kt_get_statistic(handle, nullptr, &value), KT_ERROR_ARGUMENT);
        EXPECT_EQ(kt_write_json(handle, nullptr), KT_ERROR_ARGUMENT);
        EXPECT_CONTAINS(kt_error_message(handle), "NULL");
    }
    EXPECT_EQ(kt_solve(nullptr), KT_ERROR_ARGUMENT);
    kt_free(nullptr);
}

TEST(Watching, TheLogTellsTheWholeStory)
{
    Solver solver(Lp().column(2).column(300, 0, 5).row(40, {0.5, 10}, inf));
    const Log log(solver);
    solver.solve();
    EXPECT_CONTAINS(log.info, "leaves 0 rows, 0 columns, 0 nonzeros");
    solver.set("presolve", "off").solve();
    for (const char *part : {"1 row, 2 columns, 2 nonzeros", "matrix [5e-01, 1e+01]", "cpu",
                             "entries", "flops", "\n   1 ", "Optimal: objective 160"})
        EXPECT_CONTAINS(log.info, part);
}

TEST(Watching, TheLogLevelKeepsOutAllButWarnings)
{
    Solver solver(known().lp);
    const Log log(solver);
    kt_set_log_level(solver, KT_LOG_WARNING);
    solver.set("gamma", "0.1").solve();
    EXPECT_EQ(log.info, "");
    EXPECT_CONTAINS(log.warnings, "'gamma' has no effect");
    kt_set_log_level(solver, KT_LOG_INFO);
    solver.solve();
    EXPECT_CONTAINS(log.info, "Optimal");
}

TEST(Watching, TheProgressCallbackSeesEachIterateAndCanStop)
{
    const Solver solver(known().lp);
    std::vector<kt_progress> seen;
    const auto stop_at_three = [](void *list, const kt_progress *progress) -> int {
        static_cast<std::vector<kt_progress> *>(list)->push_back(*progress);
        return progress->iteration == 3;
    };
    kt_set_progress_callback(solver, stop_at_three, &seen);
    EXPECT_EQ(solver.solve(), KT_INTERRUPTED);
    ASSERT_EQ(seen.size(), 4);
    EXPECT_LT(seen[3].mu, seen[0].mu);
    EXPECT_EQ(solver.statistic("iterations"), 3);

    kt_set_progress_callback(solver, nullptr, nullptr);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
}

TEST(Stopping, AnInterruptEndsOneSolve)
{
    const Solver solver(known().lp);
    kt_interrupt(solver);
    EXPECT_EQ(solver.solve(), KT_INTERRUPTED);
    EXPECT_EQ(solver.solve(), KT_OPTIMAL);
}

TEST(Stopping, ALimitLeavesTheBestPointAndItsErrors)
{
    Solver solver(known().lp);
    ASSERT_EQ(solver.set("time_limit", "0").solve(), KT_TIME_LIMIT);
    const double at_start = solver.statistic("primal_error") + solver.statistic("gap_error");

    ASSERT_EQ(solver.set("time_limit", "inf").set("iteration_limit", "5").solve(),
              KT_ITERATION_LIMIT);
    EXPECT_EQ(solver.statistic("iterations"), 5);
    const double after_five = solver.statistic("primal_error") + solver.statistic("gap_error");
    EXPECT_GT(after_five, 1e-8);
    EXPECT_LT(after_five, 0.1 * at_start);
    expect_near(solver.get(KT_ROW_ACTIVITY), known().lp.times(solver.get(KT_PRIMAL)), 1e-9);
}

// The limit falls in each phase in turn, wherever this machine's speed puts them.
TEST(Stopping, WhereverItComesThePointIsWhole)
{
    const Lp lp = with_optimum(5, {300, 600}).lp;
    const Solver solver(lp);
    kt_status status = KT_TIME_LIMIT;
    for (int step = 0; status != KT_OPTIMAL; step++) {
        ASSERT_EQ(kt_set_option_number(solver, "time_limit", 1e-6 * std::pow(1.1, step)), KT_OK);
        status = solver.solve();
        ASSERT_TRUE(status == KT_TIME_LIMIT || status == KT_OPTIMAL) << kt_status_name(status);
        expect_near(solver.get(KT_ROW_ACTIVITY), lp.times(solver.get(KT_PRIMAL)), 1e-7);
        ASSERT_TRUE(std::isfinite(solver.statistic("dual_error") + solver.statistic("gap_error")));
    }
}

// The optimum is 0 but its terms are 1e15, so the gap cannot come below their rounding.
TEST(Stopping, WhatCannotBeProvenStalls)
{
    Lp lp = with_optimum(3, {30, 50}).lp;
    lp.offset = 0;
    const Solver solver(lp);
    solver.solve();
    for (double &price : lp.cost) price *= 1e15 / 3;
    lp.offset = -kt_get_objective(solver) * 1e15 / 3;
    Solver hopeless(lp);
    EXPECT_EQ(hopeless.set("tolerance", "1e-14").solve(), KT_STALLED);
    EXPECT_LT(hopeless.statistic("primal_error"), 1e-8);
    EXPECT_LT(hopeless.statistic("iterations"), 300);
}

TEST(Threads, TheirNumberDoesNotChangeABit)
{
    const Lp lp = with_optimum(2, {500, 8000, 2}).lp;
    Solver one(lp);
    Solver three(lp);
    ASSERT_EQ(one.set("threads", "1").solve(), KT_OPTIMAL);
    ASSERT_EQ(three.set("threads", "3").solve(), KT_OPTIMAL);
    EXPECT_EQ(one.get(KT_PRIMAL), three.get(KT_PRIMAL));
    EXPECT_EQ(one.get(KT_ROW_DUAL), three.get(KT_ROW_DUAL));
}

TEST(Threads, TwoSolversAtOnceMatchOneAlone)
{
    const Lp lp = with_optimum(4, {400, 800}).lp;
    const auto solve = [&](Vector *x) {
        Solver solver(lp);
        solver.set("ordering", "metis").solve();
        *x = solver.get(KT_PRIMAL);
    };
    Vector x[3];
    solve(&x[0]);
    std::thread other(solve, &x[1]);
    solve(&x[2]);
    other.join();
    EXPECT_EQ(x[1], x[0]);
    EXPECT_EQ(x[2], x[0]);
}

} // namespace
