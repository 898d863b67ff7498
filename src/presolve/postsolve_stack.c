#include "presolve/postsolve_stack.h"

#include "model/sizes.h"

#include <math.h>

/* ---- Writing the stack ---- */

void kt_push_record(kt_postsolve_stack *stack, kt_postsolve_record record)
{
    if (stack->record_count == stack->record_capacity) {
        KT_RESIZE(&stack->pool, stack->records, kt_grown(stack->record_count));
        if (stack->pool.failed) return;
        stack->record_capacity = kt_grown(stack->record_count);
    }
    stack->kinds |= 1U << record.kind;
    record.first_term = stack->term_count;
    stack->records[stack->record_count++] = record;
}

void kt_push_term(kt_postsolve_stack *stack, kt_index variable, double value)
{
    if (stack->term_count == stack->term_capacity) {
        KT_RESIZE(&stack->pool, stack->term_variable, kt_grown(stack->term_count));
        KT_RESIZE(&stack->pool, stack->term_value, kt_grown(stack->term_count));
        if (stack->pool.failed) return;
        stack->term_capacity = kt_grown(stack->term_count);
    }
    stack->term_variable[stack->term_count] = variable;
    stack->term_value[stack->term_count++] = value;
}

/* ---- Reading it ---- */

typedef struct terms {
    const kt_index *variable;
    const double *value;
    kt_count count;
} terms;

enum { TERMS_PER_SLACK_ROW = 3 };

static terms terms_of(const kt_postsolve_stack *stack, kt_count position)
{
    const kt_count first = stack->records[position].first_term;
    const bool is_last = position + 1 == stack->record_count;
    const kt_count end = is_last ? stack->term_count : stack->records[position + 1].first_term;
    if (first == end) return (terms){0}; /* the arrays may not exist */
    return (terms){stack->term_variable + first, stack->term_value + first, end - first};
}

static double dot(terms t, int stride, const double *vector)
{
    double sum = 0;
    for (kt_count k = 0; k < t.count; k += stride) sum += t.value[k] * vector[t.variable[k]];
    return sum;
}

static void add_multiple(terms t, int stride, double factor, double *vector)
{
    for (kt_count k = 0; k < t.count; k += stride) vector[t.variable[k]] += factor * t.value[k];
}

/* ---- Primal postsolve ---- */

/* The value nearest x that brings rest + entry * x within a pair of bounds. */
static double fit(double x, double rest, double entry, const double *pair, double scale)
{
    const kt_interval bounds = kt_scaled_bounds((kt_interval){pair[0], pair[1]}, scale);
    return kt_clamp(
        x, kt_interval_over((kt_interval){bounds.lower - rest, bounds.upper - rest}, entry));
}

/* From x, the column moves as far as its rows need. Returns the last that moved it, or -1. */
static kt_index postsolve_slack_column(const kt_postsolve_record *record, terms t, double scale,
                                       double x, double *value)
{
    const kt_interval bounds = kt_scaled_bounds(record->bounds, scale);
    kt_index mover = -1;
    for (kt_count k = 0; k < t.count; k += TERMS_PER_SLACK_ROW) {
        const double fitted = fit(x, value[t.variable[k]], t.value[k], t.value + k + 1, scale);
        if (fitted != x) mover = t.variable[k];
        x = fitted;
    }
    value[record->variable] = kt_clamp(x, bounds);
    add_multiple(t, TERMS_PER_SLACK_ROW, value[record->variable], value);
    return mover;
}

/* Likewise as far as the other column's bounds need. */
static void postsolve_merged_column(const kt_postsolve_record *record, terms t, double scale,
                                    double x, double *value)
{
    if (t.count > 0) x = fit(x, value[record->other], -record->factor, t.value, scale);
    value[record->variable] = kt_clamp(x, kt_scaled_bounds(record->bounds, scale));
    value[record->other] -= record->factor * value[record->variable];
}

KT_INLINE void postsolve_value(const kt_postsolve_record *record, terms t, double scale,
                               double *value)
{
    const double nearest_zero = kt_clamp(0, kt_scaled_bounds(record->bounds, scale));
    switch (record->kind) {
    case KT_REDUNDANT_ROW:
    case KT_FORCING_ROW: value[record->variable] = dot(t, 1, value); break;
    case KT_MERGED_ROW: value[record->variable] = record->factor * value[record->other]; break;
    case KT_FIXED_COLUMN:
        value[record->variable] = scale * record->factor;
        add_multiple(t, 1, value[record->variable], value);
        break;
    case KT_SLACK_COLUMN:
        (void)postsolve_slack_column(record, t, scale, nearest_zero, value);
        break;
    case KT_MERGED_COLUMN: postsolve_merged_column(record, t, scale, nearest_zero, value); break;
    case KT_SUBSTITUTED_COLUMN:
        add_multiple(t, 1, value[record->other] / record->factor, value);
        break;
    case KT_FOLDED_CLASS: add_multiple(t, 1, value[record->variable], value); break;
    }
}

