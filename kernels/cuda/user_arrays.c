#include "cuda/user_arrays.h"

#include "cuda/gpu.h"

static kt_error require_device_memory(kt_gpu *gpu, const void *array, const char *name)
{
    struct cudaPointerAttributes about = {0};
    KT_TRY(KT_CALL(gpu, cudaPointerGetAttributes(&about, array)));
    if (about.type == cudaMemoryTypeManaged) return KT_OK;
    if (about.type != cudaMemoryTypeDevice)
        return KT_GPU_FAIL(gpu, KT_ERROR_ARGUMENT, "%s is not in device memory", name);
    if (about.device == gpu->settings.device) return KT_OK;
    return KT_GPU_FAIL(gpu, KT_ERROR_ARGUMENT, "%s is on GPU %d, but the solver uses GPU %d", name,
                       about.device, gpu->settings.device);
}

/* The settings of the GPU that holds the array. If none does, require_device_memory says why. */
static kt_device_settings settings_beside(const void *array, kt_device_settings settings)
{
    struct cudaPointerAttributes about = {0};
    if (cudaPointerGetAttributes(&about, array) == cudaSuccess &&
        about.type == cudaMemoryTypeDevice)
        settings.device = about.device;
    settings.gpus = 1;
    return settings;
}

kt_error kt_transfer_user_array(kt_transfer transfer, kt_device_settings settings,
                                kt_context *context)
{
    const void *array = transfer.to_device ? transfer.to : transfer.from;
    kt_gpu gpu;
    kt_gpu_open(&gpu, transfer.on_any_gpu ? settings_beside(array, settings) : settings, context);
    if (transfer.bytes) require_device_memory(&gpu, array, transfer.name);
    kt_gpu_transfer(&gpu, transfer.to, transfer.from, transfer.bytes, cudaMemcpyDefault);
    kt_gpu_close(&gpu);
    return gpu.error;
}

kt_error kt_allocate_user_array(size_t bytes, kt_device_settings settings, kt_context *context,
                                void **array)
{
    kt_gpu gpu;
    kt_gpu_open(&gpu, settings, context);
    KT_CREATE(&gpu, *array, cudaMalloc(array, bytes));
    kt_gpu_close(&gpu);
    return gpu.error;
}

kt_error kt_free_user_array(void *array, kt_device_settings settings, kt_context *context)
{
    kt_gpu gpu;
    kt_gpu_open(&gpu, settings_beside(array, settings), context);
    require_device_memory(&gpu, array, "the array");
    KT_CALL(&gpu, cudaFree(array));
    kt_gpu_close(&gpu);
    return gpu.error;
}
