/* One solve, from the user's model to a checked answer, with what it falls back on. */
#include "api/solver.h"

#include "api/attempt.h"
#include "api/course.h"
#include "api/placement.h"
#include "api/stall.h"
#include "api/summary.h"
#include "base/memory.h"
#include "model/proof.h"

#include <omp.h>

/* A stall counts as the device's failure: its solvers cannot mend a pivot as the CPU's does. */
static kt_error solve_with_fallback(kt_solver *solver, const kt_reduction *reduction,
                                    kt_clues *clues, const kt_plugin **plugin)
{
    bool blames_presolve = false;
    const kt_error error = kt_attempt(solver, reduction, clues, *plugin, &blames_presolve);
    if (!*plugin || solver->options.backend != KT_BACKEND_AUTO) return error;
    if (error == KT_OK && (solver->answer.status != KT_STALLED || blames_presolve)) return KT_OK;
    if (error == KT_OK) kt_set_message(&solver->context, "the GPU's iteration stalled");
    solver->answer.status = KT_UNSOLVED;
    kt_warn_of_fallback(&solver->context);
    *plugin = NULL;
    return kt_attempt(solver, reduction, clues, NULL, &blames_presolve);
}

static void record_size(kt_statistics *statistics, const kt_problem *problem)
{
    statistics->presolved_rows = problem->nodes - problem->columns;
    statistics->presolved_columns = problem->columns;
    statistics->presolved_nonzeros = (double)kt_sparse_entries(&problem->coupling) / 2;
}

/* Leaves the answer unsolved if presolve has found a conflict that proves nothing. */
static kt_error solve_reduced(kt_solver *solver, const kt_reduction *reduction, kt_clues *clues,
                              bool presolve, const kt_plugin **plugin)
{
    kt_answer *answer = &solver->answer;
    record_size(&answer->statistics, &reduction->problem);
    if (reduction->has_conflict) return kt_attempt_conflict(solver, reduction, clues);
    if (presolve) kt_log_presolved(&solver->context, &answer->statistics);
    return solve_with_fallback(solver, reduction, clues, plugin);
}

/* Leaves the answer unsolved if the approach has nothing new to offer. */
static kt_error reduce_and_solve(kt_solver *solver, kt_course *course, const kt_plugin **plugin)
{
    kt_enter_phase(&solver->context, KT_PHASE_PRESOLVE);
    const kt_reduction_settings settings = kt_course_settings(course);
    kt_reduction reduction;
    kt_error error = kt_reduce_model(&reduction, &solver->model, settings, &solver->context);
    if (error == KT_OK && kt_must_stop(&solver->context))
        error = kt_attempt_nothing(solver);
    else if (error == KT_OK && kt_course_takes(course, &reduction, &solver->context))
        error = solve_reduced(solver, &reduction, &course->clues, settings.presolve, plugin);
    kt_reduction_free(&reduction);
    return error;
}

static double worst_error(const kt_answer *answer)
{
    return fmax(fmax(answer->errors.primal, answer->errors.dual), answer->errors.gap);
}

/* Solves into a new answer, and hands over the one before. */
static kt_error solve_anew(kt_solver *solver, kt_course *course, const kt_plugin **plugin,
                           kt_answer *first)
{
    kt_answer *second = &solver->answer;
    *first = *second;
    kt_answer_init(second, &solver->model);
    second->method = first->method;
    second->backend = first->backend;
    second->kkt = first->kkt;
    second->statistics = first->statistics;
    return second->pool.failed ? KT_OUT_OF_MEMORY(&solver->context)
                               : reduce_and_solve(solver, course, plugin);
}

/* The work that was done since still counts. */
static void go_back_to(kt_answer *first, kt_answer *second)
{
    first->statistics = second->statistics;
    const kt_answer dropped = *second;
    *second = *first;
    *first = dropped;
}

/* After a second solve that proved nothing either, or had no room to start. */
static void keep_better_point(kt_solver *solver, kt_answer *first, kt_error error)
{
    kt_answer *second = &solver->answer;
    const bool has_point = error == KT_OK && second->status != KT_UNSOLVED;
    if (has_point && worst_error(second) <= worst_error(first)) return;
    if (has_point) first->status = second->status;
    if (error != KT_OK) kt_log(&solver->context, KT_LOG_WARNING, "%s", solver->context.message);
    go_back_to(first, second);
}

