/* The diagonal preconditioner, and the longest step that it allows. */
#ifndef KT_PDHG_STEP_SIZE_H
#define KT_PDHG_STEP_SIZE_H

#include "pdhg/halpern.h"

/* With the preconditioner, the norm of the matrix is at most 1. So this step is always safe. */
#define KT_SAFE_STEP_SIZE 0.998

/* Sets the weights and the step size. Overwrites the reflected point. Leaves nothing usable once
 * kt_must_stop holds. */
kt_error kt_choose_steps(kt_halpern *halpern, kt_context *context);

#endif
