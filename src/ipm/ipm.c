#include "ipm/ipm.h"

#include "ipm/gondzio.h"
#include "ipm/report.h"
#include "ipm/stopping.h"

/* Where the regularisation starts: in the first run, and in those that follow a stall. */
static const double REGULARISATION = 1e-9;
static const double LIGHT_REGULARISATION = 1e-12;

/* The range of sizes that a restart starts from. */
static const double LEAST_RESTART = 1e3;
static const double GREATEST_RESTART = 1e8;

/* With a fallback, the method gives up after this many points that the judge refuses; or
 * after one, if there are no nodes and so no other point. */
enum { CLAIMS_BEFORE_FALLBACK = 10 };

typedef struct kt_ipm {
    const kt_problem *problem;
    const kt_ipm_settings *settings;
    kt_context *context;
    kt_pool pool;
    kt_embedding embedding;
    kt_newton newton;
    kt_claims claims;
    kt_stopping stopping;
    kt_step step;   /* the latest */
    int correctors; /* in an iteration, at most */
    int iterations;
    kt_count corrector_steps;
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
    if (ipm->status == KT_UNSOLVED && ipm->settings->has_fallback &&
        ipm->claims.refused >= (ipm->problem->nodes ? CLAIMS_BEFORE_FALLBACK : 1))
        ipm->status = KT_STALLED;
    return ipm->status != KT_UNSOLVED;
}

static kt_error take_step(kt_ipm *ipm)
{
    if (ipm->correctors == 0) return kt_mehrotra_step(&ipm->newton, &ipm->step);
    KT_TRY(kt_gondzio_step(&ipm->newton, ipm->correctors, &ipm->step));
    ipm->corrector_steps += ipm->step.correctors;
    return KT_OK;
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
        KT_TRY(take_step(ipm));
        if (has_ended(ipm)) return KT_OK; /* and so may its solves */
    }
}

static kt_error run(kt_ipm *ipm, kt_quest quest, double start_size, double regularisation)
{
    ipm->step = (kt_step){0};
    ipm->newton.system.regularisation = (kt_regularisation){regularisation, regularisation};
    ipm->stopping = kt_stopping_new(ipm->problem, &ipm->claims, ipm->settings->tolerance, quest);
    if (quest != KT_SEEK_OPTIMUM) KT_TRY(kt_embedding_drop_cost(&ipm->embedding));
    KT_TRY(kt_embedding_start(&ipm->embedding, start_size));
    return iterate(ipm);
}

/* Most stalls come from a solution that dwarfs the start. Its size is about 1 / tau. */
static kt_error run_from_farther_out(kt_ipm *ipm, kt_quest quest)
{
    kt_log(ipm->context, KT_LOG_INFO, "No more progress; starting again from farther out");
    const double size = fmin(fmax(LEAST_RESTART, 10 / ipm->claims.best.tau), GREATEST_RESTART);
    return run(ipm, quest, size, LIGHT_REGULARISATION);
}

/* A model that is only just infeasible hides its ray behind the multipliers for the costs. */
static kt_error run_without_costs(kt_ipm *ipm)
{
    kt_log(ipm->context, KT_LOG_INFO, "No more progress; testing feasibility without the costs");
    return run(ipm, KT_SEEK_DUAL_RAY, 1, LIGHT_REGULARISATION);
}

static kt_error pursue(kt_ipm *ipm, kt_quest quest)
{
    kt_claims_forget(&ipm->claims);
    KT_TRY(run(ipm, quest, 1, REGULARISATION));
    if (ipm->status == KT_STALLED && ipm->claims.doubt == KT_DOUBT_PENDING &&
        ipm->settings->forgives_doubt)
        KT_TRY(kt_claim_pending(&ipm->claims, &ipm->status));
    const bool has_fallback = ipm->settings->has_fallback;
    if (ipm->status == KT_STALLED && !(has_fallback && ipm->claims.refused))
        KT_TRY(run_from_farther_out(ipm, quest));
    if (ipm->status == KT_STALLED && !has_fallback) KT_TRY(run_without_costs(ipm));
    return kt_status_is_proven(ipm->status) ? KT_OK : kt_describe_kept(&ipm->claims);
}

static kt_error prepare(kt_ipm *ipm, kt_backend backend)
{
    const kt_problem *problem = ipm->problem;
    KT_TRY(kt_embedding_init(&ipm->embedding, backend.executor, problem));
    KT_TRY(kt_newton_init(&ipm->newton, &ipm->embedding, backend, ipm->context));
    KT_TRY(kt_claims_init(&ipm->claims, &ipm->pool, &ipm->embedding, problem->nodes,
                          ipm->settings->judge));
    if (ipm->pool.failed) return KT_OUT_OF_MEMORY(ipm->context);
    KT_TRY(backend.kkt->ops->analyse(backend.kkt, problem, ipm->settings->kkt));
    if (!kt_must_stop(ipm->context)) kt_log_analysis(ipm->context, &backend.kkt->summary);
    ipm->correctors = ipm->settings->correctors == KT_AUTO_CORRECTORS
                          ? kt_correctors_that_pay(&backend.kkt->summary, problem)
                          : ipm->settings->correctors;
    return KT_OK;
}

static kt_error solve(kt_ipm *ipm, kt_backend backend)
{
    KT_TRY(prepare(ipm, backend));
    kt_enter_phase(ipm->context, KT_PHASE_VECTOR);
    kt_log_progress_heading(ipm->context);
    if (ipm->settings->seeks_point) return pursue(ipm, KT_SEEK_POINT);
    KT_TRY(pursue(ipm, KT_SEEK_OPTIMUM));
    if (ipm->status != KT_UNBOUNDED) return KT_OK;

    /* A ray shows only that there is no optimum. The model is unbounded if it has any point. */
    kt_log(ipm->context, KT_LOG_INFO, "Found an improving ray; looking for a feasible point");
    KT_TRY(pursue(ipm, KT_SEEK_POINT));
    if (ipm->status == KT_OPTIMAL) ipm->status = KT_UNBOUNDED;
    return KT_OK;
}

kt_error kt_ipm_solve(const kt_problem *problem, kt_backend backend,
                      const kt_ipm_settings *settings, kt_context *context, kt_ipm_outcome *outcome)
{
    kt_ipm ipm = {.problem = problem,
                  .settings = settings,
                  .context = context,
                  .iterations = settings->first_iteration};
    const kt_error error = solve(&ipm, backend);
    *outcome = (kt_ipm_outcome){.status = ipm.status,
                                .was_disbelieved = ipm.claims.refused > 0,
                                .saw_dual_ray = ipm.claims.saw_dual_ray,
                                .saw_primal_ray = ipm.claims.saw_primal_ray,
                                .iterations = ipm.iterations,
                                .corrector_steps = ipm.corrector_steps,
                                .refinement_steps = ipm.newton.system.refinement_steps};
    kt_pool_free(&ipm.pool);
    return error;
}
