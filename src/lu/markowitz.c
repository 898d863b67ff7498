/* The nucleus: of the entries that pass the threshold, the pivot has the least product
 * (row count - 1) (column count - 1) among those in a few of the shortest rows and columns. */
#include "lu/elimination.h"

#include <math.h>

enum { SEARCH_LIMIT = 4, STEPS_PER_POLL = 256 };

/* From this share of nonzeros on, dense arithmetic is quicker. */
static const double DENSE_SHARE = 0.3;
enum { LEAST_DENSE_ROWS = 24 };

/* Each update scans the whole column. So one that is this long, and so many times as long as the
 * pivot's, is postponed: it gets all its updates at once, when the others are done or dense. */
enum { LONG_COLUMN = 64, LONG_RATIO = 16 };

/* An entry that the elimination visits costs this many of a solve's. */
static const double WORK_PER_STEP = 2;

/* ---- The active matrix ---- */

static kt_index row_length(const kt_elimination *e, kt_index i)
{
    return e->active_rows.span[i].length;
}

static kt_index column_length(const kt_elimination *e, kt_index j)
{
    return e->active_columns.span[j].length;
}

static void relink_row(const kt_elimination *e, kt_index i)
{
    kt_unlink_item(&e->row_buckets, i);
    if (row_length(e, i) > 0) kt_link_item(&e->row_buckets, i, row_length(e, i));
}

static void remove_from_row(const kt_elimination *e, kt_index i, kt_index j)
{
    kt_remove_entry(&e->active_rows, i, kt_find_entry(&e->active_rows, i, j));
}

static void remove_column(kt_elimination *e, kt_index j)
{
    const kt_lists *columns = &e->active_columns;
    kt_unlink_item(&e->column_buckets, j);
    KT_FOR_LIST (p, columns, j) remove_from_row(e, columns->index[p], j);
    e->entries_left -= column_length(e, j);
    e->columns_left--;
    columns->span[j].length = 0;
}

/* Its entries stay in memory. */
static void withdraw_column(kt_elimination *e, kt_index j)
{
    const kt_list_span span = e->active_columns.span[j];
    remove_column(e, j);
    for (kt_index k = 0; k < span.length; k++)
        relink_row(e, e->active_columns.index[span.begin + k]);
}

/* Links a column that has changed, or withdraws it if it has become dependent. */
static void file_column(kt_elimination *e, kt_index j)
{
    kt_unlink_item(&e->column_buckets, j);
    if (column_length(e, j) > 0 && e->largest[j] >= e->rule.least)
        kt_link_item(&e->column_buckets, j, column_length(e, j));
    else
        withdraw_column(e, j);
}

static void load_column(kt_elimination *e, kt_index j)
{
    const kt_sparse *a = e->matrix;
    double largest = 0;
    KT_FOR_COLUMN (p, e, j) {
        if (!kt_row_is_active(e, a->index[p])) continue;
        kt_append(&e->active_columns, j, a->index[p], a->value[p]);
        kt_append(&e->active_rows, a->index[p], j, 0);
        largest = fabs(a->value[p]) > largest ? fabs(a->value[p]) : largest;
    }
    e->largest[j] = largest;
    e->column_buckets.previous[j] = KT_UNLINKED;
    e->entries_left += column_length(e, j);
    e->columns_left++;
}

