#include "presolve/activity.h"
#include "presolve/rules.h"

/* Deals with a row that can at best just reach its lower limit (sign 1) or its upper (-1). */
static bool is_stretched(kt_presolver *p, kt_index row, double sign, double limit, kt_extreme best)
{
    if (isinf(limit) || best.unbounded) return false;
    const double miss = sign * (limit - best.sum);
    const double terms = best.size + p->limit_terms[row] + fabs(limit);
    if (miss < -KT_PRESOLVE_ROUNDING * terms) return false;
    if (!kt_conflicts(p, miss, terms, (kt_conflict){1, {row}, {sign}, false}))
        kt_force_row(p, row, sign);
    return true;
}

static void drop_redundant_limits(kt_presolver *p, kt_index row, kt_activity activity)
{
    const kt_interval reach = kt_reach(activity, p->limit_terms[row], KT_PRESOLVE_ROUNDING);
    const kt_interval limits = p->limits[row];
    const kt_interval needed = {reach.lower >= limits.lower ? -INFINITY : limits.lower,
                                reach.upper <= limits.upper ? INFINITY : limits.upper};
    if (kt_is_free(needed))
        kt_drop_row(p, row);
    else if (needed.lower != limits.lower || needed.upper != limits.upper)
        kt_set_limits(p, row, needed);
}

void kt_reduce_row(kt_presolver *p, kt_index row)
{
    const kt_interval limits = p->limits[row];
    const kt_index length = kt_length_of(&p->matrix, row);
    if (length == 1) {
        const kt_entry *entry = kt_entries_of(&p->matrix, row);
        kt_fold_row(p, row, entry->node, entry->value);
        return;
    }
    const kt_activity activity = kt_activity_of(&p->matrix, row, p->limits);
    if (is_stretched(p, row, 1, limits.lower, activity.most) ||
        is_stretched(p, row, -1, limits.upper, activity.least))
        return;
    if (!kt_is_point(limits))
        drop_redundant_limits(p, row, activity);
    else if (length == 2)
        kt_substitute_doubleton(p, row);
}
