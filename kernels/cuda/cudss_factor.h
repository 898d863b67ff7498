/* cuDSS's LDL' of a symmetric matrix, in a given order and with no pivoting. */
#ifndef KT_KERNELS_CUDA_CUDSS_FACTOR_H
#define KT_KERNELS_CUDA_CUDSS_FACTOR_H

#include "cuda/product.h"

#include <cudss.h>

#if CUDSS_VERSION < 800
#error "kappatau needs cuDSS 0.8 or later"
#endif

/* All zeros is safe to free. */
typedef struct kt_cudss {
    kt_device_sparse lower; /* its values are for the caller to change */
    cudssHandle_t handle;
    cudaStream_t streams[KT_MAX_GPUS]; /* the first is the gpu's, and the rest are ours */
    cudssConfig_t config;
    cudssData_t data;
    cudssMatrix_t matrix;
    cudssMatrix_t rhs;
    cudssMatrix_t x;
} kt_cudss;

/* lower is the lower triangle by row, sorted, with the whole diagonal. order lists the rows in the
 * order of their pivots, which gives the factor this many entries. rhs and x are device vectors for
 * cuDSS to plan with. */
kt_error kt_cudss_init(kt_cudss *cudss, kt_gpu *gpu, const kt_sparse *lower, const kt_index *order,
                       double entries, double *rhs, double *x);

/* Waits, and tells whether just this many pivots were positive and the rest negative. */
bool kt_cudss_factor(const kt_cudss *cudss, kt_gpu *gpu, kt_index positive);

kt_error kt_cudss_solve(const kt_cudss *cudss, kt_gpu *gpu, const double *rhs, double *x);

void kt_cudss_free(kt_cudss *cudss);

#endif
