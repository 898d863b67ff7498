/* The plug-in's one export. */
#include "cuda/cuda_executor.h"
#include "cuda/device_kkt.h"
#include "cuda/probe.h"
#include "cuda/user_arrays.h"
#include "kt_seam.h"

#ifndef KT_WITH_CUDSS
kt_error kt_cudss_kkt_new(kt_gpu *gpu, kt_kkt **result)
{
    (void)result;
    return kt_find_cudss(gpu->context);
}
#endif

static bool has_cudss(void)
{
    kt_context unheard = {0};
    return kt_find_cudss(&unheard) == KT_OK;
}

/* Which of several devices is current in the caller's thread is not known here, and a context on
 * another would take hundreds of megabytes. */
static void start(int device)
{
    kt_context unheard = {0};
    int count = 0;
    if (kt_count_devices(&count, &unheard) != KT_OK) return;
    if (device == KT_CURRENT_DEVICE && count == 1) device = 0;
    if (device >= 0 && device < count) (void)cudaSetDevice(device);
    (void)kt_find_cudss(&unheard);
}

static kt_error new_executor(const kt_problem *problem, kt_device_settings settings,
                             kt_context *context, kt_executor **result)
{
    KT_TRY(kt_check_devices(settings, context));
    return kt_cuda_executor_new(problem, settings, context, result);
}

static bool takes_cudss(const kt_gpu *gpu)
{
    if (gpu->settings.kkt != KT_KKT_AUTO) return gpu->settings.kkt == KT_KKT_CUDSS;
    kt_context quiet = {0};
    if (kt_find_cudss(&quiet) == KT_OK) return true;
    KT_SAY(gpu->context, "cuDSS     not used: %s", quiet.message);
    return false;
}

static kt_error new_kkt(kt_executor *executor, kt_kkt **result)
{
    kt_gpu *gpu = kt_gpu_of(executor);
    return (takes_cudss(gpu) ? kt_cudss_kkt_new : kt_cusolver_kkt_new)(gpu, result);
}

KT_API const kt_plugin kt_cuda_plugin = {.seam = KT_SEAM,
                                         .has_cudss = has_cudss,
                                         .find_cudss = kt_find_cudss,
                                         .count_devices = kt_count_devices,
                                         .start = start,
                                         .describe = kt_describe_machine,
                                         .new_executor = new_executor,
                                         .new_kkt = new_kkt,
                                         .transfer = kt_transfer_user_array,
                                         .allocate = kt_allocate_user_array,
                                         .free_array = kt_free_user_array};
