#include "presolve/off_diagonal.h"

#include "presolve/scatter.h"

static void transpose_part(const kt_sparse *a, const kt_scatter *scatter, int part,
                           kt_poller *poller)
{
    kt_index *position = kt_positions_of(scatter, part);
    const kt_index first = scatter->targets.begin;
    const kt_index end = scatter->source[part + 1];
    const kt_count last = a->start[end];
    for (kt_index k = scatter->source[part]; k < end && kt_poll_source(poller, a, k); k++) {
        for (kt_count p = a->start[k], stop = a->start[k + 1]; p < stop; p++) {
            if (p + KT_FAR_AHEAD < last) {
                const kt_index later = a->index[p + KT_FAR_AHEAD];
                __builtin_prefetch(&a->start[later]);
                __builtin_prefetch(&position[later - first]);
                const kt_index soon = a->index[p + KT_AHEAD];
                __builtin_prefetch(&a->index[a->start[soon] + position[soon - first]]);
                __builtin_prefetch(&a->value[a->start[soon] + position[soon - first]]);
            }
            const kt_count place = a->start[a->index[p]] + position[a->index[p] - first]++;
            a->index[place] = k;
            a->value[place] = a->value[p];
        }
    }
}

/* Writes one half as the transpose of the other, so that it comes out sorted. */
static void transpose_half(kt_problem *problem, kt_slice from, kt_slice to, kt_poller *poller)
{
    if (poller->has_stopped || problem->pool.failed) return;
    const kt_sparse *a = &problem->off_diagonal;
    kt_pool scratch = {0};
    const kt_scatter scatter = kt_plan_scatter(&scratch, a, from, to, poller);
    problem->pool.failed |= scratch.failed;
    if (!scratch.failed && !poller->has_stopped)
        KT_FOR_RUNS (part, scatter.parts, poller->threads)
            transpose_part(a, &scatter, part, poller);
    kt_pool_free(&scratch);
}

void kt_complete_off_diagonal(kt_problem *problem, kt_poller *poller)
{
    if (poller->has_stopped) return;
    const kt_sparse *a = &problem->off_diagonal;
    const kt_slice columns = kt_sparse_slice(a, 0, problem->columns);
    const kt_slice rows = kt_sparse_slice(a, problem->columns, problem->variables);
    bool is_sorted = true;
    KT_FOR_POLLED (j, columns, poller, reduction(&& : is_sorted))
        is_sorted = is_sorted && kt_sort_if_short(a, j);
    transpose_half(problem, columns, rows, poller);
    if (!is_sorted) transpose_half(problem, rows, columns, poller);
}
