/* The executor that runs kernels as OpenMP loops over host memory. */
#ifndef KT_KERNELS_CPU_EXECUTOR_H
#define KT_KERNELS_CPU_EXECUTOR_H

#include "base/context.h"
#include "cpu/tiles.h"
#include "executor.h"
#include "model/problem.h"

/* The problem and the context must outlive the executor. */
kt_error kt_cpu_executor_new(const kt_problem *problem, kt_context *context, kt_executor **result);

/* Its packed A' and A, by extent, which follow a reload. NULL if memory is short. */
const kt_tiles *kt_cpu_tiles(kt_executor *executor);

#endif
