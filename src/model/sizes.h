/* How large a model's numbers are. */
#ifndef KT_MODEL_SIZES_H
#define KT_MODEL_SIZES_H

#include "model/model.h"

/* A bound of this size rounds ordinary terms away, and often stands for infinity. */
#define KT_HUGE_BOUND 1e9

/* Below these shares of 1 and of its neighbours, a number may be a rounding error. A cost must be
 * the smaller, since a proof hardly shows that one was left out. */
#define KT_DUST 1e-13
#define KT_COST_DUST 1e-15

static inline bool kt_is_huge(double limit)
{
    return fabs(limit) >= KT_HUGE_BOUND && isfinite(limit);
}

/* Neither huge nor infinite. */
static inline bool kt_is_modest(double limit)
{
    return fabs(limit) < KT_HUGE_BOUND;
}

static inline double kt_largest_finite(const double *values, kt_index count)
{
    double largest = 0;
    for (kt_index k = 0; k < count; k++)
        if (fabs(values[k]) > largest && isfinite(values[k])) largest = fabs(values[k]);
    return largest;
}

static inline double kt_largest_limit(kt_limits limits, kt_index count)
{
    return fmax(kt_largest_finite(limits.lower, count), kt_largest_finite(limits.upper, count));
}

/* The largest finite limit if that is huge, and else 0. */
static inline double kt_horizon(const kt_model *model)
{
    const double largest = fmax(kt_largest_limit(model->column, model->columns),
                                kt_largest_limit(model->row, model->rows));
    return kt_is_huge(largest) ? largest : 0;
}

#endif
