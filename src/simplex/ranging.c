/* A basic column's range is a dual ratio test on its row, and a nonbasic row's a primal ratio test
 * on its column, each in both directions, and with no tolerance. */
#include "simplex/ranging.h"

#include "model/sizes.h"
#include "simplex/ratio_test.h"
#include "simplex/refine.h"

/* An entry of a scaled row or column is rounding in the data if it is below the first of these, or
 * below the second times the largest. One below the third may be rounding in the solve, and if it
 * blocks, it is worked out again with refinement. */
static const double LEAST_ENTRY = 1e-13;
static const double LEAST_SHARE = 1e-15;
static const double TRUSTED_ENTRY = 1e-6;

kt_simplex_end kt_begin_ranging(kt_simplex *s)
{
    kt_aim_at_form(s);
    kt_restore_bounds(s);
    if (!s->is_factored || s->lu->updates) KT_UNLESS_ENDED(kt_refactor(s));
    (void)kt_refine_vertex(s);
    memcpy(s->z, s->reduced_cost, (size_t)s->form.variables * sizeof *s->z);
    for (kt_index p = 0; p < s->form.rows; p++) {
        const kt_index k = s->basic_variable[p];
        s->basic[p] =
            (kt_basic){s->vertex.high[k], s->form.lower[k], s->form.upper[k], s->basic[p].weight};
    }
    return KT_SIMPLEX_GOES_ON;
}

static double length_of(kt_blocking blocking)
{
    return blocking.index < 0 ? INFINITY : fmax(blocking.step, 0);
}

static double largest_entry(const kt_simplex *s, bool of_row)
{
    if (of_row) return kt_largest_finite(s->row.value, s->row.count);
    double largest = 0;
    for (kt_index k = 0; k < s->column.count; k++)
        largest = fmax(largest, fabs(s->column.value[s->column.index[k]]));
    return largest;
}

/* How far a basic variable's cost, or a nonbasic one's value, can change either way. */
static kt_interval allowed_change(kt_simplex *s, kt_index k)
{
    const bool is_basic = s->status[k] == KT_BASIS_BASIC;
    kt_blocking side[2];
    bool is_trusted = false;
    for (s->precision = KT_PLAIN; !is_trusted && s->precision <= KT_REFINED; s->precision++) {
        if (is_basic)
            kt_compute_row(s, s->position[k]);
        else
            kt_compute_column(s, k);
        const double least = fmax(LEAST_ENTRY, LEAST_SHARE * largest_entry(s, is_basic));
        is_trusted = true;
        for (int rises = 0; rises < 2; rises++) {
            const kt_ratio_rule rule = {rises ? 1 : -1, INFINITY, least, 0};
            side[rises] = is_basic ? kt_dual_ratio_test(s, rule) : kt_primal_ratio_test(s, rule);
            is_trusted &= side[rises].index < 0 || fabs(side[rises].pivot) >= TRUSTED_ENTRY;
        }
    }
    s->precision = KT_PLAIN;
    return (kt_interval){-length_of(side[0]), length_of(side[1])};
}

static kt_interval unscaled(double value, kt_interval change, double unit)
{
    return kt_interval_times((kt_interval){value + change.lower, value + change.upper}, unit);
}

kt_interval kt_cost_range(kt_simplex *s, kt_index column)
{
    const uint8_t status = s->status[column];
    const double z = s->z[column];
    kt_interval change = {-INFINITY, INFINITY};
    if (status == KT_BASIS_LOWER || status == KT_BASIS_FREE) change.lower = fmin(-z, 0);
    if (status == KT_BASIS_UPPER || status == KT_BASIS_FREE) change.upper = fmax(-z, 0);
    if (status == KT_BASIS_BASIC) change = allowed_change(s, column);
    return unscaled(s->form.cost[column], change, s->form.objective_scale / s->form.unit[column]);
}

/* The bound may come as near as the activity. */
static kt_interval range_of_basic(double activity, double lower, double upper)
{
    switch (kt_nonbasic_status(activity, lower, upper)) {
    case KT_BASIS_LOWER: return (kt_interval){-INFINITY, fmax(activity, lower)};
    case KT_BASIS_UPPER: return (kt_interval){fmin(activity, upper), INFINITY};
    case KT_BASIS_FIXED: return (kt_interval){lower, upper};
    default: return (kt_interval){-INFINITY, INFINITY};
    }
}

/* An equality's bounds move together. Any other may not pass the row's opposite one. */
kt_interval kt_rhs_range(kt_simplex *s, kt_index row)
{
    const kt_standard_form *form = &s->form;
    const kt_index k = form->columns + row;
    const uint8_t status = s->status[k];
    if (status == KT_BASIS_BASIC || status == KT_BASIS_FREE)
        return kt_interval_times(range_of_basic(s->vertex.high[k], form->lower[k], form->upper[k]),
                                 form->unit[k]);
    const double width = form->upper[k] - form->lower[k];
    kt_interval change = allowed_change(s, k);
    if (status == KT_BASIS_LOWER) change.upper = fmin(change.upper, width);
    if (status == KT_BASIS_UPPER) change.lower = fmax(change.lower, -width);
    return unscaled(s->vertex.high[k], change, form->unit[k]);
}
