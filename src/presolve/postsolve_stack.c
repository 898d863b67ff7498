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

static void postsolve_slack_column(const kt_postsolve_record *record, terms t, double scale,
                                   double *value)
{
    const kt_interval bounds = kt_scaled_bounds(record->bounds, scale);
    double x = kt_clamp(0, bounds);
    for (kt_count k = 0; k < t.count; k += TERMS_PER_SLACK_ROW)
        x = fit(x, value[t.variable[k]], t.value[k], t.value + k + 1, scale);
    value[record->variable] = kt_clamp(x, bounds);
    add_multiple(t, TERMS_PER_SLACK_ROW, value[record->variable], value);
}

static void postsolve_merged_column(const kt_postsolve_record *record, terms t, double scale,
                                    double *value)
{
    const kt_interval bounds = kt_scaled_bounds(record->bounds, scale);
    double x = kt_clamp(0, bounds);
    if (t.count > 0) x = fit(x, value[record->other], -record->factor, t.value, scale);
    value[record->variable] = kt_clamp(x, bounds);
    value[record->other] -= record->factor * value[record->variable];
}

void kt_stack_postsolve_primal(const kt_postsolve_stack *stack, double scale, double *value)
{
    for (kt_count position = stack->record_count - 1; position >= 0; position--) {
        const kt_postsolve_record *record = &stack->records[position];
        const terms t = terms_of(stack, position);
        switch (record->kind) {
        case KT_REDUNDANT_ROW:
        case KT_FORCING_ROW: value[record->variable] = dot(t, 1, value); break;
        case KT_MERGED_ROW: value[record->variable] = record->factor * value[record->other]; break;
        case KT_FIXED_COLUMN:
            value[record->variable] = scale * record->factor;
            add_multiple(t, 1, value[record->variable], value);
            break;
        case KT_SLACK_COLUMN: postsolve_slack_column(record, t, scale, value); break;
        case KT_MERGED_COLUMN: postsolve_merged_column(record, t, scale, value); break;
        case KT_SUBSTITUTED_COLUMN:
            add_multiple(t, 1, value[record->other] / record->factor, value);
            break;
        }
    }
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
 * for the bound that it was forced to. */
static void postsolve_forcing_row(const kt_postsolve_record *record, terms t, double *multiplier)
{
    double size = 0;
    for (kt_count k = 0; k < t.count; k++)
        size = fmax(size, record->factor * multiplier[t.variable[k]] / t.value[k]);
    multiplier[record->variable] = record->factor * with_margin(size);
    add_multiple(t, 1, -multiplier[record->variable], multiplier);
}

static void postsolve_merged_row(const kt_postsolve_record *record, double *multiplier)
{
    if (!has_bound_for(multiplier[record->other], record->bounds)) return;
    const double needed = multiplier[record->other];
    const double moved = record->fixes_column ? with_margin(needed) : needed;
    multiplier[record->variable] = moved / record->factor;
    multiplier[record->other] = needed - moved;
}

void kt_stack_postsolve_dual(const kt_postsolve_stack *stack, double scale, double *multiplier)
{
    for (kt_count position = stack->record_count - 1; position >= 0; position--) {
        const kt_postsolve_record *record = &stack->records[position];
        const terms t = terms_of(stack, position);
        double *own = &multiplier[record->variable];
        switch (record->kind) {
        case KT_REDUNDANT_ROW: break;
        case KT_FORCING_ROW: postsolve_forcing_row(record, t, multiplier); break;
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
        }
    }
}

/* ---- Crushing ---- */

void kt_stack_crush(const kt_postsolve_stack *stack, kt_index columns, double *point)
{
    for (kt_count position = 0; position < stack->record_count; position++) {
        const kt_postsolve_record *record = &stack->records[position];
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
