#include "cuda/sweeps.h"

#include "cuda/grid.h"

#include <string.h>

/* Only a repeated sweep has scalars, and only a single one has partials. */
static kt_error enqueue_sweep(const kt_device_sweeps *sweeps, kt_gpu *gpu, kt_sweep sweep,
                              const kt_scalars *scalars, kt_reductions *partials)
{
    const char *name = sweep.kernel->name;
    kt_launcher *launch_kernel = kt_find_launcher(name);
    if (!launch_kernel)
        return KT_GPU_FAIL(gpu, KT_ERROR_DEVICE, "the CUDA plug-in has no sweep %s", name);
    const kt_sweep_half *half = &sweeps->half[sweep.kernel->extent];
    const kt_grid grid = {.stream = gpu->stream,
                          .blocks = kt_blocks_for(half->matrix->outer),
                          .length = half->matrix->outer,
                          .kinds = half->kinds,
                          .partials = partials,
                          .products = half->products,
                          .scalars = scalars};
    kt_multiply_into_zeros(half->matrix, gpu, half->products, sweep.in);
    return KT_CALL_WITH(kt_diagnose_runtime, gpu, launch_kernel(grid, sweep.args), name);
}

kt_error kt_device_sweep(const kt_device_sweeps *sweeps, kt_gpu *gpu, kt_sweep sweep,
                         kt_reductions *partials)
{
    return enqueue_sweep(sweeps, gpu, sweep, NULL, partials);
}

/* ---- Repetitions ---- */

typedef struct repetitions {
    const kt_device_sweeps *sweeps;
    const kt_sweep *each;
    int count;
} repetitions;

static kt_error enqueue_repetitions(kt_gpu *gpu, const void *work)
{
    const repetitions *r = work;
    for (int i = 0; i < r->count; i++)
        for (int s = 0; s < KT_REPEATED_SWEEPS; s++)
            KT_TRY(enqueue_sweep(r->sweeps, gpu, r->each[s], &r->sweeps->scalars[i], NULL));
    return KT_OK;
}

/* The copy is from pinned memory, so that the host need not wait for it. */
static kt_error send_scalars(kt_device_sweeps *sweeps, kt_gpu *gpu, const kt_scalars *scalars,
                             int count)
{
    if (!sweeps->scalars) {
        sweeps->scalars = KT_GPU_NEW(gpu, kt_scalars, KT_MAX_REPETITIONS);
        KT_CREATE(gpu, sweeps->staged,
                  cudaMallocHost((void **)&sweeps->staged, KT_MAX_REPETITIONS * sizeof *scalars));
    } else if (sweeps->staged_at == gpu->waits) {
        kt_gpu_wait(gpu); /* the last copy may not have read its source yet */
    }
    if (!sweeps->staged || gpu->error) return gpu->error;
    const size_t bytes = count * sizeof *scalars;
    memcpy(sweeps->staged, scalars, bytes);
    sweeps->staged_at = gpu->waits;
    return KT_CALL(gpu, cudaMemcpyAsync(sweeps->scalars, sweeps->staged, bytes,
                                        cudaMemcpyHostToDevice, gpu->stream));
}

/* ---- The cache of graphs ---- */

static bool is_graph_of(const kt_sweep_graph *graph, const repetitions *r)
{
    bool is_same = graph->count == r->count;
    for (int s = 0; s < KT_REPEATED_SWEEPS; s++)
        is_same = is_same && graph->kernel[s] == r->each[s].kernel &&
                  graph->in[s] == r->each[s].in &&
                  memcmp(graph->args[s], r->each[s].args, graph->kernel[s]->args_size) == 0;
    return is_same;
}

/* Puts the graph last, in place of the least recently used one if the cache is full. */
static void add_graph(kt_device_sweeps *sweeps, kt_gpu *gpu, cudaGraphExec_t executable,
                      const repetitions *r)
{
    if (sweeps->graphs == KT_MAX_GRAPHS) {
        kt_gpu_wait(gpu);
        (void)cudaGraphExecDestroy(sweeps->graph[--sweeps->graphs].executable);
    }
    kt_sweep_graph *graph = &sweeps->graph[sweeps->graphs++];
    *graph = (kt_sweep_graph){.executable = executable, .count = r->count};
    for (int s = 0; s < KT_REPEATED_SWEEPS; s++) {
        graph->kernel[s] = r->each[s].kernel;
        graph->in[s] = r->each[s].in;
        memcpy(graph->args[s], r->each[s].args, r->each[s].kernel->args_size);
    }
}

/* NULL if there is none, and none can be captured. */
static cudaGraphExec_t graph_of(kt_device_sweeps *sweeps, kt_gpu *gpu, const repetitions *r)
{
    int k = 0;
    while (k < sweeps->graphs && !is_graph_of(&sweeps->graph[k], r)) k++;
    if (k == sweeps->graphs) {
        cudaGraphExec_t executable = kt_capture(&sweeps->capturer, gpu, enqueue_repetitions, r);
        if (!executable) return NULL;
        add_graph(sweeps, gpu, executable, r);
        k = sweeps->graphs - 1;
    }
    const kt_sweep_graph found = sweeps->graph[k];
    memmove(&sweeps->graph[1], &sweeps->graph[0], k * sizeof found);
    sweeps->graph[0] = found;
    return found.executable;
}

kt_error kt_device_repeat(kt_device_sweeps *sweeps, kt_gpu *gpu,
                          const kt_sweep each[KT_REPEATED_SWEEPS], const kt_scalars *scalars,
                          int count)
{
    if (count == 0) return gpu->error;
    KT_TRY(send_scalars(sweeps, gpu, scalars, count));
    const repetitions work = {sweeps, each, count};
    cudaGraphExec_t graph = graph_of(sweeps, gpu, &work);
    if (!graph) return enqueue_repetitions(gpu, &work);
    return KT_CALL(gpu, cudaGraphLaunch(graph, gpu->stream));
}

void kt_forget_graphs(kt_device_sweeps *sweeps)
{
    while (sweeps->graphs) (void)cudaGraphExecDestroy(sweeps->graph[--sweeps->graphs].executable);
}

void kt_device_sweeps_free(kt_device_sweeps *sweeps)
{
    kt_forget_graphs(sweeps);
    kt_capturer_free(&sweeps->capturer);
    if (sweeps->staged) (void)cudaFreeHost(sweeps->staged);
}
