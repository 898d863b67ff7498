/* One panel's share of the triangular solves. They are bound by memory, so two vectors share one
 * pass over L. `vectors` is a constant at each call, so the loops over it unroll. */
#ifndef KT_LDL_SUBSTITUTION_H
#define KT_LDL_SUBSTITUTION_H

#include "ldl/ldl.h"

/* ---- Narrow panels, whose width is a constant at each call too ---- */

KT_INLINE void kt_forward_narrow(const kt_panel *panel, const kt_index *outlets, double *x,
                                 const int width, const int vectors)
{
    double *own = x + (kt_count)panel->first * vectors;
    double known[KT_NARROW][KT_LDL_MAX_VECTORS];
    for (int c = 0; c < width; c++) {
        for (int v = 0; v < vectors; v++) {
            known[c][v] = own[c * vectors + v];
            for (int t = 0; t < c; t++) known[c][v] -= kt_column_of(panel, t)[c] * known[t][v];
            own[c * vectors + v] = known[c][v];
        }
    }
    for (kt_index i = width; i < panel->height; i++) {
        double *entry = x + (kt_count)outlets[i] * vectors;
        double sum[KT_LDL_MAX_VECTORS];
        for (int v = 0; v < vectors; v++) sum[v] = entry[v];
        for (int c = 0; c < width; c++)
            for (int v = 0; v < vectors; v++) sum[v] -= kt_column_of(panel, c)[i] * known[c][v];
        for (int v = 0; v < vectors; v++) entry[v] = sum[v];
    }
}

KT_INLINE void kt_backward_narrow(const kt_panel *panel, const double *pivots, double *x,
                                  const int width, const int vectors)
{
    double *own = x + (kt_count)panel->first * vectors;
    double sum[KT_NARROW][KT_LDL_MAX_VECTORS];
    for (int c = 0; c < width; c++)
        for (int v = 0; v < vectors; v++) sum[c][v] = own[c * vectors + v] / pivots[c];
    /* From the bottom, so that the entries solved last are needed last. */
    for (kt_index i = panel->height - 1; i >= width; i--) {
        const double *entry = x + (kt_count)panel->rows[i] * vectors;
        for (int c = 0; c < width; c++)
            for (int v = 0; v < vectors; v++) sum[c][v] -= kt_column_of(panel, c)[i] * entry[v];
    }
    for (int c = width - 1; c >= 0; c--) {
        for (int v = 0; v < vectors; v++) {
            for (int t = c + 1; t < width; t++) sum[c][v] -= kt_column_of(panel, c)[t] * sum[t][v];
            own[c * vectors + v] = sum[c][v];
        }
    }
}

/* ---- Wide panels, slab by slab. The head is the slabs that hold the pivots. ---- */

/* Each vector's entries in the rows of one slab. */
typedef union kt_slab_entries {
    double lane[KT_LDL_MAX_VECTORS][KT_SLAB];
    kt_half_slab half[KT_LDL_MAX_VECTORS][2];
} kt_slab_entries;

/* The slab's first `columns` columns, times their unknowns. */
KT_INLINE void kt_slab_times(const kt_panel *panel, kt_index row, kt_index columns, const double *x,
                             kt_slab_entries *product, const int vectors)
{
    const kt_half_slab *l = (const kt_half_slab *)kt_slab_at(panel, row, 0);
    const double *known = x + (kt_count)panel->first * vectors;
    kt_half_slab sum[KT_LDL_MAX_VECTORS][2] = {{{0}}};
    for (kt_count c = 0; c < columns; c++)
        for (int v = 0; v < vectors; v++)
            for (int h = 0; h < 2; h++) sum[v][h] += l[2 * c + h] * known[c * vectors + v];
    for (int v = 0; v < vectors; v++)
        for (int h = 0; h < 2; h++) product->half[v][h] = sum[v][h];
}

