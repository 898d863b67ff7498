/* Checks a caller's arrays before anything relies on them. */
#ifndef KT_MODEL_VALIDATE_H
#define KT_MODEL_VALIDATE_H

#include "base/context.h"

/* The matrix's shape as it is stored; see kt_sparse. */
static inline kt_index kt_lp_outer(const kt_lp *lp)
{
    return lp->layout == KT_CSR ? lp->rows : lp->columns;
}

static inline kt_index kt_lp_inner(const kt_lp *lp)
{
    return lp->layout == KT_CSR ? lp->columns : lp->rows;
}

/* The message names the field and the position of the first fault. */
kt_error kt_validate(const kt_lp *lp, kt_context *context);

/* The first steps of kt_validate, which establish how long the arrays are. They read only the
 * struct and its start array. */
kt_error kt_validate_shape(const kt_lp *lp, kt_context *context);
kt_error kt_validate_starts(const kt_lp *lp, kt_context *context);

/* The checks of the matrix alone, in time that does not grow with its inner size. */
kt_error kt_validate_matrix(const kt_lp *lp, kt_context *context);

/* Sets *repeated to an index that is listed twice, or to -1. None may be negative. */
kt_error kt_find_repeat(const kt_index *index, kt_count count, kt_index *repeated,
                        kt_context *context);

kt_error kt_validate_sense(kt_sense sense, kt_context *context);
kt_error kt_validate_offset(double offset, kt_context *context);

/* The checks of one array, which may be NULL. inward is 1 for lower bounds, -1 for upper. */
kt_error kt_validate_finite(const double *values, kt_count count, const char *field,
                            kt_context *context);
kt_error kt_validate_bounds(const double *bounds, kt_index count, double inward, const char *field,
                            kt_context *context);

#endif
