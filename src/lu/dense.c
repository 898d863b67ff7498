/* The dense end of the nucleus, by partial pivoting. The pivots of a panel are applied to each
 * later column together. */
#include "lu/elimination.h"

#include <math.h>
#include <string.h>

enum { PANEL = 8 };

/* What is left of a column below this share of its first size is rounding error. */
static const double NOISE = 1e-15;

/* A solve visits an entry in the time of this many dense multiply-adds. */
static const double DENSE_SPEED = 8;

typedef struct block {
    kt_elimination *e;
    kt_index rows;
    kt_index columns;
    kt_index *row; /* the elimination's numbers of those */
    kt_index *column;
    double *value; /* by column */
    kt_index done; /* rows, by earlier panels */

    int pivots; /* of the panel */
    kt_index pivot_column[PANEL];
    kt_index swapped_row[PANEL];
} block;

static double *column_of(const block *b, kt_index j)
{
    return b->value + (kt_count)j * b->rows;
}

/* Short columns come first, so that L stays sparse for longer. */
static void load_block(block *b)
{
    const kt_elimination *e = b->e;
    const kt_lists *columns = &e->active_columns;
    for (kt_index i = 0, k = 0; i < e->lu->rows; i++)
        if (kt_row_is_active(e, i)) b->row[e->seen[i] = k++] = i;
    for (kt_index count = 1; count <= b->rows; count++) {
        for (kt_index j = e->column_buckets.first[count]; j >= 0; j = e->column_buckets.next[j]) {
            double *dense = column_of(b, b->columns);
            KT_FOR_LIST (p, columns, j) dense[e->seen[columns->index[p]]] = columns->value[p];
            b->column[b->columns++] = j;
        }
    }
}

static void swap(double *v, kt_index i, kt_index k)
{
    const double held = v[i];
    v[i] = v[k];
    v[k] = held;
}

/* A panel with fewer pivots is padded with multiples of 0. */
KT_HOT static void apply_panel(const block *b, double *restrict v)
{
    if (b->pivots == 0) return;
    const kt_index below = b->done + b->pivots;
    const double *l[PANEL];
    double u[PANEL] = {0};
    bool is_zero = true;
    for (int k = 0; k < PANEL; k++) l[k] = column_of(b, b->pivot_column[k < b->pivots ? k : 0]);
    for (int k = 0; k < b->pivots; k++) swap(v, b->done + k, b->swapped_row[k]);
    for (int k = 0; k < b->pivots; k++) {
        u[k] = v[b->done + k];
        is_zero &= u[k] == 0;
        for (kt_index i = b->done + k + 1; i < below; i++) v[i] -= u[k] * l[k][i];
    }
    if (is_zero) return;
#pragma omp simd
    for (kt_index i = below; i < b->rows; i++)
        v[i] -= (u[0] * l[0][i] + u[1] * l[1][i] + u[2] * l[2][i] + u[3] * l[3][i]) +
                (u[4] * l[4][i] + u[5] * l[5][i] + u[6] * l[6][i] + u[7] * l[7][i]);
}

/* Adds the column to the panel, unless it is dependent. */
static void try_column(block *b, kt_index j)
{
    double *v = column_of(b, j);
    apply_panel(b, v);
    const kt_index top = b->done + b->pivots;
    const double noise = NOISE * b->e->largest[b->column[j]];
    kt_index best = top;
    for (kt_index i = top; i < b->rows; i++)
        if (fabs(v[i]) > fabs(v[best])) best = i;
    if (!(fabs(v[best]) >= b->e->rule.least && fabs(v[best]) > noise)) return;
    b->pivot_column[b->pivots] = j;
    b->swapped_row[b->pivots++] = best;
    for (int k = 0; k < b->pivots; k++) swap(column_of(b, b->pivot_column[k]), top, best);
    const kt_index held = b->row[top];
    b->row[top] = b->row[best];
    b->row[best] = held;
    for (kt_index i = top + 1; i < b->rows; i++) v[i] = fabs(v[i]) > noise ? v[i] / v[top] : 0;
}

static void append_to_u(const block *b, kt_index top, kt_index j)
{
    const double u = column_of(b, j)[top];
    if (fabs(u) > NOISE * b->e->largest[b->column[j]])
        kt_append(&b->e->lu->u_rows, b->e->pivots - 1, b->column[j], u);
}

/* The columns from `next` on are still active. */
static bool store_panel(const block *b, kt_index next)
{
    kt_elimination *e = b->e;
    for (int k = 0; k < b->pivots; k++) {
        const kt_index top = b->done + k;
        const double *l = column_of(b, b->pivot_column[k]);
        if (!kt_take_pivot(e, b->row[top], b->column[b->pivot_column[k]], l[top], b->rows - top - 1,
                           b->columns - next + b->pivots))
            return false;
        for (kt_index i = top + 1; i < b->rows; i++)
            if (l[i] != 0) kt_append(&e->lu->l_columns, e->pivots - 1, b->row[i], l[i]);
        for (int later = k + 1; later < b->pivots; later++)
            append_to_u(b, top, b->pivot_column[later]);
        for (kt_index j = next; j < b->columns; j++) append_to_u(b, top, j);
    }
    return true;
}

static bool factor_block(block *b)
{
    for (kt_index next = 0; next < b->columns && b->done < b->rows; b->done += b->pivots) {
        b->pivots = 0;
        while (next < b->columns && b->pivots < PANEL && b->done + b->pivots < b->rows)
            try_column(b, next++);
        for (kt_index j = next; j < b->columns; j++) apply_panel(b, column_of(b, j));
        b->e->lu->factor_work +=
            (double)b->pivots * (b->rows - b->done) * (b->columns - next) / DENSE_SPEED;
        if (!store_panel(b, next) || kt_must_stop(b->e->context)) return false;
    }
    return true;
}

bool kt_eliminate_dense(kt_elimination *e)
{
    kt_pool pool = {0};
    block b = {e, e->rows_left, .row = KT_NEW(&pool, kt_index, e->rows_left),
               .column = KT_NEW(&pool, kt_index, e->columns_left),
               .value = KT_NEW(&pool, double, (kt_count)e->rows_left * e->columns_left)};
    if (!pool.failed) load_block(&b);
    const bool is_done = !pool.failed && factor_block(&b);
    kt_pool_free(&pool);
    return is_done;
}
