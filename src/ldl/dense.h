/* LDL' of one panel that has had its updates, with pivot repair. */
#ifndef KT_LDL_DENSE_H
#define KT_LDL_DENSE_H

#include "ldl/product.h"

#include <math.h>

/* Arrays by column of the panel. */
typedef struct kt_dense_pivots {
    const signed char *sign;
    double *mass; /* the size of all the terms that have gone into each diagonal entry */
    double *value;
    double shift; /* the share of its mass that is added to each pivot */
} kt_dense_pivots;

typedef struct kt_dense_tools {
    kt_multiplier multiply;
    double *scaled; /* room for a panel's square, and one slab more */
} kt_dense_tools;

/* Copies a slab's first `depth` columns times their pivots, and gives the size of the term that
 * each of its rows puts into its own diagonal entry. */
KT_INLINE void kt_scale_slab(const double *slab, kt_index depth, const double *d, double *scaled,
                             double mass[KT_SLAB])
{
    const kt_half_slab *from = (const kt_half_slab *)slab;
    kt_half_slab *to = (kt_half_slab *)scaled;
    kt_half_slab sum[2] = {{0}, {0}};
    for (kt_count t = 0; t < depth; t++) {
        const double pivot = d[t];
        for (int h = 0; h < 2; h++) {
            const kt_half_slab l = from[2 * t + h];
            to[2 * t + h] = l * pivot;
            sum[h] += l * (l * fabs(pivot));
        }
    }
    for (int h = 0; h < 2; h++) ((kt_half_slab *)mass)[h] = sum[h];
}

/* Each returns the number of pivots repaired. */
int kt_factor_narrow(const kt_panel *panel, kt_dense_pivots pivots);

/* The slabs of a wide panel that hold its pivots. */
int kt_factor_head(const kt_panel *panel, kt_dense_pivots pivots, kt_dense_tools tools);

/* Whole slabs below those. `is_scaled` if the tools have just served kt_factor_head. */
void kt_factor_below(const kt_panel *panel, kt_range rows, const double *d, kt_dense_tools tools,
                     bool is_scaled);

#endif
