/* Sweeps on the CPU. A thread multiplies a tile, and runs the formula on its variables while their
 * products are in the first cache. Tiles depend on the problem alone, and so do all the bits. */
#ifndef KT_KERNELS_CPU_SWEEPS_H
#define KT_KERNELS_CPU_SWEEPS_H

#include "base/progress.h"
#include "cpu/runs.h"
#include "cpu/tiles.h"
#include "executor.h"

/* What is added to the products of some columns, or of some rows. All zeros is nothing. */
typedef struct kt_addend {
    kt_index count;
    const kt_index *variable; /* increasing, and counted from the first of the half */
    const double *value;
} kt_addend;

/* All zeros is none. */
typedef struct kt_sweeps {
    kt_pool pool;
    const kt_problem *problem;
    const kt_runs *runs;
    const kt_addend *addend; /* by half */
    const kt_context *context;
    kt_tiles half[KT_VARIABLES]; /* by the sweep's extent */
    kt_reductions *partial;      /* by tile */
} kt_sweeps;

/* Returns false, and leaves none, if memory is short. */
bool kt_sweeps_init(kt_sweeps *sweeps, const kt_problem *problem, const kt_runs *runs,
                    const kt_addend *addend, const kt_context *context);
void kt_sweeps_free(kt_sweeps *sweeps);

/* As the executor's `multiply`. */
void kt_multiply_by_tiles(const kt_sweeps *sweeps, kt_extent extent, double *out, const double *in);

kt_reductions kt_run_sweep(const kt_sweeps *sweeps, kt_sweep sweep, const kt_scalars *scalars);

/* The work of a sweep each way, and how many repetitions of so much go between two polls. */
double kt_steps_of_sweeps(const kt_sweeps *sweeps);
int kt_repetitions_per_poll(double steps);

void kt_show_repetitions(kt_heartbeat *heartbeat, int done, int count);

/* As the executor's `repeat`. Returns how many repetitions it made. */
int kt_repeat_sweeps(const kt_sweeps *sweeps, const kt_sweep each[KT_REPEATED_SWEEPS],
                     const kt_scalars *scalars, int count);

#endif
