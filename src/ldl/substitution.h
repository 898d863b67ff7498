/* Forward and back substitution with one supernode. They are limited by memory bandwidth, so two
 * vectors share one sweep over L. `vectors` is a constant at each call, so loops over it unroll. */
#ifndef KT_LDL_SUBSTITUTION_H
#define KT_LDL_SUBSTITUTION_H

#include "ldl/ldl.h"

/* The processor's own prefetch stops at each page's end. The forward sweep goes up through L, and
 * the backward sweep down. An address outside L is harmless here. */
enum { KT_UP = 2048, KT_DOWN = -KT_UP };

KT_INLINE void kt_prefetch_along(const void *entry, int bytes)
{
    __builtin_prefetch((const void *)((uintptr_t)entry + bytes)); // NOLINT(*-no-int-to-ptr)
}

/* The entry of x to which the forward sweep adds a row's terms. `copy_of` is by pivot. */
KT_INLINE kt_count kt_target_of(const kt_supernode *snode, kt_index row, const kt_index *copy_of)
{
    return row < snode->inside || !copy_of ? snode->rows[row] : copy_of[snode->rows[row]];
}

/* ---- Narrow supernodes, whose width is a constant at each call too ---- */

KT_INLINE void kt_forward_narrow(const kt_supernode *snode, const kt_index *copy_of, double *x,
                                 const int width, const int vectors)
{
    double *own = x + (kt_count)snode->first * vectors;
    double known[KT_NARROW][KT_LDL_MAX_VECTORS];
    for (int c = 0; c < width; c++) {
        for (int v = 0; v < vectors; v++) {
            known[c][v] = own[c * vectors + v];
            for (int t = 0; t < c; t++) known[c][v] -= kt_column_of(snode, t)[c] * known[t][v];
            own[c * vectors + v] = known[c][v];
        }
    }
    for (kt_index i = width; i < snode->height; i++) {
        kt_prefetch_along(snode->values + (kt_count)i * width, KT_UP);
        double *entry = x + kt_target_of(snode, i, copy_of) * vectors;
        double sum[KT_LDL_MAX_VECTORS];
        for (int v = 0; v < vectors; v++) sum[v] = entry[v];
        for (int c = 0; c < width; c++)
            for (int v = 0; v < vectors; v++) sum[v] -= kt_column_of(snode, c)[i] * known[c][v];
        for (int v = 0; v < vectors; v++) entry[v] = sum[v];
    }
}

KT_INLINE void kt_backward_narrow(const kt_supernode *snode, const double *pivots, double *x,
                                  const int width, const int vectors)
{
    double *own = x + (kt_count)snode->first * vectors;
    double sum[KT_NARROW][KT_LDL_MAX_VECTORS];
    for (int c = 0; c < width; c++)
        for (int v = 0; v < vectors; v++) sum[c][v] = own[c * vectors + v] / pivots[c];
    /* From the bottom, so that the entries solved last are needed last. */
    for (kt_index i = snode->height - 1; i >= width; i--) {
        kt_prefetch_along(snode->values + (kt_count)i * width, KT_DOWN);
        const double *entry = x + (kt_count)snode->rows[i] * vectors;
        for (int c = 0; c < width; c++)
            for (int v = 0; v < vectors; v++) sum[c][v] -= kt_column_of(snode, c)[i] * entry[v];
    }
    for (int c = width - 1; c >= 0; c--) {
        for (int v = 0; v < vectors; v++) {
            for (int t = c + 1; t < width; t++) sum[c][v] -= kt_column_of(snode, c)[t] * sum[t][v];
            own[c * vectors + v] = sum[c][v];
        }
    }
}

/* ---- Wide supernodes, one packed block at a time ---- */

/* Each vector's entries in the rows of one packed block. */
typedef union kt_block_entries {
    double lane[KT_LDL_MAX_VECTORS][KT_BLOCK_ROWS];
    kt_half_column half[KT_LDL_MAX_VECTORS][2];
} kt_block_entries;

