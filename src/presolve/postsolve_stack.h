/* The postsolve stack: a record of each presolve operation, and the means to reverse them.
 *
 * Postsolve needs no basis, but can carry one. Each step maps a feasible point to one with the same
 * objective, and feasible multipliers to ones whose dual objective is no worse. So an interior
 * point keeps its gap. The steps are linear in the costs and bounds, so with those set to 0 they
 * map rays too. */
#ifndef KT_PRESOLVE_POSTSOLVE_STACK_H
#define KT_PRESOLVE_POSTSOLVE_STACK_H

#include "base/pool.h"
#include "presolve/interval.h"

typedef enum kt_record_kind {
    KT_REDUNDANT_ROW,      /* terms: its entries */
    KT_FORCING_ROW,        /* terms: its entries; its multiplier has the sign of `factor` */
    KT_MERGED_ROW,         /* its activity is `factor` times `other`, which took its bounds */
    KT_FIXED_COLUMN,       /* at `factor`; terms: its entries */
    KT_SLACK_COLUMN,       /* terms: for each of its rows, the entry and both bounds */
    KT_MERGED_COLUMN,      /* it is `factor` times `other`; terms: the other's bounds */
    KT_SUBSTITUTED_COLUMN, /* by the row `other`, at pivot `factor`; terms: its other entries */
    KT_FOLDED_CLASS /* it stands for `factor` rows or columns; terms: a 1 for each of the others */
} kt_record_kind;

typedef struct kt_postsolve_record {
    kt_record_kind kind;
    kt_index variable;
    kt_index other;
    bool meets_own_bound; /* a merged row gives `other` one bound, which is its opposite one too */
    bool fixes_column;    /* so, where that is a column */
    double factor;
    double cost;
    /* A column's bounds. For a fixed column only the active ones are finite. For a merged row only
     * those that it gave to `other` are. */
    kt_interval bounds;
    kt_count first_term;
} kt_postsolve_record;

/* A zeroed struct is an empty stack. Check pool.failed before relying on it. */
typedef struct kt_postsolve_stack {
    kt_pool pool;
    kt_postsolve_record *records;
    kt_count record_count;
    kt_count record_capacity;
    kt_index *term_variable;
    double *term_value;
    kt_count term_count;
    kt_count term_capacity;
    unsigned kinds; /* a bit for each kind of record that it holds */
} kt_postsolve_stack;

static inline kt_count kt_stack_bytes(const kt_postsolve_stack *stack)
{
    return stack->record_count * (kt_count)sizeof(kt_postsolve_record) +
           stack->term_count * (kt_count)(sizeof(kt_index) + sizeof(double));
}

/* Whether the postsolved x depends on Ax in the vector, and the postsolved y on c - A'y. */
static inline bool kt_stack_needs_activities(const kt_postsolve_stack *stack)
{
    return stack->kinds & 1U << KT_SLACK_COLUMN;
}

static inline bool kt_stack_needs_reduced_costs(const kt_postsolve_stack *stack)
{
    return stack->kinds & (1U << KT_FORCING_ROW | 1U << KT_MERGED_ROW);
}

static inline bool kt_stack_is_folded(const kt_postsolve_stack *stack)
{
    return stack->kinds & 1U << KT_FOLDED_CLASS;
}

void kt_push_record(kt_postsolve_stack *stack, kt_postsolve_record record);

/* Adds a term to the latest record. */
void kt_push_term(kt_postsolve_stack *stack, kt_index variable, double value);

/* These postsolve, in place, a vector by the model's variables that is 0 wherever one was removed.
 * `scale` is 1 for a point and 0 for a ray. */

/* The vector holds x, then Ax. */
void kt_stack_postsolve_primal(const kt_postsolve_stack *stack, double scale, double *value);

/* The vector holds the reduced costs c - A'y, then y. Each is positive at a lower bound. */
void kt_stack_postsolve_dual(const kt_postsolve_stack *stack, double scale, double *multiplier);

/* Both of those for a vertex, together with a flag for each basic variable. Each row that comes
 * back brings one more, so a basis stays a basis. The stack must not be folded. */
void kt_stack_postsolve_basis(const kt_postsolve_stack *stack, double *value, double *multiplier,
                              bool *is_basic);

/* Maps a starting point (x, then y) of the model to the variables that are left, with 0 elsewhere.
 * It inverts the two functions above, and gives a fair guess for any other point. */
void kt_stack_crush(const kt_postsolve_stack *stack, kt_index columns, double *point);

#endif
