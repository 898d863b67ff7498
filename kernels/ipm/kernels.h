/* The interior-point engine's kernels, each with the equations of docs/internals/method.md that it
 * computes. A new kernel needs its formula and a line here, and then runs on every back end. */
#ifndef KT_KERNELS_IPM_KERNELS_H
#define KT_KERNELS_IPM_KERNELS_H

#include "executor.h"
#include "ipm/corrector_formulas.h"
#include "ipm/path_formulas.h"
#include "ipm/start_formulas.h"

#define KT_IPM_KERNELS(X)                                                                          \
    X(cold_start, KT_VARIABLES)         /* (19) */                                                 \
    X(start_error, KT_VARIABLES)        /* (20) */                                                 \
    X(warm_start, KT_VARIABLES)         /* (21) */                                                 \
    X(residuals, KT_VARIABLES)          /* (3), (4) */                                             \
    X(update_scaling, KT_VARIABLES)     /* (9), (10), (12) */                                      \
    X(newton_rhs, KT_VARIABLES)         /* (6), (10) */                                            \
    X(back_substitute, KT_VARIABLES)    /* (13), (14) */                                           \
    X(take_step, KT_VARIABLES)          /* (15) */                                                 \
    X(corrector_rhs, KT_VARIABLES)      /* (16), (10) */                                           \
    X(weight_search, KT_VARIABLES)      /* (13), (14), (17) */                                     \
    X(next_corrector_rhs, KT_VARIABLES) /* (17), (16), (10) */                                     \
    X(corrected_step, KT_VARIABLES)     /* (17), (15) */                                           \
    X(gap_along_step, KT_VARIABLES)     /* (22) */                                                 \
    X(neighbourhood_step, KT_VARIABLES) /* (22) */                                                 \
    X(tapia_indicator, KT_VARIABLES)    /* (23) */

KT_IPM_KERNELS(KT_DECLARE_KERNEL)

#endif
