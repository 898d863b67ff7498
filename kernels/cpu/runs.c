#include "cpu/runs.h"

/* Returns how many there are. The list may be NULL. */
static kt_index find_runs(const kt_problem *problem, kt_run_of_kind *list)
{
    kt_index count = 0;
    int kind = -1;
    for (kt_index k = 0; k < problem->variables; k++) {
        count += kt_kind_at(problem, k) != kind;
        kind = kt_kind_at(problem, k);
        if (list) list[count - 1] = (kt_run_of_kind){k + 1, kind};
    }
    return count;
}

bool kt_list_runs(kt_runs *runs, const kt_problem *problem, kt_pool *pool)
{
    if (runs->run) kt_pool_release(pool, runs->run);
    *runs = (kt_runs){.run = KT_NEW(pool, kt_run_of_kind, find_runs(problem, NULL))};
    if (runs->run) runs->count = find_runs(problem, runs->run);
    return runs->run != NULL;
}

const kt_run_of_kind *kt_run_at(const kt_runs *runs, kt_index variable)
{
    kt_index low = 0;
    for (kt_index high = runs->count; low < high;) {
        const kt_index middle = low + (high - low) / 2;
        if (runs->run[middle].end <= variable)
            low = middle + 1;
        else
            high = middle;
    }
    return runs->run + low;
}
