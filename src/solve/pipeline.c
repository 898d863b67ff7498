/* The pipeline. An attempt presolves and scales, and runs the engine once; the incumbent postsolves
 * and checks each candidate that the engine offers. The recovery table says what is tried next. */
#include "presolve/block_problem.h"
#include "solve/checkpoint.h"
#include "solve/pdhg_start.h"
#include "solve/sifting.h"
#include "solve/summary.h"
#include "solve/vertex.h"
#include "workers/worker.h"

/* ---- The parts of an attempt ---- */

static kt_error presolve_and_scale(const kt_job *job, kt_recovery *recovery,
                                   kt_presolved *presolved)
{
    if (recovery->keeps_problem) {
        *presolved = kt_unload_problem(job->cache);
        kt_note_presolved(recovery, presolved);
        return KT_OK;
    }
    const kt_presolve_settings settings = {recovery->changes & KT_PRESOLVE_CHANGES,
                                           job->options->tolerance, kt_may_fold(recovery)};
    if (settings.changes != job->cache->presolved.changes) kt_drop_problem(job->cache);
    kt_discard_numbers(&job->cache->backend);
    kt_enter_phase(job->context, KT_PHASE_PRESOLVE);
    KT_TRY(job->model->block ? kt_scale_block(presolved, job->model, settings.changes, job->context)
                             : kt_presolve_model(presolved, job->model, settings, job->context));
    if (kt_must_stop(job->context)) return KT_OK;
    kt_record_presolved(job, presolved);
    kt_note_presolved(recovery, presolved);
    return KT_OK;
}

/* Unless the rows contradict each other only slightly, they give a Farkas ray. */
static kt_error offer_conflict(kt_incumbent *incumbent, const kt_presolved *presolved)
{
    incumbent->presolved = presolved;
    const kt_candidate ray = {KT_FARKAS_RAY, presolved->conflict, .tau = 1};
    if (ray.point && kt_accepts(incumbent, ray))
        KT_SAY(incumbent->job->context, "Presolve  finds bounds that contradict each other");
    return KT_OK;
}

static kt_error select_and_load(kt_job attempt, kt_recovery *recovery, kt_plan *plan)
{
    kt_options *options = &recovery->options;
    kt_method_choice method = attempt.engine ? (kt_method_choice)options->method : KT_METHOD_AUTO;
    KT_TRY(kt_select(&recovery->selection, &attempt, plan, &method));
    if (kt_must_stop(attempt.context)) return KT_OK;
    options->method = (int)method;
    attempt.engine = kt_engine_for(&attempt, options);
    attempt.device.plugin = recovery->selection.plugin;
    /* MUMPS has nothing to give an engine with no factor. */
    if (method == KT_METHOD_PDHG) attempt.device.mumps = NULL;
    return kt_load_engine(&attempt, plan);
}

static kt_error set_up_engine(const kt_job *job, kt_recovery *recovery, kt_presolved *presolved)
{
    kt_job attempt = *job;
    attempt.options = &recovery->options;
    if (recovery->changes & KT_ON_CPU) attempt.device = (kt_device){0};
    attempt.engine = kt_selects_method(recovery) ? NULL : kt_engine_for(job, attempt.options);
    KT_TRY(kt_load_problem(&attempt, presolved));
    do {
        kt_plan plan = {0};
        const kt_error error = select_and_load(attempt, recovery, &plan);
        kt_plan_free(&plan);
        KT_TRY(error);
    } while (kt_review_selection(&recovery->selection, &attempt));
    return KT_OK;
}

