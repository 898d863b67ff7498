#include "presolve/off_diagonal.h"

/* Writes the other half as the transpose of the variables from `begin` up to `end`. Each in turn is
 * appended to its neighbours' entries, so those come out sorted. */
static void transpose_half(const kt_sparse *a, kt_index begin, kt_index end, kt_count *next,
                           kt_poller *poller)
{
    const kt_count last = a->start[end];
    for (kt_index k = begin; k < end && kt_poll(poller, kt_sparse_length(a, k)); k++) {
        for (kt_count p = a->start[k], stop = a->start[k + 1]; p < stop; p++) {
            if (p + KT_FAR_AHEAD < last) {
                __builtin_prefetch(&next[a->index[p + KT_FAR_AHEAD]]);
                const kt_count soon = next[a->index[p + KT_AHEAD]];
                __builtin_prefetch(&a->index[soon]);
                __builtin_prefetch(&a->value[soon]);
            }
            const kt_count place = next[a->index[p]]++;
            a->index[place] = k;
            a->value[place] = a->value[p];
        }
    }
}

void kt_complete_off_diagonal(kt_problem *problem, kt_poller *poller)
{
    const kt_sparse *a = &problem->off_diagonal;
    if (poller->has_stopped) return;
    kt_pool scratch = {0};
    kt_count *next = KT_COPY(&scratch, a->start, problem->variables);
    problem->pool.failed |= scratch.failed;
    if (scratch.failed) return;
    kt_index sorted = 0;
    while (sorted < problem->columns && kt_poll(poller, kt_sparse_length(a, sorted)) &&
           kt_sort_if_short(a, sorted))
        sorted++;
    transpose_half(a, 0, problem->columns, next, poller);
    if (sorted < problem->columns)
        transpose_half(a, problem->columns, problem->variables, next, poller);
    kt_pool_free(&scratch);
}
