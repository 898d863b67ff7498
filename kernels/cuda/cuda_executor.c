#include "cuda/cuda_executor.h"

#include "cuda/grid.h"
#include "cuda/passes.h"
#include "cuda/product.h"

#include <stdlib.h>

enum { MAX_PENDING = 8 }; /* passes whose totals share one wait */

typedef struct cuda_executor {
    kt_executor base;
    kt_gpu gpu;
    const kt_problem *problem;
    kt_index nodes;
    uint8_t *kinds;      /* by node */
    kt_product coupling; /* holds both A and A' by row, so neither product is transposed */
    int pending;
    kt_totals *destination[MAX_PENDING];
    kt_totals *partials; /* by pending pass and block */
    kt_totals *totals;   /* by pending pass */
    kt_totals *landed;   /* the same, in pinned host memory */
} cuda_executor;

kt_gpu *kt_gpu_of(kt_executor *executor)
{
    return &((cuda_executor *)executor)->gpu;
}

/* ---- Passes ---- */

static bool is_finite(const kt_totals *totals)
{
    double all = 0;
    for (int slot = 0; slot < KT_SUM_SLOTS; slot++) all += totals->sum[slot];
    return isfinite(all);
}

static kt_error collect(kt_executor *executor)
{
    cuda_executor *self = (cuda_executor *)executor;
    kt_gpu *gpu = &self->gpu;
    const int passes = self->pending;
    if (passes == 0) return gpu->error;
    self->pending = 0;
    KT_CALL(gpu, kt_launch_merge(gpu->stream, self->nodes, passes, self->partials, self->totals));
    KT_TRY(kt_gpu_transfer(gpu, self->landed, self->totals, passes * sizeof(kt_totals),
                           cudaMemcpyDeviceToHost));
    for (int k = 0; k < passes; k++) {
        *self->destination[k] = self->landed[k];
        gpu->has_seen_nan |= !is_finite(&self->landed[k]);
    }
    return KT_OK;
}

/* Returns where the blocks of a pass leave their parts of its totals. */
static kt_totals *expect_totals(cuda_executor *self, kt_totals *destination)
{
    if (!destination) return NULL;
    if (self->pending == MAX_PENDING) collect(&self->base);
    self->destination[self->pending] = destination;
    return self->partials + (kt_count)kt_blocks_for(self->nodes) * self->pending++;
}

#define DEFINE_PASS(name)                                                                          \
    static kt_error name##_pass(kt_executor *executor, const kt_##name##_args *args,               \
                                kt_totals *totals)                                                 \
    {                                                                                              \
        cuda_executor *self = (cuda_executor *)executor;                                           \
        kt_totals *partials = expect_totals(self, totals);                                         \
        return KT_CALL(&self->gpu, kt_launch_##name(self->gpu.stream, self->nodes, self->kinds,    \
                                                    args, partials));                              \
    }
KT_PASSES(DEFINE_PASS)

static kt_error couple(kt_executor *executor, double *out, const double *in)
{
    cuda_executor *self = (cuda_executor *)executor;
    return kt_multiply(&self->coupling, &self->gpu, out, in);
}

/* ---- Memory ---- */

static void *allocate(kt_executor *executor, size_t entry_size)
{
    cuda_executor *self = (cuda_executor *)executor;
    void *array = kt_gpu_array(&self->gpu, self->nodes, entry_size);
    executor->allocation_error = self->gpu.error;
    return array;
}

static kt_error upload(kt_executor *executor, double *to, const double *host, kt_index count)
{
    return kt_gpu_transfer(kt_gpu_of(executor), to, host, count * sizeof *to,
                           cudaMemcpyHostToDevice);
}

static kt_error download(kt_executor *executor, double *host, const double *from, kt_index count)
{
    KT_TRY(collect(executor));
    return kt_gpu_transfer(kt_gpu_of(executor), host, from, count * sizeof *host,
                           cudaMemcpyDeviceToHost);
}

static kt_error copy(kt_executor *executor, double *to, const double *from)
{
    kt_gpu *gpu = kt_gpu_of(executor);
    const size_t bytes = ((cuda_executor *)executor)->nodes * sizeof *to;
    return KT_CALL(gpu, cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, gpu->stream));
}

static kt_error clear(kt_executor *executor, double *vector)
{
    cuda_executor *self = (cuda_executor *)executor;
    return kt_gpu_fill(&self->gpu, vector, self->nodes, KT_ZERO_BYTE);
}

/* ---- Life ---- */

static void free_executor(kt_executor *executor)
{
    cuda_executor *self = (cuda_executor *)executor;
    kt_gpu_settle(&self->gpu);
    if (!self->gpu.is_lost) {
        kt_product_free(&self->coupling);
        if (self->landed) (void)cudaFreeHost(self->landed);
    }
    kt_gpu_close(&self->gpu);
    free(self);
}

static kt_error rest(kt_executor *executor)
{
    collect(executor);
    return kt_gpu_rest(kt_gpu_of(executor));
}

static bool wake(kt_executor *executor)
{
    return kt_gpu_wake(kt_gpu_of(executor));
}

static kt_error reload(kt_executor *executor, bool has_new_entries)
{
    cuda_executor *self = (cuda_executor *)executor;
    kt_gpu *gpu = &self->gpu;
    gpu->is_idle = false;
    kt_pool pool = {0};
    uint8_t *kinds = KT_NEW(&pool, uint8_t, self->nodes);
    if (kt_gpu_check_pool(gpu, &pool) == KT_OK) {
        for (kt_index k = 0; k < self->nodes; k++) kinds[k] = kt_kind_at(self->problem, k);
        kt_gpu_transfer(gpu, self->kinds, kinds, self->nodes, cudaMemcpyHostToDevice);
    }
    kt_pool_free(&pool);
    if (has_new_entries) kt_product_reload(&self->coupling, gpu, &self->problem->coupling);
    return gpu->error;
}

#define LIST_PASS(name) .name = name##_pass,
static const kt_executor_ops OPS = {.allocate = allocate,
                                    .upload = upload,
                                    .download = download,
                                    .copy = copy,
                                    .clear = clear,
                                    .couple = couple,
                                    .collect = collect,
                                    .rest = rest,
                                    .wake = wake,
                                    .reload = reload,
                                    .free = free_executor,
                                    KT_PASSES(LIST_PASS)};

kt_error kt_cuda_executor_new(const kt_problem *problem, kt_device_settings settings,
                              kt_context *context, kt_executor **result)
{
    cuda_executor *self = calloc(1, sizeof *self);
    if (!self) return KT_OUT_OF_MEMORY(context);
    self->base = (kt_executor){.ops = &OPS, .name = kt_cuda_backend_name};
    self->problem = problem;
    self->nodes = problem->nodes;
    *result = &self->base;

    kt_gpu *gpu = &self->gpu;
    KT_TRY(kt_gpu_open(gpu, settings, context));
    self->partials = KT_GPU_NEW(gpu, kt_totals, (kt_count)kt_blocks_for(self->nodes) * MAX_PENDING);
    self->totals = KT_GPU_NEW(gpu, kt_totals, MAX_PENDING);
    KT_CREATE(gpu, self->landed,
              cudaMallocHost((void **)&self->landed, MAX_PENDING * sizeof(kt_totals)));
    self->kinds = KT_GPU_NEW(gpu, uint8_t, self->nodes);
    reload(&self->base, false);
    double *in = kt_new_vector(&self->base);
    double *out = kt_new_vector(&self->base);
    return kt_product_init(&self->coupling, gpu, &problem->coupling, in, out);
}