static kt_run run_for(const kt_job *job, const kt_recovery *recovery)
{
    const kt_presolved *presolved = recovery->incumbent->presolved = &job->cache->presolved;
    const unsigned changes = recovery->changes;
    return (kt_run){.options = &recovery->options,
                    .goal = recovery->goal,
                    .start = changes & KT_WARM ? kt_crush_start(presolved, recovery->start) : NULL,
                    .start_is_by_pdhg = recovery->selection.trials > 0,
                    .follows_stall = recovery->has_stalled,
                    .has_successor =
                        recovery->goal == KT_GOAL_OPTIMUM && kt_simplex_may_follow(recovery),
                    .rival_work = recovery->selection.rival_work,
                    .checker = {kt_accepts, recovery->incumbent},
                    .statistics = job->statistics};
}

/* After a stop, PDHG's point is better than the blend that the engine would make of it. */
static kt_error find_start(const kt_job *job, kt_recovery *recovery, kt_run *run)
{
    KT_TRY(kt_attach_checkpoint(recovery, run));
    KT_TRY(kt_start_by_pdhg(job, run));
    if (run->start) recovery->changes |= KT_WARM;
    if (run->start_is_by_pdhg && run->start && kt_must_stop(job->context))
        kt_keep_if_better(recovery->incumbent, (kt_candidate){.point = run->start, .tau = 1});
    return KT_OK;
}

static kt_error run_simplex(const kt_job *job, kt_recovery *recovery, const kt_presolved *presolved)
{
    kt_solution *solution = recovery->incumbent->solution;
    const bool has_rival = job->options->method != KT_METHOD_SIMPLEX;
    const kt_simplex_start start = {presolved, recovery->changes & KT_WARM ? recovery->start : NULL,
                                    has_rival};
    recovery->options.method = KT_METHOD_SIMPLEX;
    if (!presolved) KT_SAY(job->context, "Method    simplex: it goes on from a basis");
    const kt_error error = kt_run_simplex(job, recovery->incumbent, start, &recovery->limit);
    if (error && !(recovery->changes & KT_BY_SIMPLEX)) return error;
    if (error) /* The next step may need less memory. */
        kt_log(job->context, KT_LOG_WARNING, "the simplex cannot take over: %s",
               job->context->message);
    recovery->has_run = true;
    if (recovery->limit && solution->basis && job->statistics->simplex_iterations > 0)
        kt_save_between_runs(recovery);
    if (recovery->changes & KT_BY_SIMPLEX && !kt_is_certified(recovery->incumbent)) return KT_OK;
    solution->method = kt_method_name(KT_METHOD_SIMPLEX);
    solution->backend = "cpu";
    solution->kkt = "none";
    return KT_OK;
}

/* Returns whether that ends the attempt. */
static bool sift(const kt_job *job, kt_recovery *recovery)
{
    recovery->may_sift = false;
    kt_run run = {0};
    recovery->has_run = kt_attach_to_sifting(recovery, &run) == KT_OK &&
                        kt_sift(job, recovery->incumbent, &run, recovery->handed_point);
    return recovery->has_run || kt_must_stop(job->context);
}

/* If this finds no basis, the interior optimum stands. */
static void cross_over(const kt_job *job, kt_recovery *recovery)
{
    kt_presolved presolved = {0};
    kt_status stop = KT_UNSOLVED;
    kt_prepare_crossover(recovery);
    kt_error error = presolve_and_scale(job, recovery, &presolved);
    if (!error && !kt_must_stop(job->context))
        error = kt_run_simplex(job, recovery->incumbent,
                               (kt_simplex_start){&presolved, recovery->start, false}, &stop);
    kt_presolved_free(&presolved);
    recovery->limit = stop ? stop : kt_stop_reason(job->context);
    if (recovery->incumbent->status != KT_OPTIMAL || recovery->incumbent->solution->is_vertex)
        return;
    kt_log(job->context, KT_LOG_WARNING, "the optimum is certified, but has no basis: %s",
           error             ? job->context->message
           : recovery->limit ? "crossover was stopped first"
                             : "the simplex stalled, or its vertex fails the check");
}

/* ---- The pipeline ---- */

