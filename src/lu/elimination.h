/* Gaussian elimination in three stages: singletons, Markowitz's rule, and a dense block. Until the
 * end, L's columns hold rows of the matrix, and U's rows hold places in the list of columns. */
#ifndef KT_LU_ELIMINATION_H
#define KT_LU_ELIMINATION_H

#include "lu/buckets.h"
#include "lu/lu.h"

enum { KT_NO_PIVOT = -1 };

/* A result below this share of what it was made from is a cancellation error. */
#define KT_LU_CANCELLATION 2e-15

/* A long column that has left the active matrix for a while. */
typedef struct kt_postponed {
    kt_index column;
    kt_index length;
    kt_index pivots; /* that it has been updated with */
} kt_postponed;

typedef struct kt_elimination {
    kt_pool pool;
    kt_index capacity; /* of columns */

    kt_lu *lu;
    const kt_context *context;
    const kt_sparse *matrix;
    const kt_index *columns;
    kt_index count;
    kt_pivot_rule rule;

    kt_index pivots;
    kt_index *pivot_of_column;
    kt_index *column_of_pivot;

    /* For the singletons. */
    kt_lists by_row;
    kt_index *row_count;
    kt_index *column_count;
    kt_index *queue;

    /* For the nucleus, which is what they leave. */
    kt_lists active_columns;
    kt_lists active_rows; /* a pattern */
    kt_buckets column_buckets;
    kt_buckets row_buckets;
    double *largest;    /* by column */
    double *multiplier; /* by row, in the pivot's column */
    kt_index *seen;     /* by row */
    kt_index rows_left;
    kt_index columns_left;
    kt_count entries_left;
    kt_postponed *postponed;
    kt_index postponed_count;
    bool may_postpone;
} kt_elimination;

/* Opens the pivot's column of L and its row of U, with this much room. Each of the four returns
 * false if memory is short, or if the solve must stop. */
bool kt_take_pivot(kt_elimination *e, kt_index row, kt_index column, double value, kt_index l_room,
                   kt_index u_room);

bool kt_eliminate_singletons(kt_elimination *e);
bool kt_eliminate_nucleus(kt_elimination *e);
bool kt_eliminate_dense(kt_elimination *e);

static inline bool kt_row_is_active(const kt_elimination *e, kt_index row)
{
    return e->lu->pivot_of_row[row] == KT_NO_PIVOT;
}

static inline bool kt_column_is_active(const kt_elimination *e, kt_index column)
{
    return e->pivot_of_column[column] == KT_NO_PIVOT;
}

/* A loop over the matrix's entries in one of the listed columns. */
#define KT_FOR_COLUMN(p, e, column)                                                                \
    for (kt_count p = (e)->matrix->start[(e)->columns[column]],                                    \
                  p##_end = (e)->matrix->start[(e)->columns[column] + 1];                          \
         p < p##_end; p++)

#endif
