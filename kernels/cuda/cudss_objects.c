#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier)
#include "cuda/cudss_objects.h"

#include "cuda/stop_flag.h"
#include "cuda/versions.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* cuDSS replaces a smaller pivot. An exact pivot is never smaller than the regularisation, which
 * falls below this only on the way to a huge solution. */
static const double MIN_PIVOT = 1e-18;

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

kt_diagnosis kt_diagnose_cudss(cudssStatus_t status)
{
    return (kt_diagnosis){status_text(status), status == CUDSS_STATUS_ALLOC_FAILED};
}

#define CREATE(object, call)                                                                       \
    if (KT_CUDSS(call) != KT_OK) c->object = NULL

/* ---- The handle ---- */

/* Going back to the first device is never skipped, since all later work assumes it. */
void kt_cudss_visit(kt_gpu *gpu, int k)
{
    if (gpu->settings.gpus == 1 || (gpu->error && k > 0)) return;
    kt_gpu_note(gpu, kt_diagnose_runtime(cudaSetDevice(gpu->settings.device + k)), "cudaSetDevice");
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
        KT_CUDSS(cudssCreate(&c->handle));
        return KT_CUDSS(cudssSetStream(c->handle, gpu->stream));
    }
    int devices[KT_MAX_GPUS];
    list_devices(gpu, devices);
    c->streams[0] = gpu->stream;
    for (int k = 1; k < count; k++) {
        kt_cudss_visit(gpu, k);
        KT_CREATE(gpu, c->streams[k], cudaStreamCreate(&c->streams[k]));
    }
    kt_cudss_visit(gpu, 0);
    KT_CUDSS(cudssCreateMg(&c->handle, count, devices));
    return KT_CUDSS(cudssSetMgStreams(c->handle, c->streams, count));
}

/* The file that cuDSS's own variable names, or else the one that comes with the library. */
static void locate_threading_layer(const kt_cudss *c, char path[PATH_MAX])
{
    const char *chosen = secure_getenv("CUDSS_THREADING_LIB");
    if (chosen && *chosen) {
        (void)snprintf(path, PATH_MAX, "%s", chosen);
        return;
    }
    char *name =
        realpath(kt_file_of(&c->library.cudssCreate), path) ? strrchr(path, '/') + 1 : path;
    (void)snprintf(name, (size_t)(path + PATH_MAX - name), "libcudss_mtlayer_gomp.so.%d",
                   CUDSS_VERSION_MAJOR);
}

/* The layer stays loaded, since libgomp's threads outlive the handle. */
static void load_threading_layer(kt_cudss *c, kt_gpu *gpu)
{
    if (gpu->error || gpu->context->threads == 1) return;
    char path[PATH_MAX];
    locate_threading_layer(c, path);
    void *file = dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE);
    if (file) (void)dlclose(file);
    c->has_threads = c->library.cudssSetThreadingLayer(c->handle, path) == CUDSS_STATUS_SUCCESS;
    if (!c->has_threads)
        KT_SAY(gpu->context, "cuDSS     orders on one thread, since it cannot load %s", path);
}

kt_error kt_cudss_open(kt_cudss *c, kt_gpu *gpu, double *rhs, double *x)
{
    create_handle(c, gpu);
    load_threading_layer(c, gpu);
    const kt_device_sparse *a = &c->lower;
    const kt_count n = a->outer;
    CREATE(matrix,
           cudssMatrixCreateCsr(&c->matrix, n, n, a->entries, a->start, NULL, a->index, a->value,
                                a->wide ? CUDSS_R_64I : CUDSS_R_32I, CUDSS_R_32I, CUDSS_R_64F,
                                CUDSS_MTYPE_SYMMETRIC, CUDSS_MVIEW_LOWER, CUDSS_BASE_ZERO));
    for (int k = 0; k < KT_KKT_MAX_VECTORS; k++) {
        const cudssLayout_t layout = CUDSS_LAYOUT_COL_MAJOR;
        CREATE(rhs[k], cudssMatrixCreateDn(&c->rhs[k], n, k + 1, n, rhs, CUDSS_R_64F, layout));
        CREATE(x[k], cudssMatrixCreateDn(&c->x[k], n, k + 1, n, x, CUDSS_R_64F, layout));
    }
    return gpu->error;
}

/* ---- Settings and data ---- */

