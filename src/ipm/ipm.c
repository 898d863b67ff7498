#include "ipm/ipm.h"

#include "ipm/mehrotra.h"
#include "ipm/report.h"
#include "ipm/stopping.h"

/* Where the regularisation starts: in the first run, and in those that follow a stall. */
static const double REGULARISATION = 1e-9;
static const double LIGHT_REGULARISATION = 1e-12;

typedef struct kt_ipm {
    const kt_problem *problem;
    const kt_ipm_settings *settings;
    kt_context *context;
    kt_pool pool;
    kt_embedding embedding;
    kt_newton newton;
    kt_stopping stopping;
    kt_step step; /* the latest */
    int iterations;
    kt_status status;
} kt_ipm;

static void report(const kt_ipm *ipm)
{
    kt_progress progress = kt_progress_of(&ipm->embedding, ipm->problem);
    progress.iteration = ipm->iterations;
    progress.seconds = kt_elapsed(ipm->context);
    progress.step = ipm->step.alpha;
    kt_log_progress(ipm->context, &progress);
    const kt_ipm_settings *settings = ipm->settings;
    if (settings->progress && settings->progress(settings->progress_data, &progress))
        kt_set_interrupted(ipm->context, true);
}

/* Whether the run is over, with the reason left in ipm->status. */
static bool has_ended(kt_ipm *ipm)
{
    if (ipm->status == KT_UNSOLVED) ipm->status = kt_stop_reason(ipm->context);
    if (ipm->status == KT_UNSOLVED && ipm->iterations >= ipm->settings->iteration_limit)
        ipm->status = KT_ITERATION_LIMIT;
    return ipm->status != KT_UNSOLVED;
}

static kt_error iterate(kt_ipm *ipm)
{
    for (;; ipm->iterations++) {
        KT_TRY(kt_embedding_measure(&ipm->embedding));
        report(ipm);
        KT_TRY(kt_stopping_test(&ipm->stopping, &ipm->status));
        if (has_ended(ipm)) return KT_OK;
        KT_TRY(kt_newton_factor(&ipm->newton));
        if (has_ended(ipm)) return KT_OK; /* the factorization may have been cut short */
        KT_TRY(kt_mehrotra_step(&ipm->newton, &ipm->step));
    }
}

static kt_error run(kt_ipm *ipm, double start_size, double regularisation)
{
    ipm->step = (kt_step){0};
    ipm->newton.system.regularisation = (kt_regularisation){regularisation, regularisation};
    kt_stopping_begin_run(&ipm->stopping);
    KT_TRY(kt_embedding_start(&ipm->embedding, start_size));
    return iterate(ipm);
}

/* Most stalls come from a solution that dwarfs the start, which a small tau betrays. */
static kt_error pursue(kt_ipm *ipm, kt_quest quest)
{
    kt_stopping_begin_quest(&ipm->stopping, quest);
    KT_TRY(run(ipm, 1, REGULARISATION));
    if (ipm->status != KT_STALLED) return KT_OK;
    kt_log(ipm->context, KT_LOG_INFO, "No more progress; starting again from farther out");
    const double size = fmin(fmax(1e3, 10 / ipm->stopping.best_tau), 1e8);
    return run(ipm, size, LIGHT_REGULARISATION);
}

/* A ray shows only that there is no optimum. The model is unbounded if it has a point at all. */
static kt_error settle_ray(kt_ipm *ipm)
{
    kt_log(ipm->context, KT_LOG_INFO, "Found an improving ray; looking for a feasible point");
    KT_TRY(kt_embedding_drop_cost(&ipm->embedding));
    KT_TRY(pursue(ipm, KT_SEEK_POINT));
    if (ipm->status == KT_OPTIMAL) ipm->status = KT_UNBOUNDED;
    return KT_OK;
}

/* A model that is only just infeasible hides its ray behind the multipliers for the costs. */
static kt_error settle_stall(kt_ipm *ipm)
{
    kt_log(ipm->context, KT_LOG_INFO, "No more progress; testing feasibility without the costs");
    KT_TRY(kt_embedding_drop_cost(&ipm->embedding));
    kt_stopping_begin_quest(&ipm->stopping, KT_SEEK_DUAL_RAY);
    return run(ipm, 1, LIGHT_REGULARISATION);
}

static kt_error prepare(kt_ipm *ipm, kt_backend backend)
{
    KT_TRY(kt_embedding_init(&ipm->embedding, backend.executor, ipm->problem));
    KT_TRY(kt_newton_init(&ipm->newton, &ipm->embedding, backend));
    KT_TRY(
        kt_stopping_init(&ipm->stopping, &ipm->pool, ipm->problem, &ipm->embedding, ipm->settings));
    if (ipm->pool.failed) return KT_OUT_OF_MEMORY(ipm->context);
    KT_TRY(backend.kkt->ops->analyse(backend.kkt, ipm->problem, ipm->settings->kkt));
    if (!kt_must_stop(ipm->context)) kt_log_factor(ipm->context, &backend.kkt->summary);
    return KT_OK;
}

static kt_error solve(kt_ipm *ipm, kt_backend backend)
{
    KT_TRY(prepare(ipm, backend));
    kt_log_progress_heading(ipm->context);
    KT_TRY(pursue(ipm, KT_SEEK_OPTIMUM));
    if (ipm->status == KT_UNBOUNDED)
        KT_TRY(settle_ray(ipm));
    else if (ipm->status == KT_STALLED)
        KT_TRY(settle_stall(ipm));
    const bool proven =
        ipm->status == KT_OPTIMAL || ipm->status == KT_INFEASIBLE || ipm->status == KT_UNBOUNDED;
    return proven ? KT_OK : kt_stopping_submit_best(&ipm->stopping);
}

kt_error kt_ipm_solve(const kt_problem *problem, kt_backend backend,
                      const kt_ipm_settings *settings, kt_context *context, kt_ipm_outcome *outcome)
{
    kt_ipm ipm = {.problem = problem, .settings = settings, .context = context};
    const kt_error error = solve(&ipm, backend);
    *outcome = (kt_ipm_outcome){.status = ipm.status,
                                .iterations = ipm.iterations,
                                .refinement_steps = ipm.newton.system.refinement_steps};
    kt_pool_free(&ipm.pool);
    return error;
}
