#include "cuda/cuda_executor.h"

#include "cuda/engine_kernels.h"
#include "cuda/grid.h"
#include "cuda/product.h"
#include "cuda/sweeps.h"

#include <stdlib.h>

typedef struct cuda_executor {
    kt_executor base;
    kt_gpu gpu;
    const kt_problem *problem;
    uint8_t *kinds; /* by variable */
    kt_product
        product[KT_VARIABLES]; /* by the result's extent: A' and A, so neither is transposed */
    kt_device_sweeps sweeps;
    kt_pending pending;
    kt_reductions *destination[KT_MAX_PENDING];
    kt_reductions *partials;   /* by pending kernel and block */
    kt_reductions *reductions; /* by pending kernel */
    kt_reductions *landed;     /* the same, in pinned host memory */
} cuda_executor;

kt_gpu *kt_gpu_of(kt_executor *executor)
{
    return &((cuda_executor *)executor)->gpu;
}

/* ---- Kernels ---- */

static bool is_finite(const kt_reductions *reductions)
{
    double all = 0;
    for (int slot = 0; slot < KT_SUM_SLOTS; slot++) all += reductions->sum[slot];
    return isfinite(all);
}

static kt_error collect(kt_executor *executor)
{
    cuda_executor *self = (cuda_executor *)executor;
    kt_gpu *gpu = &self->gpu;
    const int kernels = self->pending.kernels;
    if (kernels == 0) return gpu->error;
    KT_CALL(gpu, kt_launch_merge(gpu->stream, &self->pending, self->partials, self->reductions));
    self->pending.kernels = 0;
    KT_TRY(kt_gpu_transfer(gpu, self->landed, self->reductions, kernels * sizeof(kt_reductions),
                           cudaMemcpyDeviceToHost));
    for (int k = 0; k < kernels; k++) {
        *self->destination[k] = self->landed[k];
        gpu->has_seen_nan |= !is_finite(&self->landed[k]);
    }
    return KT_OK;
}

static int blocks_for(const cuda_executor *self, kt_extent extent)
{
    return kt_blocks_for(kt_extent_length(self->problem, extent));
}

/* Returns where the blocks of a kernel leave their parts of its reductions. */
static kt_reductions *expect_reductions(cuda_executor *self, kt_extent extent,
                                        kt_reductions *destination)
{
    if (!destination) return NULL;
    kt_pending *pending = &self->pending;
    if (pending->kernels == KT_MAX_PENDING) collect(&self->base);
    const int k = pending->kernels++;
    self->destination[k] = destination;
    pending->start[k + 1] = pending->start[k] + blocks_for(self, extent);
    return self->partials + pending->start[k];
}

static kt_error launch(kt_executor *executor, const kt_kernel *kernel, const void *args,
                       kt_reductions *reductions)
{
    cuda_executor *self = (cuda_executor *)executor;
    kt_gpu *gpu = &self->gpu;
    kt_launcher *launch_kernel = kt_find_launcher(kernel->name);
    if (!launch_kernel)
        return KT_GPU_FAIL(gpu, KT_ERROR_DEVICE, "the CUDA plug-in has no kernel %s", kernel->name);
    const kt_grid grid = {.stream = gpu->stream,
                          .blocks = blocks_for(self, kernel->extent),
                          .length = kt_extent_length(self->problem, kernel->extent),
                          .kinds = self->kinds + kt_extent_start(self->problem, kernel->extent),
                          .partials = expect_reductions(self, kernel->extent, reductions)};
    return KT_CALL_WITH(kt_diagnose_runtime, gpu, launch_kernel(grid, args), kernel->name);
}

/* ---- Products ---- */

static kt_extent other_half(kt_extent half)
{
    return half == KT_COLUMNS ? KT_ROWS : KT_COLUMNS;
}

/* A' for KT_COLUMNS and A for KT_ROWS, by row, with the problem's own values. Takes its other
 * arrays from the pool: check pool->failed. */
