/* The interior-point method, on any back end. It holds no loop over elements. */
#ifndef KT_IPM_IPM_H
#define KT_IPM_IPM_H

#include "ipm/claims.h"
#include "kkt/backend.h"

enum { KT_AUTO_CORRECTORS = -1 };

typedef struct kt_ipm_settings {
    double tolerance;
    int first_iteration; /* what an earlier attempt has used of the limit */
    int iteration_limit;
    int correctors;      /* or KT_AUTO_CORRECTORS */
    bool has_fallback;   /* which is better than a long struggle with the judge */
    bool forgives_doubt; /* if a run to its end finds nothing better than the doubted optimum */
    bool seeks_point;    /* ignores the costs, and ends as KT_OPTIMAL at any feasible point */
    kt_kkt_settings kkt;
    kt_judge judge;
    kt_progress_callback progress;
    void *progress_data;
} kt_ipm_settings;

typedef struct kt_ipm_outcome {
    kt_status status;
    bool was_disbelieved; /* the judge refused a point that looked right */
    bool saw_dual_ray;    /* as in kt_claims */
    bool saw_primal_ray;
    int iterations;
    kt_count refinement_steps;
    kt_count corrector_steps;
} kt_ipm_outcome;

/* Counts the iterations in the outcome even after an error. */
kt_error kt_ipm_solve(const kt_problem *problem, kt_backend backend,
                      const kt_ipm_settings *settings, kt_context *context,
                      kt_ipm_outcome *outcome);

#endif
