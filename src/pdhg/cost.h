/* What the first-order engine costs, by counts. */
#ifndef KT_PDHG_COST_H
#define KT_PDHG_COST_H

#include "ranks/remote.h"

/* The work of an iteration, in units of one entry of a product. */
static inline double kt_iteration_steps(double nonzeros, double variables)
{
    return 2 * nonzeros + 4 * variables;
}

/* A remote entry counts half, since another rank has it too. */
static inline double kt_remote_nonzeros(const kt_problem *problem)
{
    const kt_remote_entries *remote = problem->remote;
    if (!remote) return 0;
    return (double)(kt_sparse_entries(&remote[KT_COLUMNS].entries) +
                    kt_sparse_entries(&remote[KT_ROWS].entries)) /
           2;
}

static inline double kt_nonzeros_of(const kt_problem *problem)
{
    return (double)kt_sparse_entries(&problem->off_diagonal) / 2 + kt_remote_nonzeros(problem);
}

static inline double kt_steps_on(const kt_problem *problem)
{
    return kt_iteration_steps(kt_nonzeros_of(problem), problem->variables);
}

/* The memory of a whole solve, without a working set. */
static inline double kt_pdhg_bytes(const kt_problem *problem)
{
    return 48 * kt_nonzeros_of(problem) + 180.0 * problem->variables;
}

/* The memory that a working set adds. */
static inline double kt_working_set_bytes(double nonzeros, double variables)
{
    return 36 * nonzeros + 90 * variables;
}

#endif
