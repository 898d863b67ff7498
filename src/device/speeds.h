/* The one table of how fast each device is taken to be. The choice of a device and of an engine
 * rests on it and on counts, never on a clock. docs/gpu.md has the formulas. */
#ifndef KT_DEVICE_SPEEDS_H
#define KT_DEVICE_SPEEDS_H

#include "kkt/plan.h"

/* All but the memory are seconds. A step is as in pdhg/cost.h. */
typedef struct kt_speeds {
    double memory;     /* the bytes that a large one may have for a factor, beside the host's */
    double start;      /* of the device, once in a process */
    double setup_step; /* to lay a problem out for it, and send it there */
    double pdhg_iteration;
    double pdhg_step;
    double ipm_iteration;
    double ipm_step;

    /* For the factorization and the solves of one interior-point iteration: */
    double plan_second; /* on the planner's scale, which is only for ratios */
    double factor_entry;
    double factor_flop;
    kt_ordering ordering; /* whose time its analysis takes on the host */
} kt_speeds;

/* Two cores. The GPU's two differ only in their KKT solver. */
extern const kt_speeds kt_cpu_speeds, kt_cudss_speeds, kt_cusolver_speeds;

/* How many times as fast as two cores so many threads are taken to be. */
static inline double kt_thread_gain(int threads)
{
    return sqrt(threads / 2.0);
}

#endif
