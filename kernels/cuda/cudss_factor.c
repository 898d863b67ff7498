#include "cuda/cudss_factor.h"

#include "base/memory.h"
#include "kkt/budget.h"

/* The fraction of the device's free memory that cuDSS may take. */
static const double MEMORY_FRACTION = 0.9;

/* CUDSS_DATA_MEMORY_ESTIMATES. They are for the current device, and include the analysis. */
enum { ESTIMATES = 16, PEAK_DEVICE_MEMORY = 1, HYBRID_HOST_MEMORY = 5 };

static double estimate(const kt_cudss *c, kt_gpu *gpu, int which)
{
    int64_t estimates[ESTIMATES] = {0};
    KT_CUDSS_GET(MEMORY_ESTIMATES, estimates);
    return (double)estimates[which];
}

/* ---- Device memory ---- */

static void measure_free_memory(kt_gpu *gpu, double bytes[KT_MAX_GPUS])
{
    for (int k = 0; k < gpu->settings.gpus; k++) {
        kt_cudss_visit(gpu, k);
        bytes[k] = kt_gpu_free_memory(gpu);
    }
    kt_cudss_visit(gpu, 0);
}

/* The bytes that cuDSS may hold in all, with those that its analysis holds already. */
static double room_on(const kt_cudss_factor *f, kt_gpu *gpu, int k)
{
    kt_cudss_visit(gpu, k);
    return MEMORY_FRACTION * (kt_gpu_free_memory(gpu) + f->analysis_bytes[k]);
}

static void refuse_device(kt_gpu *gpu, int k, const char *condition, double needed, double room)
{
    char text[2][KT_BYTES_TEXT_SIZE];
    KT_GPU_FAIL(gpu, KT_ERROR_MEMORY, "GPU %d is out of memory: %s, cuDSS needs %s, and has %s",
                gpu->settings.device + k, condition, kt_format_bytes(needed, text[0]),
                kt_format_bytes(room, text[1]));
}

static bool run_analysis(kt_cudss_factor *f, kt_gpu *gpu)
{
    double before[KT_MAX_GPUS] = {0};
    double after[KT_MAX_GPUS] = {0};
    kt_cudss_renew(&f->cudss, gpu);
    measure_free_memory(gpu, before);
    f->is_analysed = kt_cudss_execute(&f->cudss, gpu, CUDSS_PHASE_ANALYSIS);
    measure_free_memory(gpu, after);
    for (int k = 0; k < gpu->settings.gpus; k++)
        f->analysis_bytes[k] = fmax(0, before[k] - after[k]);
    return f->is_analysed && !gpu->error;
}

/* ---- Hybrid memory ---- */

/* A host that runs out of memory kills the process, so this comes before the factor is there. */
static kt_error check_host(const kt_cudss_factor *f, kt_gpu *gpu)
{
    const double bytes = estimate(&f->cudss, gpu, HYBRID_HOST_MEMORY);
    kt_context reason = {0};
    if (kt_check_budget(f->problem, bytes, f->settings, &reason) == KT_OK) return gpu->error;
    return KT_GPU_FAIL(gpu, KT_ERROR_MEMORY, "%s%s", reason.message,
                       gpu->settings.hybrid_memory == KT_HYBRID_ON
                           ? ", and 'hybrid_memory' keeps it on the host"
                           : ", and the GPU has no room for the factor either");
}

static void limit_device(const kt_cudss_factor *f, kt_gpu *gpu, int k)
{
    const kt_cudss *c = &f->cudss;
    const double room = room_on(f, gpu, k);
    int64_t minimum = 0;
    KT_CUDSS_GET(HYBRID_DEVICE_MEMORY_MIN, minimum);
    if ((double)minimum > room)
        refuse_device(gpu, k, "even with its factor in host memory", (double)minimum, room);
    KT_CUDSS_SET(HYBRID_DEVICE_MEMORY_LIMIT, int64_t, (int64_t)room);
}

/* Hybrid memory must be chosen before an analysis. */
static bool analyse_for_host_memory(kt_cudss_factor *f, kt_gpu *gpu)
{
    if (f->is_analysed && check_host(f, gpu) != KT_OK) return false;
    f->cudss.is_hybrid = true;
    if (!run_analysis(f, gpu) || check_host(f, gpu) != KT_OK) return false;
    for (int k = 0; k < gpu->settings.gpus; k++) limit_device(f, gpu, k);
    kt_cudss_visit(gpu, 0);
    if (!gpu->error && gpu->settings.hybrid_memory == KT_HYBRID_AUTO)
        kt_log(gpu->context, KT_LOG_WARNING,
               "the factor outgrows the GPU's memory, so it stays in host memory, which is slower");
    return !gpu->error;
}

