#include "presolve/scaling.h"

#include "presolve/equilibrate.h"
#include "presolve/search.h"

#include <math.h>

/* A bound this many times beyond the typical one probably stands in for infinity. */
static const double FAR = 1e6;

/* Some of the problem's variables. */
typedef struct variable_list {
    const kt_index *variable;
    kt_index count;
    kt_poller *poller;
} variable_list;

/* ---- Typical sizes: geometric means, as exponents of two; NaN where there is no value ---- */

typedef struct log_mean {
    double sum;
    double count;
    double latest; /* size, whose logarithm is kept because models repeat their numbers */
    double latest_exponent;
} log_mean;

static void include(log_mean *mean, double value)
{
    if (value == 0 || isinf(value)) return;
    if (fabs(value) != mean->latest) mean->latest_exponent = log2(fabs(value));
    mean->latest = fabs(value);
    mean->sum += mean->latest_exponent;
    mean->count += 1;
}

static double exponent_of(log_mean mean)
{
    return mean.count > 0 ? mean.sum / mean.count : NAN;
}

static double or_else(double exponent, double fallback)
{
    return isnan(exponent) ? fallback : exponent;
}

/* The typical size of the bounds with lower > -cutoff or upper < cutoff. With a cutoff of 0 these
 * are the bounds that the origin violates. */
static double typical_bound(const kt_problem *problem, variable_list list, double cutoff)
{
    log_mean mean = {0};
    for (kt_index p = 0; p < list.count && kt_poll(list.poller, 0); p++) {
        const double lower = problem->lower[list.variable[p]];
        const double upper = problem->upper[list.variable[p]];
        const bool counts_lower = lower > -cutoff;
        if (counts_lower) include(&mean, lower);
        if (upper < cutoff && !(counts_lower && upper == lower)) include(&mean, upper);
    }
    return exponent_of(mean);
}

static double typical_near_bound(const kt_problem *problem, variable_list list)
{
    const double violated = or_else(typical_bound(problem, list, 0), 0);
    return typical_bound(problem, list, FAR * exp2(violated));
}

static double typical_cost(const kt_problem *problem, variable_list list)
{
    log_mean mean = {0};
    for (kt_index p = 0; p < list.count && kt_poll(list.poller, 0); p++)
        if (list.variable[p] < problem->columns) include(&mean, problem->cost[list.variable[p]]);
    return exponent_of(mean);
}

/* ---- Changes of unit that leave the matrix as it is ---- */

static void change_units(kt_problem *problem, variable_list list, double primal_exponent,
                         double dual_exponent, double *unit)
{
    if (primal_exponent == 0 && dual_exponent == 0) return;
    const double primal = exp2(primal_exponent);
    const double dual = exp2(dual_exponent);
    for (kt_index p = 0; p < list.count && kt_poll(list.poller, 0); p++) {
        const kt_index k = list.variable[p];
        const bool is_column = k < problem->columns;
        problem->lower[k] /= primal;
        problem->upper[k] /= primal;
        if (is_column) problem->cost[k] /= dual;
        unit[k] *= is_column ? primal : dual;
    }
}

static variable_list list_all(const kt_problem *problem, kt_index *queue, kt_poller *poller)
{
    for (kt_index k = 0; k < problem->variables; k++) queue[k] = k;
    return (variable_list){queue, problem->variables, poller};
}

/* The connected component of `first`, by breadth-first search. It is marked, and listed in queue.
 * A large problem that is all one component is listed in its own order, which is faster to read. */
static variable_list find_component(const kt_problem *problem, kt_index first, bool *seen,
                                    kt_index *queue, kt_poller *poller)
{
    enum { LARGE = 1 << 17 };
    const kt_sparse *a = &problem->off_diagonal;
    kt_index count = 0;
    queue[count++] = first;
    seen[first] = true;
    for (kt_index next = 0; next < count && count < problem->variables; next++) {
        if (!kt_poll(poller, kt_sparse_length(a, queue[next]))) break;
        kt_prefetch_queued(a, queue + next, count - next);
        count = kt_append_unseen(a, queue[next], seen, queue, count);
    }
    if (count == problem->variables && count >= LARGE) return list_all(problem, queue, poller);
    return (variable_list){queue, count, poller};
}

/* Equilibration leaves one factor free in each connected component: it divides the bounds and
 * multiplies the costs. It is chosen so that their typical sizes match. */
static void balance_components(kt_problem *problem, double *unit, bool *seen, kt_index *queue,
                               kt_poller *poller)
{
    for (kt_index k = 0; k < problem->variables && !poller->has_stopped; k++) {
        if (seen[k]) continue;
        const variable_list component = find_component(problem, k, seen, queue, poller);
        const double bound = typical_near_bound(problem, component);
        const double cost = typical_cost(problem, component);
        const double shift = round(or_else((bound - cost) / 2, or_else(bound, or_else(-cost, 0))));
        change_units(problem, component, shift, -shift, unit);
    }
}

static void scale_bounds_and_costs(kt_problem *problem, double *unit, variable_list all)
{
    double bound = typical_near_bound(problem, all);
    if (isnan(bound)) bound = typical_bound(problem, all, INFINITY);
    const double primal = round(or_else(bound, 0));
    const double dual = round(or_else(typical_cost(problem, all), 0));
    change_units(problem, all, primal, dual, unit);
    problem->objective_scale *= exp2(primal + dual);
}

static void apply_matrix_scaling(kt_problem *problem, const double *scale)
{
    for (kt_index k = 0; k < problem->variables; k++) {
        const bool is_column = k < problem->columns;
        const double factor = is_column ? 1 / scale[k] : scale[k];
        problem->lower[k] *= factor;
        problem->upper[k] *= factor;
        if (is_column) problem->cost[k] *= scale[k];
    }
}

void kt_scale_problem(kt_problem *problem, double *unit, bool skips_geometric_scaling,
                      kt_poller *poller)
{
    kt_pool scratch = {0};
    double *spare = KT_NEW(&scratch, double, problem->variables);
    bool *seen = KT_NEW(&scratch, bool, problem->variables);
    kt_index *queue = KT_NEW(&scratch, kt_index, problem->variables + 1);
    problem->pool.failed |= scratch.failed;
    if (!scratch.failed) kt_equilibrate(problem, unit, spare, skips_geometric_scaling, poller);
    if (!scratch.failed && !poller->has_stopped) {
        apply_matrix_scaling(problem, unit);
        balance_components(problem, unit, seen, queue, poller);
        scale_bounds_and_costs(problem, unit, list_all(problem, queue, poller));
    }
    kt_pool_free(&scratch);
}
