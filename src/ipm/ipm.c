/* The iteration, and the engine's calls around it. */
#include "ipm/ipm.h"

#include "ipm/partition.h"
#include "ipm/report.h"
#include "ipm/resume.h"
#include "ipm/start.h"

#include <limits.h>

/* A run may take this many iterations, unless the user sets a limit or the method has a theorem. */
static const double USUAL_ITERATION_LIMIT = 1000;

/* A method with a theorem gets the iterations that take mu to this share of its start, far beyond
 * any that double precision can use, so that a run that rounding defeats ends as a stall. */
static const double LAST_SHARE_OF_MU = 1e-70;

/* Its steps may be tiny. The termination check counts on iterations that get somewhere, so it sees
 * such a method only when mu has fallen to this share, or should have. */
static const double SHARE_BETWEEN_CHECKS = 0.5;

/* No theorem holds for a direction whose residual is of mu's own size. Its step then counts as at
 * least this long. */
static const double MODEST_STEP = 0.05;

/* ---- The iteration ---- */

static bool is_due_for_check(const kt_ipm *ipm, kt_since_last_check *since)
{
    if (!ipm->method->rate) return true;
    const double mu = ipm->embedding.measures.mu;
    const double alpha = fmax(ipm->step.alpha, ipm->newton.error < 1 ? 0 : MODEST_STEP);
    since->expected_share *= fmin(1 - alpha * (1 - ipm->step.sigma),
                                  ipm->method->rate(&ipm->settings, ipm->embedding.pairs));
    const bool can_wait = !kt_limit_reached(ipm) && since->expected_share > SHARE_BETWEEN_CHECKS &&
                          mu > SHARE_BETWEEN_CHECKS * since->mu;
    if (!can_wait) *since = (kt_since_last_check){mu, 1};
    return !can_wait;
}

/* Ends at an accepted candidate, a stall or a limit. */
static kt_error iterate(kt_ipm *ipm)
{
    kt_statistics *statistics = ipm->run->statistics;
    for (;;) {
        KT_TRY(kt_mark_iterate(ipm));
        KT_TRY(kt_embedding_measure(&ipm->embedding));
        const bool is_due = is_due_for_check(ipm, &ipm->since);
        kt_report_iterate(ipm, is_due);
        if (is_due) KT_TRY(kt_check_termination(&ipm->termination));
        if (kt_has_terminated(&ipm->termination) || kt_limit_reached(ipm)) return KT_OK;
        KT_TRY(kt_newton_factor(&ipm->newton));
        if (kt_limit_reached(ipm)) return KT_OK; /* The factorization may have been cut short. */
        KT_TRY(ipm->method->step(&ipm->newton, &ipm->settings, &ipm->step));
        statistics->corrector_steps += ipm->step.correctors;
        if (!ipm->newton.has_stepped) return KT_OK; /* So may its solves. */
        statistics->iterations++;
    }
}

/* ---- A run ---- */

/* Nothing of an earlier run may steer this one. */
static kt_error begin_run(kt_ipm *ipm, const kt_run *run)
{
    const kt_options *options = run->options;
    kt_kkt *kkt = ipm->newton.system.kkt;
    kkt->state = KT_FACTOR_SOUND;
    kkt->shift = ipm->newton.error = 0;
    ipm->newton.system.refinement_steps = 0;
    ipm->newton.system.ignores_inertia = false;
    ipm->run = run;
    ipm->method = kt_method_for(options, run->goal);
    ipm->embedding.fixes_tau = ipm->method->fixes_tau;
    ipm->step = (kt_step){0};
    ipm->since = (kt_since_last_check){INFINITY, 1};
    ipm->settings = options->step;
    ipm->settings.mu = options->step.mu / fabs(ipm->problem->objective_scale);
    if (options->step.correctors == KT_AUTO_CORRECTORS)
        ipm->settings.correctors = kt_correctors_that_pay(&kkt->summary, ipm->problem);
    /* A long last step would leap over the range of mu in which the partition shows. */
    if (run->goal == KT_GOAL_PARTITION && options->step.step_factor == KT_AUTO_STEP_FACTOR)
        ipm->settings.step_factor = KT_USUAL_STEP_FACTOR;
    ipm->iteration_limit = options->iteration_limit != KT_AUTO_ITERATION_LIMIT
                               ? options->iteration_limit
                               : run->statistics->iterations + USUAL_ITERATION_LIMIT;
    kt_begin_termination(&ipm->termination, run, ipm->settings.mu);
    KT_TRY(kt_embedding_load(&ipm->embedding, ipm->problem));
    kt_enter_phase(ipm->context, KT_PHASE_VECTOR);
    kt_log_progress_heading(ipm->context);
    return KT_OK;
}