/* The product of a packed block's first `columns` columns with their entries of x. */
KT_INLINE void kt_block_times(const kt_supernode *snode, kt_index row, kt_index columns,
                              const double *x, kt_block_entries *product, const int vectors)
{
    const kt_half_column *l = (const kt_half_column *)kt_block_at(snode, row, 0);
    const double *known = x + (kt_count)snode->first * vectors;
    kt_half_column sum[KT_LDL_MAX_VECTORS][2] = {{{0}}};
    for (kt_count c = 0; c < columns; c++) {
        kt_prefetch_along(l + 2 * c, KT_UP);
        for (int v = 0; v < vectors; v++)
            for (int h = 0; h < 2; h++) sum[v][h] += l[2 * c + h] * known[c * vectors + v];
    }
    for (int v = 0; v < vectors; v++)
        for (int h = 0; h < 2; h++) product->half[v][h] = sum[v][h];
}

KT_INLINE void kt_subtract_lanes(const kt_block_entries *sum, kt_range lanes,
                                 const kt_supernode *snode, kt_index row, const kt_index *copy_of,
                                 double *x, const int vectors)
{
    for (int i = lanes.begin; i < lanes.end; i++)
        for (int v = 0; v < vectors; v++)
            x[kt_target_of(snode, row + i, copy_of) * vectors + v] -= sum->lane[v][i];
}

/* x1 = L11^-1 x1, with the rows below that share the triangle's last block. */
KT_INLINE void kt_forward_triangle(const kt_supernode *snode, const kt_index *copy_of, double *x,
                                   const int vectors)
{
    for (kt_index row = 0; row < snode->width; row += KT_BLOCK_ROWS) {
        kt_block_entries sum;
        kt_block_times(snode, row, row, x, &sum, vectors);
        const int pivots = kt_min(KT_BLOCK_ROWS, snode->width - row);
        const double *l = kt_block_at(snode, row, row);
        double *own = x + (kt_count)(snode->first + row) * vectors;
#pragma GCC unroll 8
        for (int c = 0; c < KT_BLOCK_ROWS; c++, l += KT_BLOCK_ROWS) {
            if (c == pivots) break;
            kt_prefetch_along(l, KT_UP);
            for (int v = 0; v < vectors; v++) {
                const double known = own[c * vectors + v] -= sum.half[v][c / 4][c % 4];
                for (int h = c / 4; h < 2; h++)
                    sum.half[v][h] += ((const kt_half_column *)l)[h] * known;
            }
        }
        const kt_range below = {pivots, kt_min(KT_BLOCK_ROWS, snode->height - row)};
        kt_subtract_lanes(&sum, below, snode, row, copy_of, x, vectors);
    }
}

/* x2 -= L21 x1, for a range of packed blocks below the triangle. */
KT_INLINE void kt_forward_below(const kt_supernode *snode, const kt_index *copy_of, kt_range rows,
                                double *x, const int vectors)
{
    for (kt_index row = rows.begin; row < rows.end; row += KT_BLOCK_ROWS) {
        kt_block_entries sum;
        kt_block_times(snode, row, snode->width, x, &sum, vectors);
        if (row + KT_BLOCK_ROWS <= snode->height)
            kt_subtract_lanes(&sum, (kt_range){0, KT_BLOCK_ROWS}, snode, row, copy_of, x, vectors);
        else
            kt_subtract_lanes(&sum, (kt_range){0, snode->height - row}, snode, row, copy_of, x,
                              vectors);
    }
}

/* In back substitution each column's inner product stays in partial sums until it is needed. */
typedef kt_half_column kt_partial_sums[KT_MAX_WIDTH][KT_LDL_MAX_VECTORS];

KT_INLINE void kt_clear_sums(kt_partial_sums sums, kt_range columns, const int vectors)
{
    for (kt_index c = columns.begin; c < columns.end; c++)
        for (int v = 0; v < vectors; v++) sums[c][v] = (kt_half_column){0};
}

/* Past the last row, L has zeros. */
KT_INLINE void kt_gather_block(const kt_supernode *snode, kt_index row, const double *x,
                               kt_block_entries *y, const int vectors)
{
    for (int h = 0; h < 2; h++) {
        kt_count at[KT_BLOCK_ROWS / 2];
        for (int i = 0; i < KT_BLOCK_ROWS / 2; i++)
            at[i] = (kt_count)snode->rows[kt_min(row + 4 * h + i, snode->height - 1)] * vectors;
        for (int v = 0; v < vectors; v++) {
            const double lanes[] = {x[at[0] + v], x[at[1] + v], x[at[2] + v], x[at[3] + v]};
            y->half[v][h] = *(const kt_half_column *)lanes;
        }
    }
}

