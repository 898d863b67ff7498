/* From the iterate that an engine is reporting to the columns of the user's model. */
#ifndef KT_SOLVE_ITERATE_H
#define KT_SOLVE_ITERATE_H

#include "model/model.h"

/* It has work space of its own, so it leaves the solve as it is. */
kt_error kt_postsolve_iterate(const kt_model *model, double *x, kt_context *context);

#endif
