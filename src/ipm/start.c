#include "ipm/start.h"

#include "ipm/report.h"

/* A run starts with this. */
static const double REGULARISATION = 1e-9;

/* Even an exact optimum must move off the boundary, so a guess has at least this error. */
static const double LEAST_ERROR = 1e-10;

/* A guess that would have less weight than this is not used. */
static const double LEAST_LAMBDA = 1e-3;

/* (20). PDHG leaves most entries exactly on their bounds, rightly or not, so its mean error
 * understates the distance, and its few large violations overstate it. */
static double distance_of(kt_guess_error error, bool is_by_pdhg)
{
    if (is_by_pdhg) return 1e-3 + 30 * error.mean + 0.01 * error.worst;
    return LEAST_ERROR + error.mean + error.worst;
}

/* (21): the worse the guess, the nearer to the cold start. */
static kt_error start_warm(kt_ipm *ipm, bool *has_started)
{
    kt_embedding *embedding = &ipm->embedding;
    kt_executor *executor = embedding->executor;
    KT_TRY(executor->ops->upload(executor, KT_VARIABLES, embedding->it.point, ipm->run->start));
    kt_guess_error error;
    KT_TRY(kt_start_error(embedding, &error));
    const double lambda = 1 / (1 + distance_of(error, ipm->run->start_is_by_pdhg));
    *has_started = lambda >= LEAST_LAMBDA;
    if (!*has_started) {
        KT_SAY(ipm->context, "Start     is too far from an optimum to help; starting cold");
        return KT_OK;
    }
    KT_SAY(ipm->context, "Start     is warm, blended with %.1e of the cold start", 1 - lambda);
    return kt_warm_start(embedding, lambda, fmax(1 - lambda, ipm->settings.mu));
}

/* With tau fixed, a start must be as large as the solution. One Newton step from the cold start
 * tells how large that is, and counts as an iteration. */
static kt_error step_to_scale(kt_ipm *ipm)
{
    kt_embedding *embedding = &ipm->embedding;
    if (ipm->problem->variables == 0 || kt_limit_reached(ipm)) return KT_OK;
    KT_TRY(kt_embedding_measure(embedding));
    kt_report_iterate(ipm, true);
    KT_TRY(kt_newton_factor(&ipm->newton));
    KT_TRY(kt_affine_direction(&ipm->newton, INFINITY));
    KT_TRY(kt_take_step(&ipm->newton, (kt_halves){1, 1}));
    ipm->has_started = ipm->newton.has_stepped;
    if (!ipm->has_started) return KT_OK;
    ipm->run->statistics->iterations++;
    kt_guess_error error;
    KT_TRY(kt_start_error(embedding, &error));
    return kt_warm_start(embedding, 1, fmax(1 + error.mean + error.worst, ipm->settings.mu));
}

kt_error kt_start_ipm(kt_ipm *ipm)
{
    const kt_run *run = ipm->run;
    ipm->newton.system.regularisation = (kt_regularisation){REGULARISATION, REGULARISATION};
    ipm->has_started = false;
    if (run->start) KT_TRY(start_warm(ipm, &ipm->has_started));
    if (ipm->has_started) return KT_OK;
    KT_TRY(kt_cold_start(&ipm->embedding));
    ipm->has_started = !ipm->embedding.fixes_tau;
    return ipm->has_started ? KT_OK : step_to_scale(ipm);
}
