// Compiled, never run: shows that each pass's formula is valid device code.
#include "executor.h"

#define DEFINE_KERNEL(name)                                                                        \
    __global__ void name##_kernel(kt_##name##_args args, kt_index nodes, kt_totals *totals)        \
    {                                                                                              \
        const kt_index k = blockIdx.x * blockDim.x + threadIdx.x;                                  \
        if (k < nodes) kt_##name##_at(&args, k, &totals[k]);                                       \
    }
KT_PASSES(DEFINE_KERNEL)
