#include "presolve/scaling.h"

#include "presolve/search.h"

#include <math.h>

/* A bound this many times beyond the typical one probably stands in for infinity. */
static const double FAR = 1e6;

/* Some of the problem's variables, or with no array the first so many. */
typedef struct variable_list {
    const kt_index *variable;
    kt_index count;
    kt_poller *poller;
    kt_communicator *ranks; /* unless NULL, the list goes on through their blocks */
} variable_list;

static kt_index variable_at(variable_list list, kt_index place)
{
    return list.variable ? list.variable[place] : place;
}

/* ---- Typical sizes: geometric means, as exponents of two; NaN where there is no value ---- */

typedef struct log_mean {
    double sum;
    double count;
    double latest; /* size, whose logarithm is kept because models repeat their numbers */
    double latest_exponent;
} log_mean;

KT_INLINE void include(log_mean *mean, double value)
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

/* The sizes of a list's bounds with lower > -cutoff or upper < cutoff, and of its costs. With a
 * cutoff of 0 these are the bounds that the origin violates. */
typedef struct sizes {
    log_mean bound;
    log_mean cost;
} sizes;

typedef struct survey {
    const kt_problem *problem;
    variable_list list;
    double cutoff;
    bool has_costs;
} survey;

static sizes survey_run(const survey *s, kt_slice slice, int run)
{
    const kt_problem *problem = s->problem;
    sizes found = {0};
    KT_FOR_RUN (place, slice, run) {
        const kt_index k = variable_at(s->list, place);
        const double lower = problem->lower[k];
        const double upper = problem->upper[k];
        const bool counts_lower = lower > -s->cutoff;
        if (counts_lower) include(&found.bound, lower);
        if (upper < s->cutoff && !(counts_lower && upper == lower)) include(&found.bound, upper);
        if (s->has_costs && k < problem->columns) include(&found.cost, problem->cost[k]);
    }
    return found;
}

static void merge(log_mean *mean, log_mean other)
{
    mean->sum += other.sum;
    mean->count += other.count;
}

static sizes merged(const sizes *parts, int count)
{
    sizes total = {0};
    for (int k = 0; k < count; k++) {
        merge(&total.bound, parts[k].bound);
        merge(&total.cost, parts[k].cost);
    }
    return total;
}

/* There may be millions of small components, so one run starts no parallel region. */
static sizes own_sizes(survey s)
{
    const kt_slice slice = kt_slice_of(0, s.list.count, 0);
    if (slice.runs == 1) return survey_run(&s, slice, 0);
    sizes of_run[KT_MAX_RUNS];
    KT_FOR_RUNS (run, slice, s.list.poller->threads)
        of_run[run] = kt_poll_shared(s.list.poller) ? survey_run(&s, slice, run) : (sizes){0};
    return merged(of_run, slice.runs);
}

static sizes sizes_of(survey s)
{
    const sizes own = own_sizes(s);
    kt_communicator *ranks = s.list.ranks;
    return ranks ? merged(kt_gather_all(ranks, &own, sizeof own), ranks->ranks) : own;
}

static double typical_bound(const kt_problem *problem, variable_list list, double cutoff)
{
    return exponent_of(sizes_of((survey){problem, list, cutoff, false}).bound);
}

/* Of the costs, and of the bounds that are not far. */
static sizes near_sizes(const kt_problem *problem, variable_list list)
{
    const double violated = or_else(typical_bound(problem, list, 0), 0);
    return sizes_of((survey){problem, list, FAR * exp2(violated), true});
}

/* ---- Changes of unit that leave the matrix as it is ---- */

static void change_units(kt_problem *problem, variable_list list, double primal_exponent,
                         double dual_exponent, double *unit)
{
    if (primal_exponent == 0 && dual_exponent == 0) return;
    const double primal = exp2(primal_exponent);
    const double dual = exp2(dual_exponent);
    const kt_slice slice = kt_slice_of(0, list.count, 0);
    KT_FOR_SHARED (place, slice, list.poller->threads) {
        const kt_index k = variable_at(list, place);
        const bool is_column = k < problem->columns;
        problem->lower[k] /= primal;
        problem->upper[k] /= primal;
        if (is_column) problem->cost[k] /= dual;
        unit[k] *= is_column ? primal : dual;
    }
}

/* The connected component of `first`, by breadth-first search. It is marked, and listed in queue.
 */
static variable_list find_component(const kt_problem *problem, kt_index first, bool *seen,
                                    kt_index *queue, kt_poller *poller)
{
    const kt_sparse *a = &problem->off_diagonal;
    kt_index count = 0;
    queue[count++] = first;
    seen[first] = true;
    for (kt_index next = 0; next < count && count < problem->variables; next++) {
        if (!kt_poll(poller, kt_sparse_length(a, queue[next]))) break;
        kt_prefetch_queued(a, queue + next, count - next);
        count = kt_append_unseen(a, queue[next], seen, queue, count);
    }
    return (variable_list){queue, count, poller, NULL};
}

