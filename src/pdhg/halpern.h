/* The restarted, reflected Halpern iteration on one problem. Equation numbers are those of
 * docs/internals/pdhg.md. */
#ifndef KT_PDHG_HALPERN_H
#define KT_PDHG_HALPERN_H

#include "base/context.h"
#include "pdhg/kernels.h"

/* Of the output z+ = (x+, y+), in the scaled problem and the preconditioner's norms. The arrays are
 * by KT_COLUMNS for x, and by KT_ROWS for y. */
typedef struct kt_pdhg_measures {
    double fixed_point_error;            /* (6) */
    double move[KT_VARIABLES];           /* |z+ - z| */
    double from_anchor[KT_VARIABLES];    /* |z+ - anchor| */
    double worst_residual[KT_VARIABLES]; /* the largest relative one: primal, then dual */
    double cost_norm;
    double bound_norm;
    double primal_residual; /* (8), relative to those norms */
    double dual_residual;
    double primal_objective;
    double dual_objective;
} kt_pdhg_measures;

typedef struct kt_halpern {
    const kt_problem *problem;
    kt_executor *executor;
    kt_pdhg_vectors vectors; /* by variable */
    double *cost_room;       /* these three hold the problem's arrays on a device */
    double *lower_room;
    double *upper_room;

    double step_size;     /* eta */
    double primal_weight; /* omega */
    double since_restart; /* iterations */
    kt_pdhg_measures measures;
} kt_halpern;

kt_error kt_halpern_init(kt_halpern *halpern, const kt_problem *problem, kt_executor *executor);

/* Points the vectors at the problem's costs and bounds, as they now are. */
kt_error kt_load_data(kt_halpern *halpern);

/* The vectors, from the start of an extent on. */
kt_pdhg_vectors kt_vectors_of(const kt_halpern *halpern, kt_extent extent);

/* Makes the output of the point, which may break its bounds, and restarts there. */
kt_error kt_start_halpern(kt_halpern *halpern);

/* Moves the point and the anchor to the output. */
kt_error kt_move_anchor(kt_halpern *halpern);

/* Takes *count iterations, or fewer once kt_must_stop holds. */
kt_error kt_take_iterations(kt_halpern *halpern, int *count);

/* What an iteration reads and writes, if each vector is moved once for each sweep that uses it. */
double kt_iteration_bytes(const kt_halpern *halpern);

/* Sets the output to one PDHG step from the point, which stays, and measures it. */
kt_error kt_measure_step(kt_halpern *halpern);

/* Measures only the residuals and objectives, of the output as it is. */
kt_error kt_measure_output(kt_halpern *halpern);

#endif
