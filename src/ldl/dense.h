/* LDL' of one dense panel, with pivot repair. */
#ifndef KT_LDL_DENSE_H
#define KT_LDL_DENSE_H

#include "base/parallel.h"
#include "ldl/blas.h"

#include <math.h>

/* Arrays by column of the panel. */
typedef struct kt_dense_pivots {
    const signed char *sign;
    double *mass; /* the size of all the terms that have gone into each diagonal entry */
    double *value;
    double shift; /* the share of its mass that is added to each pivot */
} kt_dense_pivots;

/* Returns rows times D, stored in `scaled`, and adds to mass[i] the size of row i's own term. */
KT_INLINE kt_block kt_scale_rows(kt_block rows, const double *d, double *scaled, double *mass)
{
    const kt_block result = {scaled, rows.rows, rows.columns, rows.rows};
    for (kt_index t = 0; t < rows.columns; t++) {
        const double *from = kt_block_column(rows, t);
        double *to = kt_block_column(result, t);
#pragma omp simd
        for (kt_index i = 0; i < rows.rows; i++) {
            to[i] = from[i] * d[t];
            mass[i] += fabs(from[i] * to[i]);
        }
    }
    return result;
}

/* Factors in place, and returns the number of pivots repaired. `scaled` has room for the square of
 * the panel's width. */
int kt_factor_panel(kt_block panel, kt_dense_pivots pivots, double *scaled);

#endif
