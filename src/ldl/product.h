/* The innermost loop of the factorization: a few slabs times the transpose of one.
 *
 * This is not dgemm because most products are scattered into their target, or are small. BLAS would
 * copy both factors for each, and pass the result through memory. */
#ifndef KT_LDL_PRODUCT_H
#define KT_LDL_PRODUCT_H

#include "ldl/panel.h"

enum { KT_GROUP_SLABS = 3, KT_GROUP = KT_GROUP_SLABS * KT_SLAB };

typedef struct kt_product_task {
    const double *left; /* the first slab */
    kt_count slab_size; /* from one slab to the next */
    int slabs;          /* up to KT_GROUP_SLABS */
    const double *right;
    int columns; /* the rows of `right` that matter */
    int depth;
    const double *upcoming; /* `depth` entries to fetch into the cache meanwhile */
} kt_product_task;

/* By slab, column and row. */
typedef double kt_slab_products[KT_GROUP_SLABS][KT_SLAB][KT_SLAB];

typedef void (*kt_multiplier)(const kt_product_task *task, kt_slab_products result);

/* Those that this processor can run, the fastest first; NULL after the last. */
kt_multiplier kt_multiplier_at(int position);

#endif
