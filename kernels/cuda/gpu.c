#include "cuda/gpu.h"

#include "cuda/probe.h"

static kt_error enter_device(kt_gpu *gpu)
{
    kt_device_settings *settings = &gpu->settings;
    int count = 0;
    gpu->error = kt_count_devices(&count, gpu->context);
    int current = 0;
    KT_TRY(KT_CALL(gpu, cudaGetDevice(&current)));
    if (settings->device == KT_CURRENT_DEVICE) settings->device = current;
    const int last = settings->device + settings->gpus - 1;
    if (last >= count)
        return KT_GPU_FAIL(gpu, KT_ERROR_DEVICE,
                           "there is no GPU %d: CUDA sees %d, numbered from 0", last, count);
    gpu->callers_device = current;
    return KT_CALL(gpu, cudaSetDevice(settings->device));
}

kt_error kt_gpu_open(kt_gpu *gpu, kt_device_settings settings, kt_context *context)
{
    *gpu = (kt_gpu){.context = context, .settings = settings, .callers_device = KT_CURRENT_DEVICE};
    KT_TRY(enter_device(gpu));
    gpu->stream = settings.stream;
    if (!settings.stream) KT_CREATE(gpu, gpu->stream, cudaStreamCreate(&gpu->stream));
    return gpu->error;
}

void kt_gpu_settle(const kt_gpu *gpu)
{
    if (gpu->stream) (void)cudaStreamSynchronize(gpu->stream);
}

/* A release that fails leaves nothing to be done, and cannot spoil an answer that is proven. */
void kt_gpu_close(kt_gpu *gpu)
{
    kt_gpu_settle(gpu);
    if (gpu->cusparse) (void)cusparseDestroy(gpu->cusparse);
    for (int k = 0; k < gpu->array_count; k++) (void)cudaFree(gpu->arrays[k]);
    if (gpu->stream && !gpu->settings.stream) (void)cudaStreamDestroy(gpu->stream);
    if (gpu->callers_device != KT_CURRENT_DEVICE && gpu->callers_device != gpu->settings.device)
        (void)cudaSetDevice(gpu->callers_device);
    (void)cudaGetLastError(); /* or the next launch, ours or the caller's, would report it */
    kt_pool_free(&gpu->pool);
}

kt_error kt_gpu_wait(kt_gpu *gpu)
{
    return KT_CALL(gpu, cudaStreamSynchronize(gpu->stream));
}

/* ---- Memory ---- */

static void *allocate(kt_gpu *gpu, size_t bytes)
{
    KT_RESIZE(&gpu->pool, gpu->arrays, gpu->array_count + 1);
    void *array = NULL;
    if (kt_gpu_check_pool(gpu, &gpu->pool) != KT_OK) return NULL;
    if (KT_CALL(gpu, cudaMalloc(&array, bytes ? bytes : 1)) != KT_OK) return NULL;
    return gpu->arrays[gpu->array_count++] = array;
}

static kt_error set_bytes(kt_gpu *gpu, void *array, size_t bytes, int byte)
{
    return bytes ? KT_CALL(gpu, cudaMemsetAsync(array, byte, bytes, gpu->stream)) : gpu->error;
}

void *kt_gpu_array(kt_gpu *gpu, kt_count count, size_t size)
{
    const size_t bytes = (size_t)count * size;
    void *array = allocate(gpu, bytes);
    return set_bytes(gpu, array, bytes, KT_ZERO_BYTE) == KT_OK ? array : NULL;
}

void *kt_gpu_copy_of(kt_gpu *gpu, const void *host, kt_count count, size_t size)
{
    const size_t bytes = (size_t)count * size;
    void *array = allocate(gpu, bytes);
    return kt_gpu_transfer(gpu, array, host, bytes, cudaMemcpyHostToDevice) == KT_OK ? array : NULL;
}

kt_error kt_gpu_transfer(kt_gpu *gpu, void *to, const void *from, size_t bytes,
                         enum cudaMemcpyKind direction)
{
    if (bytes) KT_CALL(gpu, cudaMemcpyAsync(to, from, bytes, direction, gpu->stream));
    return kt_gpu_wait(gpu);
}

kt_error kt_gpu_fill(kt_gpu *gpu, double *vector, kt_count count, int byte)
{
    return set_bytes(gpu, vector, (size_t)count * sizeof *vector, byte);
}
