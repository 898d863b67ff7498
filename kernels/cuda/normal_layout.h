/* Lays out on the host what is left of K once a plan's variables are eliminated:
 *
 *     [ N    B ]      the pivots: the rows, or the columns
 *     [ B'  -D ]      the border: those of the other kind that are not eliminated
 *
 * Let sign be that of K's diagonal at the pivots. Row i of G holds pivot i's entries in the
 * eliminated variables, and sign at its own variable. With w = |K's diagonal| at the pivots, and
 * its inverse at the eliminated variables, the normal matrix is N = G diag(w) G'. B holds A's own
 * entries, and D is |K's diagonal|. The augmented system is the case with all rows in the border.
 */
#ifndef KT_KERNELS_CUDA_NORMAL_LAYOUT_H
#define KT_KERNELS_CUDA_NORMAL_LAYOUT_H

#include "kkt/plan.h"

typedef struct kt_normal_layout {
    const kt_problem *problem;
    const kt_context *context;
    double sign;
    kt_index pivots;
    kt_index size;      /* the pivots, then the border */
    kt_index *variable; /* by position */
    kt_index *position; /* by variable, or KT_ELIMINATED */
} kt_normal_layout;

/* All of these take their arrays from the pool: check pool->failed. Matrices are by row, sorted. */

/* The pivots are in the order of the plan's tree if is_permuted, and else in the problem's. */
kt_normal_layout kt_normal_layout_new(kt_pool *pool, const kt_problem *problem, const kt_plan *plan,
                                      bool is_permuted, const kt_context *context);

/* G */
kt_sparse kt_gather_matrix(kt_pool *pool, const kt_normal_layout *layout);

/* These two need the pivots in the problem's order. */

/* [B' I] */
kt_sparse kt_border_rows(kt_pool *pool, const kt_normal_layout *layout);

/* The squares of the entries of [0 B; B' 0] whose column is earlier than their row. `turn` is by
 * position, and counts the order of the factorization. */
kt_sparse kt_earlier_squares(kt_pool *pool, const kt_normal_layout *layout, const kt_index *turn);

#endif
