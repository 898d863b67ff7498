/* The rules by which presolve reduces a model, and the file that holds each. */
#ifndef KT_PRESOLVE_RULES_H
#define KT_PRESOLVE_RULES_H

#include "presolve/operations.h"

/* These look at one row or column, and are run whenever it has changed. Each does nothing
 * unless its kt_may_reduce function, which changes nothing, holds. */

/* rows.c: free, empty, singleton, forcing and redundant rows. */
bool kt_may_reduce_row(const kt_presolver *p, kt_index row);
void kt_reduce_row(kt_presolver *p, kt_index row);

/* columns.c: fixed, empty and slack columns, and dual fixing of those with no lock. */
bool kt_may_reduce_column(const kt_presolver *p, kt_index column);
void kt_reduce_column(kt_presolver *p, kt_index column);

/* substitution.c: a doubleton equation. */
void kt_substitute_doubleton(kt_presolver *p, kt_index row);

/* These sweep the whole model. */

/* substitution.c: free and implied free columns. */
void kt_substitute_implied_free(kt_presolver *p);

/* dominance.c: dominated columns, and inequalities whose multipliers cannot be 0. */
void kt_reduce_by_dominance(kt_presolver *p);

/* duplicates.c: rows, and columns, that are multiples of each other. */
void kt_reduce_duplicates(kt_presolver *p);

/* folding.c: classes of symmetric rows and columns, if there are at most this many for each
 * variable. No basis can be postsolved after it. */
void kt_fold_symmetry(kt_presolver *p, double most_kept);

/* dependence.c: linearly dependent equations. */
void kt_drop_dependent_equalities(kt_presolver *p);

/* A column's down-locks (direction -1) or up-locks (1): the rows that can stop it from moving that
 * way. The count is 0, 1, or 2 for any more. */
typedef struct kt_locks {
    kt_index count;
    const kt_entry *only; /* the locking row's entry, if count is 1 */
} kt_locks;

kt_locks kt_locks_of(const kt_presolver *p, kt_index column, double direction);

#endif
