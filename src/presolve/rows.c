#include "presolve/activity.h"
#include "presolve/rules.h"

/* How far a row's extreme activity falls short of its lower bound (sign 1) or its upper (-1). */
typedef struct shortfall {
    double sign;
    double violation;
    double magnitude;
} shortfall;

/* Whether the row is forcing or infeasible at one bound. `extreme` is its maximum or minimum
 * activity, respectively. */
static bool is_forcing_at(const kt_presolver *p, kt_index row, double sign, double bound,
                          kt_activity_end extreme, shortfall *found)
{
    if (isinf(bound) || extreme.infinite) return false;
    *found = (shortfall){sign, sign * (bound - extreme.sum),
                         extreme.magnitude + p->bound_magnitude[row] + fabs(bound)};
    return !(found->violation < -KT_PRESOLVE_ROUNDING * found->magnitude);
}

static bool is_forcing(const kt_presolver *p, kt_index row, const kt_activity *activity,
                       shortfall *found)
{
    return is_forcing_at(p, row, 1, p->bounds[row].lower, activity->max, found) ||
           is_forcing_at(p, row, -1, p->bounds[row].upper, activity->min, found);
}

/* Whether an inequality is free, or has a redundant bound. `needed` receives the other bounds. */
static bool is_redundant(const kt_presolver *p, kt_index row, const kt_activity *activity,
                         kt_interval *needed)
{
    const kt_interval range =
        kt_activity_range(*activity, p->bound_magnitude[row], KT_PRESOLVE_ROUNDING);
    const kt_interval bounds = p->bounds[row];
    *needed = (kt_interval){range.lower >= bounds.lower ? -INFINITY : bounds.lower,
                            range.upper <= bounds.upper ? INFINITY : bounds.upper};
    return kt_is_free(*needed) || needed->lower != bounds.lower || needed->upper != bounds.upper;
}

typedef struct finding {
    enum { NOTHING, SINGLETON, FORCING, REDUNDANT, DOUBLETON } kind;
    shortfall forcing;
    kt_interval needed;
} finding;

KT_INLINE finding examine(const kt_presolver *p, kt_index row)
{
    const kt_index length = kt_length_of(&p->matrix, row);
    if (length == 1) return (finding){.kind = SINGLETON};
    const kt_activity activity = kt_activity_of(&p->matrix, row, p->bounds, 1, 1);
    finding found = {.kind = NOTHING};
    if (is_forcing(p, row, &activity, &found.forcing))
        found.kind = FORCING;
    else if (kt_is_point(p->bounds[row]))
        found.kind = length == 2 ? DOUBLETON : NOTHING;
    else if (is_redundant(p, row, &activity, &found.needed))
        found.kind = REDUNDANT;
    return found;
}

bool kt_may_reduce_row(const kt_presolver *p, kt_index row)
{
    return examine(p, row).kind != NOTHING;
}

static void reduce_forcing(kt_presolver *p, kt_index row, shortfall s)
{
    if (!kt_check_conflict(p, s.violation, s.magnitude, (kt_conflict){1, {row}, {s.sign}, false}))
        kt_remove_forcing_row(p, row, s.sign);
}

void kt_reduce_row(kt_presolver *p, kt_index row)
{
    const finding found = examine(p, row);
    const kt_entry *first = kt_entries_of(&p->matrix, row);
    switch (found.kind) {
    case NOTHING: break;
    case SINGLETON: kt_merge_row(p, row, first->variable, first->value); break;
    case FORCING: reduce_forcing(p, row, found.forcing); break;
    case DOUBLETON: kt_substitute_doubleton(p, row); break;
    case REDUNDANT:
        if (kt_is_free(found.needed))
            kt_drop_row(p, row);
        else
            kt_set_bounds(p, row, found.needed);
    }
}
