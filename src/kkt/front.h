/* A cheap upper bound on the largest clique that a good ordering must make. */
#ifndef KT_KKT_FRONT_H
#define KT_KKT_FRONT_H

#include "base/progress.h"
#include "model/sparse.h"

/* Sweeps one front over the graph, always taking the vertex that brings the fewest others into it
 * (King's ordering), and gives the most vertices that the front holds. Those with more neighbours
 * than dense_degree are left out. It gives up once the front holds `enough`, or the solve must
 * stop. Gives -1 if memory is short. */
kt_index kt_widest_front(const kt_sparse *graph, double dense_degree, double enough,
                         kt_heartbeat *heartbeat);

#endif