static kt_sparse block_of(kt_pool *pool, const kt_problem *problem, kt_extent half)
{
    const kt_sparse *whole = &problem->off_diagonal;
    const kt_count *start = whole->start + kt_extent_start(problem, half);
    const kt_index length = kt_extent_length(problem, half);
    const kt_count entries = start[length] - start[0];
    const kt_sparse block = {.outer = length,
                             .inner = kt_extent_length(problem, other_half(half)),
                             .start = KT_NEW(pool, kt_count, (kt_count)length + 1),
                             .index = KT_NEW(pool, kt_index, entries),
                             .value = whole->value + start[0]};
    if (pool->failed) return block;
    for (kt_index k = 0; k <= length; k++) block.start[k] = start[k] - start[0];
    for (kt_count p = 0; p < entries; p++)
        block.index[p] = whole->index[start[0] + p] - kt_extent_start(problem, other_half(half));
    return block;
}

/* With vectors to plan with, makes the product. Without, gives it the problem's new values. */
static void load_product(cuda_executor *self, kt_extent half, double *in, double *out)
{
    kt_pool pool = {0};
    const kt_sparse block = block_of(&pool, self->problem, half);
    const bool is_ready = kt_gpu_check_pool(&self->gpu, &pool) == KT_OK;
    if (is_ready && in) kt_product_init(&self->product[half], &self->gpu, &block, in, out);
    if (is_ready && !in) kt_product_reload(&self->product[half], &self->gpu, &block);
    kt_pool_free(&pool);
}

static kt_error multiply(kt_executor *executor, kt_extent extent, double *out, const double *in)
{
    cuda_executor *self = (cuda_executor *)executor;
    if (extent != KT_VARIABLES) return kt_multiply(&self->product[extent], &self->gpu, out, in);
    const kt_index columns = self->problem->columns;
    kt_multiply(&self->product[KT_COLUMNS], &self->gpu, out, in + columns);
    return kt_multiply(&self->product[KT_ROWS], &self->gpu, out + columns, in);
}

/* ---- Sweeps ---- */

static kt_error sweep(kt_executor *executor, kt_sweep one, kt_reductions *reductions)
{
    cuda_executor *self = (cuda_executor *)executor;
    kt_reductions *partials = expect_reductions(self, one.kernel->extent, reductions);
    return kt_device_sweep(&self->sweeps, &self->gpu, one, partials);
}

static kt_error repeat(kt_executor *executor, const kt_sweep sweeps[KT_REPEATED_SWEEPS],
                       const kt_scalars *scalars, int *count)
{
    cuda_executor *self = (cuda_executor *)executor;
    if (kt_must_stop(self->gpu.context)) *count = 0;
    return kt_device_repeat(&self->sweeps, &self->gpu, sweeps, scalars, *count);
}

/* ---- Memory ---- */

static kt_index length_of(const kt_executor *executor, kt_extent extent)
{
    return kt_extent_length(((cuda_executor *)executor)->problem, extent);
}

static double *allocate(kt_executor *executor, kt_extent extent)
{
    kt_gpu *gpu = kt_gpu_of(executor);
    double *vector = KT_GPU_NEW(gpu, double, length_of(executor, extent));
    executor->allocation_error = gpu->error;
    return vector;
}

static kt_error release(kt_executor *executor, double *vector)
{
    cuda_executor *self = (cuda_executor *)executor;
    KT_TRY(kt_gpu_release(&self->gpu, vector));
    kt_forget_graphs(&self->sweeps);
    return KT_OK;
}

static kt_error upload(kt_executor *executor, kt_extent extent, double *to, const double *host)
{
    return kt_gpu_transfer(kt_gpu_of(executor), to, host, length_of(executor, extent) * sizeof *to,
                           cudaMemcpyHostToDevice);
}

static kt_error download(kt_executor *executor, kt_extent extent, double *host, const double *from)
{
    KT_TRY(collect(executor));
    return kt_gpu_transfer(kt_gpu_of(executor), host, from,
                           length_of(executor, extent) * sizeof *host, cudaMemcpyDeviceToHost);
}

