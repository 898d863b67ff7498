/* Sweeps on the device. Each is a product by cuSPARSE and then its formula's kernel, and their
 * repetitions are replayed as one graph. */
#ifndef KT_KERNELS_CUDA_SWEEPS_H
#define KT_KERNELS_CUDA_SWEEPS_H

#include "cuda/engine_kernels.h"
#include "cuda/graph.h"
#include "cuda/product.h"

enum { KT_MAX_GRAPHS = 8 };

/* What a sweep over the columns, or over the rows, works with. */
typedef struct kt_sweep_half {
    const kt_product *matrix;
    const uint8_t *kinds;
    double *products; /* all 0 between sweeps */
} kt_sweep_half;

/* A graph, and the call of repeat that it was captured from. */
typedef struct kt_sweep_graph {
    cudaGraphExec_t executable;
    int count;
    const kt_sweep_kernel *kernel[KT_REPEATED_SWEEPS];
    const double *in[KT_REPEATED_SWEEPS];
    unsigned char args[KT_REPEATED_SWEEPS][KT_MAX_SWEEP_ARGS_SIZE];
} kt_sweep_graph;

/* Its owner fills in the halves, and zeroes the rest. */
typedef struct kt_device_sweeps {
    kt_sweep_half half[KT_VARIABLES];
    kt_scalars *scalars; /* by repetition; made by the first repeat */
    kt_scalars *staged;  /* the same, in pinned host memory */
    kt_count staged_at;  /* gpu->waits, when their transfer was queued */
    kt_capturer capturer;
    int graphs;
    kt_sweep_graph graph[KT_MAX_GRAPHS]; /* the most recently used first */
} kt_device_sweeps;

/* partials has an entry for each block of the grid that fits the sweep's extent, or is NULL. */
kt_error kt_device_sweep(const kt_device_sweeps *sweeps, kt_gpu *gpu, kt_sweep sweep,
                         kt_reductions *partials);

/* Waits only if nothing has since the last call, or to make room for another graph. */
kt_error kt_device_repeat(kt_device_sweeps *sweeps, kt_gpu *gpu,
                          const kt_sweep each[KT_REPEATED_SWEEPS], const kt_scalars *scalars,
                          int count);

/* For these two the stream must be idle. A graph holds the addresses of its vectors. */
void kt_forget_graphs(kt_device_sweeps *sweeps);
void kt_device_sweeps_free(kt_device_sweeps *sweeps);

#endif
