/* From the user's model to the problem that the method solves, and back. */
#ifndef KT_PRESOLVE_REDUCTION_H
#define KT_PRESOLVE_REDUCTION_H

#include "model/model.h"
#include "model/problem.h"

typedef struct kt_reduction {
    const kt_model *model;
    kt_problem problem;
    kt_index *origin; /* by node: its column or row in the model */
    double *unit;     /* by node: what an x or a y of 1 is in the model's units */
} kt_reduction;

/* Takes out fixed columns and free rows, and scales the rest. No limits may cross. Free the
 * reduction even after an error. */
kt_error kt_reduce_model(kt_reduction *reduction, const kt_model *model, kt_context *context);

void kt_reduction_free(kt_reduction *reduction);

/* Each takes the method's point, by node, to the model's columns or rows. */

/* The result lies within the columns' bounds. */
void kt_restore_primal(const kt_reduction *reduction, const double *point, double tau, double *x);
void kt_restore_dual(const kt_reduction *reduction, const double *point, double tau, double *y);

/* Entries below the share `noise` of the largest become 0. */
void kt_restore_primal_ray(const kt_reduction *reduction, const double *point, double noise,
                           double *ray);
void kt_restore_dual_ray(const kt_reduction *reduction, const double *point, double noise,
                         double *ray);

#endif
