/* The LP as the method sees it: a minimisation, scaled, with no fixed column and no free row.
 *
 * Columns and rows are numbered together as "nodes", columns first. They are the nodes of the graph
 * of the KKT matrix, and every vector of the method has one entry for each. */
#ifndef KT_MODEL_PROBLEM_H
#define KT_MODEL_PROBLEM_H

#include "model/sparse.h"

#include <math.h>

/* Each finite limit of a column or an inequality is a "side". */
enum { KT_LOWER, KT_UPPER, KT_SIDES };

/* A node's kind has a bit for each side, and one more if it is a row. An equality has no side. */
enum { KT_ROW_KINDS = 1 << KT_SIDES, KT_KINDS = 2 * KT_ROW_KINDS };

static inline uint8_t kt_kind_of(bool is_column, double lower, double upper)
{
    const int sides = (isfinite(lower) ? 1 << KT_LOWER : 0) | (isfinite(upper) ? 1 << KT_UPPER : 0);
    return (uint8_t)((is_column ? 0 : KT_ROW_KINDS) | (lower == upper ? 0 : sides));
}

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

static inline uint8_t kt_kind_at(const kt_problem *problem, kt_index k)
{
    return kt_kind_of(k < problem->columns, problem->lower[k], problem->upper[k]);
}

#endif
