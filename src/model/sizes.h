/* How large a model's numbers are. */
#ifndef KT_MODEL_SIZES_H
#define KT_MODEL_SIZES_H

#include "model/model.h"

/* A bound of this size rounds ordinary terms away, and often stands for infinity. */
#define KT_HUGE_BOUND 1e9

/* A number below KT_TINY times both 1 and its neighbours may be a rounding error. The threshold for
 * a cost is lower, since a certificate hardly shows that a cost was dropped. */
#define KT_TINY 1e-13
#define KT_TINY_COST 1e-15

/* A bound that lies within this of 0 may be all that cancellation has left of 0. */
#define KT_CANCELLED 1e-8

static inline bool kt_is_huge(double bound)
{
    return fabs(bound) >= KT_HUGE_BOUND && isfinite(bound);
}

/* Whether a bound is neither huge nor infinite. */
static inline bool kt_is_modest(double bound)
{
    return fabs(bound) < KT_HUGE_BOUND;
}

static inline double kt_largest_finite(const double *values, kt_index count)
{
    double largest = 0;
    for (kt_index k = 0; k < count; k++)
        if (fabs(values[k]) > largest && isfinite(values[k])) largest = fabs(values[k]);
    return largest;
}

static inline double kt_largest_bound(kt_bounds bounds, kt_index count)
{
    return fmax(kt_largest_finite(bounds.lower, count), kt_largest_finite(bounds.upper, count));
}

static inline double kt_largest_model_bound(const kt_model *model)
{
    return fmax(kt_largest_bound(model->column, model->columns),
                kt_largest_bound(model->row, model->rows));
}

/* Whether a bound is too far from x for a reduced cost to belong to it. */
static inline bool kt_is_far(double bound, double x)
{
    return fabs(bound - x) > 1 + fabs(x);
}

#endif
