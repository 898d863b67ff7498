/* A job is all that the solve of one LP reads. An auxiliary LP is another job. */
#ifndef KT_SOLVE_JOB_H
#define KT_SOLVE_JOB_H

#include "solve/cache.h"

typedef struct kt_job {
    const kt_model *model;
    const kt_options *options;
    kt_goal goal;
    const double *start;         /* unless NULL, x and then y, with NaN where they are not known */
    const uint8_t *basis;        /* unless NULL, a start as in kt_solution, which may need repair */
    bool basis_is_given;         /* by the user, who is then warned of a repair */
    const kt_engine_ops *engine; /* unless NULL, in place of the one that the method has */
    kt_device device;
    kt_context *context;
    kt_cache *cache;                  /* holds nothing, or what an earlier job on this model left */
    kt_statistics *statistics;        /* which the job adds to */
    struct kt_checkpoint *checkpoint; /* NULL but for the user's own job */
    const struct kt_sifting_set *set; /* unless NULL, the model is the restricted one of this set */
} kt_job;

/* The job's options, with hsd in place of the method auto. */
kt_options kt_settled_options(const kt_job *job);

/* For options whose method is not auto. */
const kt_engine_ops *kt_engine_for(const kt_job *job, const kt_options *options);

/* Fills a new solution of the job's model: with a certified status, or else with the best point. */
kt_error kt_run_job(const kt_job *job, kt_solution *solution);

/* Around the jobs of one solve. The first completes the user's job with a GPU, if one
 * is asked for, and makes the solution. The second records the costs, and logs the result. */
kt_error kt_begin_solve(kt_job *job, kt_solution *solution);
void kt_end_solve(const kt_job *job, kt_solution *solution);

#endif
