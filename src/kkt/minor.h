/* A cheap lower bound on the largest clique that any ordering must make. */
#ifndef KT_KKT_MINOR_H
#define KT_KKT_MINOR_H

#include "base/progress.h"
#include "model/sparse.h"

/* Contracts the graph into this many connected cells, and gives the share of their pairs that are
 * adjacent. The treewidth is at least that share of (cells - 1) / 2. Vertices with more neighbours
 * than dense_degree are left out. It returns early if the solve must stop, and gives -1 if memory
 * is short. */
double kt_minor_density(const kt_sparse *graph, double dense_degree, kt_index cells,
                        kt_heartbeat *heartbeat);

#endif