static kt_error solve_again(kt_solver *solver, kt_course *course, const kt_plugin **plugin)
{
    kt_answer first;
    kt_error error = solve_anew(solver, course, plugin, &first);
    if (first.status == KT_STALLED && !kt_status_is_proven(solver->answer.status) &&
        (error == KT_OK || error == KT_ERROR_MEMORY)) {
        keep_better_point(solver, &first, error);
        if (error != KT_OK) kt_course_abandon(course);
        error = KT_OK;
    }
    kt_answer_free(&first);
    return error;
}

static kt_error solve_until_done(kt_solver *solver, kt_course *course, const kt_plugin **plugin)
{
    while (kt_course_advance(course, &solver->answer)) KT_TRY(solve_again(solver, course, plugin));
    return KT_OK;
}

/* The first answer stands unless the model is infeasible, or looks it, or a limit ends the test. */
static kt_error check_feasibility(kt_solver *solver, kt_course *course, const kt_plugin **plugin)
{
    kt_answer first;
    kt_error error = solve_anew(solver, course, plugin, &first);
    if (error == KT_OK) error = solve_until_done(solver, course, plugin);
    const kt_status found = solver->answer.status;
    if (found == KT_OPTIMAL || (found == KT_STALLED && !course->clues.suspects_infeasible)) {
        go_back_to(&first, &solver->answer);
    } else if (found != KT_INFEASIBLE && first.status == KT_OPTIMAL) {
        first.status = found;
        go_back_to(&first, &solver->answer);
    }
    kt_answer_free(&first);
    return error;
}

static kt_error follow_course(kt_solver *solver, const kt_plugin **plugin)
{
    const kt_answer *answer = &solver->answer;
    kt_pool pool = {0};
    kt_course course = kt_course_new(&pool, &solver->model, &solver->options);
    kt_error error = pool.failed ? KT_OUT_OF_MEMORY(&solver->context)
                                 : reduce_and_solve(solver, &course, plugin);
    if (error == KT_OK) error = solve_until_done(solver, &course, plugin);
    if (error == KT_OK && kt_course_turns_to_check(&course, answer->status))
        error = check_feasibility(solver, &course, plugin);
    if (error == KT_OK && answer->status == KT_STALLED)
        kt_explain_stall(&solver->context, answer, &course.clues, course.tolerance);
    kt_pool_free(&pool);
    return error;
}

static kt_error find_answer(kt_solver *solver)
{
    const kt_model *model = &solver->model;
    kt_answer *answer = &solver->answer;
    kt_answer_init(answer, model);
    if (answer->pool.failed) return KT_OUT_OF_MEMORY(&solver->context);
    const kt_plugin *plugin = NULL;
    KT_TRY(kt_choose_plugin(solver, &plugin));
    answer->method = "hsd";
    answer->backend = "cpu"; /* unless the method runs, and elsewhere */
    answer->kkt = "ldl";
    answer->crossed_limits = kt_find_crossed(model->column, model->columns) >= 0 ||
                             kt_find_crossed(model->row, model->rows) >= 0;
    if (answer->crossed_limits) {
        kt_answer_conclude(answer, KT_INFEASIBLE);
        return KT_OK;
    }
    return follow_course(solver, &plugin);
}

static void record_costs(kt_statistics *statistics, kt_context *context)
{
    kt_enter_phase(context, KT_PHASE_PRESOLVE); /* which ends the last */
    memcpy(statistics->phase_seconds, context->phase_seconds, sizeof context->phase_seconds);
    statistics->threads = context->threads;
    statistics->peak_memory = kt_peak_memory();
    statistics->seconds = context->phase_began - context->started;
}

kt_error kt_solve(kt_solver *solver)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    kt_context *context = &solver->context;
    KT_TRY(kt_require_model(solver));
    kt_answer *answer = &solver->answer;
    kt_answer_free(answer);
    kt_start_clock(context, solver->options.time_limit);
    context->threads = solver->options.threads ? solver->options.threads : omp_get_max_threads();
    kt_log_model(context, &solver->model);

    const kt_error error = find_answer(solver);
    kt_set_interrupted(context, false);
    if (error != KT_OK) {
        kt_answer_free(answer);
        return error;
    }
    record_costs(&answer->statistics, context);
    kt_log_verdict(context, &solver->model, answer, solver->options.tolerance);
    return KT_OK;
}
