/* The executor for one rank's block of a problem. A product is in two parts: a distributed matrix
 * of PETSc's fetches the ghosts and multiplies the remote entries, and the CPU's sweep adds the
 * block's own. Reductions are over all the ranks, so every rank must make the same calls. */
#ifndef KT_KERNELS_CPU_RANK_EXECUTOR_H
#define KT_KERNELS_CPU_RANK_EXECUTOR_H

#include "executor.h"
#include "ranks/petsc.h"

/* These two are collective. Free any result even after an error. */

/* It takes over the problem's remote entries, and cannot be reloaded. */
kt_error kt_rank_executor_new(const kt_problem *problem, kt_petsc *petsc, kt_executor **result);

/* For a problem of some of another's variables, whose remote entries it borrows. `place` is by the
 * other's variable: its number here, or negative. */
kt_error kt_rank_executor_for_subset(const kt_problem *problem, const kt_executor *whole,
                                     const kt_index *place, kt_executor **result);

/* Collective. Adds to out, by variable, the product of its remote entries with in. */
kt_error kt_add_remote_products(const kt_executor *executor, double *out, const double *in);

/* Adds, by variable, the magnitudes of its remote entries. */
void kt_add_remote_magnitudes(const kt_executor *executor, double *sums);

#endif
