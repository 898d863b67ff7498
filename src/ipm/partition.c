#include "ipm/partition.h"

#include "ipm/report.h"

/* Each step cuts mu about a hundredfold. The first few are always taken, since a slack that is
 * merely small looks like 0 until mu is smaller still. */
enum { LEAST_STEPS = 2, MOST_STEPS = 12 };

/* Below the first, rounding may spoil a direction. Below the second, it leaves nothing of one. */
static const double NOISY_MU = 1e-16;
static const double HOPELESS_MU = 1e-20;

/* The affine direction may have this residual (18), over mu. */
static const double ACCURACY = 0.01;

static const kt_step_settings CAUTIOUS = {.correctors = 0, .sigma_exponent = 3};

/* The partition goes to a vector that only the correctors use. */
static double *partition_of(const kt_ipm *ipm)
{
    return ipm->newton.corrector_u;
}

static kt_error classify(kt_ipm *ipm, double *undecided)
{
    kt_newton *newton = &ipm->newton;
    kt_reductions reductions;
    KT_TRY(kt_newton_factor(newton));
    KT_TRY(kt_affine_direction(newton, ACCURACY));
    KT_TRY(KT_REDUCE(ipm->embedding.executor, tapia_indicator, &reductions, ipm->embedding.it,
                     newton->direction, partition_of(ipm)));
    *undecided = reductions.sum[KT_SUM_UNDECIDED];
    return KT_OK;
}

static double mu_of(const kt_ipm *ipm)
{
    return ipm->embedding.measures.mu / (ipm->embedding.it.tau * ipm->embedding.it.tau);
}

/* Whether a partition replaces the one before it even if it leaves more undecided. */
static bool is_early(const kt_ipm *ipm, int steps)
{
    return steps <= LEAST_STEPS && mu_of(ipm) > NOISY_MU;
}

static kt_error take_cautious_step(kt_ipm *ipm)
{
    KT_TRY(ipm->method->step(&ipm->newton, &CAUTIOUS, &ipm->step));
    if (kt_must_stop(ipm->context)) return KT_OK;
    ipm->run->statistics->iterations++;
    KT_TRY(kt_embedding_measure(&ipm->embedding));
    kt_report_iterate(ipm, true);
    return KT_OK;
}

kt_error kt_sharpen_partition(kt_ipm *ipm)
{
    KT_SAY(ipm->context, "Found an optimum; going on until the partition is clear");
    ipm->method = kt_method_of(ipm->embedding.fixes_tau ? KT_METHOD_PRIMAL_DUAL : KT_METHOD_HSD);
    double fewest = INFINITY;
    for (int steps = 0;; steps++) {
        double undecided = 0;
        KT_TRY(classify(ipm, &undecided));
        if (kt_must_stop(ipm->context)) return KT_OK;
        if (undecided < fewest || is_early(ipm, steps)) {
            bool is_accepted = false;
            KT_TRY(kt_offer_iterate(&ipm->termination, KT_OPTIMAL_PAIR, partition_of(ipm),
                                    &is_accepted));
            if (!is_accepted) return KT_OK;
            fewest = undecided;
        }
        if ((fewest == 0 && !is_early(ipm, steps + 1)) || steps == MOST_STEPS) return KT_OK;
        if (!(mu_of(ipm) >= HOPELESS_MU) || kt_limit_reached(ipm)) return KT_OK;
        KT_TRY(take_cautious_step(ipm));
        if (kt_must_stop(ipm->context)) return KT_OK;
    }
}
