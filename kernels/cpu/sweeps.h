/* Sweeps on the CPU. A thread multiplies a tile, and runs the formula on its variables while their
 * products are in the first cache. Tiles depend on the problem alone, and so do all the bits. */
#ifndef KT_KERNELS_CPU_SWEEPS_H
#define KT_KERNELS_CPU_SWEEPS_H

#include "cpu/runs.h"
#include "cpu/tiles.h"
#include "executor.h"

/* All zeros is none. */
typedef struct kt_sweeps {
    kt_pool pool;
    const kt_problem *problem;
    const kt_runs *runs;
    const kt_context *context;
    kt_tiles half[KT_VARIABLES]; /* by the sweep's extent */
    kt_reductions *partial;      /* by tile */
} kt_sweeps;

/* Returns false, and leaves none, if memory is short. */
bool kt_sweeps_init(kt_sweeps *sweeps, const kt_problem *problem, const kt_runs *runs,
                    const kt_context *context);
void kt_sweeps_free(kt_sweeps *sweeps);

/* As the executor's `multiply`. */
void kt_multiply_by_tiles(const kt_sweeps *sweeps, kt_extent extent, double *out, const double *in);

kt_reductions kt_run_sweep(const kt_sweeps *sweeps, kt_sweep sweep);

/* As the executor's `repeat`. Returns how many repetitions it made. */
int kt_repeat_sweeps(const kt_sweeps *sweeps, const kt_sweep each[KT_REPEATED_SWEEPS],
                     const kt_scalars *scalars, int count);

#endif
