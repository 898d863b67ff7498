#include "api/referee.h"

static bool accepts_point(const kt_referee *referee, const double *point, double tau)
{
    kt_answer *answer = referee->answer;
    kt_restore_primal(referee->reduction, point, tau, answer->vector[KT_PRIMAL]);
    kt_prove_feasible(&referee->prover, answer);
    return answer->errors.primal <= referee->tolerance;
}

static bool accepts_pair(const kt_referee *referee, const double *point, double tau)
{
    kt_answer *answer = referee->answer;
    const bool feasible = accepts_point(referee, point, tau);
    kt_restore_dual(referee->reduction, point, tau, answer->vector[KT_ROW_DUAL]);
    kt_prove_optimal(&referee->prover, answer);
    return feasible && answer->errors.dual <= referee->tolerance &&
           answer->errors.gap <= referee->tolerance;
}

/* An interior point has no zeros. The entries that are 0 in the true ray are left as noise, which
 * breaks the rows or columns that hold nothing else. Where the noise ends is found by trial. */
static bool accepts_ray(const kt_referee *referee, kt_vector which, const double *point)
{
    static const double noise_levels[] = {1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 1e-13, 1e-15, 0};
    double *ray = referee->answer->vector[which];
    double *error = &referee->answer->errors.ray;
    for (int k = 0; k < KT_LENGTH(noise_levels); k++) {
        if (which == KT_DUAL_RAY) {
            kt_restore_dual_ray(referee->reduction, point, noise_levels[k], ray);
            *error = kt_prove_dual_ray(&referee->prover, ray);
        } else {
            kt_restore_primal_ray(referee->reduction, point, noise_levels[k], ray);
            *error = kt_prove_primal_ray(&referee->prover, ray);
        }
        if (*error <= referee->tolerance) return true;
    }
    return false;
}

static bool accepts(void *state, kt_claim claim, const double *point, double tau)
{
    const kt_referee *referee = state;
    switch (claim) {
    case KT_CLAIM_OPTIMAL: return accepts_pair(referee, point, tau);
    case KT_CLAIM_FEASIBLE: return accepts_point(referee, point, tau);
    case KT_CLAIM_DUAL_RAY: return accepts_ray(referee, KT_DUAL_RAY, point);
    case KT_CLAIM_PRIMAL_RAY: return accepts_ray(referee, KT_PRIMAL_RAY, point);
    }
    return false;
}

kt_judge kt_referee_as_judge(kt_referee *referee)
{
    return (kt_judge){accepts, referee};
}
