/* Chooses the form and the ordering that are predicted to be cheapest. */
#ifndef KT_KKT_PLAN_H
#define KT_KKT_PLAN_H

#include "kkt/form.h"
#include "ldl/tree.h"

typedef struct kt_plan {
    kt_pool pool;
    kt_kkt_summary summary;
    kt_split split;
    kt_sparse graph; /* of the Schur complement; it may share the problem's arrays */
    kt_tree tree;
    kt_pool tree_pool;
    double seconds; /* predicted, for one iteration */
} kt_plan;

typedef enum kt_plan_kind {
    KT_PLAN_FOR_LDL,
    KT_PLAN_FOR_CHOLESKY, /* never the augmented system */
    KT_PLAN_FORM_ONLY     /* for an LDL' solver that orders by itself: no graph, and no tree */
} kt_plan_kind;

/* The choice rests on counts, never on the clock or the threads, so that it repeats. It stops
 * looking for a better plan once the context says to stop. Free the plan even after an error.
 * A plan that would not fit the settings' memory is refused. */
typedef kt_error kt_planner(kt_plan *plan, const kt_problem *problem, kt_kkt_settings settings,
                            kt_plan_kind kind, kt_context *context);
kt_planner kt_plan_new;

typedef struct kt_factor_estimate {
    double seconds; /* of one interior-point iteration, on the scale of kt_plan's */
    double entries;
    double flops;
    double bytes; /* of the whole solve */
    bool fits;
    bool is_complete; /* the plan is usable, and the numbers are its own */

    /* The graph that is still to be ordered. Only kt_estimate_without_ordering gives it. */
    double vertices;
    double graph_entries;
} kt_factor_estimate;

/* If a greedy ordering comes within a few times max_seconds for an iteration, and the factor fits,
 * makes a plan for LDL' as kt_plan_new would.
 * Otherwise it gives up early, with KT_OK, an empty plan and a guess at the cost. Then `fits` is a
 * guess too, unless max_seconds is infinite. The estimate means nothing once the context says to
 * stop. Free the plan even after an error. */
kt_error kt_plan_within(kt_plan *plan, const kt_problem *problem, kt_kkt_settings settings,
                        double max_seconds, kt_factor_estimate *estimate, kt_context *context);

/* In linear time: the cost of the best form with no fill, or of the clique that the screen finds.
 * If it must be sure, it says that a factor does not fit only on evidence that would refuse it. */
kt_error kt_estimate_without_ordering(const kt_problem *problem, kt_kkt_settings settings,
                                      bool must_be_sure, kt_factor_estimate *estimate,
                                      kt_context *context);

/* In no time: the cost if the smaller normal equations are dense, which no fill exceeds. */
kt_factor_estimate kt_estimate_of_dense(const kt_problem *problem);

static inline void kt_plan_free(kt_plan *plan)
{
    kt_pool_free(&plan->pool);
    kt_pool_free(&plan->tree_pool);
}

#endif
