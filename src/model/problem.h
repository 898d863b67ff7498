/* The LP as an engine sees it: a minimisation, scaled, with no fixed column and no free row.
 *
 * Columns and rows are numbered together as variables, columns first; a row's variable is its
 * activity. They index the KKT matrix. A point holds x at the columns, and y at the rows. */
#ifndef KT_MODEL_PROBLEM_H
#define KT_MODEL_PROBLEM_H

#include "model/sparse.h"

#include <math.h>

/* A side is the index that tells a lower bound from an upper. */
enum { KT_LOWER, KT_UPPER, KT_SIDES };

/* A variable's kind has a bit for each finite bound, and one more if it is a row. An equality has
 * only the last. */
enum { KT_ROW_KINDS = 1 << KT_SIDES, KT_KINDS = 2 * KT_ROW_KINDS };

static inline uint8_t kt_kind_of(bool is_column, double lower, double upper)
{
    const int finite_bounds =
        (isfinite(lower) ? 1 << KT_LOWER : 0) | (isfinite(upper) ? 1 << KT_UPPER : 0);
    return (uint8_t)((is_column ? 0 : KT_ROW_KINDS) | (lower == upper ? 0 : finite_bounds));
}

typedef struct kt_problem {
    kt_pool pool;
    kt_index columns;
    kt_index variables;
    kt_sparse off_diagonal; /* [0 A'; A 0], sorted: one product gives both A'y and Ax */
    double *cost;           /* by column */
    double *lower;          /* by variable; a row with equal bounds is an equality */
    double *upper;
    double objective_scale; /* the user's objective is objective_scale * cost'x + offset */
    double offset;
    struct kt_remote_entries *remote; /* NULL unless it is one rank's block: see ranks/remote.h */

    /* What the solve holds besides an engine: the model, and the way back to it. */
    double other_bytes;
} kt_problem;

/* The variables that a vector has an entry for, or that a kernel visits. */
typedef enum kt_extent { KT_COLUMNS, KT_ROWS, KT_VARIABLES, KT_EXTENTS } kt_extent;

static inline kt_index kt_extent_start(const kt_problem *problem, kt_extent extent)
{
    return extent == KT_ROWS ? problem->columns : 0;
}

static inline kt_index kt_extent_length(const kt_problem *problem, kt_extent extent)
{
    if (extent == KT_VARIABLES) return problem->variables;
    return extent == KT_COLUMNS ? problem->columns : problem->variables - problem->columns;
}

static inline uint8_t kt_kind_at(const kt_problem *problem, kt_index k)
{
    return kt_kind_of(k < problem->columns, problem->lower[k], problem->upper[k]);
}

#endif
