#include "device/speeds.h"

/* These are fitted on the public models. */
const kt_speeds kt_cpu_speeds = {.pdhg_iteration = 1e-6,
                                 .pdhg_step = 3e-10,
                                 .ipm_step = 1.6e-8,
                                 .plan_second = 0.4,
                                 .ordering = KT_ORDERING_AMD};

/* ESTIMATES, NOT MEASUREMENTS: no GPU has run this code. They suppose a data-centre card that
 * moves 700 GB/s, takes 5 us for a launch, and gives cuDSS 1e12 flops a second. cuSOLVER's sparse
 * Cholesky is taken to be slower than our own. `kappatau doctor --benchmark` shows their errors. */
#define GPU_SPEEDS                                                                                 \
    .memory = 8e10, .start = 1, .setup_step = 1e-8, .pdhg_iteration = 2e-5, .pdhg_step = 2e-11,    \
    .ipm_iteration = 3e-3, .ipm_step = 1e-9

const kt_speeds kt_cudss_speeds = {GPU_SPEEDS, .factor_entry = 5e-10, .factor_flop = 1e-12,
                                   .ordering = KT_ORDERING_METIS};

const kt_speeds kt_cusolver_speeds = {GPU_SPEEDS, .factor_entry = 1e-8, .factor_flop = 5e-11,
                                      .ordering = KT_ORDERING_AMD};
