#include "presolve/equilibrate.h"

#include "base/parallel.h"
#include "model/sizes.h"

#include <math.h>

/* Geometric passes undo the units that rows and columns were written in. Ruiz's passes then bring
 * the largest entry of each near 1. */
enum { GEOMETRIC_PASSES = 2, RUIZ_PASSES = 4 };

/* Geometric scaling uses max(smallest, MIN_RATIO * largest) as a row's or column's smallest. */
static const double MIN_RATIO = 1e-8;

static double nearest_power_of_two(double value)
{
    int exponent = 0;
    const double fraction = frexp(value, &exponent);
    return ldexp(1, fraction < M_SQRT1_2 ? exponent - 1 : exponent);
}

typedef struct extent {
    double smallest; /* of the entries above KT_TINY */
    double largest;
} extent;

/* The size of entry p, scaled by all factors but that of its own row or column. */
KT_INLINE double size_at(const kt_sparse *a, kt_count p, kt_count entries, const double *scale)
{
    if (p + KT_FAR_AHEAD < entries) __builtin_prefetch(&scale[a->index[p + KT_FAR_AHEAD]]);
    return fabs(a->value[p]) * scale[a->index[p]];
}

/* The bits of sizes have the same order as they, and compile to comparisons with no branch. */
typedef union size_bits {
    double size;
    uint64_t bits;
} size_bits;

KT_INLINE extent extent_of(const kt_sparse *a, kt_index k, const double *scale)
{
    size_bits smallest = {INFINITY};
    size_bits largest = {0};
    const kt_count entries = kt_sparse_entries(a);
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++) {
        const uint64_t bits = (size_bits){size_at(a, p, entries, scale)}.bits;
        const uint64_t unless_tiny = bits | -(uint64_t)(fabs(a->value[p]) <= KT_TINY);
        smallest.bits = unless_tiny < smallest.bits ? unless_tiny : smallest.bits;
        largest.bits = bits > largest.bits ? bits : largest.bits;
    }
    return (extent){smallest.size, largest.size};
}

/* ---- The passes: each is a step for one variable, which no other step of the pass reads ---- */

typedef struct pass {
    const kt_sparse *a;
    double *scale;
    double *next;
    kt_poller *poller;
} pass;

/* scale = 1 / sqrt(smallest * largest), for either the rows or the columns. */
static void geometric_steps(const pass *s, kt_index begin, kt_index end)
{
    for (kt_index k = begin; k < end; k++) {
        const extent e = extent_of(s->a, k, s->scale);
        const double least = MIN_RATIO * e.largest;
        const double raised = e.smallest > least ? e.smallest : least;
        const double smallest = raised < e.largest ? raised : e.largest;
        if (smallest > 0 && e.largest > 0) s->scale[k] = 1 / (sqrt(smallest) * sqrt(e.largest));
    }
}

static void ruiz_steps(const pass *s, kt_index begin, kt_index end)
{
    for (kt_index k = begin; k < end; k++) {
        const double largest = extent_of(s->a, k, s->scale).largest;
        s->next[k] = largest > 0 ? sqrt(s->scale[k]) / sqrt(largest) : s->scale[k];
    }
}

static void scaling_steps(const pass *s, kt_index begin, kt_index end)
{
    const kt_sparse *a = s->a;
    for (kt_index k = begin; k < end; k++) {
        const double own = s->scale[k];
        for (kt_count p = a->start[k]; p < a->start[k + 1]; p++)
            a->value[p] = a->value[p] * own * s->scale[a->index[p]];
    }
}

static void run_pass(const pass *s, void (*steps)(const pass *, kt_index, kt_index), kt_index begin,
                     kt_index end)
{
    const kt_slice slice = kt_sparse_slice(s->a, begin, end);
    KT_FOR_RUNS (run, slice, s->poller->threads)
        if (kt_poll_shared(s->poller))
            steps(s, kt_run_start(slice, run), kt_run_start(slice, run + 1));
}

/* Columns and rows are shared out apart, since one kind may be far longer than the other. */
static void run_on_both(const pass *s, void (*steps)(const pass *, kt_index, kt_index),
                        kt_index columns)
{
    run_pass(s, steps, 0, columns);
    run_pass(s, steps, columns, s->a->outer);
}

/* No pass would change such a matrix. */
static bool has_only_unit_entries(const kt_problem *problem, kt_poller *poller)
{
    const kt_sparse *a = &problem->off_diagonal;
    const kt_slice columns = kt_sparse_slice(a, 0, problem->columns);
    bool all_are = true;
    KT_FOR_RUNS (run, columns, poller->threads, reduction(&& : all_are)) {
        const kt_count end = a->start[kt_run_start(columns, run + 1)];
        for (kt_count p = a->start[kt_run_start(columns, run)]; all_are && p < end; p++)
            all_are = fabs(a->value[p]) == 1;
    }
    return all_are;
}

bool kt_equilibrate(const kt_problem *problem, double *scale, double *spare, kt_scaling how)
{
    kt_poller *poller = how.poller;
    kt_communicator *ranks = kt_ranks_that_scale(how);
    const kt_index variables = problem->variables;
    const kt_slice all = kt_slice_of(0, problem->off_diagonal.inner, 0);
    KT_PREFAULT(poller, scale, all.end);
    KT_FOR_POLLED (k, all, poller) scale[k] = 1;
    if (!kt_on_any_rank(ranks, !has_only_unit_entries(problem, poller))) return false;
    KT_PREFAULT(poller, spare, all.end);
    pass s = {&problem->off_diagonal, scale, spare, poller};
    for (int k = 0; k < GEOMETRIC_PASSES && !how.skips_geometric; k++) {
        run_pass(&s, geometric_steps, problem->columns, variables);
        kt_update_ghost_variables(how.ghosts, scale, sizeof *scale);
        run_pass(&s, geometric_steps, 0, problem->columns);
        kt_update_ghost_variables(how.ghosts, scale, sizeof *scale);
    }
    for (int k = 0; k < RUIZ_PASSES; k++) {
        run_on_both(&s, ruiz_steps, problem->columns);
        double *const latest = s.next;
        kt_update_ghost_variables(how.ghosts, latest, sizeof *latest);
        s.next = s.scale;
        s.scale = latest;
    }
    bool changes_matrix = false;
    KT_FOR_POLLED (k, all, poller, reduction(| : changes_matrix)) {
        scale[k] = nearest_power_of_two(s.scale[k]);
        changes_matrix |= scale[k] != 1;
    }
    s.scale = scale;
    if (changes_matrix) run_on_both(&s, scaling_steps, problem->columns);
    return changes_matrix;
}
