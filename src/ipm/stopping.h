/* When to stop: at a proof, a limit or a stall. Keeps the best point for the last two. */
#ifndef KT_IPM_STOPPING_H
#define KT_IPM_STOPPING_H

#include "ipm/embedding.h"
#include "ipm/ipm.h"

/* What a run is after. Any of them ends at a proof of infeasibility. */
typedef enum kt_quest {
    KT_SEEK_OPTIMUM,
    KT_SEEK_POINT,   /* with no costs; ends as KT_OPTIMAL at a feasible point */
    KT_SEEK_DUAL_RAY /* with no costs; ends as KT_STALLED if there is none */
} kt_quest;

/* The lowest values of a run so far, and the iterations since any of them fell. */
typedef struct kt_records {
    double error;
    double ray_error;
    double mu;
    int idle_iterations;
} kt_records;

typedef struct kt_stopping {
    const kt_problem *problem;
    const kt_embedding *embedding;
    const kt_ipm_settings *settings;
    kt_quest quest;
    kt_records records;
    double *host_point; /* for the judge */
    double *best_point; /* in the executor's memory */
    double best_tau;
    double best_error;
} kt_stopping;

/* Takes host memory from the pool: check pool->failed too. */
kt_error kt_stopping_init(kt_stopping *stopping, kt_pool *pool, const kt_problem *problem,
                          const kt_embedding *embedding, const kt_ipm_settings *settings);

/* A quest may take several runs, each from a new start. */
void kt_stopping_begin_quest(kt_stopping *stopping, kt_quest quest);
void kt_stopping_begin_run(kt_stopping *stopping);

/* Looks at an iterate that has just been measured. Gives KT_OPTIMAL, KT_INFEASIBLE, KT_UNBOUNDED
 * (for a ray alone), KT_STALLED, or KT_UNSOLVED to go on. */
kt_error kt_stopping_test(kt_stopping *stopping, kt_status *status);

/* Hands the best point to the judge, as the answer of a solve that stopped early. */
kt_error kt_stopping_submit_best(const kt_stopping *stopping);

#endif
