/* The termination check: when an iterate is worth offering to the checker, and when a run has
 * stalled. It sees only the scaled problem, and so decides no status. */
#ifndef KT_IPM_TERMINATION_H
#define KT_IPM_TERMINATION_H

#include "engine/backup.h"
#include "ipm/newton.h"

/* An iterate's (x, y), in the executor's memory. There is none while tau is 0. */
typedef struct kt_saved_point {
    double *point;
    double tau;
} kt_saved_point;

/* The lowest values so far in a run. */
typedef struct kt_records {
    double error;
    double ray_error;
    double mu;
    double primal_residual;
    double dual_residual;
} kt_records;

typedef struct kt_termination {
    const kt_problem *problem;
    const kt_embedding *embedding;
    const kt_newton *newton;
    double *host[2]; /* by variable, for what is handed over */
    kt_saved_point best;
    kt_backup backup;

    /* These are of one run. */
    const kt_run *run;
    double central_mu;    /* in the scaled problem, for KT_GOAL_CENTRAL_POINT */
    double ray_threshold; /* the scaled error at which the next ray is worth offering */
    double best_error;
    kt_records records;
    int idle_iterations;   /* since a record fell */
    int solved_iterations; /* in a row at which the point has looked solved */
    kt_status suspected;
    bool has_offered_point;
    bool is_accepted;
    bool has_optimum; /* what was accepted is one */
    bool has_stalled;
} kt_termination;

/* Takes host memory from the pool: check pool->failed too. */
kt_error kt_termination_init(kt_termination *termination, kt_pool *pool, const kt_newton *newton,
                             const kt_problem *problem);

void kt_begin_termination(kt_termination *termination, const kt_run *run, double central_mu);

/* Looks at an iterate that has just been measured. */
kt_error kt_check_termination(kt_termination *termination);

static inline bool kt_has_terminated(const kt_termination *termination)
{
    return termination->is_accepted || termination->has_stalled;
}

/* The partition is in the executor's memory, or NULL. */
kt_error kt_offer_iterate(const kt_termination *termination, kt_certificate certificate,
                          const double *partition, bool *is_accepted);

/* After a run that ended with nothing accepted: fills in its points and its suspicion. */
kt_error kt_describe_stall(const kt_termination *termination, kt_run_result *result);

#endif
