#include "presolve/undo.h"

#include <math.h>

/* ---- Writing the log ---- */

void kt_record_edit(kt_undo *undo, kt_edit edit)
{
    if (undo->edit_count == undo->edit_capacity) {
        KT_RESIZE(&undo->pool, undo->edits, kt_grown(undo->edit_count));
        if (undo->pool.failed) return;
        undo->edit_capacity = kt_grown(undo->edit_count);
    }
    edit.first_term = undo->term_count;
    undo->edits[undo->edit_count++] = edit;
}

void kt_record_term(kt_undo *undo, kt_index node, double value)
{
    if (undo->term_count == undo->term_capacity) {
        KT_RESIZE(&undo->pool, undo->term_node, kt_grown(undo->term_count));
        KT_RESIZE(&undo->pool, undo->term_value, kt_grown(undo->term_count));
        if (undo->pool.failed) return;
        undo->term_capacity = kt_grown(undo->term_count);
    }
    undo->term_node[undo->term_count] = node;
    undo->term_value[undo->term_count++] = value;
}

/* ---- Reading it ---- */

typedef struct terms {
    const kt_index *node;
    const double *value;
    kt_count count;
} terms;

enum { TERMS_PER_ABSORBING_ROW = 3 };

static terms terms_of(const kt_undo *undo, kt_count position)
{
    const kt_count first = undo->edits[position].first_term;
    const bool is_last = position + 1 == undo->edit_count;
    const kt_count end = is_last ? undo->term_count : undo->edits[position + 1].first_term;
    if (first == end) return (terms){0}; /* the arrays may not exist */
    return (terms){undo->term_node + first, undo->term_value + first, end - first};
}

static double dot(terms t, int stride, const double *vector)
{
    double sum = 0;
    for (kt_count k = 0; k < t.count; k += stride) sum += t.value[k] * vector[t.node[k]];
    return sum;
}

static void add_multiple(terms t, int stride, double factor, double *vector)
{
    for (kt_count k = 0; k < t.count; k += stride) vector[t.node[k]] += factor * t.value[k];
}

/* ---- Points ---- */

/* The value nearest x that brings rest + entry * x within a pair of limits. */
static double fit(double x, double rest, double entry, const double *pair, double scale)
{
    const kt_interval limits = kt_scaled_limits((kt_interval){pair[0], pair[1]}, scale);
    return kt_clamp(x, kt_over((kt_interval){limits.lower - rest, limits.upper - rest}, entry));
}

static void release_column(const kt_edit *edit, terms t, double scale, double *value)
{
    const kt_interval bounds = kt_scaled_limits(edit->limits, scale);
    double x = kt_clamp(0, bounds);
    for (kt_count k = 0; k < t.count; k += TERMS_PER_ABSORBING_ROW)
        x = fit(x, value[t.node[k]], t.value[k], t.value + k + 1, scale);
    value[edit->node] = kt_clamp(x, bounds);
    add_multiple(t, TERMS_PER_ABSORBING_ROW, value[edit->node], value);
}

static void split_column(const kt_edit *edit, terms t, double scale, double *value)
{
    const kt_interval bounds = kt_scaled_limits(edit->limits, scale);
    double x = kt_clamp(0, bounds);
    if (t.count > 0) x = fit(x, value[edit->other], -edit->factor, t.value, scale);
    value[edit->node] = kt_clamp(x, bounds);
    value[edit->other] -= edit->factor * value[edit->node];
}

void kt_undo_primal(const kt_undo *undo, double scale, double *value)
{
    for (kt_count position = undo->edit_count - 1; position >= 0; position--) {
        const kt_edit *edit = &undo->edits[position];
        const terms t = terms_of(undo, position);
        switch (edit->kind) {
        case KT_DROPPED_ROW:
        case KT_FORCED_ROW: value[edit->node] = dot(t, 1, value); break;
        case KT_FOLDED_ROW: value[edit->node] = edit->factor * value[edit->other]; break;
        case KT_FIXED_COLUMN:
            value[edit->node] = scale * edit->factor;
            add_multiple(t, 1, value[edit->node], value);
            break;
        case KT_ABSORBED_COLUMN: release_column(edit, t, scale, value); break;
        case KT_MERGED_COLUMN: split_column(edit, t, scale, value); break;
        case KT_ELIMINATED_COLUMN:
            add_multiple(t, 1, value[edit->other] / edit->factor, value);
            break;
        }
    }
}

/* ---- Multipliers ---- */

static bool can_rest(double multiplier, kt_interval limits)
{
    return isfinite(multiplier > 0 ? limits.lower : limits.upper);
}

/* The least multiplier that leaves each column pressed against the bound that it was forced to. */
static void unforce_row(const kt_edit *edit, terms t, double *multiplier)
{
    double size = 0;
    for (kt_count k = 0; k < t.count; k++)
        size = fmax(size, edit->factor * multiplier[t.node[k]] / t.value[k]);
    multiplier[edit->node] = edit->factor * size;
    add_multiple(t, 1, -multiplier[edit->node], multiplier);
}

static void unfold_row(const kt_edit *edit, double *multiplier)
{
    if (!can_rest(multiplier[edit->other], edit->limits)) return;
    multiplier[edit->node] = multiplier[edit->other] / edit->factor;
    multiplier[edit->other] = 0;
}

void kt_undo_dual(const kt_undo *undo, double scale, double *multiplier)
{
    for (kt_count position = undo->edit_count - 1; position >= 0; position--) {
        const kt_edit *edit = &undo->edits[position];
        const terms t = terms_of(undo, position);
        double *own = &multiplier[edit->node];
        switch (edit->kind) {
        case KT_DROPPED_ROW: break;
        case KT_FORCED_ROW: unforce_row(edit, t, multiplier); break;
        case KT_FOLDED_ROW: unfold_row(edit, multiplier); break;
        case KT_FIXED_COLUMN:
            *own = scale * edit->cost - dot(t, 1, multiplier);
            if (!can_rest(*own, edit->limits)) *own = 0;
            break;
        case KT_ABSORBED_COLUMN: *own = -dot(t, TERMS_PER_ABSORBING_ROW, multiplier); break;
        case KT_MERGED_COLUMN: *own = edit->factor * multiplier[edit->other]; break;
        case KT_ELIMINATED_COLUMN:
            multiplier[edit->other] += (scale * edit->cost - dot(t, 1, multiplier)) / edit->factor;
            break;
        }
    }
}

/* ---- Starts ---- */

void kt_redo(const kt_undo *undo, kt_index columns, double *point)
{
    for (kt_count position = 0; position < undo->edit_count; position++) {
        const kt_edit *edit = &undo->edits[position];
        if (edit->kind == KT_ELIMINATED_COLUMN) {
            const double price = dot(terms_of(undo, position), 1, point);
            point[edit->other] -= (edit->cost - price) / edit->factor;
            continue; /* the next edit removes the column */
        }
        const bool joins_a_row = edit->kind == KT_FOLDED_ROW && edit->other >= columns;
        if (joins_a_row || edit->kind == KT_MERGED_COLUMN)
            point[edit->other] += edit->factor * point[edit->node];
        point[edit->node] = 0;
    }
}