static kt_error copy(kt_executor *executor, kt_extent extent, double *to, const double *from)
{
    kt_gpu *gpu = kt_gpu_of(executor);
    const size_t bytes = length_of(executor, extent) * sizeof *to;
    return KT_CALL(gpu, cudaMemcpyAsync(to, from, bytes, cudaMemcpyDeviceToDevice, gpu->stream));
}

static kt_error clear(kt_executor *executor, kt_extent extent, double *vector)
{
    return kt_gpu_fill(kt_gpu_of(executor), vector, length_of(executor, extent), KT_ZERO_BYTE);
}

/* ---- Life ---- */

static void free_executor(kt_executor *executor)
{
    cuda_executor *self = (cuda_executor *)executor;
    kt_gpu_settle(&self->gpu);
    if (!self->gpu.is_lost) {
        kt_device_sweeps_free(&self->sweeps);
        kt_product_free(&self->product[KT_COLUMNS]);
        kt_product_free(&self->product[KT_ROWS]);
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
    const kt_index variables = self->problem->variables;
    kt_gpu *gpu = &self->gpu;
    gpu->is_idle = false;
    kt_pool pool = {0};
    uint8_t *kinds = KT_NEW(&pool, uint8_t, variables);
    if (kt_gpu_check_pool(gpu, &pool) == KT_OK) {
        for (kt_index k = 0; k < variables; k++) kinds[k] = kt_kind_at(self->problem, k);
        kt_gpu_transfer(gpu, self->kinds, kinds, variables, cudaMemcpyHostToDevice);
    }
    kt_pool_free(&pool);
    for (kt_extent half = KT_COLUMNS; has_new_entries && half <= KT_ROWS; half++)
        load_product(self, half, NULL, NULL);
    return gpu->error;
}

static const kt_executor_ops OPS = {.allocate = allocate,
                                    .release = release,
                                    .upload = upload,
                                    .download = download,
                                    .copy = copy,
                                    .clear = clear,
                                    .multiply = multiply,
                                    .launch = launch,
                                    .sweep = sweep,
                                    .collect = collect,
                                    .repeat = repeat,
                                    .rest = rest,
                                    .wake = wake,
                                    .reload = reload,
                                    .free = free_executor};

kt_error kt_cuda_executor_new(const kt_problem *problem, kt_device_settings settings,
                              kt_context *context, kt_executor **result)
{
    cuda_executor *self = calloc(1, sizeof *self);
    if (!self) return KT_OUT_OF_MEMORY(context);
    self->base = (kt_executor){.ops = &OPS, .name = kt_cuda_backend_name};
    self->problem = problem;
    *result = &self->base;

    kt_gpu *gpu = &self->gpu;
    KT_TRY(kt_gpu_open(gpu, settings, context));
    self->partials =
        KT_GPU_NEW(gpu, kt_reductions, (kt_count)blocks_for(self, KT_VARIABLES) * KT_MAX_PENDING);
    self->reductions = KT_GPU_NEW(gpu, kt_reductions, KT_MAX_PENDING);
    KT_CREATE(gpu, self->landed,
              cudaMallocHost((void **)&self->landed, KT_MAX_PENDING * sizeof(kt_reductions)));
    self->kinds = KT_GPU_NEW(gpu, uint8_t, problem->variables);
    reload(&self->base, false);
    double *x = kt_new_vector(&self->base, KT_COLUMNS);
    double *y = kt_new_vector(&self->base, KT_ROWS);
    load_product(self, KT_COLUMNS, y, x);
    load_product(self, KT_ROWS, x, y);
    KT_TRY(gpu->error);
    const kt_product *product = self->product;
    self->sweeps.half[KT_COLUMNS] = (kt_sweep_half){&product[KT_COLUMNS], self->kinds, x};
    self->sweeps.half[KT_ROWS] =
        (kt_sweep_half){&product[KT_ROWS], self->kinds + problem->columns, y};
    self->base.sweep_bytes = product[KT_COLUMNS].bytes + product[KT_ROWS].bytes;
    return KT_OK;
}