static bool load_nucleus(kt_elimination *e)
{
    const kt_index rows = e->lu->rows;
    for (kt_index i = 0; i < rows; i++) {
        e->active_rows.span[i].room = kt_row_is_active(e, i) ? 2 * e->row_count[i] + 2 : 0;
        e->row_buckets.previous[i] = KT_UNLINKED;
        e->seen[i] = -1;
        e->multiplier[i] = 0;
    }
    for (kt_index j = 0; j < e->count; j++)
        e->active_columns.span[j].room = kt_column_is_active(e, j) ? 2 * e->column_count[j] : 0;
    if (!kt_lay_out_lists(&e->active_rows, rows) || !kt_lay_out_lists(&e->active_columns, e->count))
        return false;
    for (kt_index k = 0; k <= rows; k++) e->column_buckets.first[k] = KT_LIST_END;
    for (kt_index k = 0; k <= e->count; k++) e->row_buckets.first[k] = KT_LIST_END;
    e->rows_left = rows - e->pivots;
    e->entries_left = e->columns_left = 0;
    for (kt_index j = 0; j < e->count; j++)
        if (kt_column_is_active(e, j)) load_column(e, j);
    for (kt_index j = e->count - 1; j >= 0; j--)
        if (kt_column_is_active(e, j)) file_column(e, j);
    for (kt_index i = 0; i < rows; i++)
        if (kt_row_is_active(e, i)) relink_row(e, i);
    return true;
}

/* ---- The search ---- */

typedef struct pivot {
    kt_index row;
    kt_index column;
    double value;
    double merit;
    double share; /* of the largest entry in its column, which breaks ties */
} pivot;

static double merit_of(const kt_elimination *e, kt_index i, kt_index j)
{
    return (double)(row_length(e, i) - 1) * (column_length(e, j) - 1);
}

/* Tells whether the entry passes the threshold. */
static bool consider(const kt_elimination *e, kt_index i, kt_index j, double value, pivot *best)
{
    if (fabs(value) < e->rule.threshold * e->largest[j] || fabs(value) < e->rule.least)
        return false;
    const double merit = merit_of(e, i, j);
    if (merit > best->merit) return true;
    const double share = fabs(value) / e->largest[j];
    if (merit < best->merit || share > best->share) *best = (pivot){i, j, value, merit, share};
    return true;
}

/* A row with no entry that passes leaves its bucket until it changes, so as not to be searched at
 * every step. */
static void search_row(const kt_elimination *e, kt_index i, pivot *best)
{
    const kt_lists *columns = &e->active_columns;
    bool may_pass = false;
    KT_FOR_LIST (p, &e->active_rows, i) {
        const kt_index j = e->active_rows.index[p];
        may_pass |= merit_of(e, i, j) > best->merit ||
                    consider(e, i, j, columns->value[kt_find_entry(columns, j, i)], best);
    }
    if (!may_pass) kt_unlink_item(&e->row_buckets, i);
}

static pivot find_pivot(const kt_elimination *e)
{
    const kt_lists *columns = &e->active_columns;
    pivot best = {.row = KT_NO_PIVOT, .merit = INFINITY};
    int searched = 0;
    for (kt_index count = 1; count <= e->lu->rows; count++) {
        const double enough = (double)(count - 1) * (count - 1);
        for (kt_index j = e->column_buckets.first[count]; j != KT_LIST_END;
             j = e->column_buckets.next[j]) {
            KT_FOR_LIST (p, columns, j) consider(e, columns->index[p], j, columns->value[p], &best);
            if (best.merit <= enough || ++searched >= SEARCH_LIMIT) return best;
        }
        for (kt_index i = count <= e->count ? e->row_buckets.first[count] : KT_LIST_END;
             i != KT_LIST_END;) {
            const kt_index next = e->row_buckets.next[i];
            search_row(e, i, &best);
            if (best.row != KT_NO_PIVOT &&
                (best.merit <= enough + count - 1 || ++searched >= SEARCH_LIMIT))
                return best;
            i = next;
        }
    }
    return best;
}

/* ---- One step ---- */

/* Subtracts u times the multipliers from the entries that column j has. Returns how many of the
 * multipliers' rows it has, and marks them as seen. */
