/* The log of presolve's edits, and the way back through it.
 *
 * Postsolve needs no basis. Each step takes any feasible point to one with the same objective, and
 * any feasible multipliers to ones with a bound no worse. So an interior point keeps its gap. The
 * steps are linear in the costs and limits, so with those set to 0 they carry rays too. */
#ifndef KT_PRESOLVE_UNDO_H
#define KT_PRESOLVE_UNDO_H

#include "base/pool.h"
#include "presolve/interval.h"

typedef enum kt_edit_kind {
    KT_DROPPED_ROW,     /* terms: its entries */
    KT_FORCED_ROW,      /* the same, and its multiplier has the sign of `factor` */
    KT_FOLDED_ROW,      /* its limits went to `other`, of which it is `factor` times the value */
    KT_FIXED_COLUMN,    /* at `factor`; terms: its entries */
    KT_ABSORBED_COLUMN, /* into its rows' limits; terms: for each row its entry, lower and upper */
    KT_MERGED_COLUMN,   /* into `other`, of which it is `factor` times; terms: the other's limits */
    KT_ELIMINATED_COLUMN /* by the row `other`, whose entry is `factor`; terms: its other entries */
} kt_edit_kind;

typedef struct kt_edit {
    kt_edit_kind kind;
    kt_index node;
    kt_index other;
    double factor;
    double cost;
    /* A column's bounds. For a fixed column, or the other of a folded row, only the limits that a
     * multiplier may rest on are finite. */
    kt_interval limits;
    kt_count first_term;
} kt_edit;

/* All zeros is an empty log. Check pool.failed before relying on it. */
typedef struct kt_undo {
    kt_pool pool;
    kt_edit *edits;
    kt_count edit_count;
    kt_count edit_capacity;
    kt_index *term_node;
    double *term_value;
    kt_count term_count;
    kt_count term_capacity;
} kt_undo;

void kt_record_edit(kt_undo *undo, kt_edit edit);

/* Adds to the latest edit. */
void kt_record_term(kt_undo *undo, kt_index node, double value);

/* Each takes a vector by node, which is 0 wherever the node was removed, back to the model. `scale`
 * is 1 for a point and 0 for a ray. */

/* x, then Ax. */
void kt_undo_primal(const kt_undo *undo, double scale, double *value);

/* The reduced costs c - A'y, then y. Each is positive on a lower limit. */
void kt_undo_dual(const kt_undo *undo, double scale, double *multiplier);

/* The other way, for a start: from x, then y, of the model to those of the nodes that are left, and
 * 0 elsewhere. It inverts the two above, and is a fair guess for any other point. */
void kt_redo(const kt_undo *undo, kt_index columns, double *point);

#endif
