/* Copies of the user's model with the same rows and columns, but easier numbers. A copy can only
 * suggest solutions: each is still checked on the model itself. */
#ifndef KT_PRESOLVE_MODIFY_H
#define KT_PRESOLVE_MODIFY_H

#include "model/model.h"

/* How the way from the model to an engine's problem may differ from the usual one. */
enum {
    KT_NO_PRESOLVE = 1 << 0,
    KT_KEEP_BOUNDS = 1 << 1,          /* without presolve: keeps even those of empty rows */
    KT_KEEP_TINY = 1 << 2,            /* entries, costs and bounds that look like rounding errors */
    KT_DROP_COSTS = 1 << 3,           /* so that any feasible point is optimal */
    KT_FIX_PENALTY_COLUMNS = 1 << 4,  /* at their cheaper bounds, as if their costs were infinite */
    KT_NO_GEOMETRIC_SCALING = 1 << 5, /* so that a tiny entry is no sign of odd units */
    KT_PRESOLVE_CHANGES = (1 << 6) - 1
};

bool kt_has_penalty_costs(const kt_model *model);

/* Makes the two changes that concern the model's numbers in a copy of the struct, whose new arrays
 * come from the pool: check pool->failed. */
void kt_modify_model(kt_pool *pool, kt_model *copy, unsigned changes);

#endif
