/* The executor's kernels, as C calls them. */
#ifndef KT_KERNELS_CUDA_PASSES_H
#define KT_KERNELS_CUDA_PASSES_H

#include "executor.h"

#include <cuda_runtime_api.h>

#ifdef __cplusplus
extern "C" {
#endif

extern const char kt_cuda_backend_name[];

/* Each block leaves its own totals in partials, unless that is NULL. */
#define KT_DECLARE_LAUNCH(name)                                                                    \
    cudaError_t kt_launch_##name(cudaStream_t stream, kt_index nodes, const uint8_t *kinds,        \
                                 const kt_##name##_args *args, kt_totals *partials);
KT_PASSES(KT_DECLARE_LAUNCH)

/* Merges the partials of several passes, which lie one after another, into a total for each. */
cudaError_t kt_launch_merge(cudaStream_t stream, kt_index nodes, int passes,
                            const kt_totals *partials, kt_totals *totals);

#ifdef __cplusplus
}
#endif

#endif
