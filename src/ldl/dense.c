#include "ldl/dense.h"

#include <float.h>

enum { NARROW = 8 }; /* below this width a call of dgemm costs more than it saves */

KT_HOT static int factor_narrow(kt_block panel, kt_dense_pivots pivots)
{
    int repaired = 0;
    for (kt_index j = 0; j < panel.columns; j++) {
        double *column = kt_block_column(panel, j);
        for (kt_index t = 0; t < j; t++) {
            const double *earlier = kt_block_column(panel, t);
            const double factor = earlier[j] * pivots.value[t];
            pivots.mass[j] += fabs(factor * earlier[j]);
#pragma omp simd
            for (kt_index i = j; i < panel.rows; i++) column[i] -= factor * earlier[i];
        }
        /* Rounding errs by a share of the mass, so adding more than that keeps the sign right. If
         * even that fails, the pivot's size is the best guess at the error. */
        const double margin = pivots.shift * pivots.mass[j];
        const double size = pivots.sign[j] * column[j];
        pivots.value[j] = pivots.sign[j] * (fabs(size) + margin + DBL_MIN);
        repaired += !(size > -margin);
        const double inverse = 1 / pivots.value[j];
        for (kt_index i = j + 1; i < panel.rows; i++) column[i] *= inverse;
    }
    return repaired;
}

/* Halving puts nearly all the flops into dgemm. The depth is the logarithm of a panel's width. */
// NOLINTNEXTLINE(misc-no-recursion)
int kt_factor_panel(kt_block panel, kt_dense_pivots pivots, double *scaled)
{
    if (panel.columns <= NARROW) return factor_narrow(panel, pivots);
    const kt_index left = (panel.columns / 2 + NARROW - 1) / NARROW * NARROW;
    const kt_index right = panel.columns - left;
    const kt_index below = panel.rows - left;
    const int repaired =
        kt_factor_panel(kt_subblock(panel, 0, 0, panel.rows, left), pivots, scaled);

    const kt_block rest = kt_subblock(panel, left, left, below, right);
    const kt_dense_pivots rest_pivots = {pivots.sign + left, pivots.mass + left,
                                         pivots.value + left, pivots.shift};
    const kt_block top = kt_scale_rows(kt_subblock(panel, left, 0, right, left), pivots.value,
                                       scaled, rest_pivots.mass);
    kt_subtract_product(rest, 1, kt_subblock(panel, left, 0, below, left), top);
    return repaired + kt_factor_panel(rest, rest_pivots, scaled);
}
