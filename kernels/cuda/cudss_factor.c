#include "cuda/cudss_factor.h"

/* cuDSS replaces a smaller pivot. No true one is smaller than the least regularisation. */
static const double LEAST_PIVOT = 1e-18;

/* Of the device's free memory, what the factor may take. */
static const double MEMORY_SHARE = 0.9;

/* CUDSS_DATA_MEMORY_ESTIMATES */
enum { ESTIMATES = 16, PEAK_DEVICE_MEMORY = 1 };

static const char *status_text(cudssStatus_t status)
{
    switch (status) {
    case CUDSS_STATUS_SUCCESS: return NULL;
    case CUDSS_STATUS_NOT_INITIALIZED: return "the library could not start";
    case CUDSS_STATUS_INVALID_VALUE: return "invalid value";
    case CUDSS_STATUS_NOT_SUPPORTED: return "not supported";
    case CUDSS_STATUS_EXECUTION_FAILED: return "execution failed";
    default: return "internal error";
    }
}

static kt_diagnosis diagnose(cudssStatus_t status)
{
    return (kt_diagnosis){status_text(status), status == CUDSS_STATUS_ALLOC_FAILED};
}

/* These use the caller's c and gpu. */
#define CUDSS(call) KT_CALL_WITH(diagnose, gpu, call, #call)
#define CREATE(object, call)                                                                       \
    if (CUDSS(call) != KT_OK) c->object = NULL
