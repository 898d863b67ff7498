/* All that we ask of BLAS: dgemm, on the calling thread alone. */
#ifndef KT_LDL_BLAS_H
#define KT_LDL_BLAS_H

#include "kappatau.h"

#include <stdbool.h>

/* A dense matrix stored by column. */
typedef struct kt_block {
    double *values;
    kt_index rows;
    kt_index columns;
    kt_index stride;
} kt_block;

static inline double *kt_block_column(kt_block block, kt_index column)
{
    return block.values + (kt_count)column * block.stride;
}

static inline kt_block kt_subblock(kt_block block, kt_index row, kt_index column, kt_index rows,
                                   kt_index columns)
{
    const kt_block part = {kt_block_column(block, column) + row, rows, columns, block.stride};
    return part;
}

/* c = keep * c - a b' */
void kt_subtract_product(kt_block c, double keep, kt_block a, kt_block b);

/* Whether there is address space for the buffers that BLAS takes on its first call in each thread.
 * OpenBLAS would retry for ever rather than fail. */
bool kt_blas_has_room(int threads);

/* Our threads each call BLAS, so it must start none of its own. Around the parallel region, pass
 * what kt_blas_hold_threads returns to kt_blas_release_threads. Inside it, each thread calls
 * kt_blas_stay_on_this_thread. */
int kt_blas_hold_threads(void);
void kt_blas_release_threads(int held);
void kt_blas_stay_on_this_thread(void);

#endif
