/* The factors' memory, and a factorization from its first pivot to its numbering by pivot. */
#include "lu/elimination.h"

#include <stdlib.h>
#include <string.h>

/* Each entry of the factors is moved about as often as this while they are built. */
static const double WORK_PER_ENTRY = 12;

/* An entry is held by row and by column, in arrays that grow by half. */
static const double BYTES_PER_ENTRY = 36;

/* The rows of U have room for so many entries of spikes. */
enum { SPARE_ROOM = 2 };

static kt_partial_solve new_partial_solve(kt_pool *pool, kt_index pivots)
{
    return (kt_partial_solve){0, KT_NEW(pool, kt_index, pivots), KT_NEW(pool, double, pivots)};
}

kt_lu *kt_lu_new(kt_index rows)
{
    kt_lu *lu = calloc(1, sizeof *lu);
    if (!lu) return NULL;
    kt_pool *pool = &lu->pool;
    lu->rows = rows;
    lu->max_updates = 200 + rows / 8;
    const kt_index pivots = rows + lu->max_updates + 1;
    lu->pivot_of_row = KT_NEW(pool, kt_index, rows);
    lu->row_of_pivot = KT_NEW(pool, kt_index, pivots);
    lu->pivot_of_position = KT_NEW(pool, kt_index, rows);
    lu->position_of_pivot = KT_NEW(pool, kt_index, pivots);
    lu->inverse = KT_NEW(pool, double, pivots);
    lu->l_columns = kt_lists_new(pool, rows, true);
    lu->l_rows = kt_lists_new(pool, rows, true);
    lu->u_columns = kt_lists_new(pool, pivots, true);
    lu->u_rows = kt_lists_new(pool, pivots, true);
    lu->r_columns = kt_lists_new(pool, pivots, true);
    lu->r_rows = kt_lists_new(pool, pivots, true);
    lu->retired = KT_NEW(pool, kt_index, lu->max_updates);
    lu->spike = new_partial_solve(pool, pivots);
    lu->row = new_partial_solve(pool, pivots);
    lu->work = KT_NEW(pool, double, pivots);
    lu->bits = KT_NEW(pool, uint64_t, pivots / 64 + 65);
    lu->page_is_used = KT_NEW(pool, bool, pivots / 4096 + 2);
    lu->elimination = KT_NEW(pool, kt_elimination, 1);
    if (!pool->failed) return lu;
    kt_lu_free(lu);
    return NULL;
}

void kt_lu_free(kt_lu *lu)
{
    if (!lu) return;
    if (lu->elimination) kt_pool_free(&lu->elimination->pool);
    kt_pool_free(&lu->pool);
    free(lu);
}

/* ---- The elimination ---- */

static kt_buckets new_buckets(kt_pool *pool, kt_index items, kt_index most_entries)
{
    return (kt_buckets){KT_NEW(pool, kt_index, (kt_count)most_entries + 1),
                        KT_NEW(pool, kt_index, items), KT_NEW(pool, kt_index, items)};
}

/* The work space outlives a factorization, unless the next has another number of columns. */
static bool reserve_work_space(kt_elimination *e, kt_index rows, kt_index columns)
{
    kt_pool *pool = &e->pool;
    if (e->queue && e->capacity == columns && !pool->failed) return true;
    kt_pool_free(pool);
    e->capacity = columns;
    e->pivot_of_column = KT_NEW(pool, kt_index, columns);
    e->column_of_pivot = KT_NEW(pool, kt_index, rows);
    e->by_row = kt_lists_new(pool, rows, true);
    e->row_count = KT_NEW(pool, kt_index, rows);
    e->column_count = KT_NEW(pool, kt_index, columns);
    e->queue = KT_NEW(pool, kt_index, (kt_count)rows + columns + 1);
    e->active_columns = kt_lists_new(pool, columns, true);
    e->active_rows = kt_lists_new(pool, rows, false);
    e->column_buckets = new_buckets(pool, columns, rows);
    e->row_buckets = new_buckets(pool, rows, columns);
    e->postponed = KT_NEW(pool, kt_postponed, columns);
    e->largest = KT_NEW(pool, double, columns);
    e->multiplier = KT_NEW(pool, double, rows);
    e->seen = KT_NEW(pool, kt_index, rows);
    return !pool->failed;
}

bool kt_take_pivot(kt_elimination *e, kt_index row, kt_index column, double value, kt_index l_room,
                   kt_index u_room)
{
    kt_lu *lu = e->lu;
    const kt_index k = e->pivots++;
    lu->pivot_of_row[row] = k;
    lu->row_of_pivot[k] = row;
    lu->inverse[k] = 1 / value;
    e->column_of_pivot[k] = column;
    if (column != KT_NO_PIVOT) e->pivot_of_column[column] = k;
    const kt_count entries = lu->l_columns.used + lu->u_rows.used + e->entries_left;
    return BYTES_PER_ENTRY * (double)entries <= e->rule.max_bytes &&
           kt_open_list(&lu->l_columns, k, l_room) && kt_open_list(&lu->u_rows, k, u_room);
}

