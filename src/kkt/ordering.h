/* Fill-reducing orderings, by approximate minimum degree or fill, and by nested dissection. */
#ifndef KT_KKT_ORDERING_H
#define KT_KKT_ORDERING_H

#include "base/progress.h"
#include "kkt/kkt.h"
#include "kkt/min_degree.h"

/* The orderings index with 32 bits, and AMD adds working room. */
#define KT_MAX_GRAPH_ENTRIES 1.5e9

/* An ordering is abandoned if the solve must stop, or once L must have more than max_entries.
 * A greedy one is also abandoned once it has made a clique of more than max_clique vertices. */
typedef struct kt_order_watch {
    kt_heartbeat *heartbeat;
    double max_entries;
    double max_clique;
    double entries; /* that L is known to have */
    double clique;  /* a guess at the largest that a greedy ordering would make */
    kt_fill rival;  /* under minimum fill, for nested dissection; or 0 if that is not known */
} kt_order_watch;

/* Fills order with the graph's vertices in the order of their pivots. */
kt_order_result kt_order(const kt_sparse *graph, kt_ordering ordering, kt_order_watch *watch,
                         kt_index *order);

/* What a factor costs in each iteration, in flops. An entry is read from memory many times. */
static inline double kt_fill_cost(kt_fill fill)
{
    return fill.flops + 400 * fill.entries;
}

/* The orderings take time in proportion to this. */
static inline double kt_graph_steps(double vertices, double entries)
{
    return entries + 10 * vertices;
}

/* A rough time for an ordering, by the size of the graph. */
double kt_ordering_seconds(kt_ordering ordering, double vertices, double entries);

/* A vertex with more neighbours than this is taken to link the whole graph. */
double kt_dense_degree(const kt_sparse *graph);

/* AMD's time is at most in proportion to vertices * entries, so on such a graph it is brief. */
static inline bool kt_is_small_graph(const kt_sparse *graph)
{
    return (double)graph->outer * (double)kt_sparse_entries(graph) <= 4e9;
}

#endif
