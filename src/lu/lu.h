/* The LU factors of a basis, with Forrest and Tomlin's updates: R L^-1 B = U D, where R is a
 * product of row etas, L and U have unit diagonals, and D is diagonal.
 *
 * All are numbered by pivot. An update retires one pivot and appends another, so that L and U stay
 * triangular in that numbering. Entries that point to a retired pivot stay, and have no effect. */
#ifndef KT_LU_LU_H
#define KT_LU_LU_H

#include "base/context.h"
#include "lu/lists.h"
#include "lu/sparse_vector.h"
#include "model/sparse.h"

/* Part of a solve, by pivot, that an update needs again. */
typedef struct kt_partial_solve {
    kt_index count;
    kt_index *index;
    double *value;
} kt_partial_solve;

typedef struct kt_pivot_rule {
    double threshold; /* the least share of the largest entry left in the pivot's column */
    double least;     /* a column with no larger entry left is dependent */
    double max_work;  /* once Markowitz's elimination has done so much, all the rest are too */
    double max_bytes; /* of the factors; beyond them, memory counts as short */
} kt_pivot_rule;

typedef struct kt_lu {
    kt_pool pool;
    kt_index rows;
    kt_index updates;
    kt_index max_updates;
    double drop_tolerance; /* a solve takes what is smaller for 0 */

    kt_index *pivot_of_row;
    kt_index *row_of_pivot;
    kt_index *pivot_of_position;
    kt_index *position_of_pivot;
    double *inverse;      /* of D; 0 for a retired pivot */
    kt_index unit_pivots; /* the first so many have nothing above them in U */
    kt_index first_of_l;  /* none before it has anything below it in L */
    kt_lists l_columns;
    kt_lists l_rows;
    kt_lists u_columns;
    kt_lists u_rows;
    kt_lists r_columns; /* each eta has its retired pivot as an entry, so that R is like L */
    kt_lists r_rows;
    kt_index *retired; /* by update */

    kt_partial_solve spike; /* R L^-1 times the entering column */
    kt_partial_solve row;   /* the leaving position's row of (U D)^-1 */

    /* Work is counted in entries that a solve visits. */
    double factor_work;
    double update_work; /* that the updates have added to all solves */
    kt_count spike_entries;

    /* The vector of a solve, by pivot, with a bit for each nonzero, and a flag for each page of
     * bits. All are 0 between solves. */
    double *work;
    uint64_t *bits;
    bool *page_is_used;

    struct kt_elimination *elimination;
} kt_lu;

/* NULL if memory is short. */
kt_lu *kt_lu_new(kt_index rows);
void kt_lu_free(kt_lu *lu);

/* Factors as many independent columns as it finds among these `count`, of a matrix whose last
 * columns are -I, and fills the basis up with columns of -I. `basic` receives the column at each
 * position. If count is the number of rows, it may be the same array, and each column that is kept
 * keeps its position. Returns how many were kept, or -1 if memory is short or the solve must stop.
 */
kt_index kt_lu_factor(kt_lu *lu, const kt_sparse *matrix, const kt_index *columns, kt_index count,
                      kt_pivot_rule rule, kt_index *basic, const kt_context *context);

/* v = B^-1 v, from rows to positions. The second also keeps the spike, for an update. The third
 * keeps only that, and clears v. */
void kt_ftran(kt_lu *lu, kt_sparse_vector *v);
void kt_ftran_entering(kt_lu *lu, kt_sparse_vector *v);
void kt_keep_spike(kt_lu *lu, kt_sparse_vector *v);

/* v = B^-T v, from positions to rows. */
void kt_btran(kt_lu *lu, kt_sparse_vector *v);

/* Keeps what an update at this position needs. If it finishes, v becomes B^-T e_position; else 0.
 */
void kt_btran_leaving(kt_lu *lu, kt_index position, kt_sparse_vector *v, bool finishes);

/* The pivot of the exchange, worked out from the two partial solves that were kept. */
double kt_update_pivot(kt_lu *lu);

/* Makes that exchange, given its pivot. There must be fewer than max_updates so far. Returns false
 * if memory is short. */
bool kt_lu_update(kt_lu *lu, kt_index position, double pivot);

#endif
