/* Forward and back substitution with one supernode. They are limited by memory bandwidth, so two
 * vectors share one sweep over L. `vectors` is a constant at each call, so loops over it unroll. */
#ifndef KT_LDL_SUBSTITUTION_H
#define KT_LDL_SUBSTITUTION_H

#include "ldl/ldl.h"

/* ---- Narrow supernodes, whose width is a constant at each call too ---- */

KT_INLINE void kt_forward_narrow(const kt_supernode *snode, const kt_index *targets, double *x,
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
        double *entry = x + (kt_count)targets[i] * vectors;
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

/* The processor's own prefetch stops at each page's end. An address past L is harmless here. */
KT_INLINE void kt_prefetch_next_page(const kt_half_column *l)
{
    enum { PAGE_BYTES = 4096 };
    __builtin_prefetch((const void *)((uintptr_t)l + PAGE_BYTES)); // NOLINT(*-no-int-to-ptr)
}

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
        kt_prefetch_next_page(l + 2 * c);
        for (int v = 0; v < vectors; v++)
            for (int h = 0; h < 2; h++) sum[v][h] += l[2 * c + h] * known[c * vectors + v];
    }
    for (int v = 0; v < vectors; v++)
        for (int h = 0; h < 2; h++) product->half[v][h] = sum[v][h];
}

/* Forward substitution over a range of whole packed blocks, in order. */
KT_INLINE void kt_forward_wide(const kt_supernode *snode, const kt_index *targets, kt_range rows,
                               double *x, const int vectors)
{
    for (kt_index row = rows.begin; row < rows.end; row += KT_BLOCK_ROWS) {
        kt_block_entries sum;
        kt_block_times(snode, row, kt_min(row, snode->width), x, &sum, vectors);
        for (int i = 0; i < kt_min(KT_BLOCK_ROWS, snode->height - row); i++) {
            double *entry = x + (kt_count)targets[row + i] * vectors;
            for (int v = 0; v < vectors; v++) entry[v] -= sum.lane[v][i];
            if (row + i >= snode->width) continue;
            const double *l = kt_block_at(snode, row, row + i);
            for (int v = 0; v < vectors; v++)
                for (int below = i + 1; below < KT_BLOCK_ROWS; below++)
                    sum.lane[v][below] += l[below] * entry[v];
        }
    }
}

/* In back substitution each column's inner product stays in partial sums until it is needed. */
typedef kt_half_column kt_partial_sums[KT_MAX_WIDTH][KT_LDL_MAX_VECTORS];

KT_INLINE void kt_gather_block(const kt_supernode *snode, kt_index row, const double *x,
                               kt_block_entries *y, const int vectors)
{
    for (int i = 0; i < KT_BLOCK_ROWS; i++) { /* past the last row, L has zeros */
        const kt_count pivot = snode->rows[kt_min(row + i, snode->height - 1)];
        for (int v = 0; v < vectors; v++) y->lane[v][i] = x[pivot * vectors + v];
    }
}

KT_INLINE void kt_add_block(const kt_supernode *snode, kt_index row, kt_range columns,
                            const double *x, kt_partial_sums sums, const int vectors)
{
    kt_block_entries y;
    kt_gather_block(snode, row, x, &y, vectors);
    const kt_half_column *l = (const kt_half_column *)kt_block_at(snode, row, 0);
    for (kt_count c = columns.begin; c < columns.end; c++) {
        kt_prefetch_next_page(l + 2 * c);
        for (int v = 0; v < vectors; v++)
            sums[c][v] = sums[c][v] + l[2 * c] * y.half[v][0] + l[2 * c + 1] * y.half[v][1];
    }
}

KT_INLINE double kt_sum_of_lanes(const kt_half_column *sums)
{
    return ((*sums)[0] + (*sums)[1]) + ((*sums)[2] + (*sums)[3]);
}

/* x1 = D^-1 x1 - L21' x2 for a range of the supernode's columns, where L21 is below the
 * triangle. */
KT_INLINE void kt_backward_below(const kt_supernode *snode, const double *pivots, kt_range columns,
                                 double *x, const int vectors)
{
    _Alignas(64) kt_partial_sums sums;
    for (kt_index c = columns.begin; c < columns.end; c++)
        for (int v = 0; v < vectors; v++) sums[c][v] = (kt_half_column){0};
    for (kt_index row = kt_padded_rows(snode->width); row < snode->height; row += KT_BLOCK_ROWS)
        kt_add_block(snode, row, columns, x, sums, vectors);
    double *own = x + (kt_count)snode->first * vectors;
    for (kt_count c = columns.begin; c < columns.end; c++)
        for (int v = 0; v < vectors; v++)
            own[c * vectors + v] = own[c * vectors + v] / pivots[c] - kt_sum_of_lanes(&sums[c][v]);
}

/* x1 = L11^-T x1, with the triangle. It follows kt_backward_below on all the columns. */
KT_INLINE void kt_backward_triangle(const kt_supernode *snode, double *x, const int vectors)
{
    _Alignas(64) kt_partial_sums sums;
    for (kt_index c = 0; c < snode->width; c++)
        for (int v = 0; v < vectors; v++) sums[c][v] = (kt_half_column){0};
    double *own = x + (kt_count)snode->first * vectors;
    for (kt_index row = kt_padded_rows(snode->width) - KT_BLOCK_ROWS; row >= 0;
         row -= KT_BLOCK_ROWS) {
        kt_block_entries y;
        kt_gather_block(snode, row, x, &y, vectors);
        for (int c = kt_min(KT_BLOCK_ROWS, snode->width - row) - 1; c >= 0; c--) {
            const double *l = kt_block_at(snode, row, row + c);
            for (int v = 0; v < vectors; v++) {
                double value = y.lane[v][c] - kt_sum_of_lanes(&sums[row + c][v]);
                for (int i = KT_BLOCK_ROWS - 1; i > c; i--) value -= l[i] * y.lane[v][i];
                own[(kt_count)(row + c) * vectors + v] = y.lane[v][c] = value;
            }
        }
        if (row > 0) kt_add_block(snode, row, (kt_range){0, row}, x, sums, vectors);
    }
}

#endif
