#include "presolve/edits.h"

#include <float.h>

/* A sum is rounding dust if it is below this share of its largest term, and is tiny too. */
static const double DUST_SHARE = 16 * DBL_EPSILON;
static const double LARGEST_DUST = 1e-6;

/* Limits that miss each other by this share of the tolerance are taken to meet. */
static const double NEGLIGIBLE_MISS = 1e-3;

/* ---- Arithmetic that knows its rounding ---- */

/* Rounding dust must not turn into a limit or a cost that is then taken seriously. */
static double without_dust(double value, double terms)
{
    return fabs(value) <= fmin(DUST_SHARE * terms, LARGEST_DUST) ? 0 : value;
}

static double shifted_limit(double limit, double shift, double terms)
{
    const double sum = limit + shift;
    return isinf(sum) || shift == 0 ? sum : without_dust(sum, fmax(terms, fabs(shift)));
}

/* Adds a range to a node's limits. Its far end says nothing of the rounding at its near one. */
static void widen(kt_presolver *p, kt_index node, kt_interval by, double terms)
{
    kt_interval *limits = &p->limits[node];
    terms = fmax(terms, p->limit_terms[node]);
    limits->lower = shifted_limit(limits->lower, by.lower, terms);
    limits->upper = shifted_limit(limits->upper, by.upper, terms);
    const double nearer = fmin(fabs(limits->lower), fabs(limits->upper));
    const bool is_shift = kt_is_point(by) && isfinite(nearer);
    p->limit_terms[node] = is_shift ? fmax(terms, fmax(fabs(by.lower), nearer)) : terms;
    if (!kt_is_point(by)) kt_set_limits(p, node, *limits);
}

/* Adds factor times the range of another node. */
static void widen_by(kt_presolver *p, kt_index node, double factor, kt_index source)
{
    widen(p, node, kt_times(p->limits[source], factor), fabs(factor) * p->limit_terms[source]);
}

bool kt_conflicts(kt_presolver *p, double miss, double terms, kt_conflict conflict)
{
    if (!(miss > fmax(NEGLIGIBLE_MISS * p->tolerance, KT_PRESOLVE_ROUNDING) * terms)) return false;
    p->conflict = conflict;
    p->conflict.is_slight = miss <= p->tolerance * terms;
    return true;
}

/* ---- What the edits share ---- */

static void record_line(kt_presolver *p, kt_index node, kt_index except)
{
    KT_FOR_ENTRIES (entry, &p->matrix, node)
        if (entry->node != except) kt_record_term(p->undo, entry->node, entry->value);
}

static void record_limits(kt_presolver *p, kt_index node)
{
    kt_record_term(p->undo, node, p->limits[node].lower);
    kt_record_term(p->undo, node, p->limits[node].upper);
}

static void remove_node(kt_presolver *p, kt_index node)
{
    KT_FOR_ENTRIES (entry, &p->matrix, node) kt_touch(p, entry->node);
    kt_dynamic_clear(&p->matrix, node);
    p->state[node].removed = true;
    p->nodes_left--;
    p->edits++;
}

void kt_set_limits(kt_presolver *p, kt_index node, kt_interval limits)
{
    p->limits[node] = limits;
    p->edits++;
    p->state[node].has_new_limits = true;
    if (node < p->columns ? kt_is_point(limits) : kt_is_free(limits))
        kt_enqueue(p, node);
    else
        kt_touch(p, node);
}

/* ---- Rows ---- */

void kt_drop_row(kt_presolver *p, kt_index row)
{
    kt_record_edit(p->undo, (kt_edit){.kind = KT_DROPPED_ROW, .node = row});
    record_line(p, row, -1);
    remove_node(p, row);
}

void kt_force_row(kt_presolver *p, kt_index row, double sign)
{
    kt_record_edit(p->undo, (kt_edit){.kind = KT_FORCED_ROW, .node = row, .factor = sign});
    record_line(p, row, -1);
    KT_FOR_ENTRIES (entry, &p->matrix, row) {
        const kt_interval bounds = p->limits[entry->node];
        const double x = sign * entry->value > 0 ? bounds.upper : bounds.lower;
        kt_set_limits(p, entry->node, (kt_interval){x, x});
    }
    remove_node(p, row);
}

/* `way` is 1 if the row's limit is a lower one for the other node, and -1 if an upper. Limits that
 * all but meet become one, and the node's own stands. */
