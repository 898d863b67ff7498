/* Dominated columns. A column with an infinite bound has a reduced cost of known sign, which
 * implies bounds on its rows' multipliers. If those keep a reduced cost or a multiplier away from
 * 0, complementarity holds that column or row at a bound. */
#include "presolve/activity.h"
#include "presolve/rules.h"

/* A quantity has a definite sign only if it exceeds MARGIN times the magnitude of its terms. */
static const double MARGIN = 1e-9;

typedef struct dual_bounds {
    kt_interval *sign;    /* by variable: the sign of multiplier that its own bounds allow */
    kt_interval *implied; /* by variable: the implied bounds on a row's multiplier */
    bool *is_source;      /* by column: whether it gave one of the implied bounds */
} dual_bounds;

static kt_interval multiplier_range(kt_interval bounds)
{
    return (kt_interval){isinf(bounds.upper) ? 0 : -INFINITY, isinf(bounds.lower) ? 0 : INFINITY};
}

static void bound_multipliers(const kt_presolver *p, kt_index column, const dual_bounds *d)
{
    const kt_interval reduced_cost = d->sign[column];
    if (kt_is_free(reduced_cost)) return;
    const double cost = p->cost[column];
    const kt_interval dual_activity = {cost - reduced_cost.upper, cost - reduced_cost.lower};
    /* An end of the activity implies a bound only if it has at most one infinite term. */
    const kt_index enough_in_min = isinf(reduced_cost.lower) ? 0 : 2;
    const kt_index enough_in_max = isinf(reduced_cost.upper) ? 0 : 2;
    const kt_activity all =
        kt_activity_of(&p->matrix, column, d->sign, enough_in_min, enough_in_max);
    if (all.min.infinite >= enough_in_min && all.max.infinite >= enough_in_max) return;
    KT_FOR_ENTRIES (entry, &p->matrix, column) {
        kt_activity others = all;
        kt_add_terms(&others, entry->value, d->sign[entry->variable], -1);
        const kt_interval range =
            kt_implied_range(dual_activity, kt_activity_range(others, 0, 0), entry->value);
        kt_interval *implied = &d->implied[entry->variable];
        if (range.lower > implied->lower || range.upper < implied->upper)
            d->is_source[column] = true;
        kt_intersect(implied, range);
    }
}

/* A weakly dominated column is fixed too, unless it gave one of the implied bounds itself. */
static void fix_if_dominated(kt_presolver *p, kt_index column, const dual_bounds *d)
{
    const double cost = p->cost[column];
    const kt_activity activity = kt_activity_of(&p->matrix, column, d->implied, 1, 1);
    const bool is_source = d->is_source[column];
    const kt_interval dual_activity =
        kt_activity_range(activity, fabs(cost) + p->cost_magnitude[column],
                          is_source ? -MARGIN : KT_PRESOLVE_ROUNDING);
    const kt_interval bounds = p->bounds[column];
    if ((is_source ? cost > dual_activity.upper : cost >= dual_activity.upper) &&
        kt_is_modest(bounds.lower))
        kt_fix_column(p, column, bounds.lower);
    else if ((is_source ? cost < dual_activity.lower : cost <= dual_activity.lower) &&
             kt_is_modest(bounds.upper))
        kt_fix_column(p, column, bounds.upper);
}

static void tighten_if_binding(kt_presolver *p, kt_index row, kt_interval multiplier)
{
    const kt_interval bounds = p->bounds[row];
    if (kt_is_point(bounds) || (multiplier.lower <= 0 && multiplier.upper >= 0)) return;
    const double bound = multiplier.lower > 0 ? bounds.lower : bounds.upper;
    if (kt_is_modest(bound)) kt_set_bounds(p, row, (kt_interval){bound, bound});
}

static void reduce(kt_presolver *p, const dual_bounds *d)
{
    for (kt_index k = 0; k < p->variables && kt_poll(p->poller, 0); k++)
        d->implied[k] = d->sign[k] = multiplier_range(p->bounds[k]);
    for (kt_index j = 0; j < p->columns && kt_may_visit(p, j); j++)
        if (!p->state[j].removed) bound_multipliers(p, j, d);
    /* Crossed implied bounds mean that the dual is infeasible, and would justify any reduction. */
    for (kt_index i = p->columns; i < p->variables; i++) {
        const kt_interval range = d->implied[i];
        if (range.lower - range.upper > KT_PRESOLVE_ROUNDING * fabs(range.lower)) return;
    }
    for (kt_index j = 0; j < p->columns && kt_may_visit(p, j); j++)
        if (!p->state[j].removed) fix_if_dominated(p, j, d);
    for (kt_index i = p->columns; i < p->variables && kt_may_visit(p, i); i++)
        if (!p->state[i].removed) tighten_if_binding(p, i, d->implied[i]);
}

void kt_reduce_by_dominance(kt_presolver *p)
{
    kt_pool scratch = {0};
    const dual_bounds d = {.sign = KT_NEW(&scratch, kt_interval, p->variables),
                           .implied = KT_NEW(&scratch, kt_interval, p->variables),
                           .is_source = KT_NEW(&scratch, bool, p->columns)};
    p->pool.failed |= scratch.failed;
    if (!scratch.failed) reduce(p, &d);
    kt_pool_free(&scratch);
}
