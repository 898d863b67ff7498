/* Wraps kernels/cuda/grid.h. A thread there has several items only on a model of half a million
 * variables, and nvcc unrolls that loop, so the tests must be able to ask for fewer blocks. */
#ifndef KT_TESTS_PTX_GRID_H
#define KT_TESTS_PTX_GRID_H

#include_next "cuda/grid.h"

#ifdef __cplusplus
extern "C" {
#endif

int kt_limited_blocks(int blocks);

#ifdef __cplusplus
}
#endif

#define kt_blocks_for(items) kt_limited_blocks(kt_blocks_for(items))

#endif
