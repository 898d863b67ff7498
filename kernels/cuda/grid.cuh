// How items are dealt to threads. Neighbouring threads take neighbouring items, so that their
// accesses coalesce.
#ifndef KT_KERNELS_CUDA_GRID_CUH
#define KT_KERNELS_CUDA_GRID_CUH

#include "cuda/grid.h"
#include "cuda/launch.cuh"

// Asking for only two resident blocks keeps the assembler from spilling registers to fit more.
#define KT_KERNEL static __global__ __launch_bounds__(KT_BLOCK_THREADS, 2) void

#define KT_FOR_ITEMS(item, count)                                                                  \
    for (kt_count item = (kt_count)blockIdx.x * KT_BLOCK_THREADS + threadIdx.x; (item) < (count);  \
         (item) += (kt_count)gridDim.x * KT_BLOCK_THREADS)

template <typename Kernel, typename... Arguments>
cudaError_t kt_launch_over(kt_count items, Kernel kernel, cudaStream_t stream,
                           Arguments... arguments)
{
    return kt_launch(kernel, kt_blocks_for(items), KT_BLOCK_THREADS, stream, arguments...);
}

#endif
