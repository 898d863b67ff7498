/* George and Liu's separator: a level of a breadth-first search from a far end of the graph. On a
 * regular grid it runs diagonally, and is smaller than the flat one that coarsening leads to. */
#ifndef KT_KKT_LEVEL_SET_H
#define KT_KKT_LEVEL_SET_H

#include "kkt/separator.h"

/* Sets part, by vertex, to the best level in the seed's component, and gives its kt_cut_cost. queue
 * is work space, by vertex. */
double kt_cut_at_level_set(const kt_sparse *graph, kt_index seed, double evenness, kt_index *queue,
                           uint8_t *part);

#endif
