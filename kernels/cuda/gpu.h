/* A stay on one device: its stream, the arrays taken from it, and the first error.
 *
 * Once a call has failed, KT_CALL skips every later one. So device code reads as a plain list of
 * calls, and looks at gpu->error only where it needs a result. */
#ifndef KT_KERNELS_CUDA_GPU_H
#define KT_KERNELS_CUDA_GPU_H

#include "device/plugin.h"

#include <cublas_v2.h>
#include <cuda.h>
#include <cuda_runtime_api.h>
#include <cusolver_common.h>
#include <cusparse.h>

typedef struct kt_gpu {
    kt_context *context;
    kt_device_settings settings; /* with the device's real number */
    kt_error error;
    bool follows_caller; /* to its current device */
    bool has_moved;
    CUcontext callers_context;
    CUcontext own_context;    /* known once it has rested */
    unsigned long long epoch; /* likewise */
    bool is_idle; /* from a rest until new work, so the caller may have destroyed its stream */
    bool is_lost; /* the device was reset meanwhile, so nothing of ours may be touched */
    __typeof__(cuCtxGetCurrent) *get_context;
    __typeof__(cuCtxSetCurrent) *set_context;
    cudaStream_t stream;
    kt_count waits;            /* for the stream, so far */
    cusparseHandle_t cusparse; /* made with the first product */
    bool has_seen_nan;         /* so any vector may hold one */
    kt_pool pool;
    struct kt_gpu_allocation *arrays;
    int array_count;
} kt_gpu;

/* Moves the thread to the device. Close it even after an error. */
kt_error kt_gpu_open(kt_gpu *gpu, kt_device_settings settings, kt_context *context);

/* Waits, and moves the thread back, but keeps all that it has taken. */
kt_error kt_gpu_rest(kt_gpu *gpu);

/* Moves the thread to the device again. Tells whether that is still the one to use. */
bool kt_gpu_wake(kt_gpu *gpu);

/* Frees every array, and moves the thread back. */
void kt_gpu_close(kt_gpu *gpu);

/* To call before anything that queued work may use is destroyed. It waits even after an error. */
void kt_gpu_settle(const kt_gpu *gpu);

/* ---- Calls and their errors ---- */

/* What a library's status means. The text is NULL for success. */
typedef struct kt_diagnosis {
    const char *text;
    bool out_of_memory;
} kt_diagnosis;

kt_diagnosis kt_diagnose_runtime(cudaError_t status);
kt_diagnosis kt_diagnose_cusparse(cusparseStatus_t status);
kt_diagnosis kt_diagnose_cublas(cublasStatus_t status);
kt_diagnosis kt_diagnose_cusolver(cusolverStatus_t status);

/* Each records the first error, and returns it. */
kt_error kt_gpu_note(kt_gpu *gpu, kt_diagnosis diagnosis, const char *call);
kt_error kt_gpu_check_pool(kt_gpu *gpu, const kt_pool *pool);

#define KT_GPU_FAIL(gpu, code, ...)                                                                \
    ((gpu)->error = (gpu)->error ? (gpu)->error : KT_FAIL((gpu)->context, code, __VA_ARGS__))

#define KT_CALL_WITH(diagnose, gpu, call, text)                                                    \
    ((gpu)->error ? (gpu)->error : kt_gpu_note(gpu, diagnose(call), text))

// clang-format off
#define KT_CALL(gpu, call)                                                                         \
    KT_CALL_WITH(_Generic(call, cudaError_t: kt_diagnose_runtime,                                  \
                                cusparseStatus_t: kt_diagnose_cusparse,                            \
                                cublasStatus_t: kt_diagnose_cublas,                                \
                                cusolverStatus_t: kt_diagnose_cusolver), gpu, call, #call)
// clang-format on

/* For a call that makes a handle. One that fails may still write to it. */
#define KT_CREATE(gpu, handle, call)                                                               \
    if (KT_CALL(gpu, call) != KT_OK) (handle) = NULL

kt_error kt_gpu_wait(kt_gpu *gpu);

/* ---- Memory ---- */

/* The bytes that are free on the current device; 0 after an error. */
double kt_gpu_free_memory(kt_gpu *gpu);

/* A zeroed array that lives until the stay ends; NULL after an error. */
#define KT_GPU_NEW(gpu, type, count) ((type *)kt_gpu_array(gpu, count, sizeof(type)))
void *kt_gpu_array(kt_gpu *gpu, kt_count count, size_t size);

/* Frees one before the stay ends, once the work that is queued has finished. */
kt_error kt_gpu_release(kt_gpu *gpu, void *array);

/* Like KT_GPU_NEW, but a copy of a host array. */
#define KT_GPU_COPY_OF(gpu, host, count) kt_gpu_copy_of(gpu, host, count, sizeof *(host))
void *kt_gpu_copy_of(kt_gpu *gpu, const void *host, kt_count count, size_t size);

/* To or from the host. Waits until the copy has landed. */
kt_error kt_gpu_transfer(kt_gpu *gpu, void *to, const void *from, size_t bytes,
                         enum cudaMemcpyKind direction);

/* Sets every byte. */
enum { KT_ZERO_BYTE = 0, KT_NAN_BYTE = 0xFF };
kt_error kt_gpu_fill(kt_gpu *gpu, double *vector, kt_count count, int byte);

#endif
