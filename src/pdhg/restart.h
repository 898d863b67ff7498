/* When the Halpern iteration restarts, and the controller of its primal weight. */
#ifndef KT_PDHG_RESTART_H
#define KT_PDHG_RESTART_H

#include "pdhg/halpern.h"

typedef struct kt_restarts {
    double count;
    double iterations;  /* since the first start */
    double first_error; /* the fixed-point error at the anchor */
    double last_error;  /* at the check before this one */
    double integral;    /* of the controller */
    double all_changes; /* the logarithm of the factor by which it has changed the weight */
    int at_limit;       /* restarts in a row at which that factor was held back */
    int unchecked;      /* iterations since the latest check */
    bool is_due;        /* by the latest check */
} kt_restarts;

/* After kt_start_halpern. Measures the first step. */
kt_error kt_begin_restarts(kt_restarts *restarts, kt_halpern *halpern);

/* Measures the first step, while the point is at the anchor. */
kt_error kt_measure_anchor(kt_restarts *restarts, kt_halpern *halpern);

/* Takes the iterations up to the next check, or at most so many. */
kt_error kt_iterate_to_check(kt_restarts *restarts, kt_halpern *halpern, double most);

/* The check: measures the step, and notes whether a restart is due. */
kt_error kt_check_step(kt_restarts *restarts, kt_halpern *halpern);

/* For a restart that is due. */
void kt_update_primal_weight(kt_restarts *restarts, kt_halpern *halpern);

/* Moves the anchor to the output, and measures the first step from there. */
kt_error kt_restart(kt_restarts *restarts, kt_halpern *halpern);

#endif