static kt_index update_entries(kt_elimination *e, kt_index j, double u)
{
    const kt_lists *columns = &e->active_columns;
    kt_index *index = columns->index + columns->span[j].begin;
    double *value = columns->value + columns->span[j].begin;
    const kt_index length = column_length(e, j);
    kt_index kept = 0;
    kt_index met = 0;
    double largest = 0;
    for (kt_index k = 0; k < length; k++) {
        const kt_index i = index[k];
        const double result = value[k] - u * e->multiplier[i];
        met += e->multiplier[i] != 0;
        e->seen[i] = j;
        if (fabs(result) <= KT_LU_CANCELLATION * fabs(value[k])) {
            remove_from_row(e, i, j);
            continue;
        }
        largest = fabs(result) > largest ? fabs(result) : largest;
        index[kept] = i;
        value[kept++] = result;
    }
    columns->span[j].length = kept;
    e->largest[j] = largest;
    return met;
}

/* For a column that has the room. */
static bool add_entry(kt_elimination *e, kt_index i, kt_index j, double value)
{
    if (!kt_make_room(&e->active_rows, i, 1)) return false;
    kt_append(&e->active_rows, i, j, 0);
    kt_append(&e->active_columns, j, i, value);
    if (fabs(value) > e->largest[j]) e->largest[j] = fabs(value);
    return true;
}

static bool add_fill(kt_elimination *e, kt_index j, double u, kt_index fill)
{
    const kt_lists *l = &e->lu->l_columns;
    if (!kt_make_room(&e->active_columns, j, fill)) return false;
    KT_FOR_LIST (p, l, e->pivots - 1) {
        const kt_index i = l->index[p];
        if (e->seen[i] != j && !add_entry(e, i, j, -u * l->value[p])) return false;
    }
    return true;
}

/* About `length` more updates would each scan it, and catching up looks at every pivot. */
static bool should_postpone(const kt_elimination *e, kt_index length, kt_index multipliers)
{
    return e->may_postpone && length >= LONG_COLUMN && length / LONG_RATIO > multipliers &&
           2.0 * length * length >= e->rows_left;
}

static bool update_column(kt_elimination *e, kt_index row, kt_index j)
{
    const kt_lists *columns = &e->active_columns;
    const kt_index k = e->pivots - 1;
    const kt_index multipliers = e->lu->l_columns.span[k].length;
    const kt_index before = column_length(e, j);
    const kt_count place = kt_find_entry(columns, j, row);
    const double u = columns->value[place];
    kt_remove_entry(columns, j, place);
    kt_append(&e->lu->u_rows, k, j, u);
    const kt_index fill = multipliers - update_entries(e, j, u);
    if (fill > 0 && !add_fill(e, j, u, fill)) return false;
    e->entries_left += column_length(e, j) - before;
    e->lu->factor_work += WORK_PER_STEP * (before + multipliers + 8);
    const kt_index length = column_length(e, j);
    if (should_postpone(e, length, multipliers)) {
        e->postponed[e->postponed_count++] = (kt_postponed){j, length, e->pivots};
        withdraw_column(e, j);
    } else {
        file_column(e, j);
    }
    return true;
}

static bool eliminate(kt_elimination *e, pivot chosen)
{
    const kt_lists *columns = &e->active_columns;
    const kt_lists *l = &e->lu->l_columns;
    const kt_index k = e->pivots;
    if (!kt_take_pivot(e, chosen.row, chosen.column, chosen.value,
                       column_length(e, chosen.column) - 1, row_length(e, chosen.row) - 1))
        return false;
    KT_FOR_LIST (p, columns, chosen.column) {
        const kt_index i = columns->index[p];
        if (i == chosen.row) continue;
        e->multiplier[i] = columns->value[p] / chosen.value;
        e->seen[i] = -1;
        if (e->multiplier[i] != 0) kt_append(l, k, i, e->multiplier[i]);
    }
    remove_column(e, chosen.column);
    kt_unlink_item(&e->row_buckets, chosen.row);
    e->rows_left--;
    KT_FOR_LIST (p, &e->active_rows, chosen.row)
        if (!update_column(e, chosen.row, e->active_rows.index[p])) return false;
    e->active_rows.span[chosen.row].length = 0;
    KT_FOR_LIST (p, l, k) {
        e->multiplier[l->index[p]] = 0;
        relink_row(e, l->index[p]);
    }
    return true;
}