#define CONFIGURE(name, type, value)                                                               \
    CUDSS(cudssConfigSet(c->config, CUDSS_CONFIG_##name, &(type){value}, sizeof(type)))
#define QUERY(name, result)                                                                        \
    CUDSS(cudssDataGet(c->handle, c->data, CUDSS_DATA_##name, &(result), sizeof(result),           \
                       &(size_t){0}))

static kt_error execute(const kt_cudss *c, kt_gpu *gpu, cudssPhase_t phase)
{
    return CUDSS(cudssExecute(c->handle, (int)phase, c->config, c->data, c->matrix, c->x, c->rhs));
}

/* ---- Set-up ---- */

/* The numbers behind its enums change from one release to the next. */
static kt_error check_version(kt_gpu *gpu)
{
    int major = 0;
    int minor = 0;
    CUDSS(cudssGetProperty(MAJOR_VERSION, &major));
    CUDSS(cudssGetProperty(MINOR_VERSION, &minor));
    if (major == CUDSS_VERSION_MAJOR && minor == CUDSS_VERSION_MINOR) return gpu->error;
    return KT_GPU_FAIL(gpu, KT_ERROR_DEVICE,
                       "the CUDA plug-in was built for cuDSS %d.%d but finds %d.%d; build it again",
                       CUDSS_VERSION_MAJOR, CUDSS_VERSION_MINOR, major, minor);
}

static void list_devices(const kt_gpu *gpu, int devices[KT_MAX_GPUS])
{
    for (int k = 0; k < KT_MAX_GPUS; k++) devices[k] = gpu->settings.device + k;
}

/* Unlike the other libraries' handles, this one must be destroyed even if its creation fails. */
static kt_error create_handle(kt_cudss *c, kt_gpu *gpu)
{
    const int count = gpu->settings.gpus;
    if (count == 1) {
        CUDSS(cudssCreate(&c->handle));
        return CUDSS(cudssSetStream(c->handle, gpu->stream));
    }
    int devices[KT_MAX_GPUS];
    list_devices(gpu, devices);
    c->streams[0] = gpu->stream;
    for (int k = 1; k < count; k++) {
        KT_CALL(gpu, cudaSetDevice(devices[k]));
        KT_CREATE(gpu, c->streams[k], cudaStreamCreate(&c->streams[k]));
    }
    kt_gpu_note(gpu, kt_diagnose_runtime(cudaSetDevice(devices[0])), "cudaSetDevice"); /* always */
    CUDSS(cudssCreateMg(&c->handle, count, devices));
    return CUDSS(cudssSetMgStreams(c->handle, c->streams, count));
}

static void wrap_arrays(kt_cudss *c, kt_gpu *gpu, double *rhs, double *x)
{
    const kt_device_sparse *a = &c->lower;
    const kt_count n = a->lines;
    CREATE(matrix,
           cudssMatrixCreateCsr(&c->matrix, n, n, a->entries, a->start, NULL, a->index, a->value,
                                a->wide ? CUDSS_R_64I : CUDSS_R_32I, CUDSS_R_32I, CUDSS_R_64F,
                                CUDSS_MTYPE_SYMMETRIC, CUDSS_MVIEW_LOWER, CUDSS_BASE_ZERO));
    CREATE(rhs, cudssMatrixCreateDn(&c->rhs, n, 1, n, rhs, CUDSS_R_64F, CUDSS_LAYOUT_COL_MAJOR));
    CREATE(x, cudssMatrixCreateDn(&c->x, n, 1, n, x, CUDSS_R_64F, CUDSS_LAYOUT_COL_MAJOR));
}

/* Matching would scale and order by the values at analysis, which do not last. */
static kt_error configure(kt_cudss *c, kt_gpu *gpu, bool hybrid)
{
    const int count = gpu->settings.gpus;
    CREATE(config, cudssConfigCreate(&c->config));
    CONFIGURE(MATCHING_ALG, cudssMatchingAlg_t, CUDSS_MATCHING_ALG_NONE);
    CONFIGURE(PIVOT_TYPE, cudssPivotType_t, CUDSS_PIVOT_NONE);
    CONFIGURE(PIVOT_EPSILON, double, LEAST_PIVOT);
    CONFIGURE(HYBRID_MEMORY_MODE, int, hybrid);
    CONFIGURE(DETERMINISTIC_MODE, int, count == 1 && !hybrid);
    if (count == 1) return gpu->error;
    int devices[KT_MAX_GPUS];
    list_devices(gpu, devices);
    CONFIGURE(DEVICE_COUNT, int, count);
    return CUDSS(
        cudssConfigSet(c->config, CUDSS_CONFIG_DEVICE_INDICES, devices, count * sizeof *devices));
}

static void forget_analysis(kt_cudss *c)
{
    if (c->data) (void)cudssDataDestroy(c->handle, c->data);
    if (c->config) (void)cudssConfigDestroy(c->config);
    c->data = NULL;
    c->config = NULL;
}

static kt_error analyse(kt_cudss *c, kt_gpu *gpu, const kt_index *order, bool hybrid)
{
    KT_TRY(kt_gpu_wait(gpu));
    forget_analysis(c);
    configure(c, gpu, hybrid);
    CREATE(data, cudssDataCreate(c->handle, &c->data));
    CUDSS(cudssDataSet(c->handle, c->data, CUDSS_DATA_USER_PERM, order,
                       c->lower.lines * sizeof *order));
    return execute(c, gpu, CUDSS_PHASE_ANALYSIS);
}

static kt_error analyse_for_host_memory(kt_cudss *c, kt_gpu *gpu, const kt_index *order,
                                        double room)
{
    int64_t least = 0;
    analyse(c, gpu, order, true);
    KT_TRY(QUERY(HYBRID_DEVICE_MEMORY_MIN, least));
    if ((double)least > room)
        return KT_GPU_FAIL(gpu, KT_ERROR_MEMORY,
                           "GPU %d is out of memory: even with its factor in host memory, cuDSS "
                           "needs %.3g GB, and has %.3g",
                           gpu->settings.device, (double)least / 1e9, room / 1e9);
    kt_log(gpu->context, KT_LOG_WARNING,
           "the factor outgrows the %.3g GB left on the GPU, so it stays in host memory, which is "
           "slower",
           room / 1e9);
    return CONFIGURE(HYBRID_DEVICE_MEMORY_LIMIT, int64_t, (int64_t)room);
}

/* An analysis takes device memory itself, so it is not tried where the values alone cannot fit. */
static kt_error analyse_to_fit(kt_cudss *c, kt_gpu *gpu, const kt_index *order, double entries)
{
    size_t free_bytes = 0;
    size_t all_bytes = 0;
    KT_TRY(KT_CALL(gpu, cudaMemGetInfo(&free_bytes, &all_bytes)));
    const double room = MEMORY_SHARE * (double)free_bytes;
    if (entries * sizeof(double) / gpu->settings.gpus <= room) {
        int64_t estimates[ESTIMATES] = {0};
        analyse(c, gpu, order, false);
        KT_TRY(QUERY(MEMORY_ESTIMATES, estimates));
        if ((double)estimates[PEAK_DEVICE_MEMORY] <= room) return KT_OK;
    }
    return analyse_for_host_memory(c, gpu, order, room);
}

kt_error kt_cudss_init(kt_cudss *c, kt_gpu *gpu, const kt_sparse *lower, const kt_index *order,
                       double entries, double *rhs, double *x)
{
    *c = (kt_cudss){0};
    if (lower->lines == 0) return gpu->error;
    c->lower = kt_upload_sparse(gpu, lower, KT_WIDEN_STARTS);
    KT_TRY(check_version(gpu));
    create_handle(c, gpu);
    wrap_arrays(c, gpu, rhs, x);
    return analyse_to_fit(c, gpu, order, entries);
}

/* ---- Use ---- */

bool kt_cudss_factor(const kt_cudss *c, kt_gpu *gpu, kt_index positive)
{
    if (!c->handle) return true;
    int info = 0;
    kt_index replaced = 0;
    kt_index inertia[2] = {0};
    execute(c, gpu, CUDSS_PHASE_FACTORIZATION);
    QUERY(INFO, info);
    if (info != 0) { /* it would stay set, and spoil the next try */
        CUDSS(cudssDataSet(c->handle, c->data, CUDSS_DATA_INFO, &(int){0}, sizeof(int)));
        return false;
    }
    QUERY(NPIVOTS, replaced);
    QUERY(INERTIA, inertia);
    return replaced == 0 && inertia[0] == positive && inertia[1] == c->lower.lines - positive;
}

kt_error kt_cudss_solve(const kt_cudss *c, kt_gpu *gpu, const double *rhs, double *x)
{
    if (!c->handle) return gpu->error;
    CUDSS(cudssMatrixSetValues(c->rhs, rhs));
    CUDSS(cudssMatrixSetValues(c->x, x));
    return execute(c, gpu, CUDSS_PHASE_SOLVE);
}

void kt_cudss_free(kt_cudss *c)
{
    forget_analysis(c);
    if (c->matrix) (void)cudssMatrixDestroy(c->matrix);
    if (c->rhs) (void)cudssMatrixDestroy(c->rhs);
    if (c->x) (void)cudssMatrixDestroy(c->x);
    if (c->handle) (void)cudssDestroy(c->handle);
    for (int k = 1; k < KT_MAX_GPUS; k++)
        if (c->streams[k]) (void)cudaStreamDestroy(c->streams[k]);
}
