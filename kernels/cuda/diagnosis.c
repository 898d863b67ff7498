/* From the statuses of NVIDIA's libraries to our errors and messages. */
#include "cuda/gpu.h"

#include <string.h>

/* Where the fault lies in how the machine is set up, this says what to do. */
static const char *runtime_text(cudaError_t status)
{
    switch (status) {
    case cudaSuccess: return NULL;
    case cudaErrorNoKernelImageForDevice:
        return "the plug-in has no code for this GPU; build it with this GPU's compute capability "
               "in CMAKE_CUDA_ARCHITECTURES, and for one below 7.5 with CUDA 12";
    case cudaErrorUnsupportedPtxVersion:
    case cudaErrorCallRequiresNewerDriver:
        return "the NVIDIA driver is older than the toolkit that built the plug-in; update it";
    case cudaErrorSystemDriverMismatch:
        return "the NVIDIA driver's library and its kernel module differ in version; after an "
               "update, restart the machine";
    case cudaErrorCompatNotSupportedOnDevice:
        return "this GPU cannot use the driver of a cuda-compat package; take that off the library "
               "path, and update the NVIDIA driver";
    case cudaErrorSystemNotReady:
        return "the system is not ready; with NVSwitch, start nvidia-fabricmanager";
    default: return cudaGetErrorString(status);
    }
}

kt_diagnosis kt_diagnose_runtime(cudaError_t status)
{
    return (kt_diagnosis){runtime_text(status), status == cudaErrorMemoryAllocation};
}

kt_diagnosis kt_diagnose_cusparse(cusparseStatus_t status)
{
    return (kt_diagnosis){status ? cusparseGetErrorString(status) : NULL,
                          status == CUSPARSE_STATUS_ALLOC_FAILED};
}

kt_diagnosis kt_diagnose_cublas(cublasStatus_t status)
{
    return (kt_diagnosis){status ? cublasGetStatusString(status) : NULL,
                          status == CUBLAS_STATUS_ALLOC_FAILED};
}

static const char *cusolver_text(cusolverStatus_t status)
{
    switch (status) {
    case CUSOLVER_STATUS_SUCCESS: return NULL;
    case CUSOLVER_STATUS_NOT_INITIALIZED: return "the library could not start";
    case CUSOLVER_STATUS_INVALID_VALUE: return "invalid value";
    case CUSOLVER_STATUS_ARCH_MISMATCH: return "this GPU is not supported";
    case CUSOLVER_STATUS_EXECUTION_FAILED: return "execution failed";
    case CUSOLVER_STATUS_NOT_SUPPORTED: return "not supported";
    default: return "internal error";
    }
}

kt_diagnosis kt_diagnose_cusolver(cusolverStatus_t status)
{
    return (kt_diagnosis){cusolver_text(status), status == CUSOLVER_STATUS_ALLOC_FAILED};
}

kt_error kt_gpu_note(kt_gpu *gpu, kt_diagnosis diagnosis, const char *call)
{
    if (!diagnosis.text) return gpu->error;
    const int device = gpu->settings.device < 0 ? 0 : gpu->settings.device;
    const int name = (int)strcspn(call, "(");
    if (diagnosis.out_of_memory)
        return KT_GPU_FAIL(gpu, KT_ERROR_MEMORY, "GPU %d is out of memory in %.*s", device, name,
                           call);
    return KT_GPU_FAIL(gpu, KT_ERROR_DEVICE, "GPU %d failed in %.*s: %s", device, name, call,
                       diagnosis.text);
}

kt_error kt_gpu_check_pool(kt_gpu *gpu, const kt_pool *pool)
{
    if (pool->failed && !gpu->error) gpu->error = KT_OUT_OF_MEMORY(gpu->context);
    return gpu->error;
}
