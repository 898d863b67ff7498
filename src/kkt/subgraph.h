/* The graphs into which a separator divides a graph with a halo. */
#ifndef KT_KKT_SUBGRAPH_H
#define KT_KKT_SUBGRAPH_H

#include "kkt/min_degree.h"

/* The connected components that are left of the interior without a separator. */
typedef struct kt_components {
    kt_index count;
    kt_count *start;    /* by component, in `vertices`; the separator's come after the last */
    kt_index *vertices; /* all the interior */
    kt_index *root;     /* by vertex: the first of its component, or else itself */
} kt_components;

/* All take their arrays from the pool: check pool->failed. The graph must have no domains. */

/* The separator is where part, by interior vertex, is KT_SEPARATOR. */
kt_components kt_find_components(kt_pool *pool, const kt_halo_graph *graph, const uint8_t *part);

/* The edges between interior vertices. It may share the graph's arrays. */
kt_sparse kt_interior_graph(kt_pool *pool, const kt_halo_graph *graph);

/* These interior vertices, in this order, with their other neighbours as the halo. */
kt_halo_graph kt_subgraph(kt_pool *pool, const kt_halo_graph *graph, const kt_index *vertices,
                          kt_index count);

/* The separator, in the order of components->vertices, with each component as a domain. */
kt_halo_graph kt_separator_graph(kt_pool *pool, const kt_halo_graph *graph,
                                 const kt_components *components);

#endif
