/* Fill-reducing orderings, by approximate minimum degree and by nested dissection. */
#ifndef KT_KKT_ORDERING_H
#define KT_KKT_ORDERING_H

#include "base/progress.h"
#include "kkt/kkt.h"
#include "kkt/min_degree.h"

/* The orderings index with 32 bits, and AMD adds working room. */
#define KT_MAX_GRAPH_ENTRIES 1.5e9

/* An ordering is abandoned if the solve must stop, or once L must have more than max_entries.
 * AMD is also abandoned once it has made a clique of more than max_clique vertices. */
typedef struct kt_order_watch {
    kt_heartbeat *heartbeat;
    double max_entries;
    double max_clique;
    double entries; /* that L is known to have */
    double clique;  /* a guess at the largest that AMD would make */
} kt_order_watch;

/* Fills order with the graph's vertices in the order of their pivots. */
kt_order_result kt_order(const kt_sparse *graph, kt_ordering ordering, kt_order_watch *watch,
                         kt_index *order);

kt_order_result kt_order_by_amd(const kt_sparse *graph, kt_order_watch *watch, kt_index *order);

/* A rough time for an ordering, by the size of the graph. */
double kt_ordering_seconds(kt_ordering ordering, double vertices, double entries);

/* AMD orders the vertices with more neighbours than this last. */
double kt_dense_degree(const kt_sparse *graph);

/* AMD's time is at most in proportion to vertices * entries, so on such a graph it is brief. */
static inline bool kt_is_small_graph(const kt_sparse *graph)
{
    return (double)graph->outer * (double)kt_sparse_entries(graph) <= 4e9;
}

#endif
