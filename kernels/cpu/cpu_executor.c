#include "cpu/cpu_executor.h"

#include "base/pages.h"
#include "base/parallel.h"

#include <stdlib.h>
#include <string.h>

/* ---- Kernels ---- */

static kt_reductions run_chunk(const kt_cpu_executor *cpu, const kt_kernel *kernel,
                               const void *args, int chunk)
{
    const kt_index first = kt_extent_start(cpu->problem, kernel->extent);
    const kt_index *start = cpu->kernel_chunks[kernel->extent].start;
    kt_reductions reductions = {0};
    const kt_run_of_kind *run = kt_run_at(&cpu->runs, first + start[chunk]);
    for (kt_index k = start[chunk]; k < start[chunk + 1]; run++) {
        const kt_index end = kt_end_of_run(run, first + start[chunk + 1]) - first;
        const kt_reductions part = kernel->cpu_loop(args, run->kind, k, end);
        kt_merge_reductions(&reductions, &part);
        k = end;
    }
    return reductions;
}

static kt_error launch(kt_executor *executor, const kt_kernel *kernel, const void *args,
                       kt_reductions *reductions)
{
    kt_cpu_executor *cpu = (kt_cpu_executor *)executor;
    const kt_chunks *chunks = &cpu->kernel_chunks[kernel->extent];
    KT_FOR_CHUNKS (c, chunks, cpu->context->threads)
        cpu->partial[c] = run_chunk(cpu, kernel, args, c);
    if (!reductions) return KT_OK;
    *reductions = (kt_reductions){0};
    for (int c = 0; c < chunks->count; c++) kt_merge_reductions(reductions, &cpu->partial[c]);
    return KT_OK;
}

/* Every kernel has ended by the time that its call returns. */
static kt_error wait_for_nothing(kt_executor *executor)
{
    (void)executor;
    return KT_OK;
}

/* ---- Products and sweeps ---- */

static kt_error pack(kt_cpu_executor *cpu)
{
    if (cpu->sweeps.problem) return KT_OK;
    if (!kt_sweeps_init(&cpu->sweeps, cpu->problem, &cpu->runs, cpu->addend, cpu->context))
        return KT_OUT_OF_MEMORY(cpu->context);
    cpu->base.sweep_bytes = cpu->sweeps.half[KT_COLUMNS].bytes + cpu->sweeps.half[KT_ROWS].bytes;
    return KT_OK;
}

const kt_tiles *kt_cpu_tiles(kt_executor *executor)
{
    kt_cpu_executor *cpu = (kt_cpu_executor *)executor;
    return pack(cpu) == KT_OK ? cpu->sweeps.half : NULL;
}

static kt_error multiply(kt_executor *executor, kt_extent extent, double *out, const double *in)
{
    kt_cpu_executor *cpu = (kt_cpu_executor *)executor;
    KT_TRY(pack(cpu));
    kt_multiply_by_tiles(&cpu->sweeps, extent, out, in);
    return KT_OK;
}

static kt_error sweep(kt_executor *executor, kt_sweep one, kt_reductions *reductions)
{
    kt_cpu_executor *cpu = (kt_cpu_executor *)executor;
    KT_TRY(pack(cpu));
    const kt_reductions all = kt_run_sweep(&cpu->sweeps, one, &(const kt_scalars){0});
    if (reductions) *reductions = all;
    return KT_OK;
}

static kt_error repeat(kt_executor *executor, const kt_sweep sweeps[KT_REPEATED_SWEEPS],
                       const kt_scalars *scalars, int *count)
{
    kt_cpu_executor *cpu = (kt_cpu_executor *)executor;
    KT_TRY(pack(cpu));
    *count = kt_repeat_sweeps(&cpu->sweeps, sweeps, scalars, *count);
    return KT_OK;
}

/* ---- Memory ---- */

static size_t bytes_of(const kt_executor *executor, kt_extent extent)
{
    return (size_t)kt_extent_length(((kt_cpu_executor *)executor)->problem, extent) *
           sizeof(double);
}

static double *allocate(kt_executor *executor, kt_extent extent)
{
    kt_cpu_executor *cpu = (kt_cpu_executor *)executor;
    double *vector = KT_NEW(&cpu->vectors, double, kt_extent_length(cpu->problem, extent));
    if (!vector) executor->allocation_error = KT_OUT_OF_MEMORY(cpu->context);
    return vector;
}

static kt_error release(kt_executor *executor, double *vector)
{
    kt_pool_release(&((kt_cpu_executor *)executor)->vectors, vector);
    return KT_OK;
}

static kt_error copy(kt_executor *executor, kt_extent extent, double *to, const double *from)
{
    memcpy(to, from, bytes_of(executor, extent));
    return KT_OK;
}

static kt_error clear(kt_executor *executor, kt_extent extent, double *vector)
{
    kt_zero_pages(vector, bytes_of(executor, extent));
    return KT_OK;
}

/* ---- Life ---- */

static bool wake(kt_executor *executor)
{
    (void)executor;
    return true;
}

static kt_error reload(kt_executor *executor, bool has_new_entries)
{
    kt_cpu_executor *cpu = (kt_cpu_executor *)executor;
    if (has_new_entries && cpu->sweeps.problem) {
        kt_sweeps_free(&cpu->sweeps);
        KT_TRY(pack(cpu));
    }
    return kt_list_runs(&cpu->runs, cpu->problem, &cpu->pool) ? KT_OK
                                                              : KT_OUT_OF_MEMORY(cpu->context);
}

static void free_executor(kt_executor *executor)
{
    kt_sweeps_free(&((kt_cpu_executor *)executor)->sweeps);
    kt_pool_free(&((kt_cpu_executor *)executor)->pool);
    kt_pool_free(&((kt_cpu_executor *)executor)->vectors);
    free(executor);
}

static const kt_executor_ops OPS = {.allocate = allocate,
                                    .release = release,
                                    .upload = copy,
                                    .download = copy,
                                    .copy = copy,
                                    .clear = clear,
                                    .multiply = multiply,
                                    .launch = launch,
                                    .sweep = sweep,
                                    .collect = wait_for_nothing,
                                    .repeat = repeat,
                                    .rest = wait_for_nothing,
                                    .wake = wake,
                                    .reload = reload,
                                    .free = free_executor};

kt_error kt_init_cpu_executor(kt_cpu_executor *cpu, const kt_problem *problem, kt_context *context)
{
    cpu->base =
        (kt_executor){.ops = &OPS, .name = "cpu", .is_on_host = true, .vectors = &cpu->vectors};
    cpu->context = context;
    cpu->problem = problem;
    for (kt_extent extent = 0; extent < KT_EXTENTS; extent++)
        kt_cut_chunks(&cpu->kernel_chunks[extent], kt_extent_length(problem, extent), NULL);
    return reload(&cpu->base, true);
}

kt_error kt_cpu_executor_new(const kt_problem *problem, kt_context *context, kt_executor **result)
{
    kt_cpu_executor *cpu = calloc(1, sizeof *cpu);
    if (!cpu) return KT_OUT_OF_MEMORY(context);
    *result = &cpu->base;
    return kt_init_cpu_executor(cpu, problem, context);
}
