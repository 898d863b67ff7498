/* The interior-point method, on any back end. It holds no loop over elements. */
#ifndef KT_IPM_IPM_H
#define KT_IPM_IPM_H

#include "kkt/backend.h"

typedef enum kt_claim {
    KT_CLAIM_OPTIMAL,
    KT_CLAIM_FEASIBLE,
    KT_CLAIM_DUAL_RAY,
    KT_CLAIM_PRIMAL_RAY
} kt_claim;

/* The method sees only the scaled problem, so it reports no status on its own word. It puts a
 * claim to the judge, with the point (x, y) by node in host memory, and goes on if that is refused.
 * The last claim of a run is always the one that its answer rests on. */
typedef struct kt_judge {
    bool (*accepts)(void *state, kt_claim claim, const double *point, double tau);
    void *state;
} kt_judge;

typedef struct kt_ipm_settings {
    double tolerance;
    int iteration_limit;
    kt_kkt_settings kkt;
    kt_judge judge;
    kt_progress_callback progress;
    void *progress_data;
} kt_ipm_settings;

typedef struct kt_ipm_outcome {
    kt_status status;
    int iterations;
    kt_count refinement_steps;
} kt_ipm_outcome;

kt_error kt_ipm_solve(const kt_problem *problem, kt_backend backend,
                      const kt_ipm_settings *settings, kt_context *context,
                      kt_ipm_outcome *outcome);

#endif