/* ---- Postponed columns ---- */

/* Leaves the column's active part in `multiplier`, and the rest in U. */
static bool catch_up(kt_elimination *e, kt_postponed postponed, double noise)
{
    kt_lu *lu = e->lu;
    const kt_lists *l = &lu->l_columns;
    const kt_index j = postponed.column;
    double *v = e->multiplier;
    e->active_columns.span[j].length = postponed.length;
    KT_FOR_LIST (p, &e->active_columns, j)
        v[e->active_columns.index[p]] = e->active_columns.value[p];
    e->active_columns.span[j].length = 0;
    for (kt_index k = postponed.pivots; k < e->pivots; k++) {
        const double u = v[lu->row_of_pivot[k]];
        if (u == 0) continue;
        v[lu->row_of_pivot[k]] = 0;
        if (fabs(u) <= noise) continue;
        if (!kt_make_room(&lu->u_rows, k, 1)) return false;
        kt_append(&lu->u_rows, k, j, u);
        KT_FOR_LIST (p, l, k) v[l->index[p]] -= u * l->value[p];
    }
    lu->factor_work += e->pivots - postponed.pivots;
    return true;
}

/* The rows that are left are listed in `queue`. */
static bool bring_back(kt_elimination *e, kt_postponed postponed)
{
    const kt_index j = postponed.column;
    const double noise = KT_LU_CANCELLATION * e->largest[j];
    if (!catch_up(e, postponed, noise)) return false;
    e->largest[j] = 0;
    for (kt_index k = 0; k < e->rows_left; k++) {
        const kt_index i = e->queue[k];
        const double value = e->multiplier[i];
        e->multiplier[i] = 0;
        if (fabs(value) > noise &&
            !(kt_make_room(&e->active_columns, j, 1) && add_entry(e, i, j, value)))
            return false;
    }
    e->entries_left += column_length(e, j);
    e->columns_left++;
    file_column(e, j);
    return true;
}

static bool bring_all_back(kt_elimination *e)
{
    for (kt_index i = 0, k = 0; i < e->lu->rows; i++)
        if (kt_row_is_active(e, i)) e->queue[k++] = i;
    for (kt_index k = 0; k < e->postponed_count; k++)
        if (!bring_back(e, e->postponed[k])) return false;
    for (kt_index k = 0; k < e->rows_left; k++) relink_row(e, e->queue[k]);
    e->postponed_count = 0;
    e->may_postpone = false;
    return true;
}

/* ---- All steps ---- */

static bool is_dense(const kt_elimination *e)
{
    return e->rows_left >= LEAST_DENSE_ROWS &&
           (double)e->entries_left > DENSE_SHARE * e->rows_left * e->columns_left;
}

bool kt_eliminate_nucleus(kt_elimination *e)
{
    if (e->pivots == e->lu->rows || e->pivots == e->count) return true;
    if (!load_nucleus(e)) return false;
    e->postponed_count = 0;
    e->may_postpone = true;
    while (e->lu->factor_work <= e->rule.max_work) {
        if (e->postponed_count && (!e->columns_left || is_dense(e)) && !bring_all_back(e))
            return false;
        if (!e->columns_left) break;
        if (e->pivots % STEPS_PER_POLL == STEPS_PER_POLL - 1 && kt_must_stop(e->context))
            return false;
        if (is_dense(e)) return kt_eliminate_dense(e);
        const pivot chosen = find_pivot(e);
        if (chosen.row == KT_NO_PIVOT) break; /* Only entries that are NaN are left. */
        if (!eliminate(e, chosen)) return false;
    }
    return true;
}
