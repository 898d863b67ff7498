/* One solve, from the user's model to a checked answer. */
#include "api/solver.h"

#include "api/judge.h"
#include "api/placement.h"
#include "api/summary.h"
#include "ipm/ipm.h"

#include <omp.h>

static kt_ipm_settings ipm_settings(const kt_solver *solver, kt_judge_state *judge)
{
    const kt_options *options = &solver->options;
    return (kt_ipm_settings){.tolerance = options->tolerance,
                             .first_iteration = (int)solver->answer.statistics.iterations,
                             .iteration_limit = options->iteration_limit,
                             .kkt = {(kt_form)options->form, (kt_ordering)options->ordering},
                             .judge = {kt_hear_claim, judge},
                             .progress = solver->progress,
                             .progress_data = solver->progress_data};
}

static void record(kt_answer *answer, kt_backend backend, const kt_ipm_outcome *outcome)
{
    answer->backend = backend.executor->name;
    answer->kkt = backend.kkt->name;
    kt_statistics *statistics = &answer->statistics;
    statistics->refinement_steps = (double)outcome->refinement_steps;
    statistics->factor_entries = backend.kkt->summary.entries;
    statistics->factor_flops = backend.kkt->summary.flops;
    statistics->repaired_pivots = (double)backend.kkt->repaired_pivots;
    kt_answer_conclude(answer, outcome->status);
}

static kt_error run_method(kt_solver *solver, const kt_reduction *reduction, kt_backend backend)
{
    kt_context *context = &solver->context;
    kt_log(context, KT_LOG_INFO, "Back end  %s, KKT solver %s, %d thread%s", backend.executor->name,
           backend.kkt->name, context->threads, context->threads == 1 ? "" : "s");
    kt_pool pool = {0};
    kt_judge_state judge = {.reduction = reduction,
                            .prover = kt_prover_new(&pool, &solver->model),
                            .tolerance = solver->options.tolerance,
                            .answer = &solver->answer};
    const kt_ipm_settings settings = ipm_settings(solver, &judge);
    kt_ipm_outcome outcome = {.iterations = settings.first_iteration};
    const kt_error error =
        pool.failed ? KT_OUT_OF_MEMORY(context)
                    : kt_ipm_solve(&reduction->problem, backend, &settings, context, &outcome);
    solver->answer.statistics.iterations = outcome.iterations; /* even those that were lost */
    if (error == KT_OK) record(&solver->answer, backend, &outcome);
    kt_pool_free(&pool);
    return error;
}

/* On the CPU if there is no plug-in. */
static kt_error run_on(kt_solver *solver, const kt_reduction *reduction, const kt_plugin *plugin)
{
    const kt_problem *problem = &reduction->problem;
    kt_backend backend = {0};
    kt_error error =
        plugin ? plugin->open(&backend, problem, kt_device_settings_of(solver), &solver->context)
               : kt_open_cpu_backend(&backend, problem, &solver->context);
    if (error == KT_OK) error = run_method(solver, reduction, backend);
    kt_close_backend(&backend);
    return error;
}

/* A stall counts as the device's failure: its solvers cannot mend a pivot as the CPU's does. */
static kt_error run_with_fallback(kt_solver *solver, const kt_reduction *reduction,
                                  const kt_plugin *plugin)
{
    const kt_error error = run_on(solver, reduction, plugin);
    if (!plugin || solver->options.backend != KT_BACKEND_AUTO) return error;
    if (error == KT_OK && solver->answer.status != KT_STALLED) return KT_OK;
    if (error == KT_OK) kt_set_message(&solver->context, "the GPU's iteration stalled");
    solver->answer.status = KT_UNSOLVED;
    kt_warn_of_fallback(&solver->context);
    return run_on(solver, reduction, NULL);
}

static kt_error reduce_and_solve(kt_solver *solver, const kt_plugin *plugin)
{
    kt_reduction reduction;
    kt_error error = kt_reduce_model(&reduction, &solver->model, &solver->context);
    if (error == KT_OK) error = run_with_fallback(solver, &reduction, plugin);
    kt_reduction_free(&reduction);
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
    answer->crossed_limits = kt_find_crossed(model->column, model->columns) >= 0 ||
                             kt_find_crossed(model->row, model->rows) >= 0;
    if (!answer->crossed_limits) return reduce_and_solve(solver, plugin);
    answer->backend = "cpu";
    answer->kkt = "ldl";
    kt_answer_conclude(answer, KT_INFEASIBLE);
    return KT_OK;
}

kt_error kt_solve(kt_solver *solver)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    kt_context *context = &solver->context;
    if (!solver->has_model)
        return KT_FAIL(context, KT_ERROR_UNAVAILABLE, "there is no model: call kt_load or kt_read");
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
    answer->statistics.threads = context->threads;
    answer->statistics.seconds = kt_elapsed(context);
    kt_log_verdict(context, &solver->model, answer, solver->options.tolerance);
    return KT_OK;
}
