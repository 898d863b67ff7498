#include "ranks/remote.h"

static kt_remote_entries room_for(kt_problem *problem, kt_extent half)
{
    const kt_sparse *a = &problem->off_diagonal;
    const kt_index first = kt_extent_start(problem, half);
    kt_index boundary = 0;
    kt_count entries = 0;
    for (kt_index k = first; k < first + kt_extent_length(problem, half); k++) {
        const kt_count before = entries;
        for (kt_count p = a->start[k]; p < a->start[k + 1]; p++) entries += a->index[p] < 0;
        boundary += entries > before;
    }
    return (kt_remote_entries){kt_sparse_new(&problem->pool, boundary, INT32_MAX, entries),
                               KT_NEW(&problem->pool, kt_index, boundary)};
}

/* The matrix's entries from *next on are still to be moved. */
static void split_half(const kt_problem *problem, kt_extent half, kt_count *next)
{
    const kt_sparse *a = &problem->off_diagonal;
    const kt_remote_entries *remote = &problem->remote[half];
    const kt_sparse *to = &remote->entries;
    const kt_index first = kt_extent_start(problem, half);
    kt_count moved = 0;
    for (kt_index k = first, boundary = 0; k < first + kt_extent_length(problem, half); k++) {
        kt_count kept = a->start[k];
        for (; *next < a->start[k + 1]; ++*next) {
            const kt_index index = a->index[*next];
            const kt_count place = index < 0 ? moved++ : kept++;
            (index < 0 ? to : a)->index[place] = index < 0 ? kt_remote_index(index) : index;
            (index < 0 ? to : a)->value[place] = a->value[*next];
        }
        a->start[k + 1] = kept;
        if (moved == to->start[boundary]) continue;
        remote->variable[boundary++] = k - first;
        to->start[boundary] = moved;
    }
}

void kt_split_remote(kt_problem *problem)
{
    kt_sparse *a = &problem->off_diagonal;
    problem->remote = KT_NEW(&problem->pool, kt_remote_entries, KT_VARIABLES);
    for (kt_extent half = KT_COLUMNS; problem->remote && half <= KT_ROWS; half++)
        problem->remote[half] = room_for(problem, half);
    if (problem->pool.failed) return;
    kt_count next = 0;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) split_half(problem, half, &next);
    a->inner = problem->variables;
    KT_RESIZE(&problem->pool, a->index, kt_sparse_entries(a));
    KT_RESIZE(&problem->pool, a->value, kt_sparse_entries(a));
}
