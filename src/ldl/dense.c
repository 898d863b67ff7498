#include "ldl/dense.h"

#include <float.h>

/* pivot = sign * (|entry| + shift * magnitude). Rounding errors are in proportion to the magnitude,
 * so the shift normally outweighs them. A pivot whose sign is wrong by more counts as repaired, and
 * its own size is then the best guess at the error. */
KT_INLINE int regularise_pivot(kt_dense_pivots pivots, kt_index j, double entry)
{
    const double margin = pivots.shift * pivots.magnitude[j];
    const double size = pivots.sign[j] * entry;
    pivots.value[j] = pivots.sign[j] * (fabs(size) + margin + DBL_MIN);
    return !(size > -margin);
}

KT_HOT static int factor_narrow(const kt_supernode *snode, kt_dense_pivots pivots)
{
    int repaired = 0;
    for (kt_index j = 0; j < snode->width; j++) {
        double *column = kt_column_of(snode, j);
        for (kt_index t = 0; t < j; t++) {
            const double *earlier = kt_column_of(snode, t);
            const double factor = earlier[j] * pivots.value[t];
            pivots.magnitude[j] += fabs(factor * earlier[j]);
#pragma omp simd
            for (kt_index i = j; i < snode->height; i++) column[i] -= factor * earlier[i];
        }
        repaired += regularise_pivot(pivots, j, column[j]);
        const double inverse = 1 / pivots.value[j];
        for (kt_index i = j + 1; i < snode->height; i++) column[i] *= inverse;
    }
    return repaired;
}

/* ---- A wide supernode is factored in strips of KT_BLOCK_ROWS columns ---- */

typedef struct strip {
    const kt_supernode *snode;
    kt_index first; /* its first column */
    int columns;
    double *scaled; /* the packed block that holds its pivots, times D */
} strip;

KT_INLINE strip strip_at(const kt_supernode *snode, kt_index first, kt_dense_workspace work)
{
    return (strip){snode, first, kt_min(KT_BLOCK_ROWS, snode->width - first),
                   work.scaled + (kt_count)first * snode->width};
}

/* Updates a group of the strip's packed blocks by the earlier strips. */
KT_INLINE void update_strip(strip s, kt_range rows, kt_microkernel multiply)
{
    if (s.first == 0) return;
    kt_microkernel_args task = kt_group_of(s.snode, rows);
    task.right = task.upcoming = s.scaled;
    task.columns = s.columns;
    task.depth = s.first;
    _Alignas(64) kt_block_products product;
    multiply(&task, product);
    for (int block = 0; block < task.blocks; block++) {
        double *to = kt_block_at(s.snode, rows.begin + block * KT_BLOCK_ROWS, s.first);
        for (int c = 0; c < s.columns; c++)
#pragma omp simd
            for (int i = 0; i < KT_BLOCK_ROWS; i++)
                to[c * KT_BLOCK_ROWS + i] -= product[block][c][i];
    }
}

/* Updates column c of one packed block by the strip's earlier columns, then scales it. */
KT_INLINE void update_column(strip s, double *restrict block, int c, double multiplier)
{
    const double *restrict factors = s.scaled + (kt_count)s.first * KT_BLOCK_ROWS + c;
    double sum[KT_BLOCK_ROWS];
    for (int i = 0; i < KT_BLOCK_ROWS; i++) sum[i] = block[c * KT_BLOCK_ROWS + i];
    for (kt_count t = 0; t < c; t++)
#pragma omp simd
        for (int i = 0; i < KT_BLOCK_ROWS; i++)
            sum[i] -= block[t * KT_BLOCK_ROWS + i] * factors[t * KT_BLOCK_ROWS];
    for (int i = 0; i < KT_BLOCK_ROWS; i++) block[c * KT_BLOCK_ROWS + i] = sum[i] * multiplier;
}