/* ---- From the pivots to the factors ---- */

/* Each row with no pivot gets its column of -I, which L^-1 leaves as it is. */
static bool fill_up(kt_elimination *e)
{
    for (kt_index i = 0; i < e->lu->rows && e->pivots < e->lu->rows; i++)
        if (kt_row_is_active(e, i) && !kt_take_pivot(e, i, KT_NO_PIVOT, -1, 0, 0)) return false;
    return true;
}

static void assign_positions(const kt_elimination *e, kt_index *basic)
{
    kt_lu *lu = e->lu;
    const kt_index first_slack = e->matrix->outer - lu->rows;
    kt_index vacant = 0;
    for (kt_index k = 0; k < lu->rows; k++) {
        const kt_index column = e->column_of_pivot[k];
        kt_index position = e->count == lu->rows ? column : k;
        while (position == KT_NO_PIVOT)
            if (kt_column_is_active(e, vacant++)) position = vacant - 1;
        lu->position_of_pivot[k] = position;
        lu->pivot_of_position[position] = k;
        basic[position] =
            column == KT_NO_PIVOT ? first_slack + lu->row_of_pivot[k] : e->columns[column];
    }
}

/* U loses the entries of dependent columns, and is divided by D. */
static void number_by_pivot(const kt_elimination *e)
{
    kt_lu *lu = e->lu;
    const kt_lists *l = &lu->l_columns;
    const kt_lists *u = &lu->u_rows;
    for (kt_index k = 0; k < lu->rows; k++) {
        KT_FOR_LIST (p, l, k) l->index[p] = lu->pivot_of_row[l->index[p]];
        kt_count kept = u->span[k].begin;
        KT_FOR_LIST (p, u, k) {
            const kt_index pivot = e->pivot_of_column[u->index[p]];
            if (pivot == KT_NO_PIVOT) continue;
            u->index[kept] = pivot;
            u->value[kept++] = u->value[p] * lu->inverse[pivot];
        }
        u->span[k].length = (kt_index)(kept - u->span[k].begin);
    }
}

/* Transposing twice sorts the lists, so that those of a dense block have no gaps. */
static bool store_both_ways(kt_lu *lu)
{
    const kt_index m = lu->rows;
    if (!kt_transpose_lists(&lu->l_rows, &lu->l_columns, m, 0) ||
        !kt_transpose_lists(&lu->l_columns, &lu->l_rows, m, 0) ||
        !kt_transpose_lists(&lu->u_columns, &lu->u_rows, m, 0) ||
        !kt_transpose_lists(&lu->u_rows, &lu->u_columns, m, SPARE_ROOM))
        return false;
    lu->first_of_l = lu->unit_pivots = 0;
    while (lu->first_of_l < m && !lu->l_columns.span[lu->first_of_l].length) lu->first_of_l++;
    while (lu->unit_pivots < m && !lu->u_columns.span[lu->unit_pivots].length) lu->unit_pivots++;
    lu->factor_work +=
        WORK_PER_ENTRY * (double)(2 * (kt_count)m + lu->l_rows.used + lu->u_columns.used);
    return true;
}

kt_index kt_lu_factor(kt_lu *lu, const kt_sparse *matrix, const kt_index *columns, kt_index count,
                      kt_pivot_rule rule, kt_index *basic, const kt_context *context)
{
    kt_elimination *e = lu->elimination;
    if (!reserve_work_space(e, lu->rows, count)) return -1;
    e->lu = lu;
    e->context = context;
    e->matrix = matrix;
    e->columns = columns;
    e->count = count;
    e->rule = rule;
    e->pivots = lu->updates = 0;
    lu->l_columns.used = lu->u_rows.used = lu->r_rows.used = lu->r_columns.used =
        lu->spike_entries = 0;
    lu->factor_work = lu->update_work = 0;
    e->entries_left = 0;
    for (kt_index i = 0; i < lu->rows; i++) lu->pivot_of_row[i] = KT_NO_PIVOT;
    memset(lu->r_columns.span, 0, (size_t)lu->rows * sizeof *lu->r_columns.span);
    for (kt_index j = 0; j < count; j++) e->pivot_of_column[j] = KT_NO_PIVOT;

    if (!kt_eliminate_singletons(e) || !kt_eliminate_nucleus(e)) return -1;
    const kt_index rank = e->pivots;
    if (!fill_up(e)) return -1;
    assign_positions(e, basic);
    number_by_pivot(e);
    return store_both_ways(lu) ? rank : -1;
}
