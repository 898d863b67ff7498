// Each pass as one kernel, around the formula that the CPU runs too.
#include "cuda/passes.h"

#include "cuda/grid.cuh"

#include <cub/block/block_reduce.cuh>

const char kt_cuda_backend_name[] = KT_BACKEND_NAME;

struct merged {
    __device__ kt_totals operator()(kt_totals into, const kt_totals &part) const
    {
        kt_merge_totals(&into, &part);
        return into;
    }
};

// A fixed tree and no atomics, so that a run repeats bit for bit.
static __device__ __forceinline__ void store_block_totals(kt_totals mine, kt_totals *by_block)
{
    using reduction = cub::BlockReduce<kt_totals, KT_BLOCK_THREADS>;
    __shared__ reduction::TempStorage storage;
    const kt_totals all = reduction(storage).Reduce(mine, merged{});
    if (threadIdx.x == 0) by_block[blockIdx.x] = all;
}

// __grid_constant__ lets a formula take its arguments' address without a copy for each thread.
#define DEFINE_PASS(name)                                                                          \
    KT_KERNEL name##_kernel(const __grid_constant__ kt_##name##_args args, kt_index nodes,         \
                            const uint8_t *kinds, kt_totals *partials)                             \
    {                                                                                              \
        kt_totals totals = {};                                                                     \
        KT_FOR_ITEMS (k, nodes) kt_##name##_at(&args, kt_node{(kt_index)k, kinds[k]}, &totals);    \
        if (partials) store_block_totals(totals, partials);                                        \
    }                                                                                              \
    cudaError_t kt_launch_##name(cudaStream_t stream, kt_index nodes, const uint8_t *kinds,        \
                                 const kt_##name##_args *args, kt_totals *partials)                \
    {                                                                                              \
        return kt_launch_over(nodes, name##_kernel, stream, *args, nodes, kinds, partials);        \
    }
KT_PASSES(DEFINE_PASS)

// A block for each pass.
KT_KERNEL merge_kernel(const kt_totals *partials, kt_count per_pass, kt_totals *totals)
{
    kt_totals mine = {};
    for (kt_count k = threadIdx.x; k < per_pass; k += KT_BLOCK_THREADS)
        kt_merge_totals(&mine, &partials[blockIdx.x * per_pass + k]);
    store_block_totals(mine, totals);
}

cudaError_t kt_launch_merge(cudaStream_t stream, kt_index nodes, int passes,
                            const kt_totals *partials, kt_totals *totals)
{
    return kt_launch(merge_kernel, passes, KT_BLOCK_THREADS, stream, partials, kt_blocks_for(nodes),
                     totals);
}
