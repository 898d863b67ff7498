/* The size of a grid. It depends on the items alone, so sums have the same bits on any GPU. */
#ifndef KT_KERNELS_CUDA_GRID_H
#define KT_KERNELS_CUDA_GRID_H

#include "kappatau.h"

enum { KT_BLOCK_THREADS = 256, KT_MAX_BLOCKS = 2048 };

/* Never 0, which CUDA refuses. */
static inline int kt_blocks_for(kt_count items)
{
    if (items >= (kt_count)KT_MAX_BLOCKS * KT_BLOCK_THREADS) return KT_MAX_BLOCKS;
    return items > 0 ? (int)((items - 1) / KT_BLOCK_THREADS) + 1 : 1;
}

#endif
