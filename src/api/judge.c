#include "api/judge.h"

static kt_verdict verdict_on(const kt_judge_state *judge, kt_finding finding)
{
    if (!(finding.error <= judge->tolerance)) return KT_REFUSED;
    return finding.doubt <= judge->tolerance ? KT_ACCEPTED : KT_DOUBTED;
}

static kt_verdict hear_point(const kt_judge_state *judge, const double *point, double tau)
{
    kt_restore_primal(judge->reduction, point, tau, judge->answer->vector[KT_PRIMAL]);
    return verdict_on(judge, kt_prove_feasible(&judge->prover, judge->answer));
}

static kt_verdict hear_pair(const kt_judge_state *judge, const double *point, double tau)
{
    const kt_verdict primal = hear_point(judge, point, tau);
    kt_restore_dual(judge->reduction, point, tau, judge->answer->vector[KT_ROW_DUAL]);
    const kt_verdict dual = verdict_on(judge, kt_prove_optimal(&judge->prover, judge->answer));
    return primal < dual ? primal : dual;
}

static kt_verdict try_ray(const kt_judge_state *judge, kt_vector which, const double *point,
                          double noise)
{
    const bool dual = which == KT_DUAL_RAY;
    double *ray = judge->answer->vector[which];
    (dual ? kt_restore_dual_ray : kt_restore_primal_ray)(judge->reduction, point, noise, ray);
    const kt_finding finding =
        (dual ? kt_prove_dual_ray : kt_prove_primal_ray)(&judge->prover, ray);
    kt_errors *errors = &judge->answer->errors;
    *(dual ? &errors->dual_ray : &errors->primal_ray) = finding.error;
    return verdict_on(judge, finding);
}

/* An interior point has no zeros. The entries that are 0 in the true ray are left as noise, which
 * breaks the rows or columns that hold nothing else. Where the noise ends is found by trial. */
static kt_verdict hear_ray(const kt_judge_state *judge, kt_vector which, const double *point)
{
    static const double noise_levels[] = {1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 1e-13, 1e-15, 0};
    int doubted = -1;
    for (int k = 0; k < KT_LENGTH(noise_levels); k++) {
        const kt_verdict verdict = try_ray(judge, which, point, noise_levels[k]);
        if (verdict == KT_ACCEPTED) return verdict;
        if (verdict == KT_DOUBTED) doubted = k;
    }
    return doubted < 0 ? KT_REFUSED : try_ray(judge, which, point, noise_levels[doubted]);
}

static kt_verdict hear(const kt_judge_state *judge, kt_claim claim, const double *point, double tau)
{
    switch (claim) {
    case KT_CLAIM_OPTIMAL: return hear_pair(judge, point, tau);
    case KT_CLAIM_FEASIBLE: return hear_point(judge, point, tau);
    case KT_CLAIM_DUAL_RAY: return hear_ray(judge, KT_DUAL_RAY, point);
    case KT_CLAIM_PRIMAL_RAY: return hear_ray(judge, KT_PRIMAL_RAY, point);
    }
    return KT_REFUSED;
}

kt_verdict kt_hear_claim(void *state, kt_claim claim, const double *point, double tau)
{
    const kt_judge_state *judge = state;
    const kt_phase interrupted = kt_enter_phase(judge->context, KT_PHASE_PROOF);
    const kt_verdict verdict = hear(judge, claim, point, tau);
    kt_enter_phase(judge->context, interrupted);
    return verdict;
}