void kt_stack_postsolve_primal(const kt_postsolve_stack *stack, double scale, double *value)
{
    for (kt_count position = stack->record_count - 1; position >= 0; position--)
        postsolve_value(&stack->records[position], terms_of(stack, position), scale, value);
}

/* ---- Dual postsolve ---- */

static bool has_bound_for(double multiplier, kt_interval bounds)
{
    return isfinite(multiplier > 0 ? bounds.lower : bounds.upper);
}

/* A chain of rows that fix columns can need multipliers such as 1e40. Each is made a little larger
 * than it need be, so that rounding cannot give a reduced cost the wrong sign. */
static double with_margin(double multiplier)
{
    return kt_is_huge(multiplier) ? multiplier * (1 + 1e-11) : multiplier;
}

/* Gives the row the smallest multiplier with which each column's reduced cost has the right sign
 * for the bound that it was forced to. Returns the column that sets it, or -1 if it is 0. */
static kt_index postsolve_forcing_row(const kt_postsolve_record *record, terms t,
                                      double *multiplier)
{
    double size = 0;
    kt_index setter = -1;
    for (kt_count k = 0; k < t.count; k++) {
        const double needed = record->factor * multiplier[t.variable[k]] / t.value[k];
        if (needed > size) setter = t.variable[k];
        size = fmax(size, needed);
    }
    multiplier[record->variable] = record->factor * with_margin(size);
    add_multiple(t, 1, -multiplier[record->variable], multiplier);
    return setter;
}

static void postsolve_merged_row(const kt_postsolve_record *record, double *multiplier)
{
    if (!has_bound_for(multiplier[record->other], record->bounds)) return;
    const double needed = multiplier[record->other];
    const double moved = record->fixes_column ? with_margin(needed) : needed;
    multiplier[record->variable] = moved / record->factor;
    multiplier[record->other] = needed - moved;
}

KT_INLINE void postsolve_multiplier(const kt_postsolve_record *record, terms t, double scale,
                                    double *multiplier)
{
    double *own = &multiplier[record->variable];
    switch (record->kind) {
    case KT_REDUNDANT_ROW: break;
    case KT_FORCING_ROW: (void)postsolve_forcing_row(record, t, multiplier); break;
    case KT_MERGED_ROW: postsolve_merged_row(record, multiplier); break;
    case KT_FIXED_COLUMN:
        *own = scale * record->cost - dot(t, 1, multiplier);
        if (!has_bound_for(*own, record->bounds)) *own = 0;
        break;
    case KT_SLACK_COLUMN: *own = -dot(t, TERMS_PER_SLACK_ROW, multiplier); break;
    case KT_MERGED_COLUMN: *own = record->factor * multiplier[record->other]; break;
    case KT_SUBSTITUTED_COLUMN:
        multiplier[record->other] +=
            (scale * record->cost - dot(t, 1, multiplier)) / record->factor;
        break;
    case KT_FOLDED_CLASS:
        *own /= record->factor;
        add_multiple(t, 1, *own, multiplier);
        break;
    }
}

void kt_stack_postsolve_dual(const kt_postsolve_stack *stack, double scale, double *multiplier)
{
    for (kt_count position = stack->record_count - 1; position >= 0; position--)
        postsolve_multiplier(&stack->records[position], terms_of(stack, position), scale,
                             multiplier);
}

/* ---- Basis postsolve ---- */

typedef struct vertex {
    double *value;
    double *multiplier;
    bool *is_basic;
} vertex;

/* A value has been through other steps since it was set to the bound. */
static bool rests_on(double value, double bound)
{
    return fabs(value - bound) <= 1e-11 * (1 + fabs(value));
}

static double bound_nearest_zero(kt_interval bounds)
{
    const double nearer = fabs(bounds.lower) <= fabs(bounds.upper) ? bounds.lower : bounds.upper;
    return isinf(nearer) ? 0 : nearer;
}

