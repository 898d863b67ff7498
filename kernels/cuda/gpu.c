#include "cuda/gpu.h"

#include "base/memory.h"
#include "cuda/probe.h"

#include <string.h>

typedef struct kt_gpu_allocation {
    void *array;
    size_t bytes;
} kt_gpu_allocation;

/* The driver's functions are looked up, since a link to it would keep the plug-in from loading on a
 * machine that has none. */
static void find_in_driver(kt_gpu *gpu, const char *name, void *function)
{
    enum { SINCE_CUDA = 4000 };
    void *address = NULL;
    KT_CALL(gpu,
            cudaGetDriverEntryPointByVersion(name, &address, SINCE_CUDA, cudaEnableDefault, NULL));
    if (!address) KT_GPU_FAIL(gpu, KT_ERROR_DEVICE, "the NVIDIA driver lacks %s", name);
    memcpy(function, &address, sizeof address);
}

/* It is the caller's context that we put back, and not its device: cudaSetDevice would make one on
 * a GPU that the program may never use, at a cost of hundreds of megabytes. Returns the device. */
static int note_callers_context(kt_gpu *gpu)
{
    int device = 0;
    if (gpu->get_context(&gpu->callers_context) != CUDA_SUCCESS) gpu->callers_context = NULL;
    if (gpu->callers_context) KT_CALL(gpu, cudaGetDevice(&device));
    return device;
}

static kt_error check_numbers(kt_gpu *gpu, int count)
{
    const int first = gpu->settings.device;
    if (first >= count)
        return KT_GPU_FAIL(gpu, KT_ERROR_DEVICE,
                           "there is no GPU %d: CUDA sees %d, numbered from 0", first, count);
    if (first + gpu->settings.gpus > count)
        return KT_GPU_FAIL(gpu, KT_ERROR_DEVICE,
                           "option 'gpus' asks for %d from GPU %d on, but CUDA sees %d in all",
                           gpu->settings.gpus, first, count);
    return gpu->error;
}

kt_error kt_gpu_open(kt_gpu *gpu, kt_device_settings settings, kt_context *context)
{
    *gpu = (kt_gpu){.context = context, .settings = settings};
    int count = 0;
    if (kt_count_devices(&count, context) != KT_OK) return gpu->error = KT_ERROR_DEVICE;
    find_in_driver(gpu, "cuCtxGetCurrent", &gpu->get_context);
    find_in_driver(gpu, "cuCtxSetCurrent", &gpu->set_context);
    KT_TRY(gpu->error);
    const int current = note_callers_context(gpu);
    gpu->follows_caller = settings.device == KT_CURRENT_DEVICE;
    if (gpu->follows_caller) gpu->settings.device = current;
    KT_TRY(check_numbers(gpu, count));

    /* A context that the caller made itself stays current, since its streams belong to it. */
    gpu->has_moved = !gpu->callers_context || gpu->settings.device != current || settings.gpus > 1;
    if (gpu->has_moved) KT_CALL(gpu, cudaSetDevice(gpu->settings.device));
    gpu->stream = settings.stream;
    if (!settings.stream) KT_CREATE(gpu, gpu->stream, cudaStreamCreate(&gpu->stream));
    return gpu->error;
}

/* A reset makes the default stream anew, and no two streams of a program share an id. */
static unsigned long long current_epoch(kt_gpu *gpu)
{
    unsigned long long id = 0;
    KT_CALL(gpu, cudaStreamGetId(cudaStreamLegacy, &id));
    return id;
}

kt_error kt_gpu_rest(kt_gpu *gpu)
{
    kt_gpu_wait(gpu);
    gpu->epoch = current_epoch(gpu);
    gpu->is_idle = !gpu->error;
    (void)gpu->get_context(&gpu->own_context);
    if (gpu->has_moved) (void)gpu->set_context(gpu->callers_context);
    return gpu->error;
}

/* What cannot be shown to be still ours is left alone: its address may be another's by now. */
bool kt_gpu_wake(kt_gpu *gpu)
{
    const int current = note_callers_context(gpu);
    gpu->has_moved = gpu->callers_context != gpu->own_context || gpu->settings.gpus > 1;
    const bool has_entered = !gpu->has_moved || gpu->set_context(gpu->own_context) == CUDA_SUCCESS;
    gpu->is_lost = gpu->is_idle && (!has_entered || current_epoch(gpu) != gpu->epoch || gpu->error);
    return gpu->is_idle && !gpu->is_lost &&
           (!gpu->follows_caller || current == gpu->settings.device);
}

void kt_gpu_settle(const kt_gpu *gpu)
{
    if (gpu->stream && !gpu->is_idle) (void)cudaStreamSynchronize(gpu->stream);
}

/* A release that fails leaves nothing to be done, and cannot spoil a certified solution. */
static void give_back(const kt_gpu *gpu)
{
    kt_gpu_settle(gpu);
    if (gpu->cusparse) (void)cusparseDestroy(gpu->cusparse);
    for (int k = 0; k < gpu->array_count; k++) (void)cudaFree(gpu->arrays[k].array);
    if (gpu->stream && !gpu->settings.stream) (void)cudaStreamDestroy(gpu->stream);
}

void kt_gpu_close(kt_gpu *gpu)
{
    if (!gpu->is_lost) give_back(gpu);
    (void)cudaGetLastError(); /* or our next launch would report it */
    if (gpu->has_moved) (void)gpu->set_context(gpu->callers_context);
    kt_pool_free(&gpu->pool);
}

kt_error kt_gpu_wait(kt_gpu *gpu)
{
    gpu->waits++;
    return KT_CALL(gpu, cudaStreamSynchronize(gpu->stream));
}

/* ---- Memory ---- */

double kt_gpu_free_memory(kt_gpu *gpu)
{
    size_t free_bytes = 0;
    size_t all_bytes = 0;
    return KT_CALL(gpu, cudaMemGetInfo(&free_bytes, &all_bytes)) == KT_OK ? (double)free_bytes : 0;
}

static double bytes_taken(const kt_gpu *gpu)
{
    double bytes = 0;
    for (int k = 0; k < gpu->array_count; k++) bytes += (double)gpu->arrays[k].bytes;
    return bytes;
}

static void *allocate(kt_gpu *gpu, size_t bytes)
{
    KT_RESIZE(&gpu->pool, gpu->arrays, gpu->array_count + 1);
    void *array = NULL;
    char text[2][KT_BYTES_TEXT_SIZE];
    if (kt_gpu_check_pool(gpu, &gpu->pool) != KT_OK) return NULL;
    if (KT_CALL(gpu, cudaMalloc(&array, bytes ? bytes : 1)) == KT_ERROR_MEMORY)
        kt_set_message(gpu->context,
                       "GPU %d is out of memory for an array of %s, after %s of others",
                       gpu->settings.device, kt_format_bytes((double)bytes, text[0]),
                       kt_format_bytes(bytes_taken(gpu), text[1]));
    if (gpu->error) return NULL;
    gpu->arrays[gpu->array_count++] = (kt_gpu_allocation){array, bytes};
    return array;
}

kt_error kt_gpu_release(kt_gpu *gpu, void *array)
{
    KT_TRY(kt_gpu_wait(gpu));
    int k = 0;
    while (gpu->arrays[k].array != array) k++;
    gpu->arrays[k] = gpu->arrays[--gpu->array_count];
    return KT_CALL(gpu, cudaFree(array));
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
