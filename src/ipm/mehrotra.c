#include "ipm/mehrotra.h"

/* The share of the way to the boundary that a step goes. */
static const double STEP_FACTOR = 0.99;

/* The errors allowed in the two directions, beside mu. The predictor only steers, but a wrong one
 * makes a second-order term that blocks the step. */
static const double PREDICTOR_ACCURACY = 1;
static const double ACCURACY = 0.1;

double kt_centering(double affine_step)
{
    const double left = 1 - fmin(1, affine_step);
    return left * left * left;
}

kt_error kt_mehrotra_step(kt_newton *newton, kt_step *step)
{
    const kt_goal affine = {.eta = 1};
    KT_TRY(kt_newton_direction(newton, affine, PREDICTOR_ACCURACY)); /* solves 1 and 2 */

    step->sigma = kt_centering(kt_shorter(newton->reach));
    const kt_goal combined = {.eta = 1 - step->sigma,
                              .centre = step->sigma * newton->embedding->measures.mu,
                              .second_order = true};
    KT_TRY(kt_newton_direction(newton, combined, ACCURACY)); /* solve 3 */

    step->alpha = fmin(1, STEP_FACTOR * kt_shorter(newton->reach));
    return kt_newton_advance(newton, (kt_lengths){step->alpha, step->alpha});
}