static kt_error run_attempt(const kt_job *job, kt_recovery *recovery, kt_presolved *presolved)
{
    if (recovery->changes & KT_FROM_BASIS) return run_simplex(job, recovery, NULL);
    if (recovery->may_sift && sift(job, recovery)) return KT_OK;
    KT_TRY(presolve_and_scale(job, recovery, presolved));
    if (kt_must_stop(job->context)) return KT_OK;
    if (presolved->has_conflict) return offer_conflict(recovery->incumbent, presolved);
    if (kt_takes_simplex(recovery, presolved)) return run_simplex(job, recovery, presolved);

    KT_TRY(kt_agree(kt_holders_of(job->model), set_up_engine(job, recovery, presolved)));
    if (!job->cache->ops) return KT_OK; /* The solve stopped before an engine was chosen. */
    kt_run run = run_for(job, recovery);
    kt_run_result result = {.method = recovery->incumbent->solution->method};
    const bool is_set_up = !kt_must_stop(job->context);
    if (is_set_up) job->statistics->predicted_iteration_seconds = kt_predict_iteration(job);
    if (is_set_up) KT_TRY(find_start(job, recovery, &run));
    if (is_set_up && job->device.worker)
        kt_leave_entries_to_workers(job->device.worker, &job->cache->presolved);
    const kt_error error =
        is_set_up ? job->cache->ops->run(job->cache->engine, &run, &result) : KT_OK;
    if (error || result.stop == KT_STALLED) kt_note_gpu_point(recovery, result.best);
    KT_TRY(error);

    kt_record_run(job, &result, recovery->incumbent->solution);
    if (result.best.point) kt_keep_if_better(recovery->incumbent, result.best);
    kt_note_run(recovery, &result);
    /* PETSc has taken over some of the problem's entries, so that serves no other attempt. */
    return is_set_up && !job->device.petsc ? kt_rest_backend(&job->cache->backend) : KT_OK;
}

kt_error kt_run_job(const kt_job *job, kt_solution *solution)
{
    kt_pool pool = {0};
    kt_incumbent incumbent = kt_incumbent_new(&pool, job, solution);
    kt_recovery recovery = kt_recovery_new(&pool, job, &incumbent);
    recovery.may_sift = kt_suits_sifting(job);
    const kt_incumbent *outer = job->context->incumbent;
    job->context->incumbent = &incumbent;
    const unsigned first_changes = recovery.changes & KT_PRESOLVE_CHANGES;
    recovery.error = pool.failed ? KT_OUT_OF_MEMORY(job->context) : kt_resume_job(&recovery);
    for (bool goes_on = !recovery.error && !kt_is_certified(&incumbent); goes_on;) {
        kt_presolved presolved = {0};
        recovery.error =
            kt_agree(kt_holders_of(job->model), run_attempt(job, &recovery, &presolved));
        kt_presolved_free(&presolved);
        if (recovery.error || !job->cache->backend.is_resting) kt_drop_problem(job->cache);
        const bool has_ended_run = recovery.has_run && !recovery.error;
        goes_on = kt_next_attempt(&recovery);
        if (goes_on && has_ended_run) kt_save_between_runs(&recovery);
    }
    if (!recovery.error) kt_save_certificate(&recovery);
    if (!recovery.error && kt_wants_vertex(job->options) && kt_is_certified(&incumbent) &&
        incumbent.status == KT_OPTIMAL && !solution->is_vertex)
        cross_over(job, &recovery);
    /* What only a retry needed is of no use to the next solve. */
    if (job->cache->presolved.changes != first_changes || recovery.changes & KT_AUGMENTED)
        kt_drop_problem(job->cache);
    if (!recovery.error && recovery.limit) kt_keep_resumed_point(&recovery);
    if (!recovery.error) kt_conclude(&incumbent, recovery.limit ? recovery.limit : KT_STALLED);
    if (solution->status == KT_STALLED) kt_explain_stall(&recovery, solution);
    job->context->incumbent = outer;
    kt_pool_free(&pool);
    return recovery.error;
}
