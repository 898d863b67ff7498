/* Singleton columns, and then singleton rows, are pivots that cause no arithmetic. */
#include "lu/elimination.h"

#include <math.h>

static bool copy_by_row(kt_elimination *e)
{
    const kt_sparse *a = e->matrix;
    kt_lists *by_row = &e->by_row;
    for (kt_index i = 0; i < e->lu->rows; i++) by_row->span[i].room = 0;
    for (kt_index j = 0; j < e->count; j++)
        KT_FOR_COLUMN (p, e, j) by_row->span[a->index[p]].room++;
    if (!kt_lay_out_lists(by_row, e->lu->rows)) return false;
    for (kt_index j = 0; j < e->count; j++) {
        e->column_count[j] = kt_sparse_length(a, e->columns[j]);
        KT_FOR_COLUMN (p, e, j) kt_append(by_row, a->index[p], j, a->value[p]);
    }
    for (kt_index i = 0; i < e->lu->rows; i++) e->row_count[i] = by_row->span[i].length;
    return true;
}

static bool eliminate_columns(kt_elimination *e)
{
    const kt_sparse *a = e->matrix;
    const kt_lists *by_row = &e->by_row;
    kt_index end = 0;
    for (kt_index j = 0; j < e->count; j++)
        if (e->column_count[j] == 1) e->queue[end++] = j;
    for (kt_index next = 0; next < end; next++) {
        const kt_index j = e->queue[next];
        if (e->column_count[j] != 1) continue;
        kt_count place = a->start[e->columns[j]];
        while (!kt_row_is_active(e, a->index[place])) place++;
        const kt_index i = a->index[place];
        if (fabs(a->value[place]) < e->rule.least) continue;
        if (!kt_take_pivot(e, i, j, a->value[place], 0, e->row_count[i] - 1)) return false;
        KT_FOR_LIST (p, by_row, i) {
            const kt_index other = by_row->index[p];
            if (other == j) continue;
            kt_append(&e->lu->u_rows, e->pivots - 1, other, by_row->value[p]);
            if (--e->column_count[other] == 1) e->queue[end++] = other;
        }
    }
    return true;
}

static bool eliminate_rows(kt_elimination *e)
{
    const kt_sparse *a = e->matrix;
    const kt_lists *by_row = &e->by_row;
    kt_index end = 0;
    for (kt_index i = 0; i < e->lu->rows; i++)
        if (e->row_count[i] == 1 && kt_row_is_active(e, i)) e->queue[end++] = i;
    for (kt_index next = 0; next < end; next++) {
        const kt_index i = e->queue[next];
        if (e->row_count[i] != 1) continue;
        kt_count place = by_row->span[i].begin;
        while (!kt_column_is_active(e, by_row->index[place])) place++;
        const kt_index j = by_row->index[place];
        const double pivot = by_row->value[place];
        if (fabs(pivot) < e->rule.least) continue;
        if (!kt_take_pivot(e, i, j, pivot, e->column_count[j] - 1, 0)) return false;
        KT_FOR_COLUMN (p, e, j) {
            const kt_index other = a->index[p];
            if (!kt_row_is_active(e, other)) continue;
            kt_append(&e->lu->l_columns, e->pivots - 1, other, a->value[p] / pivot);
            if (--e->row_count[other] == 1) e->queue[end++] = other;
        }
    }
    return true;
}

bool kt_eliminate_singletons(kt_elimination *e)
{
    return copy_by_row(e) && eliminate_columns(e) && eliminate_rows(e);
}
