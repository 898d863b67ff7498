/* The factorization's microkernel: up to three packed blocks times the transpose of one.
 *
 * This is not dgemm because most products are scattered into their target, or are small. BLAS would
 * copy both factors for each, and pass the result through memory. */
#ifndef KT_LDL_MICROKERNEL_H
#define KT_LDL_MICROKERNEL_H

#include "ldl/supernode.h"

enum { KT_GROUP_BLOCKS = 3, KT_GROUP_ROWS = KT_GROUP_BLOCKS * KT_BLOCK_ROWS };

typedef struct kt_microkernel_args {
    const double *left[KT_GROUP_BLOCKS]; /* the packed blocks */
    int blocks;                          /* up to KT_GROUP_BLOCKS */
    const double *right;
    int columns; /* the rows of `right` that matter */
    int depth;
    const double *upcoming; /* `depth` entries to fetch into the cache meanwhile */
} kt_microkernel_args;

/* For the packed blocks of a supernode in a range of at most KT_GROUP_ROWS rows. */
KT_INLINE kt_microkernel_args kt_group_of(const kt_supernode *snode, kt_range rows)
{
    kt_microkernel_args task = {.blocks = (rows.end - rows.begin) / KT_BLOCK_ROWS};
    for (int s = 0; s < task.blocks; s++)
        task.left[s] = kt_block_at(snode, rows.begin + s * KT_BLOCK_ROWS, 0);
    return task;
}

/* By block, column and row. */
typedef double kt_block_products[KT_GROUP_BLOCKS][KT_BLOCK_ROWS][KT_BLOCK_ROWS];

typedef void (*kt_microkernel)(const kt_microkernel_args *task, kt_block_products result);

/* The microkernels that this processor can run, the fastest first; NULL after the last. */
kt_microkernel kt_microkernel_at(int position);

#endif
