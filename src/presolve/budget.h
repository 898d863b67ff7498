/* The memory that presolve may take, so that a large model is solved in 100 bytes a nonzero. */
#ifndef KT_PRESOLVE_BUDGET_H
#define KT_PRESOLVE_BUDGET_H

#include "model/model.h"

/* The bytes that are left for what can grow: the entries of dynamic matrices, and the postsolve
 * stack. It is INT64_MAX for a model so sparse that its vectors alone would break the bound. */
kt_count kt_presolve_budget(const kt_model *model);

#endif
