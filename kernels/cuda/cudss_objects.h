/* cuDSS's objects for one symmetric matrix: their settings, and the calls that use them. */
#ifndef KT_KERNELS_CUDA_CUDSS_OBJECTS_H
#define KT_KERNELS_CUDA_CUDSS_OBJECTS_H

#include "cuda/cudss_library.h"
#include "cuda/product.h"

/* A zeroed struct is safe to free. It must not move, since cuDSS keeps the address of its flag. */
typedef struct kt_cudss {
    kt_cudss_library library; /* for the caller to load */
    kt_device_sparse lower;   /* its values are for the caller to change */
    const kt_index *order;
    bool is_hybrid; /* the factor is in host memory */
    bool has_threads;
    int32_t interrupt;
    cudssHandle_t handle;
    cudaStream_t streams[KT_MAX_GPUS]; /* the first is the gpu's, and the rest are ours */
    cudssConfig_t config;
    cudssData_t data;
    cudssMatrix_t matrix;
    cudssMatrix_t rhs[KT_KKT_MAX_VECTORS]; /* the same array, with 1, 2, ... columns */
    cudssMatrix_t x[KT_KKT_MAX_VECTORS];
} kt_cudss;

kt_diagnosis kt_diagnose_cudss(cudssStatus_t status);

/* These use the caller's c and gpu. */
#define KT_CUDSS(call) KT_CALL_WITH(kt_diagnose_cudss, gpu, c->library.call, #call)
#define KT_CUDSS_SET(name, type, value)                                                            \
    KT_CUDSS(cudssConfigSet(c->config, CUDSS_CONFIG_##name, &(type){value}, sizeof(type)))
#define KT_CUDSS_GET(name, result)                                                                 \
    KT_CUDSS(cudssDataGet(c->handle, c->data, CUDSS_DATA_##name, &(result), sizeof(result),        \
                          &(size_t){0}))

/* Makes the handle, and wraps c->lower and two device arrays of KT_KKT_MAX_VECTORS columns. */
kt_error kt_cudss_open(kt_cudss *c, kt_gpu *gpu, double *rhs, double *x);

/* Drops any analysis, and makes the settings and the data for another. */
kt_error kt_cudss_renew(kt_cudss *c, kt_gpu *gpu);

/* Runs the analysis or the factorization. Returns false after an error, or with none if the solve
 * must stop and cuDSS has given up. */
bool kt_cudss_execute(kt_cudss *c, kt_gpu *gpu, cudssPhase_t phase);

kt_error kt_cudss_solve(const kt_cudss *c, kt_gpu *gpu, int columns);

/* Moves the thread to one of the handle's devices, counted from 0. */
void kt_cudss_visit(kt_gpu *gpu, int k);

void kt_cudss_free(kt_cudss *c);

#endif