KT_INLINE void kt_add_block(const kt_supernode *snode, kt_index row, kt_range columns,
                            const kt_block_entries *y, kt_partial_sums sums, const int vectors)
{
    const kt_half_column *l = (const kt_half_column *)kt_block_at(snode, row, 0);
    for (kt_count c = columns.end - 1; c >= columns.begin; c--) {
        kt_prefetch_along(l + 2 * c, KT_DOWN);
        for (int v = 0; v < vectors; v++)
            sums[c][v] += l[2 * c] * y->half[v][0] + l[2 * c + 1] * y->half[v][1];
    }
}

KT_INLINE double kt_sum_of_lanes(const kt_half_column *sums)
{
    return ((*sums)[0] + (*sums)[2]) + ((*sums)[1] + (*sums)[3]);
}

/* sums = L21' x2 for a range of the supernode's columns, where L21 is below the triangle. */
KT_INLINE void kt_sum_below(const kt_supernode *snode, kt_range columns, const double *x,
                            kt_partial_sums sums, const int vectors)
{
    kt_clear_sums(sums, columns, vectors);
    for (kt_index row = kt_padded_rows(snode->height) - KT_BLOCK_ROWS; row >= snode->width;
         row -= KT_BLOCK_ROWS) {
        kt_block_entries y;
        kt_gather_block(snode, row, x, &y, vectors);
        kt_add_block(snode, row, columns, &y, sums, vectors);
    }
}

/* x1 = L11^-T (x1 - sums). */
KT_INLINE void kt_finish_triangle(const kt_supernode *snode, double *x, kt_partial_sums sums,
                                  const int vectors)
{
    for (kt_index row = kt_padded_rows(snode->width) - KT_BLOCK_ROWS; row >= 0;
         row -= KT_BLOCK_ROWS) {
        double *own = x + (kt_count)(snode->first + row) * vectors;
        const double *block = kt_block_at(snode, row, row);
        const int pivots = kt_min(KT_BLOCK_ROWS, snode->width - row);
        kt_block_entries y;
        kt_gather_block(snode, row, x, &y, vectors);
#pragma GCC unroll 8
        for (int c = KT_BLOCK_ROWS - 1; c >= 0; c--) {
            if (c >= pivots) continue;
            const double *l = block + (kt_count)c * KT_BLOCK_ROWS;
            kt_prefetch_along(l, KT_DOWN);
            for (int v = 0; v < vectors; v++) {
                double value = y.lane[v][c] - kt_sum_of_lanes(&sums[row + c][v]);
                for (int i = KT_BLOCK_ROWS - 1; i > c; i--) value -= l[i] * y.lane[v][i];
                own[c * vectors + v] = y.lane[v][c] = value;
            }
        }
        kt_add_block(snode, row, (kt_range){0, row}, &y, sums, vectors);
    }
}

KT_INLINE void kt_backward_wide(const kt_supernode *snode, const double *pivots, double *x,
                                const int vectors)
{
    _Alignas(64) kt_partial_sums sums;
    double *own = x + (kt_count)snode->first * vectors;
    for (kt_count c = 0; c < snode->width; c++)
        for (int v = 0; v < vectors; v++) own[c * vectors + v] /= pivots[c];
    kt_sum_below(snode, (kt_range){0, snode->width}, x, sums, vectors);
    kt_finish_triangle(snode, x, sums, vectors);
}

/* ---- The same in two parts, of which threads can share the first ---- */

/* x1 = D^-1 x1 - L21' x2 for a range of the supernode's columns. */
KT_INLINE void kt_backward_below(const kt_supernode *snode, const double *pivots, kt_range columns,
                                 double *x, const int vectors)
{
    _Alignas(64) kt_partial_sums sums;
    kt_sum_below(snode, columns, x, sums, vectors);
    double *own = x + (kt_count)snode->first * vectors;
    for (kt_count c = columns.begin; c < columns.end; c++)
        for (int v = 0; v < vectors; v++)
            own[c * vectors + v] = own[c * vectors + v] / pivots[c] - kt_sum_of_lanes(&sums[c][v]);
}

KT_INLINE void kt_backward_triangle(const kt_supernode *snode, double *x, const int vectors)
{
    _Alignas(64) kt_partial_sums sums;
    kt_clear_sums(sums, (kt_range){0, snode->width}, vectors);
    kt_finish_triangle(snode, x, sums, vectors);
}

#endif
