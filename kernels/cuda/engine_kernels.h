/* The engines' kernels on the device, as C calls them. */
#ifndef KT_KERNELS_CUDA_ENGINE_KERNELS_H
#define KT_KERNELS_CUDA_ENGINE_KERNELS_H

#include "executor.h"

#include <cuda_runtime_api.h>

#ifdef __cplusplus
extern "C" {
#endif

extern const char kt_cuda_backend_name[];

typedef struct kt_grid {
    cudaStream_t stream;
    int blocks;
    kt_index length; /* of the kernel's extent */
    const uint8_t *kinds;
    kt_reductions *partials;   /* by block, or NULL */
    double *products;          /* a sweep's, which it leaves as zeros */
    const kt_scalars *scalars; /* a repeated sweep's, in device memory */
} kt_grid;

enum { KT_MAX_SWEEP_ARGS_SIZE = 256 };

typedef cudaError_t kt_launcher(kt_grid grid, const void *args);

/* NULL if the plug-in has no kernel or sweep of that name. */
kt_launcher *kt_find_launcher(const char *name);

enum { KT_MAX_PENDING = 8 }; /* kernels whose reductions share one wait */

/* The partials of kernel k are those from start[k] to start[k + 1]. */
typedef struct kt_pending {
    int kernels;
    kt_count start[KT_MAX_PENDING + 1];
} kt_pending;

/* Merges them into a result for each kernel. */
cudaError_t kt_launch_merge(cudaStream_t stream, const kt_pending *pending,
                            const kt_reductions *partials, kt_reductions *reductions);

#ifdef __cplusplus
}
#endif

#endif
