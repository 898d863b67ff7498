/* Mehrotra's predictor-corrector, and its two plainer relatives. */
#include "ipm/step.h"

/* The residuals (18) that the two directions may have, over mu. The predictor only steers, but a
 * wrong one makes a second-order term that blocks the step. */
static const double PREDICTOR_ACCURACY = 1;
static const double ACCURACY = 0.1;

double kt_sigma_after(const kt_step_settings *settings, double affine_step)
{
    return pow(1 - fmin(1, affine_step), settings->sigma_exponent);
}

static double step_length(const kt_step_settings *settings, double max_step)
{
    const bool is_set = settings->step_factor != KT_AUTO_STEP_FACTOR;
    return fmin(1, (is_set ? settings->step_factor : KT_USUAL_STEP_FACTOR) * max_step);
}

static kt_error predict(kt_newton *newton, const kt_step_settings *settings, kt_step *step)
{
    KT_TRY(kt_affine_direction(newton, PREDICTOR_ACCURACY));
    *step = (kt_step){.sigma = kt_sigma_after(settings, kt_shorter(newton->max_step))};
    return KT_OK;
}

static kt_error three_solves(kt_newton *newton, const kt_step_settings *settings, bool second_order,
                             kt_step *step)
{
    KT_TRY(predict(newton, settings, step));
    const kt_target combined = {.eta = 1 - step->sigma,
                                .sigma_mu = step->sigma * newton->embedding->measures.mu,
                                .second_order = second_order};
    KT_TRY(kt_newton_direction(newton, combined, ACCURACY));
    step->alpha = step_length(settings, kt_shorter(newton->max_step));
    return kt_take_step(newton, (kt_halves){step->alpha, step->alpha});
}

kt_error kt_mehrotra_step(kt_newton *newton, const kt_step_settings *settings, kt_step *step)
{
    return three_solves(newton, settings, true, step);
}

kt_error kt_plain_step(kt_newton *newton, const kt_step_settings *settings, kt_step *step)
{
    return three_solves(newton, settings, false, step);
}

kt_error kt_primal_dual_step(kt_newton *newton, const kt_step_settings *settings, kt_step *step)
{
    KT_TRY(predict(newton, settings, step));
    const kt_target combined = {
        .eta = 1, .sigma_mu = step->sigma * newton->embedding->measures.mu, .second_order = true};
    KT_TRY(kt_newton_direction(newton, combined, ACCURACY));
    const kt_halves lengths = {step_length(settings, newton->max_step.primal),
                               step_length(settings, newton->max_step.dual)};
    step->alpha = kt_shorter(lengths);
    return kt_take_step(newton, lengths);
}
