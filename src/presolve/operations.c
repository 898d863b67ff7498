#include "presolve/operations.h"

#include <float.h>

/* A sum is a cancellation error if |sum| <= min(CANCELLATION * its largest term, MAX_CANCELLED). */
static const double CANCELLATION = 16 * DBL_EPSILON;
static const double MAX_CANCELLED = 1e-6;

/* Bounds that cross by less than this fraction of the tolerance are taken to be equal. */
static const double NEGLIGIBLE_VIOLATION = 1e-3;

/* ---- Arithmetic that tracks its rounding error ---- */

/* A cancellation error must not become a bound or a cost that later reductions rely on. */
static double zero_if_cancelled(double value, double magnitude)
{
    return fabs(value) <= fmin(CANCELLATION * magnitude, MAX_CANCELLED) ? 0 : value;
}

static double shifted_bound(double bound, double shift, double magnitude)
{
    const double sum = bound + shift;
    return isinf(sum) || shift == 0 ? sum : zero_if_cancelled(sum, fmax(magnitude, fabs(shift)));
}

/* Adds a range to a variable's bounds. Only a pure shift adds to their magnitude, since the far end
 * of a range says nothing of the rounding error at the near end. */
static void widen(kt_presolver *p, kt_index variable, kt_interval by, double magnitude)
{
    kt_interval *bounds = &p->bounds[variable];
    magnitude = fmax(magnitude, p->bound_magnitude[variable]);
    bounds->lower = shifted_bound(bounds->lower, by.lower, magnitude);
    bounds->upper = shifted_bound(bounds->upper, by.upper, magnitude);
    const double nearer = fmin(fabs(bounds->lower), fabs(bounds->upper));
    const bool is_shift = kt_is_point(by) && isfinite(nearer);
    p->bound_magnitude[variable] =
        is_shift ? fmax(magnitude, fmax(fabs(by.lower), nearer)) : magnitude;
    if (!kt_is_point(by)) kt_set_bounds(p, variable, *bounds);
}

/* Adds factor times the range of another variable. */
static void widen_by(kt_presolver *p, kt_index variable, double factor, kt_index source)
{
    widen(p, variable, kt_interval_times(p->bounds[source], factor),
          fabs(factor) * p->bound_magnitude[source]);
}

bool kt_check_conflict(kt_presolver *p, double violation, double magnitude, kt_conflict conflict)
{
    if (!(violation > fmax(NEGLIGIBLE_VIOLATION * p->tolerance, KT_PRESOLVE_ROUNDING) * magnitude))
        return false;
    p->conflict = conflict;
    p->conflict.is_within_tolerance = violation <= p->tolerance * magnitude;
    return true;
}

/* ---- What the operations share ---- */

static void push_entries(kt_presolver *p, kt_index variable, kt_index except)
{
    KT_FOR_ENTRIES (entry, &p->matrix, variable)
        if (entry->variable != except) kt_push_term(p->stack, entry->variable, entry->value);
}

static void push_bounds(kt_presolver *p, kt_index variable)
{
    kt_push_term(p->stack, variable, p->bounds[variable].lower);
    kt_push_term(p->stack, variable, p->bounds[variable].upper);
}

static void remove_variable(kt_presolver *p, kt_index variable)
{
    KT_FOR_ENTRIES (entry, &p->matrix, variable) kt_touch(p, entry->variable);
    kt_dynamic_clear(&p->matrix, variable);
    p->state[variable].removed = true;
    p->variables_left--;
    p->changes++;
}

void kt_set_bounds(kt_presolver *p, kt_index variable, kt_interval bounds)
{
    p->bounds[variable] = bounds;
    p->changes++;
    kt_note_new_bounds(p, variable);
    if (variable < p->columns ? kt_is_point(bounds) : kt_is_free(bounds))
        kt_enqueue(p, variable);
    else
        kt_touch(p, variable);
}

/* ---- Rows ---- */

void kt_drop_row(kt_presolver *p, kt_index row)
{
    kt_push_record(p->stack, (kt_postsolve_record){.kind = KT_REDUNDANT_ROW, .variable = row});
    push_entries(p, row, -1);
    remove_variable(p, row);
}

void kt_remove_forcing_row(kt_presolver *p, kt_index row, double sign)
{
    kt_push_record(p->stack,
                   (kt_postsolve_record){.kind = KT_FORCING_ROW, .variable = row, .factor = sign});
    const kt_count first = p->stack->term_count;
    push_entries(p, row, -1);
    KT_FOR_ENTRIES (entry, &p->matrix, row) {
        const kt_interval bounds = p->bounds[entry->variable];
        const double x = sign * entry->value > 0 ? bounds.upper : bounds.lower;
        kt_set_bounds(p, entry->variable, (kt_interval){x, x});
    }
    const kt_count end = p->stack->term_count;
    remove_variable(p, row);
    for (kt_count k = first; k < end && !kt_presolver_failed(p); k++) {
        const kt_index column = p->stack->term_variable[k];
        kt_fix_column(p, column, p->bounds[column].lower);
    }
}

/* Checks the bound that a row implies for the other variable: a lower one (direction 1) or an upper
 * (-1). Returns that variable's opposite bound if the two nearly coincide, and else the implied
 * one. */
static double snap_bound(kt_presolver *p, const kt_postsolve_record *record, double direction,
                         double bound, double opposite)
{
    if (isinf(bound) || isinf(opposite)) return bound;
    const double violation = direction * (bound - opposite);
    const double magnitude = fabs(bound) + fabs(opposite) + p->bound_magnitude[record->other];
    const kt_conflict conflict = {.rows = record->other < p->columns ? 1 : 2,
                                  .row = {record->variable, record->other},
                                  .multiplier = {direction / record->factor, -direction}};
    if (kt_check_conflict(p, violation, magnitude, conflict)) return bound;
    return violation >= -KT_PRESOLVE_ROUNDING * magnitude ? opposite : bound;
}

