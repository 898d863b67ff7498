#include "presolve/rules.h"

kt_locks kt_locks_of(const kt_presolver *p, kt_index column, double direction)
{
    kt_locks locks = {0};
    KT_FOR_ENTRIES (entry, &p->matrix, column) {
        const kt_interval bounds = p->bounds[entry->variable];
        if (isinf(direction * entry->value > 0 ? bounds.upper : bounds.lower)) continue;
        locks = (kt_locks){locks.count + 1, entry};
        if (locks.count > 1) break; /* no reduction needs the exact count */
    }
    return locks;
}

static bool is_unlocked(const kt_presolver *p, kt_index column, double direction)
{
    return kt_locks_of(p, column, direction).count == 0;
}

static double best_bound(const kt_presolver *p, kt_index column)
{
    return p->cost[column] > 0 ? p->bounds[column].lower : p->bounds[column].upper;
}

/* A column that improves the objective without limit stays: the method then finds the ray, and
 * decides whether there is a feasible point. */
bool kt_may_reduce_column(const kt_presolver *p, kt_index column)
{
    const double cost = p->cost[column];
    if (kt_is_point(p->bounds[column])) return true;
    if (cost != 0) return isfinite(best_bound(p, column)) && is_unlocked(p, column, -cost);
    return kt_length_of(&p->matrix, column) == 1 || is_unlocked(p, column, -1) ||
           is_unlocked(p, column, 1);
}

void kt_reduce_column(kt_presolver *p, kt_index column)
{
    if (!kt_may_reduce_column(p, column)) return;
    if (kt_is_point(p->bounds[column]))
        kt_fix_column(p, column, p->bounds[column].lower);
    else if (p->cost[column] == 0)
        kt_remove_slack_column(p, column);
    else
        kt_fix_column(p, column, best_bound(p, column));
}
