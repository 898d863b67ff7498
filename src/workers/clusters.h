/* A coarse graph of a problem, small enough for METIS. Its vertices are clusters of variables, each
 * grown by breadth-first search. */
#ifndef KT_WORKERS_CLUSTERS_H
#define KT_WORKERS_CLUSTERS_H

#include "model/problem.h"
#include "presolve/poller.h"

/* A variable's work in a sweep, in units of one entry of a product. */
static inline double kt_sweep_work(const kt_problem *problem, kt_index k)
{
    enum { STEPS_PER_VARIABLE = 4 };
    return (double)kt_sparse_length(&problem->off_diagonal, k) + STEPS_PER_VARIABLE;
}

typedef struct kt_clusters {
    kt_index *cluster_of; /* by variable */
    kt_sparse graph;      /* a value counts the entries between two clusters; few are left out */
    double *work;         /* by cluster: that of its columns, then that of its rows */
} kt_clusters;

/* Makes about so many. Takes its arrays from the pool: check pool->failed and the poller. */
kt_clusters kt_find_clusters(kt_pool *pool, const kt_problem *problem, kt_index wanted,
                             kt_poller *poller);

#endif
