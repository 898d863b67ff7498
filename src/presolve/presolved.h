/* From the user's model to the problem that an engine solves, and back. */
#ifndef KT_PRESOLVE_PRESOLVED_H
#define KT_PRESOLVE_PRESOLVED_H

#include "model/model.h"
#include "model/problem.h"
#include "presolve/modify.h"
#include "presolve/postsolve_stack.h"

typedef struct kt_presolved {
    const kt_model *model;
    unsigned changes;
    int threads; /* for postsolve */
    bool has_dropped_tiny;
    kt_problem problem;
    kt_postsolve_stack stack;
    bool is_presolved;     /* beyond what kt_presolve_least always removes */
    kt_index *model_index; /* by variable */
    double *unit;          /* by variable: what an x or a y of 1 is in the model's units */

    /* Presolve stops at rows that contradict each other. Unless they do so only slightly, this is
     * then a point for kt_postsolve_dual_ray. */
    bool has_conflict;
    double *conflict;

    /* Unless NULL, the problem's entries have been handed out to ranks, and this gives A'in for
     * KT_COLUMNS and A in for KT_ROWS, until its next call. */
    const double *(*multiply)(void *ranks, kt_extent half, const double *in);
    void *ranks;

    double *crushed;    /* by variable: the result of kt_crush_start */
    double *postsolved; /* work space, by the model's variables */
} kt_presolved;

typedef struct kt_presolve_settings {
    unsigned changes; /* those of modify.h */
    double tolerance;
    bool may_fold; /* symmetric rows and columns, after which no basis can be postsolved */
} kt_presolve_settings;

/* Presolves and scales. No bounds may cross. Leaves nothing usable once kt_must_stop holds. Free
 * the presolved problem even after an error. */
kt_error kt_presolve_model(kt_presolved *presolved, const kt_model *model,
                           kt_presolve_settings settings, kt_context *context);

void kt_presolved_free(kt_presolved *presolved);

/* From the model's x, then y, in which NaN is an entry that is not known, to an engine's point. It
 * lasts until the next call. */
const double *kt_crush_start(const kt_presolved *presolved, const double *start);

/* Each takes an engine's point, by variable, to the model's columns or rows. The result's
 * array is work space too, so it must not overlap the point. */

/* The result lies within the columns' bounds. */
void kt_postsolve_primal(const kt_presolved *presolved, const double *point, double tau, double *x);
void kt_postsolve_dual(const kt_presolved *presolved, const double *point, double tau, double *y);

/* Entries below the share `noise` of the largest become 0. */
void kt_postsolve_primal_ray(const kt_presolved *presolved, const double *point, double noise,
                             double *ray);
void kt_postsolve_dual_ray(const kt_presolved *presolved, const double *point, double noise,
                           double *ray);

/* From a basis of the problem, with its x and its reduced costs by variable, to a kt_basis_status
 * for each of the model's. Returns false if memory is short. */
bool kt_postsolve_basis(const kt_presolved *presolved, const uint8_t *status, const double *x,
                        const double *z, uint8_t *basis);

#endif
