#include "cpu/sweeps.h"

#include "base/parallel.h"

/* So much work takes a few hundredths of a second. */
static const double STEPS_PER_POLL = 5e7;

bool kt_sweeps_init(kt_sweeps *sweeps, const kt_problem *problem, const kt_runs *runs,
                    const kt_addend *addend, const kt_context *context)
{
    *sweeps = (kt_sweeps){.problem = problem, .runs = runs, .addend = addend, .context = context};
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

/* products[r] is that of the tile's row r, with its addend. */
static void multiply_tile(const kt_sweeps *sweeps, kt_extent half, const kt_tile *tile,
                          const double *in, double *products)
{
    kt_multiply_tile(&sweeps->half[half], tile, in, products);
    const kt_addend *addend = &sweeps->addend[half];
    kt_index low = 0;
    for (kt_index high = addend->count; low < high;) {
        const kt_index middle = low + (high - low) / 2;
        if (addend->variable[middle] < tile->begin)
            low = middle + 1;
        else
            high = middle;
    }
    for (kt_index b = low; b < addend->count && addend->variable[b] < tile->end; b++)
        products[addend->variable[b] - tile->begin] += addend->value[b];
}

static kt_reductions sweep_tile(const kt_sweeps *sweeps, const kt_sweep *sweep,
                                const kt_scalars *scalars, int t)
{
    const kt_sweep_kernel *kernel = sweep->kernel;
    const kt_tile *tile = &sweeps->half[kernel->extent].tile[t];
    double products[KT_MAX_TILE_ROWS];
    multiply_tile(sweeps, kernel->extent, tile, sweep->in, products);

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

double kt_steps_of_sweeps(const kt_sweeps *sweeps)
{
    return sweeps->half[KT_COLUMNS].steps + sweeps->half[KT_ROWS].steps;
}

static int threads_for(const kt_sweeps *sweeps)
{
    return kt_threads_for(sweeps->context->threads, kt_steps_of_sweeps(sweeps) / 2);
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
            multiply_tile(sweeps, half, &tiles->tile[t], from, to + tiles->tile[t].begin);
    }
}

kt_reductions kt_run_sweep(const kt_sweeps *sweeps, kt_sweep sweep, const kt_scalars *scalars)
{
    const int tiles = sweeps->half[sweep.kernel->extent].count;
#pragma omp parallel for schedule(static) num_threads(threads_for(sweeps))
    for (int t = 0; t < tiles; t++) sweeps->partial[t] = sweep_tile(sweeps, &sweep, scalars, t);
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

int kt_repetitions_per_poll(double steps)
{
    return (int)ceil(STEPS_PER_POLL / (1 + steps));
}

void kt_show_repetitions(kt_heartbeat *heartbeat, int done, int count)
{
    kt_show_progress(heartbeat, "Iterating %d of the %d up to the next check", done, count);
}

int kt_repeat_sweeps(const kt_sweeps *sweeps, const kt_sweep each[KT_REPEATED_SWEEPS],
                     const kt_scalars *scalars, int count)
{
    const int between_polls = kt_repetitions_per_poll(kt_steps_of_sweeps(sweeps));
    kt_heartbeat heartbeat = kt_heartbeat_new(sweeps->context);
    int done = 0;
    while (done < count && !kt_must_stop(sweeps->context)) {
        const int more = (int)fmin(count - done, between_polls);
        repeat_without_poll(sweeps, each, scalars + done, more);
        done += more;
        kt_show_repetitions(&heartbeat, done, count);
    }
    return done;
}
