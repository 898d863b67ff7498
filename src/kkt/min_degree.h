/* Approximate minimum degree, after Amestoy, Davis and Duff (1996). Unlike SuiteSparse's, it can be
 * watched and abandoned. */
#ifndef KT_KKT_MIN_DEGREE_H
#define KT_KKT_MIN_DEGREE_H

#include "model/sparse.h"

/* How far an ordering has come. The counts leave the dense vertices out, so the factor's own are
 * no less. */
typedef struct kt_elimination {
    kt_index left;   /* vertices */
    kt_index clique; /* the most vertices in an element so far */
    double entries;  /* of L so far */
} kt_elimination;

/* An ordering calls `proceed` after every few thousand list entries that it reads, and is abandoned
 * if that gives false.
 */
typedef struct kt_observer {
    bool (*proceed)(void *data, const kt_elimination *so_far);
    void *data;
} kt_observer;

typedef enum kt_order_result { KT_ORDERED, KT_ABANDONED, KT_NO_MEMORY } kt_order_result;

/* Fills order with the graph's vertices in the order of their pivots. Those with more neighbours
 * than dense_degree come last. */
kt_order_result kt_min_degree(const kt_sparse *graph, double dense_degree, kt_observer observer,
                              kt_index *order);

#endif