/* Union-find with path halving. A root's link is 0, and another's is its parent + 1. */
static kt_index root_of(kt_index *link, kt_index k)
{
    while (link[k]) {
        if (link[link[k] - 1]) link[k] = link[link[k] - 1];
        k = link[k] - 1;
    }
    return k;
}

/* Joins the rows of each column, which reads the matrix in order, and at most half of it. `link` is
 * zeroed work space, by variable. */
static bool is_connected(const kt_problem *problem, kt_index *link, kt_poller *poller)
{
    const kt_sparse *a = &problem->off_diagonal;
    kt_index components = problem->variables - problem->columns;
    for (kt_index j = 0; j < problem->columns; j++) {
        if (kt_sparse_length(a, j) == 0) return false;
        if (components == 1) continue;
        if (!kt_poll(poller, kt_sparse_length(a, j))) return false;
        kt_index root = root_of(link, a->index[a->start[j]]);
        for (kt_count p = a->start[j] + 1; p < a->start[j + 1]; p++) {
            const kt_index other = root_of(link, a->index[p]);
            if (other == root) continue;
            link[other > root ? other : root] = (other > root ? root : other) + 1;
            root = other > root ? root : other;
            components--;
        }
    }
    return components == 1;
}

/* Equilibration leaves one factor free in each connected component: it divides the bounds and
 * multiplies the costs. It is chosen so that their typical sizes match. */
static void balance(kt_problem *problem, variable_list component, double *unit)
{
    const sizes near = near_sizes(problem, component);
    const double bound = exponent_of(near.bound);
    const double cost = exponent_of(near.cost);
    const double shift = round(or_else((bound - cost) / 2, or_else(bound, or_else(-cost, 0))));
    change_units(problem, component, shift, -shift, unit);
}

/* A large problem that is all one component is taken in its own order, which is faster to read. */
static void balance_components(kt_problem *problem, double *unit, bool *seen, kt_index *queue,
                               kt_poller *poller)
{
    enum { LARGE = 1 << 17 };
    if (problem->variables >= LARGE && is_connected(problem, queue, poller)) {
        balance(problem, (variable_list){NULL, problem->variables, poller, NULL}, unit);
        return;
    }
    for (kt_index k = 0; k < problem->variables && !poller->has_stopped; k++)
        if (!seen[k]) balance(problem, find_component(problem, k, seen, queue, poller), unit);
}

static void scale_bounds_and_costs(kt_problem *problem, double *unit, variable_list all)
{
    const sizes near = near_sizes(problem, all);
    double bound = exponent_of(near.bound);
    if (isnan(bound)) bound = typical_bound(problem, all, INFINITY);
    const double primal = round(or_else(bound, 0));
    const double dual = round(or_else(exponent_of(near.cost), 0));
    change_units(problem, all, primal, dual, unit);
    problem->objective_scale *= exp2(primal + dual);
}

static void apply_matrix_scaling(kt_problem *problem, const double *scale, kt_poller *poller)
{
    const kt_slice all = kt_slice_of(0, problem->variables, 0);
    KT_FOR_POLLED (k, all, poller) {
        const bool is_column = k < problem->columns;
        const double factor = is_column ? 1 / scale[k] : scale[k];
        problem->lower[k] *= factor;
        problem->upper[k] *= factor;
        if (is_column) problem->cost[k] *= scale[k];
    }
}

/* Ranks take their problem for one component, since a search would have to go through them all. */
void kt_scale_problem(kt_problem *problem, double *unit, kt_scaling how)
{
    kt_poller *poller = how.poller;
    const variable_list all = {NULL, problem->variables, poller, kt_ranks_that_scale(how)};
    kt_pool scratch = {0};
    double *spare = KT_NEW(&scratch, double, problem->off_diagonal.inner);
    bool *seen = KT_NEW(&scratch, bool, problem->variables);
    kt_index *queue = KT_NEW(&scratch, kt_index, problem->variables + 1);
    problem->pool.failed |= scratch.failed;
    if (!scratch.failed && kt_equilibrate(problem, unit, spare, how))
        apply_matrix_scaling(problem, unit, poller);
    if (!scratch.failed && kt_poll_shared(poller)) {
        if (all.ranks)
            balance(problem, all, unit);
        else
            balance_components(problem, unit, seen, queue, poller);
        scale_bounds_and_costs(problem, unit, all);
    }
    kt_pool_free(&scratch);
}
