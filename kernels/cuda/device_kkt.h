/* The two KKT solvers on the device, and what they share.
 *
 * Neither library repairs a pivot as the CPU's solver does. So each solver shifts the diagonal
 * beforehand, and tries a larger shift if its library gives no factor. */
#ifndef KT_KERNELS_CUDA_DEVICE_KKT_H
#define KT_KERNELS_CUDA_DEVICE_KKT_H

#include "cuda/normal_equations.h"

/* The kt_gpu must outlive the solver. */
kt_error kt_cusolver_kkt_new(kt_gpu *gpu, kt_kkt **result);
kt_error kt_cudss_kkt_new(kt_gpu *gpu, kt_kkt **result);

typedef struct kt_device_solver kt_device_solver;

/* Each step leaves any error in the gpu. */
typedef struct kt_device_steps {
    const char *name;
    void (*analyse)(kt_device_solver *, kt_kkt_settings settings, kt_plan *plan, kt_pool *scratch);
    void (*reload)(kt_device_solver *);
    kt_factor_state (*try_factor)(kt_device_solver *, kt_diagonal diagonal);
    void (*solve)(kt_device_solver *, int columns); /* from the equations' rhs to their x */
    void (*release)(kt_device_solver *);
} kt_device_steps;

/* The first member of each solver's own struct. */
struct kt_device_solver {
    kt_kkt kkt;
    const kt_device_steps *steps;
    kt_gpu *gpu;
    const kt_problem *problem;
    kt_pool pool;
    kt_normal_equations normal;
};

/* A KKT solver made of these steps, in a zeroed struct of this size. */
kt_error kt_device_solver_new(kt_gpu *gpu, const kt_device_steps *steps, size_t size,
                              kt_kkt **result);

/* Runs the planner, and tells whether to follow the plan. */
bool kt_plan_for_device(kt_device_solver *solver, kt_plan *plan, kt_kkt_settings settings,
                        kt_plan_kind kind);

#endif
