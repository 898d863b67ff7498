/* The best that a job has found so far: a certificate, or else the point that is nearest to one.
 * Every candidate is postsolved and checked here, and a job has its status from nowhere else. */
#ifndef KT_SOLVE_INCUMBENT_H
#define KT_SOLVE_INCUMBENT_H

#include "check/round_ray.h"
#include "solve/job.h"

typedef struct kt_incumbent {
    const kt_job *job;
    kt_solution *solution; /* holds the vectors of what is certified, or of the best point */
    kt_status status;      /* that is certified so far, or KT_UNSOLVED */

    /* An improving ray shows only that there is no optimum, and an optimum whose rows hold only by
     * rounding may hide a contradiction. Either status waits for a run that finds a point. */
    bool needs_feasible_point;
    bool has_feasible_point;

    bool has_point;
    kt_check_result best; /* the check of the best point */

    /* These are of the current attempt. */
    const char *step;
    /* NULL for the simplex. Its candidates are the model's x, then y, and in doubled precision they
     * hide no contradiction. */
    const kt_presolved *presolved;

    /* These are work space. */
    kt_solution candidate;
    double *spare[KT_VECTOR_KINDS]; /* the candidate's vectors, once the solution holds a point */
    kt_check check;
    bool is_measured; /* the model, for the check */
    kt_ray_rounding rounding;
} kt_incumbent;

/* Bounds that cross make the status KT_INFEASIBLE at once. Takes its arrays from the pool: check
 * pool->failed. */
kt_incumbent kt_incumbent_new(kt_pool *pool, const kt_job *job, kt_solution *solution);

static inline bool kt_is_certified(const kt_incumbent *incumbent)
{
    return incumbent->status != KT_UNSOLVED && !incumbent->needs_feasible_point;
}

/* The function of a kt_checker whose state is an incumbent. */
bool kt_accepts(void *incumbent, kt_candidate candidate);

/* Keeps a point that was not accepted, if there is no better one. It certifies nothing, even if it
 * passes the check: a run along a slow ray goes through such points. */
void kt_keep_if_better(kt_incumbent *incumbent, kt_candidate point);

/* Gives the solution its status: the certified one, or else the reason to stop. */
void kt_conclude(kt_incumbent *incumbent, kt_status stop);

#endif
