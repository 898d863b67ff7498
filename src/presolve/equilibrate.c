#include "presolve/equilibrate.h"

#include "base/parallel.h"
#include "model/sizes.h"

#include <math.h>
#include <string.h>

/* Geometric passes undo the units that rows and columns were written in. Ruiz's passes then bring
 * the largest entry of each near 1. */
enum { GEOMETRIC_PASSES = 2, RUIZ_PASSES = 4 };

/* An entry below this share of its line's largest sets no more scale than one of that share. */
static const double LEAST_SHARE = 1e-8;

static double nearest_power_of_two(double value)
{
    int exponent = 0;
    const double fraction = frexp(value, &exponent);
    return ldexp(1, fraction < M_SQRT1_2 ? exponent - 1 : exponent);
}

typedef struct extent {
    double smallest; /* of the entries that are too large to be dust */
    double largest;
} extent;

/* Of line k, without its own scale. */
KT_INLINE extent line_extent(const kt_sparse *coupling, kt_index k, const double *scale)
{
    extent e = {INFINITY, 0};
    for (kt_count p = coupling->start[k]; p < coupling->start[k + 1]; p++) {
        const double size = fabs(coupling->value[p]) * scale[coupling->index[p]];
        const bool counts = fabs(coupling->value[p]) > KT_DUST;
        e.smallest = counts && size < e.smallest ? size : e.smallest;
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
        const double smallest = fmin(fmax(e.smallest, LEAST_SHARE * e.largest), e.largest);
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

void kt_equilibrate(const kt_problem *problem, double *scale, double *spare, bool trusts_units,
                    const kt_context *context)
{
    const kt_sparse *coupling = &problem->coupling;
    const int team = kt_team_size(context->threads, (double)kt_sparse_entries(coupling));
    for (kt_index k = 0; k < problem->nodes; k++) scale[k] = 1;
    for (int pass = 0; pass < GEOMETRIC_PASSES && !trusts_units && !kt_must_stop(context); pass++) {
        centre_lines(coupling, problem->columns, problem->nodes, scale, team);
        centre_lines(coupling, 0, problem->columns, scale, team);
    }
    for (int pass = 0; pass < RUIZ_PASSES && !kt_must_stop(context); pass++)
        ruiz_pass(coupling, scale, spare, team);
    if (kt_must_stop(context)) return;
    for (kt_index k = 0; k < problem->nodes; k++) scale[k] = nearest_power_of_two(scale[k]);
#pragma omp parallel for schedule(static, 1024) num_threads(team)
    for (kt_index k = 0; k < problem->nodes; k++)
        for (kt_count p = coupling->start[k]; p < coupling->start[k + 1]; p++)
            coupling->value[p] = coupling->value[p] * scale[k] * scale[coupling->index[p]];
}
