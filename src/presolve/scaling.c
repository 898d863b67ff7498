#include "presolve/scaling.h"

#include "base/parallel.h"

#include <math.h>
#include <string.h>

/* Geometric passes undo the units that rows and columns were written in. Ruiz's passes then bring
 * the largest entry of each near 1. */
enum { GEOMETRIC_PASSES = 2, RUIZ_PASSES = 4 };

/* An entry below this share of its line's largest may be rounding dust, and sets no scale. */
static const double DUST = 1e-8;

/* A limit this many times beyond the typical one probably stands in for infinity. */
static const double FAR = 1e6;

static double nearest_power_of_two(double value)
{
    int exponent = 0;
    const double fraction = frexp(value, &exponent);
    return ldexp(1, fraction < M_SQRT1_2 ? exponent - 1 : exponent);
}

/* ---- The matrix: entry (k, l) becomes scale[k] * value * scale[l] ---- */

typedef struct extent {
    double smallest;
    double largest;
} extent;

/* Of line k, without its own scale. */
KT_INLINE extent line_extent(const kt_sparse *coupling, kt_index k, const double *scale)
{
    extent e = {INFINITY, 0};
    for (kt_count p = coupling->start[k]; p < coupling->start[k + 1]; p++) {
        const double size = fabs(coupling->value[p]) * scale[coupling->index[p]];
        e.smallest = size < e.smallest ? size : e.smallest;
        e.largest = size > e.largest ? size : e.largest;
    }
    return e;
}

/* For all the rows or all the columns, whose scales do not depend on each other. */
static void centre_lines(const kt_sparse *coupling, kt_index begin, kt_index end, double *scale,
                         int team)
{
#pragma omp parallel for schedule(static, 1024) num_threads(team)
    for (kt_index k = begin; k < end; k++) {
        const extent e = line_extent(coupling, k, scale);
        const double smallest = e.smallest > DUST * e.largest ? e.smallest : DUST * e.largest;
        if (smallest > 0 && e.largest > 0) scale[k] = 1 / (sqrt(smallest) * sqrt(e.largest));
    }
}

static void ruiz_pass(const kt_sparse *coupling, double *scale, double *next, int team)
{
#pragma omp parallel for schedule(static, 1024) num_threads(team)
    for (kt_index k = 0; k < coupling->lines; k++) {
        const double largest = line_extent(coupling, k, scale).largest;
        next[k] = largest > 0 ? sqrt(scale[k]) / sqrt(largest) : scale[k];
    }
    memcpy(scale, next, (size_t)coupling->lines * sizeof *scale);
}

static void scale_matrix(const kt_problem *problem, double *scale, double *spare, int threads)
{
    const kt_sparse *coupling = &problem->coupling;
    const int team = kt_team_size(threads, (double)kt_sparse_entries(coupling));
    for (kt_index k = 0; k < problem->nodes; k++) scale[k] = 1;
    for (int pass = 0; pass < GEOMETRIC_PASSES; pass++) {
        centre_lines(coupling, problem->columns, problem->nodes, scale, team);
        centre_lines(coupling, 0, problem->columns, scale, team);
    }
    for (int pass = 0; pass < RUIZ_PASSES; pass++) ruiz_pass(coupling, scale, spare, team);
    for (kt_index k = 0; k < problem->nodes; k++) scale[k] = nearest_power_of_two(scale[k]);
#pragma omp parallel for schedule(static, 1024) num_threads(team)
    for (kt_index k = 0; k < problem->nodes; k++)
        for (kt_count p = coupling->start[k]; p < coupling->start[k + 1]; p++)
            coupling->value[p] = coupling->value[p] * scale[k] * scale[coupling->index[p]];
}

/* ---- The limits and the costs: each is divided by its geometric mean ---- */

typedef struct log_mean {
    double sum;
    double count;
} log_mean;

static void include(log_mean *mean, double value)
{
    if (value == 0 || isinf(value)) return;
    mean->sum += log2(fabs(value));
    mean->count += 1;
}

static double typical(log_mean mean)
{
    return mean.count > 0 ? exp2(round(mean.sum / mean.count)) : 1;
}

/* The limits that the origin breaks, or keeps by less than reach. */
static log_mean limits_within(const kt_problem *problem, double reach)
{
    log_mean mean = {0};
    for (kt_index k = 0; k < problem->nodes; k++) {
        const bool has_lower = problem->lower[k] > -reach;
        const bool is_twin = has_lower && problem->upper[k] == problem->lower[k];
        if (has_lower) include(&mean, problem->lower[k]);
        if (problem->upper[k] < reach && !is_twin) include(&mean, problem->upper[k]);
    }
    return mean;
}

static double typical_limit(const kt_problem *problem)
{
    const log_mean near = limits_within(problem, FAR * typical(limits_within(problem, 0)));
    return typical(near.count > 0 ? near : limits_within(problem, INFINITY));
}

static double typical_cost(const kt_problem *problem)
{
    log_mean mean = {0};
    for (kt_index j = 0; j < problem->columns; j++) include(&mean, problem->cost[j]);
    return typical(mean);
}

static void follow_matrix(kt_problem *problem, const double *scale)
{
    for (kt_index k = 0; k < problem->nodes; k++) {
        const bool is_column = k < problem->columns;
        const double factor = is_column ? 1 / scale[k] : scale[k];
        problem->lower[k] *= factor;
        problem->upper[k] *= factor;
        if (is_column) problem->cost[k] *= scale[k];
    }
}

static void scale_data(kt_problem *problem, double *unit)
{
    const double primal = typical_limit(problem);
    const double dual = typical_cost(problem);
    for (kt_index k = 0; k < problem->nodes; k++) {
        const bool is_column = k < problem->columns;
        problem->lower[k] /= primal;
        problem->upper[k] /= primal;
        if (is_column) problem->cost[k] /= dual;
        unit[k] *= is_column ? primal : dual;
    }
    problem->objective_scale *= primal * dual;
}

void kt_scale_problem(kt_problem *problem, double *unit, int threads)
{
    kt_pool scratch = {0};
    double *spare = KT_NEW(&scratch, double, problem->nodes);
    problem->pool.failed |= scratch.failed;
    if (!scratch.failed) {
        scale_matrix(problem, unit, spare, threads);
        follow_matrix(problem, unit);
        scale_data(problem, unit);
    }
    kt_pool_free(&scratch);
}
