/* Brings the matrix, the bounds and the costs near 1, so that the cold start and the
 * regularisation suit every model. */
#ifndef KT_PRESOLVE_SCALING_H
#define KT_PRESOLVE_SCALING_H

#include "presolve/equilibrate.h"

/* Scales in place by powers of two, which cause no rounding. unit receives, by variable, the factor
 * that unscales x or y. Check problem->pool.failed and the poller. */
void kt_scale_problem(kt_problem *problem, double *unit, kt_scaling how);

#endif
