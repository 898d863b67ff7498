// Each element formula as a CUDA kernel. The CPU runs the same formulas.
#include "cuda/engine_kernels.h"

#include "cuda/grid.cuh"
#include "ipm/kernels.h"
#include "pdhg/kernels.h"
#include "vector_formulas.h"

#include <cub/block/block_reduce.cuh>

#include <cstring>

// An engine's lists join these.
#define ALL_KERNELS(X) KT_VECTOR_KERNELS(X) KT_IPM_KERNELS(X) KT_PDHG_KERNELS(X)
#define ALL_SWEEPS(X) KT_PDHG_SWEEPS(X)

const char kt_cuda_backend_name[] = KT_BACKEND_NAME;

struct merged {
    __device__ kt_reductions operator()(kt_reductions into, const kt_reductions &part) const
    {
        kt_merge_reductions(&into, &part);
        return into;
    }
};

// A fixed tree and no atomics, so that a run repeats bit for bit.
static __device__ __forceinline__ void store_block_reductions(kt_reductions mine,
                                                              kt_reductions *by_block)
{
    using reduction = cub::BlockReduce<kt_reductions, KT_BLOCK_THREADS>;
    __shared__ reduction::TempStorage storage;
    const kt_reductions all = reduction(storage).Reduce(mine, merged{});
    if (threadIdx.x == 0) by_block[blockIdx.x] = all;
}

// __grid_constant__ lets a formula take its arguments' address without a copy for each thread.
#define DEFINE_KERNEL(name, extent)                                                                \
    KT_KERNEL name##_kernel(const __grid_constant__ kt_##name##_args args, kt_index length,        \
                            const uint8_t *kinds, kt_reductions *partials)                         \
    {                                                                                              \
        kt_reductions reductions = {};                                                             \
        KT_FOR_ITEMS (k, length)                                                                   \
            kt_##name##_at(&args, kt_variable{(kt_index)k, kinds[k]}, &reductions);                \
        if (partials) store_block_reductions(reductions, partials);                                \
    }                                                                                              \
    static cudaError_t launch_##name(kt_grid grid, const void *args)                               \
    {                                                                                              \
        return kt_launch(name##_kernel, grid.blocks, KT_BLOCK_THREADS, grid.stream,                \
                         *static_cast<const kt_##name##_args *>(args), grid.length, grid.kinds,    \
                         grid.partials);                                                           \
    }
ALL_KERNELS(DEFINE_KERNEL)

// The compiler so learns whether a sweep's variables are rows, and drops the other branch.
static __device__ __forceinline__ kt_variable variable_of(kt_extent half, kt_count k,
                                                          const uint8_t *kinds)
{
    return {(kt_index)k, kinds[k] % KT_ROW_KINDS + (half == KT_ROWS ? KT_ROW_KINDS : 0)};
}

// cuSPARSE does not promise to overwrite a NaN, so none is left for the next product.
static __device__ __forceinline__ double take_product(double *products, kt_count k)
{
    const double product = products[k];
    products[k] = 0;
    return product;
}

// A sweep has two kernels. The repeated one reads its scalars on the device, and reduces nothing.
#define DEFINE_SWEEP(name, extent)                                                                 \
    static_assert(sizeof(kt_##name##_args) <= KT_MAX_SWEEP_ARGS_SIZE);                             \
    KT_KERNEL name##_kernel(const __grid_constant__ kt_##name##_args args, kt_index length,        \
                            const uint8_t *kinds, double *products, kt_reductions *partials)       \
    {                                                                                              \
        kt_reductions reductions = {};                                                             \
        KT_FOR_ITEMS (k, length)                                                                   \
            kt_##name##_at(&args, variable_of(extent, k, kinds), {take_product(products, k), {}},  \
                           &reductions);                                                           \
        if (partials) store_block_reductions(reductions, partials);                                \
    }                                                                                              \
    KT_KERNEL name##_repeated(const __grid_constant__ kt_##name##_args args, kt_index length,      \
                              const uint8_t *kinds, double *products, const kt_scalars *scalars)   \
    {                                                                                              \
        kt_reductions dropped = {};                                                                \
        KT_FOR_ITEMS (k, length)                                                                   \
            kt_##name##_at(&args, variable_of(extent, k, kinds),                                   \
                           {take_product(products, k), *scalars}, &dropped);                       \
    }                                                                                              \
    static cudaError_t launch_##name(kt_grid grid, const void *args)                               \
    {                                                                                              \
        const auto &typed = *static_cast<const kt_##name##_args *>(args);                          \
        if (grid.scalars)                                                                          \
            return kt_launch<name##_repeated>(grid.blocks, KT_BLOCK_THREADS, grid.stream, typed,   \
                                              grid.length, grid.kinds, grid.products,              \
                                              grid.scalars);                                       \
        return kt_launch(name##_kernel, grid.blocks, KT_BLOCK_THREADS, grid.stream, typed,         \
                         grid.length, grid.kinds, grid.products, grid.partials);                   \
    }
ALL_SWEEPS(DEFINE_SWEEP)

#define LIST_KERNEL(name, extent) {#name, launch_##name},

kt_launcher *kt_find_launcher(const char *name)
{
    static const struct {
        const char *name;
        kt_launcher *launch;
    } kernels[] = {ALL_KERNELS(LIST_KERNEL) ALL_SWEEPS(LIST_KERNEL)};
    for (const auto &kernel : kernels)
        if (std::strcmp(kernel.name, name) == 0) return kernel.launch;
    return nullptr;
}

// Each block merges the partials of one kernel.
KT_KERNEL merge_kernel(const __grid_constant__ kt_pending pending, const kt_reductions *partials,
                       kt_reductions *reductions)
{
    kt_reductions mine = {};
    const kt_count end = pending.start[blockIdx.x + 1];
    for (kt_count k = pending.start[blockIdx.x] + threadIdx.x; k < end; k += KT_BLOCK_THREADS)
        kt_merge_reductions(&mine, &partials[k]);
    store_block_reductions(mine, reductions);
}

cudaError_t kt_launch_merge(cudaStream_t stream, const kt_pending *pending,
                            const kt_reductions *partials, kt_reductions *reductions)
{
    return kt_launch(merge_kernel, pending->kernels, KT_BLOCK_THREADS, stream, *pending, partials,
                     reductions);
}
