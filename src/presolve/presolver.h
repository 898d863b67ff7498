/* The model while it is being presolved, and its queue of variables to look at. It is a
 * minimisation, and a multiplier is positive on a lower bound. */
#ifndef KT_PRESOLVE_PRESOLVER_H
#define KT_PRESOLVE_PRESOLVER_H

#include "model/model.h"
#include "presolve/dynamic.h"
#include "presolve/poller.h"
#include "presolve/postsolve_stack.h"

/* A difference below this fraction of the magnitude of its terms is rounding error. */
#define KT_PRESOLVE_ROUNDING 1e-14

enum { KT_CONFLICT_ROWS = 2 };

/* Rows that contradict each other or the bounds. Their multipliers are a Farkas ray. */
typedef struct kt_conflict {
    int rows;
    kt_index row[KT_CONFLICT_ROWS];
    double multiplier[KT_CONFLICT_ROWS];
    bool is_within_tolerance; /* so that a point may still be feasible within the tolerance */
} kt_conflict;

typedef struct kt_variable_state {
    kt_index changes; /* since its last visit */
    bool removed;
    bool queued;
    bool has_new_bounds; /* its neighbours are touched when it is next visited */
    bool is_idle;        /* no rule applied to it, and nothing near it has changed since */
} kt_variable_state;

typedef struct kt_presolver {
    kt_pool pool;
    kt_postsolve_stack *stack;
    kt_poller *poller;
    double tolerance;
    bool keeps_bounds; /* for the caller to set: an empty inequality stays */
    kt_index columns;
    kt_index variables;
    kt_index variables_left;
    kt_count changes; /* so far, with or without a postsolve record */
    kt_dynamic matrix;
    /* With presolve off, `matrix` holds only the fixed columns. The others stay in the model's. */
    const kt_sparse *unedited;
    kt_index *unedited_length; /* by row, counted from 0: its entries in those other columns */
    double offset;
    double *cost;
    kt_interval *bounds;     /* by variable */
    double *error_growth;    /* by column: the most that postsolve multiplies its error by, or 0 */
    double *cost_magnitude;  /* by column, the largest term that has gone into the cost */
    double *bound_magnitude; /* by variable, the largest term that has gone into the bounds */
    kt_conflict conflict;
    double work_left; /* the budget for eliminations, which keeps their time linear */
    kt_count budget;  /* of bytes, from kt_presolve_budget */
    bool is_full;     /* the reductions ended at that budget */

    kt_variable_state *state;
    kt_index *queue; /* a ring of the variables to visit */
    kt_index queue_front;
    kt_index queue_length;
    bool has_idle;
    bool has_deferred; /* some variable has changed, but too little to be queued */
} kt_presolver;

/* Postsolve records go to `stack`. Check kt_presolver_halted, and free the presolver either way. */
void kt_presolver_init(kt_presolver *p, const kt_model *model, double tolerance,
                       kt_postsolve_stack *stack, kt_poller *poller);

/* The same for kt_presolve_least alone. The model must outlast the presolver. */
void kt_presolver_init_least(kt_presolver *p, const kt_model *model, double tolerance,
                             kt_postsolve_stack *stack, kt_poller *poller);
void kt_presolver_free(kt_presolver *p);

static inline bool kt_presolver_failed(const kt_presolver *p)
{
    return p->pool.failed || p->matrix.pool.failed || p->stack->pool.failed;
}

/* Once this holds, no reduction may be tried. */
static inline bool kt_presolver_halted(const kt_presolver *p)
{
    return p->conflict.rows > 0 || p->is_full || p->poller->has_stopped || kt_presolver_failed(p);
}

static inline kt_index kt_row_length(const kt_presolver *p, kt_index row)
{
    return kt_length_of(&p->matrix, row) + (p->unedited ? p->unedited_length[row - p->columns] : 0);
}

static inline kt_count kt_bytes_left(const kt_presolver *p)
{
    return p->budget - p->matrix.used * (kt_count)sizeof(kt_entry) - kt_stack_bytes(p->stack);
}

/* Compacts the matrix, or sets is_full if that would save little. */
void kt_reclaim_memory(kt_presolver *p);

/* A loop asks this before it works on a variable. It may move the matrix's entries. */
static inline bool kt_may_visit(kt_presolver *p, kt_index variable)
{
    if (kt_presolver_halted(p)) return false;
    if (kt_bytes_left(p) >= 0) return kt_poll(p->poller, kt_length_of(&p->matrix, variable));
    kt_reclaim_memory(p);
    return !kt_presolver_halted(p);
}

/* For loops over the entries of all columns, or of all rows. */
static inline kt_slice kt_all_columns(const kt_presolver *p)
{
    return kt_slice_of(0, p->columns, p->matrix.count);
}

static inline kt_slice kt_all_rows(const kt_presolver *p)
{
    return kt_slice_of(p->columns, p->variables, p->matrix.count);
}

/* ---- The queue ---- */

void kt_enqueue(kt_presolver *p, kt_index variable);

/* Notes a change to a row or column. A visit scans all its entries, so a long one is queued only
 * after several changes. */
void kt_touch(kt_presolver *p, kt_index variable);

/* Notes that a variable's bounds have changed, which concerns its neighbours too. */
void kt_note_new_bounds(kt_presolver *p, kt_index variable);

/* Queues the variables that have changed at all. */
void kt_enqueue_deferred(kt_presolver *p);

/* The next variable to visit, or -1. */
kt_index kt_dequeue(kt_presolver *p);

#endif
