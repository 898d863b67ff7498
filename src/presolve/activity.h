/* Minimum and maximum activity. For a row it is that of a'x over the columns' bounds. For a column
 * it is that of a'y over bounds on the rows' multipliers. */
#ifndef KT_PRESOLVE_ACTIVITY_H
#define KT_PRESOLVE_ACTIVITY_H

#include "model/sizes.h"
#include "presolve/presolver.h"

/* The minimum or the maximum of an activity. */
typedef struct kt_activity_end {
    double sum;        /* of the finite terms */
    double magnitude;  /* the sum of their absolute values */
    kt_index infinite; /* the number of infinite terms */
} kt_activity_end;

typedef struct kt_activity {
    kt_activity_end min;
    kt_activity_end max;
} kt_activity;

/* A huge bound counts as infinite. */
static inline void kt_add_term(kt_activity_end *end, double entry, double bound, int sign)
{
    const bool is_huge = !kt_is_modest(bound);
    const double term = is_huge ? 0 : entry * bound;
    end->infinite += sign * is_huge;
    end->sum += sign * term;
    end->magnitude += sign * fabs(term);
}

/* Adds entry * range to the activity, or with a sign of -1 removes it. */
static inline void kt_add_terms(kt_activity *activity, double entry, kt_interval range, int sign)
{
    const double ends[] = {range.lower, range.upper}; /* A branch on the sign would often miss. */
    kt_add_term(&activity->min, entry, ends[!(entry > 0)], sign);
    kt_add_term(&activity->max, entry, ends[entry > 0], sign);
}

/* Stops once the minimum and the maximum have so many infinite terms, after which the caller has
 * no use for the sums. */
static inline kt_activity kt_activity_of(const kt_dynamic *matrix, kt_index variable,
                                         const kt_interval *ranges, kt_index enough_in_min,
                                         kt_index enough_in_max)
{
    kt_activity activity = {{0, 0, 0}, {0, 0, 0}};
    KT_FOR_ENTRIES (entry, matrix, variable) {
        kt_add_terms(&activity, entry->value, ranges[entry->variable], 1);
        if (activity.min.infinite >= enough_in_min && activity.max.infinite >= enough_in_max) break;
    }
    return activity;
}

/* [min, max], with each end moved inward by fraction * (its magnitude + extra). A positive fraction
 * allows for rounding error, and a negative one demands a margin. */
static inline kt_interval kt_activity_range(kt_activity activity, double extra, double fraction)
{
    const kt_activity_end low = activity.min;
    const kt_activity_end high = activity.max;
    const kt_interval range = {
        low.infinite ? -INFINITY : low.sum + fraction * (low.magnitude + extra),
        high.infinite ? INFINITY : high.sum - fraction * (high.magnitude + extra)};
    return range;
}

/* The implied bounds on x, where entry * x + (a value in `others`) must lie within `bounds`. */
static inline kt_interval kt_implied_range(kt_interval bounds, kt_interval others, double entry)
{
    const kt_interval left = {bounds.lower - others.upper, bounds.upper - others.lower};
    return kt_interval_over(left, entry);
}

#endif