void kt_merge_row(kt_presolver *p, kt_index row, kt_index other, double factor)
{
    kt_postsolve_record record = {KT_MERGED_ROW, row, other, .factor = factor,
                                  .bounds = {-INFINITY, INFINITY}};
    const kt_interval own = p->bounds[other];
    const kt_interval implied = kt_interval_over(p->bounds[row], factor);
    const bool raises = implied.lower > own.lower;
    const bool lowers = implied.upper < own.upper;
    if (raises || lowers)
        p->bound_magnitude[other] =
            fmax(p->bound_magnitude[other], p->bound_magnitude[row] / fabs(factor));
    if (raises) record.bounds.lower = snap_bound(p, &record, 1, implied.lower, own.upper);
    if (lowers) record.bounds.upper = snap_bound(p, &record, -1, implied.upper, own.lower);
    if (p->conflict.rows) return;
    record.meets_own_bound = raises != lowers && (raises ? record.bounds.lower == own.upper
                                                         : record.bounds.upper == own.lower);
    record.fixes_column = record.meets_own_bound && other < p->columns;
    kt_push_record(p->stack, record);
    remove_variable(p, row);
    if (!raises && !lowers) return;
    const double lower = kt_clamp(record.bounds.lower, own);
    const double upper = kt_clamp(record.bounds.upper, own);
    kt_set_bounds(p, other, (kt_interval){fmin(lower, upper), upper});
}

/* ---- Columns ---- */

void kt_fix_column(kt_presolver *p, kt_index column, double value)
{
    kt_interval *bounds = &p->bounds[column];
    const kt_interval active = {bounds->lower == value ? value : -INFINITY,
                                bounds->upper == value ? value : INFINITY};
    kt_push_record(p->stack, (kt_postsolve_record){KT_FIXED_COLUMN, column, .factor = value,
                                                   .cost = p->cost[column], .bounds = active});
    push_entries(p, column, -1);
    *bounds = (kt_interval){value, value};
    p->offset += p->cost[column] * value;
    if (value != 0)
        KT_FOR_ENTRIES (entry, &p->matrix, column)
            widen_by(p, entry->variable, -entry->value, column);
    remove_variable(p, column);
}

void kt_remove_slack_column(kt_presolver *p, kt_index column)
{
    kt_push_record(p->stack,
                   (kt_postsolve_record){KT_SLACK_COLUMN, column, .bounds = p->bounds[column]});
    KT_FOR_ENTRIES (entry, &p->matrix, column) {
        kt_push_term(p->stack, entry->variable, entry->value);
        push_bounds(p, entry->variable);
        widen_by(p, entry->variable, -entry->value, column);
    }
    remove_variable(p, column);
}

void kt_merge_column(kt_presolver *p, kt_index column, kt_index other, double factor)
{
    kt_push_record(p->stack, (kt_postsolve_record){KT_MERGED_COLUMN, column, other,
                                                   .factor = factor, .bounds = p->bounds[column]});
    push_bounds(p, other);
    widen_by(p, other, factor, column);
    remove_variable(p, column);
}

static void move_cost(kt_presolver *p, kt_index row, double multiplier)
{
    p->offset += multiplier * p->bounds[row].lower;
    KT_FOR_ENTRIES (entry, &p->matrix, row) {
        const kt_index j = entry->variable;
        p->cost_magnitude[j] = fmax(p->cost_magnitude[j], fabs(multiplier * entry->value));
        p->cost[j] =
            zero_if_cancelled(p->cost[j] - multiplier * entry->value, p->cost_magnitude[j]);
        kt_touch(p, j);
    }
}

void kt_substitute(kt_presolver *p, kt_index row, kt_index column)
{
    kt_dynamic *matrix = &p->matrix;
    const double pivot = kt_dynamic_entry(matrix, row, column);
    kt_push_record(p->stack, (kt_postsolve_record){KT_SUBSTITUTED_COLUMN, column, row,
                                                   .factor = pivot, .cost = p->cost[column]});
    push_entries(p, column, row);
    if (p->cost[column] != 0) move_cost(p, row, p->cost[column] / pivot);
    KT_FOR_ENTRIES (entry, matrix, column) {
        if (entry->variable == row) continue;
        widen_by(p, entry->variable, -entry->value / pivot, row);
        kt_touch(p, entry->variable);
    }
    kt_dynamic_eliminate(matrix, row, column);
    kt_remove_slack_column(p, column);
}

/* ---- Classes of rows or columns ---- */

void kt_fold_class(kt_presolver *p, const kt_index *member, kt_index count)
{
    const kt_index leader = member[0];
    kt_push_record(p->stack, (kt_postsolve_record){KT_FOLDED_CLASS, leader, .factor = count});
    for (kt_index k = 1; k < count; k++) {
        kt_push_term(p->stack, member[k], 1);
        p->bound_magnitude[leader] =
            fmax(p->bound_magnitude[leader], p->bound_magnitude[member[k]]);
        remove_variable(p, member[k]);
        if (leader >= p->columns) continue;
        p->cost_magnitude[leader] += p->cost_magnitude[member[k]];
        p->error_growth[leader] = fmax(p->error_growth[leader], p->error_growth[member[k]]);
    }
    if (leader < p->columns) p->cost[leader] *= count;
}
