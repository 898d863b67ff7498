/* The engine's state, which its parts share. */
#ifndef KT_IPM_STATE_H
#define KT_IPM_STATE_H

#include "ipm/methods.h"
#include "ipm/termination.h"

typedef struct kt_since_last_check {
    double mu;
    double expected_share; /* of that mu, by now */
} kt_since_last_check;

typedef struct kt_ipm {
    /* These serve any number of runs. */
    const kt_problem *problem;
    kt_context *context;
    kt_embedding embedding;
    kt_newton newton;
    kt_termination termination;

    /* These are of one run. */
    const kt_run *run;
    const kt_method *method;
    kt_step_settings settings; /* with the number of correctors chosen, and mu scaled */
    kt_step step;              /* the latest */
    double iteration_limit;    /* on the count of the whole solve */
    kt_since_last_check since;
    bool has_started;     /* unless a limit has cut the start short */
    kt_engine_state mark; /* the scalars at the top of this iteration, if there is a saver */
} kt_ipm;

/* The status for a limit that has been reached, or KT_UNSOLVED. */
static inline kt_status kt_limit_reached(const kt_ipm *ipm)
{
    const kt_status reason = kt_stop_reason(ipm->context);
    if (reason != KT_UNSOLVED) return reason;
    return ipm->run->statistics->iterations >= ipm->iteration_limit ? KT_ITERATION_LIMIT
                                                                    : KT_UNSOLVED;
}

#endif
