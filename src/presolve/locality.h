/* A product with the matrix gathers from a vector in the order of the variables. If the vector
 * outgrows the cache and the gathers are scattered, another order can be several times faster. */
#ifndef KT_PRESOLVE_LOCALITY_H
#define KT_PRESOLVE_LOCALITY_H

#include "model/problem.h"
#include "presolve/poller.h"

/* Renumbers the variables within each kind, if that clearly saves misses in a simulated cache.
 * model_index, by variable, is permuted too. Check problem->pool.failed. */
void kt_improve_locality(kt_problem *problem, kt_index *model_index, kt_poller *poller);

#endif
