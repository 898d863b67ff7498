#include "presolve/activity.h"
#include "presolve/rules.h"

/* Handles a row that is forcing or infeasible at its lower bound (sign 1) or its upper (-1), and
 * returns whether it was either. `extreme` is its maximum or minimum activity, respectively. */
static bool reduce_if_forcing(kt_presolver *p, kt_index row, double sign, double bound,
                              kt_activity_end extreme)
{
    if (isinf(bound) || extreme.infinite) return false;
    const double violation = sign * (bound - extreme.sum);
    const double magnitude = extreme.magnitude + p->bound_magnitude[row] + fabs(bound);
    if (violation < -KT_PRESOLVE_ROUNDING * magnitude) return false;
    if (!kt_check_conflict(p, violation, magnitude, (kt_conflict){1, {row}, {sign}, false}))
        kt_remove_forcing_row(p, row, sign);
    return true;
}

static void drop_redundant_bounds(kt_presolver *p, kt_index row, kt_activity activity)
{
    const kt_interval range =
        kt_activity_range(activity, p->bound_magnitude[row], KT_PRESOLVE_ROUNDING);
    const kt_interval bounds = p->bounds[row];
    const kt_interval needed = {range.lower >= bounds.lower ? -INFINITY : bounds.lower,
                                range.upper <= bounds.upper ? INFINITY : bounds.upper};
    if (kt_is_free(needed))
        kt_drop_row(p, row);
    else if (needed.lower != bounds.lower || needed.upper != bounds.upper)
        kt_set_bounds(p, row, needed);
}

void kt_reduce_row(kt_presolver *p, kt_index row)
{
    const kt_interval bounds = p->bounds[row];
    const kt_index length = kt_length_of(&p->matrix, row);
    if (length == 1) {
        const kt_entry *entry = kt_entries_of(&p->matrix, row);
        kt_merge_row(p, row, entry->variable, entry->value);
        return;
    }
    const kt_activity activity = kt_activity_of(&p->matrix, row, p->bounds, 1, 1);
    if (reduce_if_forcing(p, row, 1, bounds.lower, activity.max) ||
        reduce_if_forcing(p, row, -1, bounds.upper, activity.min))
        return;
    if (!kt_is_point(bounds))
        drop_redundant_bounds(p, row, activity);
    else if (length == 2)
        kt_substitute_doubleton(p, row);
}
