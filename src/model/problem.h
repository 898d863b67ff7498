/* The LP as the method sees it: a minimisation, scaled, with no fixed column and no free row.
 *
 * Columns and rows are numbered together as "nodes", columns first. They are the nodes of the graph
 * of the KKT matrix, and every vector of the method has one entry for each. */
#ifndef KT_MODEL_PROBLEM_H
#define KT_MODEL_PROBLEM_H

#include "model/sparse.h"

typedef struct kt_problem {
    kt_pool pool;
    kt_index columns;
    kt_index nodes;
    kt_sparse coupling; /* [0 A'; A 0], sorted: one product gives both A'y and Ax */
    double *cost;       /* by column */
    double *lower;      /* by node; a row whose limits are equal is an equality */
    double *upper;
    double objective_scale; /* the user's objective is objective_scale * cost'x + offset */
    double offset;
} kt_problem;

#endif