static double meet(kt_presolver *p, const kt_edit *fold, double way, double limit, double opposite)
{
    if (isinf(limit) || isinf(opposite)) return limit;
    const double miss = way * (limit - opposite);
    const double terms = fabs(limit) + fabs(opposite) + p->limit_terms[fold->other];
    const kt_conflict conflict = {.rows = fold->other < p->columns ? 1 : 2,
                                  .row = {fold->node, fold->other},
                                  .multiplier = {way / fold->factor, -way}};
    if (kt_conflicts(p, miss, terms, conflict)) return limit;
    return miss >= -KT_PRESOLVE_ROUNDING * terms ? opposite : limit;
}

void kt_fold_row(kt_presolver *p, kt_index row, kt_index other, double factor)
{
    kt_edit fold = {KT_FOLDED_ROW, row, other, factor, .limits = {-INFINITY, INFINITY}};
    const kt_interval own = p->limits[other];
    const kt_interval asked = kt_over(p->limits[row], factor);
    const bool raises = asked.lower > own.lower;
    const bool lowers = asked.upper < own.upper;
    if (raises || lowers)
        p->limit_terms[other] = fmax(p->limit_terms[other], p->limit_terms[row] / fabs(factor));
    if (raises) fold.limits.lower = meet(p, &fold, 1, asked.lower, own.upper);
    if (lowers) fold.limits.upper = meet(p, &fold, -1, asked.upper, own.lower);
    if (p->conflict.rows) return;
    kt_record_edit(p->undo, fold);
    remove_node(p, row);
    if (!raises && !lowers) return;
    const double lower = kt_clamp(fold.limits.lower, own);
    const double upper = kt_clamp(fold.limits.upper, own);
    kt_set_limits(p, other, (kt_interval){fmin(lower, upper), upper});
}

/* ---- Columns ---- */

void kt_fix_column(kt_presolver *p, kt_index column, double value)
{
    kt_interval *bounds = &p->limits[column];
    const kt_interval resting = {bounds->lower == value ? value : -INFINITY,
                                 bounds->upper == value ? value : INFINITY};
    kt_record_edit(p->undo, (kt_edit){KT_FIXED_COLUMN, column, .factor = value,
                                      .cost = p->cost[column], .limits = resting});
    record_line(p, column, -1);
    *bounds = (kt_interval){value, value};
    p->offset += p->cost[column] * value;
    if (value != 0)
        KT_FOR_ENTRIES (entry, &p->matrix, column) widen_by(p, entry->node, -entry->value, column);
    remove_node(p, column);
}

void kt_absorb_column(kt_presolver *p, kt_index column)
{
    kt_record_edit(p->undo, (kt_edit){KT_ABSORBED_COLUMN, column, .limits = p->limits[column]});
    KT_FOR_ENTRIES (entry, &p->matrix, column) {
        kt_record_term(p->undo, entry->node, entry->value);
        record_limits(p, entry->node);
        widen_by(p, entry->node, -entry->value, column);
    }
    remove_node(p, column);
}

void kt_merge_column(kt_presolver *p, kt_index column, kt_index other, double factor)
{
    kt_record_edit(p->undo,
                   (kt_edit){KT_MERGED_COLUMN, column, other, factor, .limits = p->limits[column]});
    record_limits(p, other);
    widen_by(p, other, factor, column);
    remove_node(p, column);
}

static void move_cost(kt_presolver *p, kt_index row, double price)
{
    p->offset += price * p->limits[row].lower;
    KT_FOR_ENTRIES (entry, &p->matrix, row) {
        const kt_index j = entry->node;
        p->cost_terms[j] = fmax(p->cost_terms[j], fabs(price * entry->value));
        p->cost[j] = without_dust(p->cost[j] - price * entry->value, p->cost_terms[j]);
        kt_touch(p, j);
    }
}

void kt_substitute(kt_presolver *p, kt_index row, kt_index column)
{
    kt_dynamic *matrix = &p->matrix;
    const double pivot = kt_dynamic_entry(matrix, row, column);
    kt_record_edit(p->undo,
                   (kt_edit){KT_ELIMINATED_COLUMN, column, row, pivot, .cost = p->cost[column]});
    record_line(p, column, row);
    if (p->cost[column] != 0) move_cost(p, row, p->cost[column] / pivot);
    KT_FOR_ENTRIES (entry, matrix, column) {
        if (entry->node == row) continue;
        widen_by(p, entry->node, -entry->value / pivot, row);
        kt_touch(p, entry->node);
    }
    kt_dynamic_eliminate(matrix, row, column);
    kt_absorb_column(p, column);
}
