/* The model while it is being presolved, and the few edits that every reduction is made of. It is
 * a minimisation, and a multiplier is positive on a lower limit. */
#ifndef KT_PRESOLVE_PRESOLVER_H
#define KT_PRESOLVE_PRESOLVER_H

#include "model/model.h"
#include "presolve/dynamic.h"
#include "presolve/undo.h"

/* A difference below this share of its terms is rounding error. */
#define KT_PRESOLVE_ROUNDING 1e-14

enum { KT_CONFLICT_ROWS = 2 };

/* Rows that contradict each other or the bounds. Their multipliers are a Farkas ray. */
typedef struct kt_conflict {
    int rows;
    kt_index row[KT_CONFLICT_ROWS];
    double multiplier[KT_CONFLICT_ROWS];
    bool is_slight; /* so that a point may still be feasible within the tolerance */
} kt_conflict;

typedef struct kt_node_state {
    kt_index changes; /* since its last visit */
    bool removed;
    bool queued;
    bool has_new_limits; /* which its neighbours have not heard of */
} kt_node_state;

typedef struct kt_presolver {
    kt_pool pool;
    kt_undo *undo;
    double tolerance;
    kt_index columns;
    kt_index nodes;
    kt_index nodes_left;
    kt_count edits; /* so far, logged or not */
    kt_dynamic matrix;
    double offset;
    double *cost;
    kt_interval *limits; /* by node */
    double *cost_terms;  /* by column, the size of the terms that have gone into the cost */
    double *limit_terms; /* by node, likewise for the limits */
    kt_conflict conflict;
    double work_left; /* for eliminations, which keeps their time linear */

    kt_node_state *state;
    kt_index *queue; /* a ring of the nodes to visit */
    kt_index queue_front;
    kt_index queue_length;
} kt_presolver;

/* Edits are logged in `undo`. Check kt_presolver_failed, and free it either way. */
void kt_presolver_init(kt_presolver *p, const kt_model *model, double tolerance, kt_undo *undo);
void kt_presolver_free(kt_presolver *p);

static inline bool kt_presolver_failed(const kt_presolver *p)
{
    return p->pool.failed || p->matrix.pool.failed || p->undo->pool.failed;
}

/* No reduction may be tried after this. */
static inline bool kt_presolver_halted(const kt_presolver *p)
{
    return p->conflict.rows > 0 || kt_presolver_failed(p);
}

static inline bool kt_is_point(kt_interval limits)
{
    return limits.lower == limits.upper;
}

static inline bool kt_is_free(kt_interval limits)
{
    return isinf(limits.lower) && isinf(limits.upper);
}

/* ---- The queue ---- */

void kt_enqueue(kt_presolver *p, kt_index node);

/* Notes a change. A visit scans the node's line, so a long one waits for several. */
void kt_touch(kt_presolver *p, kt_index node);

/* The next node to visit, or -1. */
kt_index kt_dequeue(kt_presolver *p);

/* ---- Edits ---- */

/* Not logged: the caller answers for the optimum and its multipliers. */
void kt_set_limits(kt_presolver *p, kt_index node, kt_interval limits);

void kt_drop_row(kt_presolver *p, kt_index row);

/* Drops a row that can reach its lower limit (sign 1) or its upper (-1) only with every column at a
 * bound, and pins them there. */
void kt_force_row(kt_presolver *p, kt_index row, double sign);

/* Drops a row whose value is factor times another node's, which takes over its limits. */
void kt_fold_row(kt_presolver *p, kt_index row, kt_index other, double factor);

/* At one of its bounds. */
void kt_fix_column(kt_presolver *p, kt_index column, double value);

/* Drops a column with no cost, and widens its rows' limits by what it could add. It must have one
 * row, or rows that all agree on the way that it should move. */
void kt_absorb_column(kt_presolver *p, kt_index column);

/* Drops a column that is factor times another, cost included, which takes over its range. */
void kt_merge_column(kt_presolver *p, kt_index column, kt_index other, double factor);

/* Uses an equality to take a column out of the other rows and the cost, and then absorbs it. */
void kt_substitute(kt_presolver *p, kt_index row, kt_index column);

/* Whether limits that miss each other by this much, beside terms of this size, are in conflict. If
 * so it is recorded, and presolve halts. */
bool kt_conflicts(kt_presolver *p, double miss, double terms, kt_conflict conflict);

#endif
