/* The executor that runs kernels as OpenMP loops over host memory. */
#ifndef KT_KERNELS_CPU_EXECUTOR_H
#define KT_KERNELS_CPU_EXECUTOR_H

#include "cpu/sweeps.h"

/* Its fields are for the executor of a rank, which extends it. */
typedef struct kt_cpu_executor {
    kt_executor base;
    kt_context *context;
    const kt_problem *problem;
    kt_pool pool;
    kt_pool vectors;
    kt_runs runs;
    kt_addend addend[KT_VARIABLES];
    kt_sweeps sweeps; /* packed when they are first needed */
    kt_chunks kernel_chunks[KT_EXTENTS];
    kt_reductions partial[KT_MAX_CHUNKS];
} kt_cpu_executor;

/* For one that comes zeroed from calloc. */
kt_error kt_init_cpu_executor(kt_cpu_executor *cpu, const kt_problem *problem, kt_context *context);

/* The problem and the context must outlive the executor. */
kt_error kt_cpu_executor_new(const kt_problem *problem, kt_context *context, kt_executor **result);

/* Its packed A' and A, by extent, which follow a reload. NULL if memory is short. */
const kt_tiles *kt_cpu_tiles(kt_executor *executor);

#endif
