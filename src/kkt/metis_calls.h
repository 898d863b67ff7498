/* The calls of METIS. They cannot be stopped, so their graphs must be of bounded size. */
#ifndef KT_KKT_METIS_CALLS_H
#define KT_KKT_METIS_CALLS_H

#include "model/sparse.h"

/* METIS puts vertices of more than this times the mean degree last. */
enum { KT_METIS_DENSE_OVER_MEAN = 20 };

/* KT_METIS_SIGNALLED means that METIS caught a SIGTERM meant for the program, which has since been
 * passed on. */
typedef enum kt_metis_result {
    KT_METIS_DONE,
    KT_METIS_NO_MEMORY,
    KT_METIS_SIGNALLED
} kt_metis_result;

/* Fills order with the graph's vertices in the order of their pivots. */
kt_metis_result kt_metis_order(const kt_sparse *graph, kt_index *order);

/* Fills part, by vertex, so that the edges between parts weigh little. A vertex has two weights,
 * and each is balanced. */
kt_metis_result kt_metis_partition(const kt_sparse *graph, const double *weights, int parts,
                                   kt_index *part);

#endif