/* Matching would scale and order by the values at analysis, which do not last. The deterministic
 * mode stays off: it takes one right-hand side, and in cuDSS 0.8 it is reported to give zeros for a
 * symmetric matrix. */
static kt_error configure(kt_cudss *c, kt_gpu *gpu)
{
    const int count = gpu->settings.gpus;
    CREATE(config, cudssConfigCreate(&c->config));
    KT_CUDSS_SET(MATCHING_ALG, cudssMatchingAlg_t, CUDSS_MATCHING_ALG_NONE);
    KT_CUDSS_SET(PIVOT_TYPE, cudssPivotType_t, CUDSS_PIVOT_NONE);
    KT_CUDSS_SET(PIVOT_EPSILON, double, MIN_PIVOT);
    KT_CUDSS_SET(HYBRID_MEMORY_MODE, int, c->is_hybrid);
    if (c->has_threads) KT_CUDSS_SET(HOST_NTHREADS, int, gpu->context->threads);
    if (count == 1) return gpu->error;
    int devices[KT_MAX_GPUS];
    list_devices(gpu, devices);
    KT_CUDSS_SET(DEVICE_COUNT, int, count);
    return KT_CUDSS(
        cudssConfigSet(c->config, CUDSS_CONFIG_DEVICE_INDICES, devices, count * sizeof *devices));
}

static void forget_analysis(kt_cudss *c)
{
    if (c->data) (void)c->library.cudssDataDestroy(c->handle, c->data);
    if (c->config) (void)c->library.cudssConfigDestroy(c->config);
    c->data = NULL;
    c->config = NULL;
}

/* cuDSS watches a flag only on a single GPU. */
kt_error kt_cudss_renew(kt_cudss *c, kt_gpu *gpu)
{
    if (c->data) KT_TRY(kt_gpu_wait(gpu));
    forget_analysis(c);
    configure(c, gpu);
    CREATE(data, cudssDataCreate(c->handle, &c->data));
    if (gpu->settings.gpus == 1)
        KT_CUDSS(cudssDataSet(c->handle, c->data, CUDSS_DATA_USER_HOST_INTERRUPT, &c->interrupt,
                              sizeof c->interrupt));
    if (c->order)
        KT_CUDSS(cudssDataSet(c->handle, c->data, CUDSS_DATA_USER_PERM, c->order,
                              c->lower.outer * sizeof *c->order));
    return gpu->error;
}

/* ---- Use ---- */

static cudssStatus_t execute(const kt_cudss *c, cudssPhase_t phase, int columns)
{
    return c->library.cudssExecute(c->handle, (int)phase, c->config, c->data, c->matrix,
                                   c->x[columns - 1], c->rhs[columns - 1]);
}

/* cuDSS reports an interrupt as a failure. A true one shows again in the next call. */
bool kt_cudss_execute(kt_cudss *c, kt_gpu *gpu, cudssPhase_t phase)
{
    if (gpu->error) return false;
    kt_stop_flag watch;
    kt_begin_stop_flag(&watch, &c->interrupt, gpu->context);
    const cudssStatus_t status = execute(c, phase, KT_KKT_MAX_VECTORS);
    if (kt_end_stop_flag(&watch) && status != CUDSS_STATUS_SUCCESS) return false;
    return kt_gpu_note(gpu, kt_diagnose_cudss(status), "cudssExecute") == KT_OK;
}

kt_error kt_cudss_solve(const kt_cudss *c, kt_gpu *gpu, int columns)
{
    if (!c->handle) return gpu->error;
    return KT_CALL_WITH(kt_diagnose_cudss, gpu, execute(c, CUDSS_PHASE_SOLVE, columns),
                        "cudssExecute");
}

void kt_cudss_free(kt_cudss *c)
{
    for (int k = 1; k < KT_MAX_GPUS && c->streams[k]; k++)
        (void)cudaStreamSynchronize(c->streams[k]);
    forget_analysis(c);
    if (c->matrix) (void)c->library.cudssMatrixDestroy(c->matrix);
    for (int k = 0; k < KT_KKT_MAX_VECTORS; k++) {
        if (c->rhs[k]) (void)c->library.cudssMatrixDestroy(c->rhs[k]);
        if (c->x[k]) (void)c->library.cudssMatrixDestroy(c->x[k]);
    }
    if (c->handle) (void)c->library.cudssDestroy(c->handle);
    for (int k = 1; k < KT_MAX_GPUS && c->streams[k]; k++) (void)cudaStreamDestroy(c->streams[k]);
}
