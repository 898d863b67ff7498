/* When to make a claim, and when to give a run up. */
#ifndef KT_IPM_STOPPING_H
#define KT_IPM_STOPPING_H

#include "ipm/claims.h"

/* What a run is after. Any of them ends at a proof of infeasibility, unless tau is pinned. */
typedef enum kt_quest {
    KT_SEEK_OPTIMUM,
    KT_SEEK_POINT,    /* with no costs; ends as KT_OPTIMAL at a feasible point */
    KT_SEEK_DUAL_RAY, /* with no costs; ends as KT_STALLED if there is none */
    KT_SEEK_CENTRE    /* ends as KT_CENTRAL, or else as KT_STALLED */
} kt_quest;

static inline bool kt_has_costs(kt_quest quest)
{
    return quest == KT_SEEK_OPTIMUM || quest == KT_SEEK_CENTRE;
}

/* For one run. */
typedef struct kt_stopping {
    const kt_problem *problem;
    const kt_embedding *embedding;
    kt_claims *claims;
    double tolerance;
    kt_quest quest;
    double centre;        /* for the caller to set: the mu that KT_SEEK_CENTRE is after */
    double ray_threshold; /* the scaled error at which the next ray is worth a claim */

    /* The lowest values so far, and the iterations since any of them fell. */
    double record_error;
    double record_ray_error;
    double record_mu;
    double record_primal; /* residual */
    double record_dual;
    int idle_iterations;
} kt_stopping;

kt_stopping kt_stopping_new(const kt_problem *problem, kt_claims *claims, double tolerance,
                            kt_quest quest);

/* Looks at an iterate that has just been measured. Gives the status of an accepted claim,
 * KT_STALLED, or KT_UNSOLVED to go on. */
kt_error kt_stopping_test(kt_stopping *stopping, kt_status *status);

#endif
