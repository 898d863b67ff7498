/* Dominated columns. A column with an infinite bound has a reduced cost of known sign, which
 * implies bounds on its rows' multipliers. If those keep a reduced cost or a multiplier away from
 * 0, complementarity holds that column or row at a bound. */
#include "presolve/activity.h"
#include "presolve/rules.h"

/* A quantity has a definite sign only if it exceeds MARGIN times the magnitude of its terms. */
static const double MARGIN = 1e-9;

typedef struct dual_bounds {
    kt_interval *sign;    /* by variable: the sign of multiplier that a row's own bounds allow */
    kt_interval *implied; /* by variable: the implied bounds on a row's multiplier */
    bool *is_source;      /* by column: whether it gave one of the implied bounds */
    bool *is_dominated;   /* by column */
} dual_bounds;

static kt_interval multiplier_range(kt_interval bounds)
{
    return (kt_interval){isinf(bounds.upper) ? 0 : -INFINITY, isinf(bounds.lower) ? 0 : INFINITY};
}

/* Whether the column implies a tighter bound on some multiplier. With `tightens`, sets all such. */
KT_INLINE bool bound_multipliers(const kt_presolver *p, kt_index column, const dual_bounds *d,
                                 bool tightens)
{
    const kt_interval reduced_cost = multiplier_range(p->bounds[column]);
    if (kt_is_free(reduced_cost)) return false;
    const double cost = p->cost[column];
    const kt_interval dual_activity = {cost - reduced_cost.upper, cost - reduced_cost.lower};
    /* An end of the activity implies a bound only if it has at most one infinite term. */
    const kt_index enough_in_min = isinf(reduced_cost.lower) ? 0 : 2;
    const kt_index enough_in_max = isinf(reduced_cost.upper) ? 0 : 2;
    const kt_activity all =
        kt_activity_of(&p->matrix, column, d->sign, enough_in_min, enough_in_max);
    if (all.min.infinite >= enough_in_min && all.max.infinite >= enough_in_max) return false;
    bool is_tighter = false;
    KT_FOR_ENTRIES (entry, &p->matrix, column) {
        const kt_activity others = kt_activity_without(all, entry->value, d->sign[entry->variable]);
        if ((others.min.infinite || !enough_in_min) && (others.max.infinite || !enough_in_max))
            continue;
        const kt_interval range =
            kt_implied_range(dual_activity, kt_activity_range(others, 0, 0), entry->value);
        kt_interval *implied = &d->implied[entry->variable];
        is_tighter |= range.lower > implied->lower || range.upper < implied->upper;
        if (tightens)
            kt_intersect(implied, range);
        else if (is_tighter)
            break;
    }
    return is_tighter;
}

/* Which columns are sources depends on their order, so one thread tightens. But a column that
 * cannot tighten a bound now never can, so all threads first sift each batch. */
static void find_implied_bounds(const kt_presolver *p, const dual_bounds *d)
{
    enum { BATCHES = 16 };
    const kt_slice batches = {0, p->columns, kt_all_columns(p).runs > BATCHES ? BATCHES : 1};
    for (int batch = 0; batch < batches.runs; batch++) {
        const kt_slice slice =
            kt_slice_of(kt_run_start(batches, batch), kt_run_start(batches, batch + 1),
                        p->matrix.count / batches.runs);
        const bool sifts = p->poller->threads > 1 && slice.runs > 1;
        KT_FOR_POLLED (j, slice, p->poller)
            d->is_source[j] = !p->state[j].removed && (!sifts || bound_multipliers(p, j, d, false));
        for (kt_index j = slice.begin; j < slice.end; j++)
            if (d->is_source[j] && kt_poll(p->poller, kt_length_of(&p->matrix, j)))
                d->is_source[j] = bound_multipliers(p, j, d, true);
    }
}

/* The bound at which a dominated column is fixed, or NaN. A weakly dominated column is fixed too,
 * unless it gave one of the implied bounds itself. Fixing one changes this for no other. */
static double dominated_value(const kt_presolver *p, kt_index column, const dual_bounds *d)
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
        return bounds.lower;
    if ((is_source ? cost < dual_activity.lower : cost <= dual_activity.lower) &&
        kt_is_modest(bounds.upper))
        return bounds.upper;
    return NAN;
}

static void tighten_if_binding(kt_presolver *p, kt_index row, kt_interval multiplier)
{
    if (multiplier.lower <= 0 && multiplier.upper >= 0) return;
    const kt_interval bounds = p->bounds[row];
    if (p->state[row].removed || kt_is_point(bounds)) return;
    const double bound = multiplier.lower > 0 ? bounds.lower : bounds.upper;
    if (kt_is_modest(bound) && kt_may_visit(p, row))
        kt_set_bounds(p, row, (kt_interval){bound, bound});
}

static void reduce(kt_presolver *p, const dual_bounds *d)
{
    const kt_slice columns = kt_all_columns(p);
    const kt_slice rows = kt_slice_of(p->columns, p->variables, 0);
    KT_PREFAULT(p->poller, d->sign + p->columns, p->variables - p->columns);
    KT_PREFAULT(p->poller, d->implied + p->columns, p->variables - p->columns);
    KT_FOR_POLLED (i, rows, p->poller) d->implied[i] = d->sign[i] = multiplier_range(p->bounds[i]);
    find_implied_bounds(p, d);
    /* Crossed implied bounds mean that the dual is infeasible, and would justify any reduction. */
    for (kt_index i = p->columns; i < p->variables; i++) {
        const kt_interval range = d->implied[i];
        if (range.lower - range.upper > KT_PRESOLVE_ROUNDING * fabs(range.lower)) return;
    }
    KT_FOR_POLLED (j, columns, p->poller)
        d->is_dominated[j] = !p->state[j].removed && !isnan(dominated_value(p, j, d));
    for (kt_index j = 0; j < p->columns; j++)
        if (d->is_dominated[j] && kt_may_visit(p, j)) kt_fix_column(p, j, dominated_value(p, j, d));
    for (kt_index i = p->columns; i < p->variables; i++) tighten_if_binding(p, i, d->implied[i]);
}

void kt_reduce_by_dominance(kt_presolver *p)
{
    kt_pool scratch = {0};
    const dual_bounds d = {.sign = KT_NEW(&scratch, kt_interval, p->variables),
                           .implied = KT_NEW(&scratch, kt_interval, p->variables),
                           .is_source = KT_NEW(&scratch, bool, p->columns),
                           .is_dominated = KT_NEW(&scratch, bool, p->columns)};
    p->pool.failed |= scratch.failed;
    if (!scratch.failed) reduce(p, &d);
    kt_pool_free(&scratch);
}
