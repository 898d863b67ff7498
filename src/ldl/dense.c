#include "ldl/dense.h"

#include <float.h>

/* Rounding errs by a share of the mass, so adding more than that keeps the sign right. If even that
 * fails, the pivot's size is the best guess at the error, and it counts as repaired. */
KT_INLINE int settle_pivot(kt_dense_pivots pivots, kt_index j, double entry)
{
    const double margin = pivots.shift * pivots.mass[j];
    const double size = pivots.sign[j] * entry;
    pivots.value[j] = pivots.sign[j] * (fabs(size) + margin + DBL_MIN);
    return !(size > -margin);
}

KT_HOT static int factor_narrow(const kt_panel *panel, kt_dense_pivots pivots)
{
    int repaired = 0;
    for (kt_index j = 0; j < panel->width; j++) {
        double *column = kt_column_of(panel, j);
        for (kt_index t = 0; t < j; t++) {
            const double *earlier = kt_column_of(panel, t);
            const double factor = earlier[j] * pivots.value[t];
            pivots.mass[j] += fabs(factor * earlier[j]);
#pragma omp simd
            for (kt_index i = j; i < panel->height; i++) column[i] -= factor * earlier[i];
        }
        repaired += settle_pivot(pivots, j, column[j]);
        const double inverse = 1 / pivots.value[j];
        for (kt_index i = j + 1; i < panel->height; i++) column[i] *= inverse;
    }
    return repaired;
}

/* ---- A wide panel goes by strips, which are as many columns as a slab has rows ---- */

typedef struct strip {
    const kt_panel *panel;
    kt_index first; /* column */
    int columns;
    double *scaled; /* the slab that holds its pivots, times D */
} strip;

KT_INLINE strip strip_at(const kt_panel *panel, kt_index first, kt_dense_tools tools)
{
    return (strip){panel, first, kt_fewer(KT_SLAB, panel->width - first),
                   tools.scaled + (kt_count)first * panel->width};
}

/* Brings the earlier strips to bear on a group of slabs. */
KT_INLINE void update_strip(strip s, kt_range rows, kt_multiplier multiply)
{
    if (s.first == 0) return;
    const kt_product_task task = {.left = kt_slab_at(s.panel, rows.begin, 0),
                                  .slab_size = (kt_count)KT_SLAB * s.panel->width,
                                  .slabs = (rows.end - rows.begin) / KT_SLAB,
                                  .right = s.scaled,
                                  .columns = s.columns,
                                  .depth = s.first,
                                  .upcoming = s.scaled};
    _Alignas(64) kt_slab_products product;
    multiply(&task, product);
    for (int slab = 0; slab < task.slabs; slab++) {
        double *to = kt_slab_at(s.panel, rows.begin + slab * KT_SLAB, s.first);
        for (int c = 0; c < s.columns; c++)
#pragma omp simd
            for (int i = 0; i < KT_SLAB; i++) to[c * KT_SLAB + i] -= product[slab][c][i];
    }
}

/* Likewise the strip's own earlier columns, on one column of one slab; then multiplies it. */
KT_INLINE void update_column(strip s, double *restrict slab, int c, double multiplier)
{
    const double *restrict factors = s.scaled + (kt_count)s.first * KT_SLAB + c;
    double sum[KT_SLAB];
    for (int i = 0; i < KT_SLAB; i++) sum[i] = slab[c * KT_SLAB + i];
    for (kt_count t = 0; t < c; t++)
#pragma omp simd
        for (int i = 0; i < KT_SLAB; i++) sum[i] -= slab[t * KT_SLAB + i] * factors[t * KT_SLAB];
    for (int i = 0; i < KT_SLAB; i++) slab[c * KT_SLAB + i] = sum[i] * multiplier;
}

