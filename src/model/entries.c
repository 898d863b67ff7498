#include "model/entries.h"

#include <stdlib.h>

/* ---- Where the pattern stays ---- */

static double *find_entry(const kt_sparse *a, kt_index row, kt_index column)
{
    const size_t length = (size_t)kt_sparse_length(a, column);
    const kt_index *found =
        length ? bsearch(&row, a->index + a->start[column], length, sizeof row, kt_compare_indices)
               : NULL;
    return found ? a->value + (found - a->index) : NULL;
}

static bool set_in_place(const kt_sparse *a, kt_entries changes)
{
    for (kt_count k = 0; k < changes.count; k++)
        if (changes.value[k] == 0 || !find_entry(a, changes.row[k], changes.column[k]))
            return false;
    for (kt_count k = 0; k < changes.count; k++)
        *find_entry(a, changes.row[k], changes.column[k]) = changes.value[k];
    return true;
}

/* ---- Where it changes ---- */

static void append(const kt_sparse *by_row, kt_index row, kt_index column, double value)
{
    const kt_count place = by_row->start[row]++;
    by_row->index[place] = column;
    by_row->value[place] = value;
}

/* The old entries and the changes, sorted. Those for one place stay in order of age. */
static kt_sparse gather(kt_pool *pool, const kt_sparse *a, kt_entries changes)
{
    const kt_sparse by_row =
        kt_sparse_new(pool, a->inner, a->outer, kt_sparse_entries(a) + changes.count);
    if (pool->failed) return by_row;
    for (kt_count p = 0; p < kt_sparse_entries(a); p++) by_row.start[a->index[p] + 1]++;
    for (kt_count k = 0; k < changes.count; k++) by_row.start[changes.row[k] + 1]++;
    kt_sizes_to_starts(by_row.start, by_row.outer);
    for (kt_index j = 0; j < a->outer; j++)
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
            append(&by_row, a->index[p], j, a->value[p]);
    for (kt_count k = 0; k < changes.count; k++)
        append(&by_row, changes.row[k], changes.column[k], changes.value[k]);
    kt_rewind_starts(by_row.start, by_row.outer);
    return kt_sparse_transpose(pool, &by_row);
}

static void keep_latest(const kt_sparse *a, const kt_sparse *all)
{
    kt_count kept = 0;
    for (kt_index j = 0; j < a->outer; j++) {
        for (kt_count p = all->start[j]; p < all->start[j + 1]; p++) {
            const bool is_replaced =
                p + 1 < all->start[j + 1] && all->index[p + 1] == all->index[p];
            if (is_replaced || all->value[p] == 0) continue;
            a->index[kept] = all->index[p];
            a->value[kept++] = all->value[p];
        }
        a->start[j + 1] = kept;
    }
}

bool kt_set_entries(kt_model *model, kt_entries changes)
{
    kt_sparse *a = &model->matrix;
    if (set_in_place(a, changes)) return true;
    kt_pool scratch = {0};
    const kt_sparse all = gather(&scratch, a, changes);
    if (!scratch.failed) {
        KT_RESIZE(&model->pool, a->index, kt_sparse_entries(&all));
        KT_RESIZE(&model->pool, a->value, kt_sparse_entries(&all));
    }
    const bool has_room = !scratch.failed && !model->pool.failed;
    if (has_room) keep_latest(a, &all);
    model->pool.failed = false;
    kt_pool_free(&scratch);
    return has_room;
}
