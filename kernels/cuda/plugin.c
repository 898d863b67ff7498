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

static kt_error new_kkt(kt_executor *executor, kt_kkt **result)
{
    kt_gpu *gpu = kt_gpu_of(executor);
    const kt_device_kkt asked = gpu->settings.kkt;
    const bool cudss = asked == KT_KKT_AUTO ? has_cudss() : asked == KT_KKT_CUDSS;
    return (cudss ? kt_cudss_kkt_new : kt_cusolver_kkt_new)(gpu, result);
}

KT_API const kt_plugin kt_cuda_plugin = {.seam = KT_SEAM,
                                         .has_cudss = has_cudss,
                                         .count_devices = kt_count_devices,
                                         .describe = kt_describe_machine,
                                         .new_executor = kt_cuda_executor_new,
                                         .new_kkt = new_kkt,
                                         .transfer = kt_transfer_user_array,
                                         .allocate = kt_allocate_user_array,
                                         .free_array = kt_free_user_array};