/* A theorem speaks of the number of pairs, which the start has counted. */
static kt_error apply_theorem(kt_ipm *ipm)
{
    const double pairs = ipm->embedding.pairs;
    if (!ipm->method->rate) return KT_OK;
    if (ipm->run->options->iteration_limit == KT_AUTO_ITERATION_LIMIT)
        ipm->iteration_limit = fmin(
            INT_MAX, ipm->run->statistics->iterations +
                         kt_iteration_bound(ipm->method, &ipm->settings, pairs, LAST_SHARE_OF_MU));
    return ipm->problem->variables ? ipm->method->check(&ipm->settings, pairs, ipm->context)
                                   : KT_OK;
}

static kt_error run_to_end(kt_ipm *ipm, const kt_run *run, kt_run_result *result)
{
    const kt_termination *termination = &ipm->termination;
    KT_TRY(begin_run(ipm, run));
    result->method = kt_method_name(ipm->method->name);
    KT_TRY(run->resume ? kt_resume_ipm(ipm) : kt_start_ipm(ipm));
    KT_TRY(apply_theorem(ipm));
    KT_TRY(iterate(ipm));
    if (kt_limit_reached(ipm)) KT_TRY(kt_save_iterate(ipm));
    if (run->goal == KT_GOAL_PARTITION && termination->has_optimum)
        KT_TRY(kt_sharpen_partition(ipm));
    run->statistics->refinement_steps += (double)ipm->newton.system.refinement_steps;
    if (termination->is_accepted) return KT_OK;
    result->stop = termination->has_stalled ? KT_STALLED : kt_limit_reached(ipm);
    return kt_describe_stall(termination, result);
}

static kt_error run_engine(kt_engine *engine, const kt_run *run, kt_run_result *result)
{
    kt_ipm *ipm = (kt_ipm *)engine;
    const kt_error error = run_to_end(ipm, run, result);
    if (error) result->best = ipm->termination.backup.best;
    return error;
}

/* A KKT solver may fit itself into the memory that the vectors leave, so it comes last. */
static kt_error set_up(kt_engine **engine, kt_backend *backend, const kt_options *options,
                       kt_pool *pool)
{
    kt_context *context = backend->context;
    kt_ipm *ipm = KT_NEW(pool, kt_ipm, 1);
    if (!ipm) return KT_OUT_OF_MEMORY(context);
    *ipm = (kt_ipm){.problem = backend->problem, .context = context};
    *engine = (kt_engine *)ipm;
    KT_TRY(kt_open_executor(backend));
    KT_TRY(kt_embedding_init(&ipm->embedding, backend->executor));
    KT_TRY(kt_newton_init(&ipm->newton, &ipm->embedding, ipm->problem->variables, context));
    KT_TRY(kt_termination_init(&ipm->termination, pool, &ipm->newton, ipm->problem));
    if (pool->failed) return KT_OUT_OF_MEMORY(context);
    KT_TRY(kt_open_kkt(backend, options));
    ipm->newton.system.kkt = backend->kkt;
    return KT_OK;
}

const kt_engine_ops kt_ipm_engine = {kt_check_method_options, set_up, run_engine};