/* The first takes the place of the second, if that is basic and it is not. */
static void exchange(vertex v, kt_index entering, kt_index leaving)
{
    if (entering < 0 || leaving < 0 || v.is_basic[entering] || !v.is_basic[leaving]) return;
    v.is_basic[entering] = true;
    v.is_basic[leaving] = false;
    v.multiplier[entering] = 0;
}

/* The row is nonbasic if the other variable rests on a bound that it has from the row. Where that
 * meets a bound of its own, its multiplier tells which of the two holds it. */
static void restore_merged_row(const kt_postsolve_record *record, vertex v)
{
    const double x = v.value[record->other];
    const double z = v.multiplier[record->other];
    const bool is_held = record->meets_own_bound ? z != 0 && has_bound_for(z, record->bounds)
                                                 : rests_on(x, record->bounds.lower) ||
                                                       rests_on(x, record->bounds.upper);
    if (!is_held || v.is_basic[record->other]) return;
    v.multiplier[record->variable] = z / record->factor;
    exchange(v, record->other, record->variable);
}

/* The column stays on a bound, unless it must move for a basic row, whose place it then takes. An
 * equality gives up its place in any case. A nonbasic row holds the column on a bound. */
static void restore_slack_column(const kt_postsolve_record *record, terms t, vertex v)
{
    kt_index leaving =
        postsolve_slack_column(record, t, 1, bound_nearest_zero(record->bounds), v.value);
    if (t.count == TERMS_PER_SLACK_ROW && t.value[1] == t.value[2]) leaving = t.variable[0];
    postsolve_multiplier(record, t, 1, v.multiplier);
    for (kt_count k = 0; k < t.count; k += TERMS_PER_SLACK_ROW)
        if (!v.is_basic[t.variable[k]]) return;
    exchange(v, record->variable, leaving);
}

static void restore_merged_column(const kt_postsolve_record *record, terms t, vertex v)
{
    const double bound = bound_nearest_zero(record->bounds);
    postsolve_merged_column(record, t, 1, bound, v.value);
    postsolve_multiplier(record, t, 1, v.multiplier);
    if (v.value[record->variable] != bound) exchange(v, record->variable, record->other);
}

void kt_stack_postsolve_basis(const kt_postsolve_stack *stack, double *value, double *multiplier,
                              bool *is_basic)
{
    const vertex v = {value, multiplier, is_basic};
    for (kt_count position = stack->record_count - 1; position >= 0; position--) {
        const kt_postsolve_record *record = &stack->records[position];
        const terms t = terms_of(stack, position);
        if (record->kind != KT_SLACK_COLUMN && record->kind != KT_MERGED_COLUMN)
            postsolve_value(record, t, 1, value);
        if (record->kind <= KT_MERGED_ROW) is_basic[record->variable] = true;
        switch (record->kind) {
        case KT_FORCING_ROW:
            exchange(v, postsolve_forcing_row(record, t, multiplier), record->variable);
            break;
        case KT_MERGED_ROW: restore_merged_row(record, v); break;
        case KT_SLACK_COLUMN: restore_slack_column(record, t, v); break;
        case KT_MERGED_COLUMN: restore_merged_column(record, t, v); break;
        default: postsolve_multiplier(record, t, 1, multiplier);
        }
    }
}

/* ---- Crushing ---- */

/* A class has the mean of its columns' values, or the sum of its rows' multipliers. */
static void crush_class(const kt_postsolve_record *record, terms t, kt_index columns, double *point)
{
    point[record->variable] += dot(t, 1, point);
    if (record->variable < columns) point[record->variable] /= record->factor;
    for (kt_count k = 0; k < t.count; k++) point[t.variable[k]] = 0;
}

void kt_stack_crush(const kt_postsolve_stack *stack, kt_index columns, double *point)
{
    for (kt_count position = 0; position < stack->record_count; position++) {
        const kt_postsolve_record *record = &stack->records[position];
        if (record->kind == KT_FOLDED_CLASS) {
            crush_class(record, terms_of(stack, position), columns, point);
            continue;
        }
        if (record->kind == KT_SUBSTITUTED_COLUMN) {
            const double dual_activity = dot(terms_of(stack, position), 1, point);
            point[record->other] -= (record->cost - dual_activity) / record->factor;
            continue; /* the next record removes the column */
        }
        const bool joins_a_row = record->kind == KT_MERGED_ROW && record->other >= columns;
        if (joins_a_row || record->kind == KT_MERGED_COLUMN)
            point[record->other] += record->factor * point[record->variable];
        point[record->variable] = 0;
    }
}