KT_INLINE int factor_diagonal_block(strip s, kt_dense_pivots pivots)
{
    double *block = kt_block_at(s.snode, s.first, s.first);
    double *scaled = s.scaled + (kt_count)s.first * KT_BLOCK_ROWS;
    int repaired = 0;
    for (int c = 0; c < s.columns; c++) {
        const kt_index j = s.first + c;
        double *column = block + (kt_count)c * KT_BLOCK_ROWS;
        update_column(s, block, c, 1);
        repaired += regularise_pivot(pivots, j, column[c]);
        const double inverse = 1 / pivots.value[j];
        for (int i = 0; i < KT_BLOCK_ROWS; i++) {
            column[i] = i > c ? column[i] * inverse : 0;
            scaled[c * KT_BLOCK_ROWS + i] = column[i] * pivots.value[j];
        }
        for (int i = c + 1; i < s.columns; i++)
            pivots.magnitude[s.first + i] += fabs(column[i] * scaled[c * KT_BLOCK_ROWS + i]);
    }
    return repaired;
}

KT_INLINE void finish_strip(strip s, kt_range rows, const double *inverse)
{
    for (int c = 0; c < s.columns; c++)
        for (kt_index row = rows.begin; row < rows.end; row += KT_BLOCK_ROWS)
            // NOLINTNEXTLINE(clang-analyzer-core.CallAndMessage): strips end in the supernode
            update_column(s, kt_block_at(s.snode, row, s.first), c, inverse[c]);
}

KT_HOT static int factor_triangle(const kt_supernode *snode, kt_dense_pivots pivots,
                                  kt_dense_workspace work)
{
    const kt_index end = kt_padded_rows(snode->width);
    int repaired = 0;
    for (kt_index first = 0; first < snode->width; first += KT_BLOCK_ROWS) {
        const strip s = strip_at(snode, first, work);
        double magnitude[KT_BLOCK_ROWS];
        kt_scale_block(kt_block_at(snode, first, 0), first, pivots.value, s.scaled, magnitude);
        for (int c = 0; c < s.columns; c++) pivots.magnitude[first + c] += magnitude[c];
        for (kt_index row = first; row < end; row += KT_GROUP_ROWS)
            update_strip(s, (kt_range){row, kt_min(row + KT_GROUP_ROWS, end)}, work.multiply);
        repaired += factor_diagonal_block(s, pivots);
        if (first + KT_BLOCK_ROWS == end) break;
        double inverse[KT_BLOCK_ROWS];
        for (int c = 0; c < KT_BLOCK_ROWS; c++) inverse[c] = 1 / pivots.value[first + c];
        finish_strip(s, (kt_range){first + KT_BLOCK_ROWS, end}, inverse);
    }
    return repaired;
}

KT_HOT static void factor_below(const kt_supernode *snode, kt_range rows, const double *d,
                                kt_dense_workspace work, bool is_scaled)
{
    double inverse[KT_MAX_WIDTH];
    for (kt_index j = 0; j < snode->width; j++) inverse[j] = 1 / d[j];
    for (kt_index first = 0; first < snode->width && !is_scaled; first += KT_BLOCK_ROWS) {
        const strip s = strip_at(snode, first, work);
        double unused[KT_BLOCK_ROWS];
        kt_scale_block(kt_block_at(snode, first, 0), first + s.columns, d, s.scaled, unused);
    }
    for (kt_index row = rows.begin; row < rows.end; row += KT_GROUP_ROWS) {
        const kt_range group = {row, kt_min(row + KT_GROUP_ROWS, rows.end)};
        for (kt_index first = 0; first < snode->width; first += KT_BLOCK_ROWS) {
            update_strip(strip_at(snode, first, work), group, work.multiply);
            finish_strip(strip_at(snode, first, work), group, inverse + first);
        }
    }
}

/* These wrappers exist because a KT_HOT function that is not static would be exported. */

int kt_factor_narrow(const kt_supernode *snode, kt_dense_pivots pivots)
{
    return factor_narrow(snode, pivots);
}

int kt_factor_triangle(const kt_supernode *snode, kt_dense_pivots pivots, kt_dense_workspace work)
{
    return factor_triangle(snode, pivots, work);
}

void kt_factor_below(const kt_supernode *snode, kt_range rows, const double *d,
                     kt_dense_workspace work, bool is_scaled)
{
    factor_below(snode, rows, d, work, is_scaled);
}
