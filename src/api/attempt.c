#include "api/attempt.h"

#include "api/placement.h"
#include "base/memory.h"
#include "ipm/ipm.h"

/* The scaled residuals guard against a small cost that is overlooked. Where the model keeps its own
 * units they cannot, so the judge allows this share of what it otherwise would. */
static const double UNSCALED_COST_SHARE = 1e-5;

static kt_judge_state new_judge(kt_pool *pool, kt_solver *solver, const kt_reduction *reduction,
                                kt_clues *clues)
{
    kt_prover prover = kt_prover_new(pool, &solver->model);
    if (reduction->view.trusts_units) prover.cost_unit *= UNSCALED_COST_SHARE;
    return (kt_judge_state){.reduction = reduction,
                            .prover = prover,
                            .balancer = kt_balancer_new(pool, &solver->model),
                            .tolerance = solver->options.tolerance,
                            .answer = &solver->answer,
                            .clues = clues,
                            .context = &solver->context};
}

static kt_ipm_settings ipm_settings(const kt_solver *solver, kt_judge_state *judge, bool on_device)
{
    const kt_options *options = &solver->options;
    const kt_kkt_settings kkt = {.form = (kt_form)options->form,
                                 .ordering = (kt_ordering)options->ordering,
                                 .memory_limit = options->memory_limit,
                                 .machine_memory = on_device ? INFINITY : kt_machine_memory()};
    return (kt_ipm_settings){.tolerance = options->tolerance,
                             .first_iteration = (int)solver->answer.statistics.iterations,
                             .iteration_limit = options->iteration_limit,
                             .correctors = options->correctors,
                             .has_fallback = judge->reduction->is_presolved ||
                                             !judge->reduction->view.keeps_dust,
                             .forgives_doubt = !judge->clues->has_lead,
                             .seeks_point = judge->reduction->view.ignores_costs,
                             .kkt = kkt,
                             .judge = {kt_hear_claim, judge},
                             .progress = solver->progress,
                             .progress_data = solver->progress_data};
}

static void record(kt_answer *answer, kt_backend backend, const kt_ipm_outcome *outcome)
{
    const kt_kkt *kkt = backend.kkt;
    answer->backend = backend.executor->name;
    answer->kkt = kkt->name;
    kt_statistics *statistics = &answer->statistics;
    statistics->factor_entries = kkt->summary.entries;
    statistics->factor_flops = kkt->summary.flops;
    statistics->factor_memory = kkt->summary.bytes;
    statistics->factorizations += (double)kkt->factorizations;
    statistics->all_factor_flops += (double)kkt->factorizations * kkt->summary.flops;
    statistics->repaired_pivots += (double)kkt->repaired_pivots;
    statistics->refinement_steps += (double)outcome->refinement_steps;
    statistics->corrector_steps += (double)outcome->corrector_steps;
    kt_answer_conclude(answer, outcome->status);
}

static void note_suspicions(kt_clues *clues, const kt_view *view, const kt_ipm_outcome *outcome)
{
    /* Fixing columns can make any model infeasible, and dropping limits can make it unbounded. */
    const bool infeasible = outcome->saw_dual_ray && !view->fixes_dear_columns;
    const bool unbounded = outcome->saw_primal_ray && !view->drops_huge_limits;
    clues->suspects_infeasible |= infeasible;
    clues->suspects_unbounded |= unbounded;
    clues->rests_on_dust |= !view->keeps_dust && (infeasible || unbounded);
}

static kt_error run_method(kt_solver *solver, const kt_reduction *reduction, kt_clues *clues,
                           kt_backend backend, bool on_device, bool *blames_presolve)
{
    kt_context *context = &solver->context;
    kt_log(context, KT_LOG_INFO, "Back end  %s, KKT solver %s, %d thread%s", backend.executor->name,
           backend.kkt->name, context->threads, context->threads == 1 ? "" : "s");
    kt_pool pool = {0};
    kt_judge_state judge = new_judge(&pool, solver, reduction, clues);
    const kt_ipm_settings settings = ipm_settings(solver, &judge, on_device);
    kt_ipm_outcome outcome = {.iterations = settings.first_iteration};
    const kt_error error =
        pool.failed ? KT_OUT_OF_MEMORY(context)
                    : kt_ipm_solve(&reduction->problem, backend, &settings, context, &outcome);
    solver->answer.statistics.iterations = outcome.iterations; /* even those that were lost */
    *blames_presolve = reduction->is_presolved && outcome.was_disbelieved;
    note_suspicions(clues, &reduction->view, &outcome);
    if (error == KT_OK) record(&solver->answer, backend, &outcome);
    kt_pool_free(&pool);
    return error;
}

kt_error kt_attempt(kt_solver *solver, const kt_reduction *reduction, kt_clues *clues,
                    const kt_plugin *plugin, bool *blames_presolve)
{
    const kt_problem *problem = &reduction->problem;
    kt_enter_phase(&solver->context, KT_PHASE_ANALYSIS);
    kt_backend backend = {0};
    kt_error error =
        plugin ? plugin->open(&backend, problem, kt_device_settings_of(solver), &solver->context)
               : kt_open_cpu_backend(&backend, problem, &solver->context);
    if (error == KT_OK)
        error = run_method(solver, reduction, clues, backend, plugin != NULL, blames_presolve);
    kt_close_backend(&backend);
    return error;
}

kt_error kt_attempt_conflict(kt_solver *solver, const kt_reduction *reduction, kt_clues *clues)
{
    if (!reduction->conflict) return KT_OK;
    kt_pool pool = {0};
    kt_judge_state judge = new_judge(&pool, solver, reduction, clues);
    const kt_error error = pool.failed ? KT_OUT_OF_MEMORY(&solver->context) : KT_OK;
    if (error == KT_OK &&
        kt_hear_claim(&judge, KT_CLAIM_DUAL_RAY, reduction->conflict, 1) == KT_ACCEPTED) {
        kt_log(&solver->context, KT_LOG_INFO, "Presolve  finds limits that contradict each other");
        kt_answer_conclude(&solver->answer, KT_INFEASIBLE);
    }
    kt_pool_free(&pool);
    return error;
}

kt_error kt_attempt_nothing(kt_solver *solver)
{
    const kt_model *model = &solver->model;
    kt_answer *answer = &solver->answer;
    kt_enter_phase(&solver->context, KT_PHASE_PROOF);
    for (kt_index j = 0; j < model->columns; j++)
        answer->vector[KT_PRIMAL][j] =
            fmin(fmax(0, model->column.lower[j]), model->column.upper[j]);
    kt_pool pool = {0};
    const kt_prover prover = kt_prover_new(&pool, model);
    const kt_error error = pool.failed ? KT_OUT_OF_MEMORY(&solver->context) : KT_OK;
    if (error == KT_OK) {
        (void)kt_prove_feasible(&prover, answer);
        (void)kt_prove_optimal(&prover, answer);
        kt_answer_conclude(answer, kt_stop_reason(&solver->context));
    }
    kt_pool_free(&pool);
    return error;
}
