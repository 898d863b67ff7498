/* Chooses the form and the ordering that are predicted to be cheapest. */
#ifndef KT_KKT_PLAN_H
#define KT_KKT_PLAN_H

#include "kkt/form.h"
#include "ldl/tree.h"

typedef struct kt_plan {
    kt_pool pool;
    kt_kkt_summary summary;
    kt_partition partition;
    kt_sparse graph; /* of the complement */
    kt_tree tree;
    double seconds; /* predicted, for one iteration */
} kt_plan;

/* The choice rests on counts, never on the clock or the threads, so that it repeats. It stops
 * looking for a better plan once the context says to stop. Free the plan even after an error. */
kt_error kt_plan_new(kt_plan *plan, const kt_problem *problem, kt_kkt_settings settings,
                     kt_context *context);

void kt_plan_free(kt_plan *plan);

#endif
