/* From the user's model to the problem that the method solves, and back. */
#ifndef KT_PRESOLVE_REDUCTION_H
#define KT_PRESOLVE_REDUCTION_H

#include "model/model.h"
#include "model/problem.h"
#include "presolve/undo.h"
#include "presolve/view.h"

typedef struct kt_reduction {
    const kt_model *model;
    kt_view view; /* less what changed nothing */
    kt_problem problem;
    kt_undo undo;
    bool is_presolved;    /* beyond what kt_presolve_least always removes */
    kt_index *model_node; /* by node */
    double *unit;         /* by node: what an x or a y of 1 is in the model's units */

    /* Presolve stops at rows that contradict each other. Unless they do so only slightly, this is
     * then a point for kt_restore_dual_ray. */
    bool has_conflict;
    double *conflict;

    double *cleaned;  /* work space, by node */
    double *restored; /* work space, by the model's nodes */
} kt_reduction;

typedef struct kt_reduction_settings {
    bool presolve;
    double tolerance;
    kt_view view;
    bool keeps_sides; /* even those of empty rows; needs presolve off */
} kt_reduction_settings;

/* Presolves and scales. No limits may cross. Leaves nothing usable once kt_must_stop holds. Free
 * the reduction even after an error. */
kt_error kt_reduce_model(kt_reduction *reduction, const kt_model *model,
                         kt_reduction_settings settings, kt_context *context);

void kt_reduction_free(kt_reduction *reduction);

/* From the model's x, then y, in which NaN is an entry that is not known, to the method's point. It
 * lies in the reduction's work space, until the first call of those below. */
const double *kt_reduce_start(const kt_reduction *reduction, const double *start);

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