/* After running out of device memory, moves the factor to the host. Tells whether it has. */
static bool recovers(kt_cudss_factor *f, kt_gpu *gpu)
{
    if (gpu->error != KT_ERROR_MEMORY || f->cudss.is_hybrid ||
        gpu->settings.hybrid_memory == KT_HYBRID_OFF)
        return false;
    gpu->error = KT_OK;
    (void)cudaGetLastError();
    return analyse_for_host_memory(f, gpu);
}

kt_error kt_cudss_make_room(kt_cudss_factor *f, kt_gpu *gpu)
{
    if (!f->cudss.handle || gpu->error) return gpu->error;
    for (int k = 0; k < gpu->settings.gpus; k++) {
        if (f->cudss.is_hybrid) {
            limit_device(f, gpu, k);
            continue;
        }
        const double room = room_on(f, gpu, k);
        const double needed = estimate(&f->cudss, gpu, PEAK_DEVICE_MEMORY);
        if (needed > room) refuse_device(gpu, k, "without 'hybrid_memory'", needed, room);
    }
    kt_cudss_visit(gpu, 0);
    recovers(f, gpu);
    return gpu->error;
}

/* ---- Use ---- */

bool kt_cudss_analyse(kt_cudss_factor *f, kt_gpu *gpu, const kt_sparse *lower, double *rhs,
                      double *x)
{
    if (lower->outer == 0) return !gpu->error;
    f->cudss.lower = kt_upload_sparse(gpu, lower, KT_WIDEN_STARTS);
    if (kt_cudss_open(&f->cudss, gpu, rhs, x) != KT_OK) return false;
    if (gpu->settings.hybrid_memory == KT_HYBRID_ON) return analyse_for_host_memory(f, gpu);
    return run_analysis(f, gpu) || recovers(f, gpu);
}

kt_error kt_cudss_get_order(const kt_cudss_factor *f, kt_gpu *gpu, kt_index *order)
{
    const kt_cudss *c = &f->cudss;
    if (!c->handle) return gpu->error;
    return KT_CUDSS(cudssDataGet(c->handle, c->data, CUDSS_DATA_PERM_REORDER_ROW, order,
                                 c->lower.outer * sizeof *order, &(size_t){0}));
}

/* cuDSS counts the entries of L and of L'. A release that does not count flops leaves their least
 * value, which is that for columns of equal length. */
kt_error kt_cudss_get_counts(const kt_cudss_factor *f, kt_gpu *gpu, kt_kkt_summary *summary)
{
    const kt_cudss *c = &f->cudss;
    if (!c->handle) return gpu->error;
    int64_t entries = 0;
    int64_t flops = 0;
    KT_TRY(KT_CUDSS_GET(LU_NNZ, entries));
    (void)c->library.cudssDataGet(c->handle, c->data, CUDSS_DATA_FLOPS, &flops, sizeof flops,
                                  &(size_t){0});
    summary->entries = (double)entries / 2;
    summary->flops = fmax((double)flops, summary->entries * summary->entries / c->lower.outer);
    return KT_OK;
}

/* A stop may have cut short the analysis for hybrid memory, in an earlier solve. */
static bool run_factorization(kt_cudss_factor *f, kt_gpu *gpu)
{
    if (!f->is_analysed && !analyse_for_host_memory(f, gpu)) return false;
    return kt_cudss_execute(&f->cudss, gpu, CUDSS_PHASE_FACTORIZATION) ||
           (recovers(f, gpu) && kt_cudss_execute(&f->cudss, gpu, CUDSS_PHASE_FACTORIZATION));
}

kt_factor_state kt_cudss_factorize(kt_cudss_factor *f, kt_gpu *gpu, kt_index positive)
{
    const kt_cudss *c = &f->cudss;
    if (!c->handle || gpu->error) return KT_FACTOR_SOUND;
    int info = !run_factorization(f, gpu);
    if (info == 0) KT_CUDSS_GET(INFO, info);
    if (info != 0) { /* It would stay set, and spoil the next try. */
        KT_CUDSS(cudssDataSet(c->handle, c->data, CUDSS_DATA_INFO, &(int){0}, sizeof(int)));
        return KT_FACTOR_FAILED;
    }
    kt_index replaced = 0;
    kt_index inertia[2] = {0};
    KT_CUDSS_GET(NPIVOTS, replaced);
    KT_CUDSS_GET(INERTIA, inertia);
    /* cuDSS does not always count the inertia. */
    const bool has_counted = inertia[0] + inertia[1] == c->lower.outer;
    const bool is_sound = replaced == 0 && (inertia[0] == positive || !has_counted);
    return is_sound ? KT_FACTOR_SOUND : KT_FACTOR_DOUBTFUL;
}
