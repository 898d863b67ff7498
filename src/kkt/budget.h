/* Checks a plan against the memory that the settings allow, before anything large is allocated. */
#ifndef KT_KKT_BUDGET_H
#define KT_KKT_BUDGET_H

#include "kkt/kkt.h"

/* The bytes that the settings allow, which may be infinite. */
double kt_allowed_bytes(kt_kkt_settings settings);

/* The bytes of a whole solve with such a factor. */
double kt_solve_bytes(const kt_problem *problem, double factor_bytes);

/* Gives KT_ERROR_MEMORY, with both numbers, if a solve with such a factor would not fit. */
kt_error kt_check_budget(const kt_problem *problem, double factor_bytes, kt_kkt_settings settings,
                         kt_context *context);

/* The error for a factor that is known to take more than this, which does not fit. */
kt_error kt_refuse_factor(const kt_problem *problem, double factor_bytes, kt_kkt_settings settings,
                          kt_context *context);

/* A graph with more entries than this cannot be ordered, or has no factor that fits. */
double kt_max_graph_entries(const kt_problem *problem, kt_kkt_settings settings);

/* The error for a graph that exceeds kt_max_graph_entries. */
kt_error kt_refuse_graph(const kt_problem *problem, kt_kkt_settings settings, kt_context *context);

#endif
