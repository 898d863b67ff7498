/* The time and the memory that a factor should take, by which the planner ranks its plans. */
#ifndef KT_KKT_COST_MODEL_H
#define KT_KKT_COST_MODEL_H

#include "kkt/plan.h"

/* For an iteration with a factor of these entries and flops, in the plan's form. */
double kt_iteration_seconds(const kt_plan *plan, double entries, double flops);

/* No ordering of that form can take less. */
double kt_seconds_without_fill(const kt_plan *plan, const kt_problem *problem);

/* It is exact once the plan's graph is built. */
double kt_graph_entries(const kt_plan *plan, const kt_problem *problem);

kt_factor_estimate kt_estimate_of(const kt_problem *problem, kt_kkt_settings settings,
                                  double seconds, double entries, double flops,
                                  double factor_bytes);

/* For a factor that is one dense block, but for a share of K with no fill. */
kt_factor_estimate kt_estimate_of_clique(const kt_problem *problem, kt_kkt_settings settings,
                                         double clique);

/* The order of the dense block whose factorization takes so long. */
double kt_clique_that_takes(double seconds);

double kt_entries_that_fit(kt_kkt_settings settings);

#endif
