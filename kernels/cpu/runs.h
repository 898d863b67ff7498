/* The runs of consecutive variables of one kind, over each of which a formula is one vector loop.
 */
#ifndef KT_KERNELS_CPU_RUNS_H
#define KT_KERNELS_CPU_RUNS_H

#include "model/problem.h"

typedef struct kt_run_of_kind {
    kt_index end;
    int kind;
} kt_run_of_kind;

/* All zeros is none. */
typedef struct kt_runs {
    kt_index count;
    kt_run_of_kind *run;
} kt_runs;

/* Replaces the list, whose array is the pool's. Returns false if memory is short. */
bool kt_list_runs(kt_runs *runs, const kt_problem *problem, kt_pool *pool);

/* The run that holds a variable, by bisection. */
const kt_run_of_kind *kt_run_at(const kt_runs *runs, kt_index variable);

static inline kt_index kt_end_of_run(const kt_run_of_kind *run, kt_index limit)
{
    return run->end < limit ? run->end : limit;
}

#endif
