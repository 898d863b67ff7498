/* A stand-in for the user's model, with the same rows and columns but easier numbers. It can only
 * suggest answers: each is still checked on the model itself. */
#ifndef KT_PRESOLVE_VIEW_H
#define KT_PRESOLVE_VIEW_H

#include "model/model.h"

/* All zeros is the model less its dust. */
typedef struct kt_view {
    bool keeps_dust;         /* entries, costs and limits that look like rounding errors */
    bool drops_huge_limits;  /* which may stand for infinity, or drown a contradiction elsewhere */
    bool fixes_dear_columns; /* whose costs may stand for infinity, at their cheaper bounds */
    bool trusts_units;    /* so that a tiny entry is scaled as tiny, not as a sign of odd units */
    bool ignores_costs;   /* which is the method's task, so that any feasible point will do */
    const double *origin; /* unless NULL, the point that the columns are measured from */
} kt_view;

/* Shares the arrays that do not change, and takes the others from the pool: check pool->failed.
 * Leaves in the view only what has changed the model, so keeps_dust is set if there is none. */
kt_model kt_model_in_view(kt_pool *pool, const kt_model *model, kt_view *view);

#endif
