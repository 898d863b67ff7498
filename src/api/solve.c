/* kt_solve: from the user's model and options to a checked answer, and its costs. */
#include "api/centre.h"
#include "api/method_options.h"
#include "api/placement.h"
#include "api/search.h"
#include "api/summary.h"
#include "base/memory.h"
#include "model/proof.h"

#include <omp.h>

static kt_error find_answer(kt_solver *solver)
{
    const kt_model *model = &solver->model;
    kt_answer *answer = &solver->answer;
    kt_answer_init(answer, model);
    if (answer->pool.failed) return KT_OUT_OF_MEMORY(&solver->context);
    const kt_plugin *plugin = NULL;
    KT_TRY(kt_check_method_options(solver));
    KT_TRY(kt_choose_plugin(solver, &plugin));
    answer->method = kt_method_of((kt_method_choice)solver->options.method)->name;
    answer->backend = "cpu"; /* unless the method runs, and elsewhere */
    answer->kkt = "ldl";
    answer->crossed_limits = kt_find_crossed(model->column, model->columns) >= 0 ||
                             kt_find_crossed(model->row, model->rows) >= 0;
    if (answer->crossed_limits) {
        kt_answer_conclude(answer, KT_INFEASIBLE);
        return KT_OK;
    }
    if (solver->options.step.mu > 0) return kt_find_centre(solver, &plugin);
    KT_TRY(kt_search(solver, &plugin, KT_FOR_A_PROOF));
    if (answer->status == KT_STALLED) kt_suggest_default_method(solver);
    return KT_OK;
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
    solver->start.is_newer = false;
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
