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
KT_INLINE double size_at(const kt_sparse *a, kt_count p, const double *scale)
{
    if (p + KT_FAR_AHEAD < kt_sparse_entries(a))
        __builtin_prefetch(&scale[a->index[p + KT_FAR_AHEAD]]);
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
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++) {
        const uint64_t bits = (size_bits){size_at(a, p, scale)}.bits;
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
    int threads;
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

/* The threads share out runs of variables, and meet for a poll after each batch of runs. */
static void run_pass(const pass *s, void (*steps)(const pass *, kt_index, kt_index), kt_index begin,
                     kt_index end)
{
    enum { RUN = 256, BATCH_ENTRIES = 1 << 23 };
    const kt_count *start = s->a->start;
    for (kt_index stop = begin; begin < end; begin = stop) {
        while (stop < end && start[stop] - start[begin] < BATCH_ENTRIES)
            stop = end - stop > RUN ? stop + RUN : end;
        const kt_count entries = start[stop] - start[begin];
        if (!kt_poll(s->poller, entries)) return;
#pragma omp parallel for schedule(static, 1)                                                       \
    num_threads(kt_threads_for(s->threads, (double)entries))
        for (kt_index run = 0; run <= (stop - begin - 1) / RUN; run++) {
            const kt_index first = begin + run * RUN;
            steps(s, first, stop - first > RUN ? first + RUN : stop);
        }
    }
}

/* No pass would change such a matrix. */
static bool has_only_unit_entries(const kt_problem *problem)
{
    const kt_sparse *a = &problem->off_diagonal;
    for (kt_count p = 0; p < a->start[problem->columns]; p++)
        if (fabs(a->value[p]) != 1) return false;
    return true;
}

void kt_equilibrate(const kt_problem *problem, double *scale, double *spare,
                    bool skips_geometric_scaling, kt_poller *poller)
{
    const kt_index variables = problem->variables;
    for (kt_index k = 0; k < variables; k++) scale[k] = 1;
    if (has_only_unit_entries(problem)) return;
    pass s = {&problem->off_diagonal, scale, spare, poller, poller->heartbeat.context->threads};
    for (int k = 0; k < GEOMETRIC_PASSES && !skips_geometric_scaling; k++) {
        run_pass(&s, geometric_steps, problem->columns, variables);
        run_pass(&s, geometric_steps, 0, problem->columns);
    }
    for (int k = 0; k < RUIZ_PASSES; k++) {
        run_pass(&s, ruiz_steps, 0, variables);
        double *const latest = s.next;
        s.next = s.scale;
        s.scale = latest;
    }
    bool changes_matrix = false;
    for (kt_index k = 0; k < variables && kt_poll(poller, 0); k++) {
        scale[k] = nearest_power_of_two(s.scale[k]);
        changes_matrix |= scale[k] != 1;
    }
    s.scale = scale;
    if (changes_matrix) run_pass(&s, scaling_steps, 0, variables);
}
