/* Halves a graph by contracting a matching, for a multilevel search for separators. */
#ifndef KT_KKT_COARSEN_H
#define KT_KKT_COARSEN_H

#include "base/context.h"
#include "model/sparse.h"

/* The weights count what was contracted. They are NULL in a graph that is not coarsened. */
typedef struct kt_weighted_graph {
    kt_sparse pattern;
    kt_index *vertex_weight;
    kt_index *edge_weight;
} kt_weighted_graph;

static inline kt_index kt_weight_at(const kt_index *weights, kt_count k)
{
    return weights ? weights[k] : 1;
}

/* A pseudo-random number from 0 up to limit, by Knuth's linear congruential generator. */
static inline kt_index kt_draw(uint64_t *state, kt_index limit)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return (kt_index)((*state >> 32) * (uint64_t)limit >> 32);
}

/* Fills coarse_of with the coarse vertex of each fine one. No pair weighs more than max_weight.
 * Check pool->failed, and kt_must_stop. */
kt_weighted_graph kt_coarsen(kt_pool *pool, const kt_weighted_graph *fine, kt_index max_weight,
                             uint64_t *random, kt_index *coarse_of, const kt_context *context);

#endif
