/* The first-order engine's kernels and sweeps, each with the equations of docs/internals/pdhg.md
 * that it computes. */
#ifndef KT_KERNELS_PDHG_KERNELS_H
#define KT_KERNELS_PDHG_KERNELS_H

#include "executor.h"
#include "pdhg/error_formulas.h"
#include "pdhg/step_formulas.h"

#define KT_PDHG_KERNELS(X)                                                                         \
    X(project_start, KT_VARIABLES) /* a start, within its bounds */                                \
    X(project_ray, KT_VARIABLES)   /* (9) */

#define KT_PDHG_SWEEPS(X)                                                                          \
    X(primal_step, KT_COLUMNS)     /* (2), (4) */                                                  \
    X(dual_step, KT_ROWS)          /* (3), (4) */                                                  \
    X(primal_trial, KT_COLUMNS)    /* (2), (6) */                                                  \
    X(dual_trial, KT_ROWS)         /* (3), (6) */                                                  \
    X(dual_residual, KT_COLUMNS)   /* (8) */                                                       \
    X(primal_residual, KT_ROWS)    /* (8), (6) */                                                  \
    X(farkas_residual, KT_COLUMNS) /* (9) */                                                       \
    X(ray_residual, KT_ROWS)       /* (9) */                                                       \
    X(lanczos_columns, KT_COLUMNS) /* (5) */                                                       \
    X(lanczos_rows, KT_ROWS)       /* (5) */

KT_PDHG_KERNELS(KT_DECLARE_KERNEL)
KT_PDHG_SWEEPS(KT_DECLARE_SWEEP)

#endif
