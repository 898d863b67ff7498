/* One run of a method, from a start to a status. */
#ifndef KT_IPM_RUN_H
#define KT_IPM_RUN_H

#include "ipm/ipm.h"
#include "ipm/stopping.h"

struct kt_ipm {
    const kt_problem *problem;
    kt_context *context;
    kt_embedding embedding;
    kt_newton newton;
    kt_claims claims;

    /* Of one solve. */
    const kt_ipm_settings *settings;
    kt_step_settings step_settings; /* with the number of correctors chosen */
    kt_ipm_outcome outcome;         /* so far */

    /* Of one run. */
    kt_stopping stopping;
    kt_step step; /* the latest */
    int iteration_limit;
};

/* Before a start is made. */
kt_error kt_begin_run(kt_ipm *ipm, kt_quest quest, double regularisation);

/* After it. Leaves the status in the outcome. */
kt_error kt_run_to_end(kt_ipm *ipm);

/* The status for a limit that has been reached, or KT_UNSOLVED. */
kt_status kt_limit_reached(const kt_ipm *ipm);

#endif