KT_INLINE int factor_diagonal_slab(strip s, kt_dense_pivots pivots)
{
    double *slab = kt_slab_at(s.panel, s.first, s.first);
    double *scaled = s.scaled + (kt_count)s.first * KT_SLAB;
    int repaired = 0;
    for (int c = 0; c < s.columns; c++) {
        const kt_index j = s.first + c;
        double *column = slab + (kt_count)c * KT_SLAB;
        update_column(s, slab, c, 1);
        repaired += settle_pivot(pivots, j, column[c]);
        const double inverse = 1 / pivots.value[j];
        for (int i = 0; i < KT_SLAB; i++) {
            column[i] = i > c ? column[i] * inverse : 0;
            scaled[c * KT_SLAB + i] = column[i] * pivots.value[j];
        }
        for (int i = c + 1; i < s.columns; i++)
            pivots.mass[s.first + i] += fabs(column[i] * scaled[c * KT_SLAB + i]);
    }
    return repaired;
}

KT_INLINE void finish_strip(strip s, kt_range rows, const double *inverse)
{
    for (int c = 0; c < s.columns; c++)
        for (kt_index row = rows.begin; row < rows.end; row += KT_SLAB)
            // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): a strip ends within its panel
            update_column(s, kt_slab_at(s.panel, row, s.first), c, inverse[c]);
}

KT_HOT static int factor_head(const kt_panel *panel, kt_dense_pivots pivots, kt_dense_tools tools)
{
    const kt_index end = kt_whole_slabs(panel->width);
    int repaired = 0;
    for (kt_index first = 0; first < panel->width; first += KT_SLAB) {
        const strip s = strip_at(panel, first, tools);
        double mass[KT_SLAB];
        kt_scale_slab(kt_slab_at(panel, first, 0), first, pivots.value, s.scaled, mass);
        for (int c = 0; c < s.columns; c++) pivots.mass[first + c] += mass[c];
        for (kt_index row = first; row < end; row += KT_GROUP)
            update_strip(s, (kt_range){row, kt_fewer(row + KT_GROUP, end)}, tools.multiply);
        repaired += factor_diagonal_slab(s, pivots);
        if (first + KT_SLAB == end) break;
        double inverse[KT_SLAB];
        for (int c = 0; c < KT_SLAB; c++) inverse[c] = 1 / pivots.value[first + c];
        finish_strip(s, (kt_range){first + KT_SLAB, end}, inverse);
    }
    return repaired;
}

KT_HOT static void factor_below(const kt_panel *panel, kt_range rows, const double *d,
                                kt_dense_tools tools, bool is_scaled)
{
    double inverse[KT_PANEL_WIDTH];
    for (kt_index j = 0; j < panel->width; j++) inverse[j] = 1 / d[j];
    for (kt_index first = 0; first < panel->width && !is_scaled; first += KT_SLAB) {
        const strip s = strip_at(panel, first, tools);
        double unused[KT_SLAB];
        kt_scale_slab(kt_slab_at(panel, first, 0), first + s.columns, d, s.scaled, unused);
    }
    for (kt_index row = rows.begin; row < rows.end; row += KT_GROUP) {
        const kt_range group = {row, kt_fewer(row + KT_GROUP, rows.end)};
        for (kt_index first = 0; first < panel->width; first += KT_SLAB) {
            update_strip(strip_at(panel, first, tools), group, tools.multiply);
            finish_strip(strip_at(panel, first, tools), group, inverse + first);
        }
    }
}

/* A function that is compiled twice must be static, or it would be exported. */

int kt_factor_narrow(const kt_panel *panel, kt_dense_pivots pivots)
{
    return factor_narrow(panel, pivots);
}

int kt_factor_head(const kt_panel *panel, kt_dense_pivots pivots, kt_dense_tools tools)
{
    return factor_head(panel, pivots, tools);
}

void kt_factor_below(const kt_panel *panel, kt_range rows, const double *d, kt_dense_tools tools,
                     bool is_scaled)
{
    factor_below(panel, rows, d, tools, is_scaled);
}