/* Over whole slabs, in order. */
KT_INLINE void kt_forward_wide(const kt_panel *panel, const kt_index *outlets, kt_range rows,
                               double *x, const int vectors)
{
    for (kt_index row = rows.begin; row < rows.end; row += KT_SLAB) {
        kt_slab_entries sum;
        kt_slab_times(panel, row, kt_fewer(row, panel->width), x, &sum, vectors);
        for (int i = 0; i < kt_fewer(KT_SLAB, panel->height - row); i++) {
            double *entry = x + (kt_count)outlets[row + i] * vectors;
            for (int v = 0; v < vectors; v++) entry[v] -= sum.lane[v][i];
            if (row + i >= panel->width) continue;
            const double *l = kt_slab_at(panel, row, row + i);
            for (int v = 0; v < vectors; v++)
                for (int below = i + 1; below < KT_SLAB; below++)
                    sum.lane[v][below] += l[below] * entry[v];
        }
    }
}

/* Going back, each column's inner product is kept as a few partial sums until it is needed. */
typedef kt_half_slab kt_partial_sums[KT_PANEL_WIDTH][KT_LDL_MAX_VECTORS];

KT_INLINE void kt_gather_slab(const kt_panel *panel, kt_index row, const double *x,
                              kt_slab_entries *y, const int vectors)
{
    for (int i = 0; i < KT_SLAB; i++) { /* past the last row, L has zeros */
        const kt_count pivot = panel->rows[kt_fewer(row + i, panel->height - 1)];
        for (int v = 0; v < vectors; v++) y->lane[v][i] = x[pivot * vectors + v];
    }
}

KT_INLINE void kt_add_slab(const kt_panel *panel, kt_index row, kt_range columns, const double *x,
                           kt_partial_sums sums, const int vectors)
{
    kt_slab_entries y;
    kt_gather_slab(panel, row, x, &y, vectors);
    const kt_half_slab *l = (const kt_half_slab *)kt_slab_at(panel, row, 0);
    for (kt_count c = columns.begin; c < columns.end; c++)
        for (int v = 0; v < vectors; v++)
            sums[c][v] = sums[c][v] + l[2 * c] * y.half[v][0] + l[2 * c + 1] * y.half[v][1];
}

KT_INLINE double kt_sum_of_lanes(const kt_half_slab *sums)
{
    return ((*sums)[0] + (*sums)[1]) + ((*sums)[2] + (*sums)[3]);
}

/* Divides some of the panel's unknowns by their pivots, and takes out the slabs below the head. */
KT_INLINE void kt_backward_below(const kt_panel *panel, const double *pivots, kt_range columns,
                                 double *x, const int vectors)
{
    _Alignas(64) kt_partial_sums sums;
    for (kt_index c = columns.begin; c < columns.end; c++)
        for (int v = 0; v < vectors; v++) sums[c][v] = (kt_half_slab){0};
    for (kt_index row = kt_whole_slabs(panel->width); row < panel->height; row += KT_SLAB)
        kt_add_slab(panel, row, columns, x, sums, vectors);
    double *own = x + (kt_count)panel->first * vectors;
    for (kt_count c = columns.begin; c < columns.end; c++)
        for (int v = 0; v < vectors; v++)
            own[c * vectors + v] = own[c * vectors + v] / pivots[c] - kt_sum_of_lanes(&sums[c][v]);
}

/* After that, for all of them. */
KT_INLINE void kt_backward_head(const kt_panel *panel, double *x, const int vectors)
{
    _Alignas(64) kt_partial_sums sums;
    for (kt_index c = 0; c < panel->width; c++)
        for (int v = 0; v < vectors; v++) sums[c][v] = (kt_half_slab){0};
    double *own = x + (kt_count)panel->first * vectors;
    for (kt_index row = kt_whole_slabs(panel->width) - KT_SLAB; row >= 0; row -= KT_SLAB) {
        kt_slab_entries y;
        kt_gather_slab(panel, row, x, &y, vectors);
        for (int c = kt_fewer(KT_SLAB, panel->width - row) - 1; c >= 0; c--) {
            const double *l = kt_slab_at(panel, row, row + c);
            for (int v = 0; v < vectors; v++) {
                double value = y.lane[v][c] - kt_sum_of_lanes(&sums[row + c][v]);
                for (int i = KT_SLAB - 1; i > c; i--) value -= l[i] * y.lane[v][i];
                own[(kt_count)(row + c) * vectors + v] = y.lane[v][c] = value;
            }
        }
        if (row > 0) kt_add_slab(panel, row, (kt_range){0, row}, x, sums, vectors);
    }
}

#endif
