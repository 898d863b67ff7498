#include "kkt/cost_model.h"

#include "kkt/budget.h"

#include <math.h>

/* Rough times, fitted on the public test sets. Only their ratios matter. For one iteration: */
static const double SECONDS_PER_FLOP = 3e-11;
static const double SECONDS_PER_ENTRY = 8e-9; /* of L: scattered updates, and all the solves */
static const double SECONDS_PER_PIVOT = 8e-8;
static const double SECONDS_PER_PRODUCT = 1e-9; /* in forming the Schur complement */
static const double SOLVE_FRACTION = 0.25;      /* of entries' and pivots' times */
static const double AUGMENTED_PENALTY = 1.2;    /* it needs more iterative refinement */

double kt_iteration_seconds(const kt_plan *plan, double entries, double flops)
{
    const kt_split *split = &plan->split;
    const double sweeps = SECONDS_PER_PIVOT * split->kept + SECONDS_PER_ENTRY * entries;
    const double seconds =
        SECONDS_PER_PRODUCT * split->assembly +
        (1 + SOLVE_FRACTION * split->dense_border) * sweeps +
        SECONDS_PER_FLOP * (flops + kt_border_flops(split->dense_border, split->kept));
    return plan->summary.form == KT_FORM_AUGMENTED ? AUGMENTED_PENALTY * seconds : seconds;
}

/* Before the graph is built, about half the products make a new pair. */
double kt_graph_entries(const kt_plan *plan, const kt_problem *problem)
{
    if (plan->graph.start) return (double)kt_sparse_entries(&plan->graph);
    if (plan->summary.form == KT_FORM_AUGMENTED)
        return (double)kt_sparse_entries(&problem->off_diagonal);
    return fmin(plan->split.assembly, (double)plan->split.kept * plan->split.kept);
}

double kt_seconds_without_fill(const kt_plan *plan, const kt_problem *problem)
{
    return kt_iteration_seconds(plan, kt_graph_entries(plan, problem) / 2, 0);
}

kt_factor_estimate kt_estimate_of(const kt_problem *problem, kt_kkt_settings settings,
                                  double seconds, double entries, double flops, double factor_bytes)
{
    const double bytes = kt_solve_bytes(problem, factor_bytes / (1 + settings.other_ranks));
    return (kt_factor_estimate){seconds, entries, flops, bytes,
                                .fits = bytes <= kt_allowed_bytes(settings)};
}

kt_factor_estimate kt_estimate_of_clique(const kt_problem *problem, kt_kkt_settings settings,
                                         double clique)
{
    const double entries =
        (clique * clique + (double)kt_sparse_entries(&problem->off_diagonal)) / 2;
    const double flops = clique * clique * clique / 3;
    const double seconds = SECONDS_PER_ENTRY * entries + SECONDS_PER_FLOP * flops;
    return kt_estimate_of(problem, settings, seconds, entries, flops, sizeof(double) * entries);
}

double kt_clique_that_takes(double seconds)
{
    return cbrt(3 * seconds / SECONDS_PER_FLOP);
}

double kt_entries_that_fit(kt_kkt_settings settings)
{
    return kt_allowed_bytes(settings) * (1 + settings.other_ranks) / sizeof(double);
}

kt_factor_estimate kt_estimate_of_dense(const kt_problem *problem)
{
    const double shorter_side = fmin(problem->columns, problem->variables - problem->columns);
    kt_factor_estimate dense = kt_estimate_of_clique(problem, (kt_kkt_settings){0}, shorter_side);
    dense.seconds +=
        SECONDS_PER_PIVOT * problem->variables +
        SECONDS_PER_FLOP * shorter_side * (double)kt_sparse_entries(&problem->off_diagonal) / 2;
    return dense;
}
