/* The LP as the simplex sees it: minimise cost'x, subject to [A -I] x = 0 and bounds on x. So the
 * variables are the columns and then the rows' activities, and a row's reduced cost is its dual. */
#ifndef KT_SIMPLEX_STANDARD_FORM_H
#define KT_SIMPLEX_STANDARD_FORM_H

#include "model/model.h"
#include "model/problem.h"

typedef struct kt_standard_form {
    kt_index rows;
    kt_index columns;
    kt_index variables;
    kt_sparse matrix; /* [A -I] by column */
    kt_sparse by_row; /* A alone */
    double *cost;     /* these are by variable */
    double *lower;
    double *upper;
    double *unit;           /* a power of two: what a value of 1 is in the model's units */
    double objective_scale; /* the user's objective is objective_scale * cost'x + offset */
    double offset;
} kt_standard_form;

/* Both take their arrays from the pool: check pool->failed. The first scales the model, except
 * that the rows and columns of a block that it extends keep their units. That may be NULL. */
kt_standard_form kt_form_of_model(kt_pool *pool, const kt_model *model,
                                  const kt_standard_form *block);
kt_standard_form kt_form_of_problem(kt_pool *pool, const kt_problem *problem);

/* Whether the form's matrix is the model's, or its top left block. */
bool kt_is_block_of(const kt_standard_form *form, const kt_model *model);

/* For a model with the form's matrix. */
void kt_load_costs_and_bounds(kt_standard_form *form, const kt_model *model);

#endif
