/* Grows a vertex separator, and improves one by local moves. */
#ifndef KT_KKT_SEPARATOR_H
#define KT_KKT_SEPARATOR_H

#include "kkt/coarsen.h"

/* No edge joins the left part to the right. */
enum { KT_LEFT, KT_RIGHT, KT_SEPARATOR, KT_PARTS };

/* What the search minimises: the separator's weight, times more for uneven sides. With evenness 1,
 * it is in proportion to separator / (left * right). */
static inline double kt_cut_cost(const kt_count weight[KT_PARTS], double evenness)
{
    const double whole = (double)(weight[KT_LEFT] + weight[KT_RIGHT] + weight[KT_SEPARATOR]);
    const double product = 4 * (double)weight[KT_LEFT] * (double)weight[KT_RIGHT] + 1e-9;
    return ((double)weight[KT_SEPARATOR] + 1) * (1 + evenness * (whole * whole / product - 1));
}

/* Work space for a graph and all its coarser ones. */
typedef struct kt_refiner {
    double evenness;
    const kt_context *context;
    kt_index *gain;    /* by vertex: what its move would take off the separator's weight */
    kt_index *heap;    /* the separator, greatest gain first */
    kt_index *place;   /* by vertex, in the heap */
    kt_index *changes; /* the vertices that have changed part in a pass, in order */
    kt_index *members; /* of the separator, between passes */
} kt_refiner;

/* Check pool->failed. */
kt_refiner kt_refiner_new(kt_pool *pool, kt_index vertices, double evenness,
                          const kt_context *context);

/* Both set part, which is by vertex, and give its kt_cut_cost. They return early if the solve must
 * stop. The first grows the left side from a seed, and the second starts from the parts given. */
double kt_grow_separator(const kt_refiner *refiner, const kt_weighted_graph *graph, kt_index seed,
                         uint8_t *part);
double kt_refine_separator(const kt_refiner *refiner, const kt_weighted_graph *graph,
                           uint8_t *part);

#endif
