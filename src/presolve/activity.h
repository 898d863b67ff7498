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

/* Two lanes, for the minimum and the maximum. A branch on an entry's sign would often miss. */
typedef double kt_lanes __attribute__((vector_size(2 * sizeof(double))));
typedef int64_t kt_lane_bits __attribute__((vector_size(2 * sizeof(int64_t))));

static inline kt_lanes kt_lanes_abs(kt_lanes value)
{
    return (kt_lanes)((kt_lane_bits)value & INT64_MAX);
}

typedef struct kt_end_terms {
    kt_lanes finite;          /* the term, or 0 */
    kt_lane_bits is_infinite; /* -1 or 0 */
} kt_end_terms;

/* The ends of entry * range. A huge bound counts as infinite. */
static inline kt_end_terms kt_end_terms_of(double entry, kt_interval range)
{
    const kt_lanes factor = {entry, entry};
    const kt_lane_bits is_positive = factor > 0;
    const kt_lanes bound =
        (kt_lanes)((is_positive & (kt_lane_bits)(kt_lanes){range.lower, range.upper}) |
                   (~is_positive & (kt_lane_bits)(kt_lanes){range.upper, range.lower}));
    const kt_lane_bits is_modest = kt_lanes_abs(bound) < KT_HUGE_BOUND;
    return (kt_end_terms){(kt_lanes)(is_modest & (kt_lane_bits)(factor * bound)), ~is_modest};
}

static inline kt_activity_end kt_end_without(kt_activity_end end, kt_end_terms terms, int lane)
{
    return (kt_activity_end){end.sum - terms.finite[lane], end.magnitude - fabs(terms.finite[lane]),
                             end.infinite + (kt_index)terms.is_infinite[lane]};
}

/* The activity less its term entry * range. */
static inline kt_activity kt_activity_without(kt_activity activity, double entry, kt_interval range)
{
    const kt_end_terms terms = kt_end_terms_of(entry, range);
    return (kt_activity){kt_end_without(activity.min, terms, 0),
                         kt_end_without(activity.max, terms, 1)};
}

/* Stops once the minimum and the maximum have so many infinite terms, after which the caller has
 * no use for the sums. */
KT_INLINE kt_activity kt_activity_of(const kt_dynamic *matrix, kt_index variable,
                                     const kt_interval *ranges, kt_index enough_in_min,
                                     kt_index enough_in_max)
{
    kt_lanes sum = {0, 0};
    kt_lanes magnitude = {0, 0};
    kt_lane_bits infinite = {0, 0};
    KT_FOR_ENTRIES (entry, matrix, variable) {
        if (entry_end - entry > KT_AHEAD) __builtin_prefetch(&ranges[entry[KT_AHEAD].variable]);
        const kt_end_terms terms = kt_end_terms_of(entry->value, ranges[entry->variable]);
        sum += terms.finite;
        magnitude += kt_lanes_abs(terms.finite);
        infinite -= terms.is_infinite;
        if ((infinite[0] >= enough_in_min) & (infinite[1] >= enough_in_max)) break;
    }
    return (kt_activity){{sum[0], magnitude[0], (kt_index)infinite[0]},
                         {sum[1], magnitude[1], (kt_index)infinite[1]}};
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
