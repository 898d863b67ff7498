/* The default step rule: Mehrotra's predictor-corrector with Gondzio's centrality correctors. */
#include "ipm/step.h"

/* The correctors can do the centring, so the first direction need not be cautious. */
static const double GREATEST_SIGMA = 0.1;

/* A corrector asks that a full step leave every product between these multiples of sigma mu. */
static const double LEAST_PRODUCT = 0.1;
static const double GREATEST_PRODUCT = 5;

/* Correcting ends at such a step, or when a corrector lengthens it by less than this factor. */
static const double LONG_ENOUGH = 0.95;
static const double LEAST_GAIN = 1.01;

/* The share of the way to the boundary that a step leaves: at most, and at least. */
static const double WIDEST_MARGIN = 0.05;
static const double NARROWEST_MARGIN = 1e-6;

/* The residuals (18) that are allowed, over mu. A solve's residual is not measured while the latest
 * one that was is below SAFE_SHARE of that. */
static const double PREDICTOR_ACCURACY = 3;
static const double ACCURACY = 0.3;
static const double CENTRING_ACCURACY = 1e-10;
static const double SAFE_SHARE = 0.01;
static const double FEW_PAIRS = 100;

int kt_correctors_that_pay(const kt_kkt_summary *summary, const kt_problem *problem)
{
    /* These are nanoseconds, as fitted on the public test sets. */
    const double nonzeros = (double)kt_sparse_entries(&problem->off_diagonal);
    const double factor = 15 * summary->entries + 0.025 * summary->flops + 2 * nonzeros;
    const double corrector = 2.5 * summary->entries + 25.0 * problem->variables + 2 * nonzeros;
    return (int)fmin(6, 2 + log2(fmax(1, factor / (1 + corrector))));
}

static kt_halves at_most_full(kt_halves max_step, double share)
{
    return (kt_halves){fmin(1, share * max_step.primal), fmin(1, share * max_step.dual)};
}

static double mean_step(kt_halves max_step)
{
    const kt_halves step = at_most_full(max_step, 1);
    return (step.primal + step.dual) / 2;
}

/* The residual is a 2-norm, so the same error in each entry makes it grow as sqrt(pairs). */
static double for_size(const kt_newton *newton, double accuracy)
{
    return accuracy * sqrt(fmax(1, newton->embedding->pairs / FEW_PAIRS));
}

static double unless_accurate(const kt_newton *newton, double accuracy)
{
    const double allowed = for_size(newton, accuracy);
    return newton->error < SAFE_SHARE * allowed ? INFINITY : allowed;
}

/* Takes a weight whose step is longer, and the first that allows a full step. */
static void prefer_longer(double weight, double step, double *best_weight, double *best_step)
{
    const bool is_first_full = step >= 1 && *best_weight == 0;
    if (!is_first_full && !(fmin(1, step) > fmin(1, *best_step))) return;
    *best_weight = weight;
    *best_step = step;
}

/* Gives the factor by which the step has grown. */
static kt_error correct_once(kt_newton *newton, double sigma_mu, double *gain)
{
    kt_halves max_step = newton->max_step;
    const kt_corrector_target target = {LEAST_PRODUCT * sigma_mu, GREATEST_PRODUCT * sigma_mu};
    kt_weight_search search = {.weight = {1, 0.5, 0.25, 0.1}};
    KT_TRY(kt_newton_corrector(newton, target, unless_accurate(newton, ACCURACY), &search));
    kt_halves weight = {0, 0};
    for (int w = 0; w < KT_WEIGHTS; w++) {
        const kt_halves step = search.max_step[w];
        prefer_longer(search.weight[w], step.primal, &weight.primal, &max_step.primal);
        prefer_longer(search.weight[w], step.dual, &weight.dual, &max_step.dual);
    }
    *gain = mean_step(max_step) / mean_step(newton->max_step);
    kt_add_corrector(newton, weight, max_step);
    return KT_OK;
}

/* A step that all but removes mu is near the end, and may go nearly to the boundary. */
static double step_factor(const kt_step_settings *settings, kt_halves max_step, double sigma)
{
    if (settings->step_factor != KT_AUTO_STEP_FACTOR) return settings->step_factor;
    const double mu_left = 1 - fmin(1, kt_shorter(max_step)) * (1 - sigma);
    return 1 - fmax(NARROWEST_MARGIN, WIDEST_MARGIN * mu_left);
}

static kt_error predict(kt_newton *newton, const kt_step_settings *settings, kt_step *step)
{
    KT_TRY(kt_affine_direction(newton, unless_accurate(newton, PREDICTOR_ACCURACY)));
    const double sigma = kt_sigma_after(settings, mean_step(newton->max_step));
    *step = (kt_step){.sigma = fmin(GREATEST_SIGMA, sigma)};
    return KT_OK;
}

static kt_error correct_and_step(kt_newton *newton, const kt_step_settings *settings,
                                 double sigma_mu, kt_step *step)
{
    double gain = INFINITY;
    while (step->correctors < settings->correctors && gain >= LEAST_GAIN &&
           mean_step(newton->max_step) < LONG_ENOUGH) {
        KT_TRY(correct_once(newton, sigma_mu, &gain));
        step->correctors++;
    }
    const kt_halves lengths = at_most_full(
        newton->max_step, step_factor(settings, newton->max_step, fmin(1, step->sigma)));
    step->alpha = kt_shorter(lengths);
    return kt_take_step(newton, lengths);
}

kt_error kt_gondzio_step(kt_newton *newton, const kt_step_settings *settings, kt_step *step)
{
    if (settings->correctors == 0) return kt_mehrotra_step(newton, settings, step);
    KT_TRY(predict(newton, settings, step));
    const double sigma_mu = step->sigma * newton->embedding->measures.mu;
    const kt_target combined = {.eta = 1, .sigma_mu = sigma_mu, .second_order = true};
    KT_TRY(kt_newton_direction(newton, combined, for_size(newton, ACCURACY)));
    return correct_and_step(newton, settings, sigma_mu, step);
}

kt_error kt_centring_step(kt_newton *newton, const kt_step_settings *settings, kt_step *step)
{
    const double mu = newton->embedding->measures.mu;
    KT_TRY(predict(newton, settings, step));
    const bool is_last_target = step->sigma * mu <= settings->mu;
    const double sigma_mu = is_last_target ? settings->mu : step->sigma * mu;
    if (is_last_target) step->sigma = sigma_mu / mu;
    const kt_target target = {.eta = 1, .sigma_mu = sigma_mu, .second_order = !is_last_target};
    const double accuracy = CENTRING_ACCURACY / fmax(1, mu); /* a large mu excuses no residual */
    KT_TRY(kt_newton_direction(newton, target, is_last_target ? accuracy : ACCURACY));
    return correct_and_step(newton, settings, sigma_mu, step);
}
