/* The long-step and the short-step method, as in Wright's "Primal-Dual Interior-Point Methods",
 * chapter 5. Their theorems are for feasible points, and the extended embedding is feasible from
 * the start. */
#include "ipm/step.h"

/* The theorems are for exact directions. This is the residual (18) allowed, over mu. */
static const double ACCURACY = 1e-4;

/* A step stops short by this share, so that rounding leaves the iterate inside. */
static const double MARGIN = 1e-9;

/* Only a direction that rounding has spoilt comes so near the boundary. */
static const double GUARD = 0.9999;

/* 2^1.5 */
static const double ROOT_OF_EIGHT = 2 * M_SQRT2;

static kt_error path_direction(kt_newton *newton, double sigma)
{
    const kt_target target = {.eta = 1 - sigma, .sigma_mu = sigma * newton->embedding->measures.mu};
    return kt_newton_direction(newton, target, ACCURACY);
}

static kt_error step_at_most(kt_newton *newton, double alpha, kt_step *step)
{
    const double max_step = kt_shorter(newton->max_step);
    step->alpha = alpha < max_step ? alpha : GUARD * max_step;
    return kt_take_step(newton, (kt_halves){step->alpha, step->alpha});
}

/* ---- Long steps ---- */

/* The longest step, up to 1, that keeps to the neighbourhood (22) all the way. */
static kt_error neighbourhood_step(const kt_newton *newton, double gamma, double *alpha)
{
    const kt_embedding *embedding = newton->embedding;
    const kt_iterate *it = &embedding->it;
    const kt_direction *d = &newton->direction;
    const kt_quadratic tau_kappa =
        kt_product_along(it->tau, d->rho.primal * it->tau, it->kappa, d->dkappa.dual);
    const double share = gamma / embedding->pairs;
    kt_reductions reductions;
    KT_TRY(KT_REDUCE(embedding->executor, gap_along_step, &reductions, *it, *d));
    const kt_quadratic floor = {share * (reductions.sum[KT_SUM_CONSTANT] + tau_kappa.constant),
                                share * (reductions.sum[KT_SUM_LINEAR] + tau_kappa.linear),
                                share * (reductions.sum[KT_SUM_QUADRATIC] + tau_kappa.quadratic)};
    KT_TRY(KT_REDUCE(embedding->executor, neighbourhood_step, &reductions, *it, *d, floor));
    const double inverse_step =
        kt_larger(reductions.max[KT_MAX_INVERSE_STEP], kt_inverse_step_to_floor(tau_kappa, floor));
    *alpha = fmin(1, (1 - MARGIN) / inverse_step);
    return KT_OK;
}

kt_error kt_long_step(kt_newton *newton, const kt_step_settings *settings, kt_step *step)
{
    KT_TRY(kt_affine_direction(newton, INFINITY));
    const double sigma = kt_sigma_after(settings, kt_shorter(newton->max_step));
    *step = (kt_step){.sigma = fmin(fmax(sigma, settings->sigma_min), settings->sigma_max)};
    KT_TRY(path_direction(newton, step->sigma));
    double alpha = 0;
    KT_TRY(neighbourhood_step(newton, settings->gamma, &alpha));
    return step_at_most(newton, alpha, step);
}

/* The share of mu that the least step for this sigma removes. */
static double least_gain(double sigma, double gamma, double pairs)
{
    return (1 - sigma) *
           fmin(1, ROOT_OF_EIGHT * sigma * gamma * (1 - gamma) / ((1 + gamma) * pairs));
}

double kt_long_step_rate(const kt_step_settings *settings, double pairs)
{
    return 1 - fmin(least_gain(settings->sigma_min, settings->gamma, pairs),
                    least_gain(settings->sigma_max, settings->gamma, pairs));
}

kt_error kt_check_long_step(const kt_step_settings *settings, double pairs, kt_context *context)
{
    (void)pairs;
    if (settings->sigma_min <= settings->sigma_max) return KT_OK;
    return KT_FAIL(context, KT_ERROR_OPTION, "option 'sigma_min', %g, is above 'sigma_max', %g",
                   settings->sigma_min, settings->sigma_max);
}

/* ---- Short steps ---- */

double kt_short_step_rate(const kt_step_settings *settings, double pairs)
{
    return 1 - settings->delta / sqrt(pairs);
}

kt_error kt_short_step(kt_newton *newton, const kt_step_settings *settings, kt_step *step)
{
    *step = (kt_step){.sigma = kt_short_step_rate(settings, newton->embedding->pairs)};
    KT_TRY(path_direction(newton, step->sigma));
    return step_at_most(newton, 1, step);
}

kt_error kt_check_short_step(const kt_step_settings *settings, double pairs, kt_context *context)
{
    const double theta = settings->theta;
    const double delta = settings->delta;
    const double deviation = (theta * theta + delta * delta) / (ROOT_OF_EIGHT * (1 - theta));
    const double room = kt_short_step_rate(settings, pairs) * theta;
    if (deviation <= room) return KT_OK;
    return KT_FAIL(context, KT_ERROR_OPTION,
                   "with theta %g and delta %g a short step may leave its neighbourhood: "
                   "(theta^2 + delta^2) / (2^1.5 (1 - theta)) is %.4g, above "
                   "(1 - delta / sqrt(n)) theta, which is %.4g for n = %.0f pairs",
                   theta, delta, deviation, room, pairs);
}
