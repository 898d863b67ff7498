#include "cpu/sweeps.h"

#include "base/parallel.h"
#include "base/progress.h"

/* So much work takes a few hundredths of a second. */
static const double STEPS_PER_POLL = 5e7;

bool kt_sweeps_init(kt_sweeps *sweeps, const kt_problem *problem, const kt_runs *runs,
                    const kt_context *context)
{
    *sweeps = (kt_sweeps){.problem = problem, .runs = runs, .context = context};
    kt_count tiles = 0;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        sweeps->half[half] = kt_pack_tiles(&sweeps->pool, problem, half, context->threads);
        tiles += sweeps->half[half].count;
    }
    sweeps->partial = KT_NEW(&sweeps->pool, kt_reductions, tiles);
    if (!sweeps->pool.failed) return true;
    kt_sweeps_free(sweeps);
    return false;
}

void kt_sweeps_free(kt_sweeps *sweeps)
{
    kt_pool_free(&sweeps->pool);
    *sweeps = (kt_sweeps){0};
}

static kt_reductions sweep_tile(const kt_sweeps *sweeps, const kt_sweep *sweep,
                                const kt_scalars *scalars, int t)
{
    const kt_sweep_kernel *kernel = sweep->kernel;
    const kt_tiles *tiles = &sweeps->half[kernel->extent];
    const kt_tile *tile = &tiles->tile[t];
    double products[KT_MAX_TILE_ROWS];
    kt_multiply_tile(tiles, tile, sweep->in, products);

    const kt_index first = kt_extent_start(sweeps->problem, kernel->extent);
    const kt_run_of_kind *run = kt_run_at(sweeps->runs, first + tile->begin);
    kt_reductions reductions = {0};
    for (kt_index k = tile->begin; k < tile->end; run++) {
        const kt_index end = kt_end_of_run(run, first + tile->end) - first;
        const kt_reductions part =
            kernel->cpu_loop(sweep->args, scalars, products + (k - tile->begin), run->kind, k, end);
        kt_merge_reductions(&reductions, &part);
        k = end;
    }
    return reductions;
}

static double steps_of(const kt_sweeps *sweeps)
{
    return sweeps->half[KT_COLUMNS].steps + sweeps->half[KT_ROWS].steps;
}

static int threads_for(const kt_sweeps *sweeps)
{
    return kt_threads_for(sweeps->context->threads, steps_of(sweeps) / 2);
}

void kt_multiply_by_tiles(const kt_sweeps *sweeps, kt_extent extent, double *out, const double *in)
{
    const bool is_both = extent == KT_VARIABLES;
#pragma omp parallel num_threads(threads_for(sweeps))
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        if (!is_both && half != extent) continue;
        const kt_tiles *tiles = &sweeps->half[half];
        const double *from = in + (is_both && half == KT_COLUMNS ? sweeps->problem->columns : 0);
        double *to = out + (is_both ? tiles->first : 0);
#pragma omp for schedule(static) nowait
        for (int t = 0; t < tiles->count; t++)
            kt_multiply_tile(tiles, &tiles->tile[t], from, to + tiles->tile[t].begin);
    }
}

kt_reductions kt_run_sweep(const kt_sweeps *sweeps, kt_sweep sweep)
{
    const int tiles = sweeps->half[sweep.kernel->extent].count;
    const kt_scalars none = {0};
#pragma omp parallel for schedule(static) num_threads(threads_for(sweeps))
    for (int t = 0; t < tiles; t++) sweeps->partial[t] = sweep_tile(sweeps, &sweep, &none, t);
    kt_reductions reductions = {0};
    for (int t = 0; t < tiles; t++) kt_merge_reductions(&reductions, &sweeps->partial[t]);
    return reductions;
}

/* Each thread keeps its tiles, whose vectors may so stay in its cache. */
static void repeat_without_poll(const kt_sweeps *sweeps, const kt_sweep each[KT_REPEATED_SWEEPS],
                                const kt_scalars *scalars, int count)
{
#pragma omp parallel num_threads(threads_for(sweeps))
    for (int i = 0; i < count; i++) {
        for (const kt_sweep *sweep = each; sweep < each + KT_REPEATED_SWEEPS; sweep++) {
#pragma omp for schedule(static)
            for (int t = 0; t < sweeps->half[sweep->kernel->extent].count; t++)
                (void)sweep_tile(sweeps, sweep, &scalars[i], t);
        }
    }
}

int kt_repeat_sweeps(const kt_sweeps *sweeps, const kt_sweep each[KT_REPEATED_SWEEPS],
                     const kt_scalars *scalars, int count)
{
    const double between_polls = ceil(STEPS_PER_POLL / (1 + steps_of(sweeps)));
    kt_heartbeat heartbeat = kt_heartbeat_new(sweeps->context);
    int done = 0;
    while (done < count && !kt_must_stop(sweeps->context)) {
        const int more = (int)fmin(count - done, between_polls);
        repeat_without_poll(sweeps, each, scalars + done, more);
        done += more;
        kt_show_progress(&heartbeat, "Iterating %d of the %d up to the next check", done, count);
    }
    return done;
}
