/* Greedy orderings on a quotient graph: approximate minimum degree, after Amestoy, Davis and Duff
 * (1996), and approximate minimum mean fill, after Rothberg and Eisenstat (1998). Unlike
 * SuiteSparse's AMD, they can be watched and abandoned, and they count the factor as they go. */
#ifndef KT_KKT_MIN_DEGREE_H
#define KT_KKT_MIN_DEGREE_H

#include "model/sparse.h"

/* The size of some columns of L, counted as in kt_tree. */
typedef struct kt_fill {
    double entries;
    double flops;
} kt_fill;

static inline kt_fill kt_add_fill(kt_fill a, kt_fill b)
{
    return (kt_fill){a.entries + b.entries, a.flops + b.flops};
}

/* How far an ordering has come. */
typedef struct kt_elimination {
    kt_index left;   /* vertices, with the halo */
    kt_index clique; /* the most vertices in an element so far */
    kt_fill fill;
} kt_elimination;

/* An ordering calls `proceed` after every few thousand list entries that it reads, and is abandoned
 * if that gives false. */
typedef struct kt_observer {
    bool (*proceed)(void *data, const kt_elimination *so_far);
    void *data;
} kt_observer;

typedef enum kt_order_result { KT_ORDERED, KT_ABANDONED, KT_NO_MEMORY } kt_order_result;

typedef enum kt_score { KT_SCORE_DEGREE, KT_SCORE_FILL } kt_score;

/* A graph whose vertices come in three runs. Those that are to be ordered are first. The halo is
 * next: it counts in their degrees, but is eliminated later. Each of the last stands for a domain
 * that is eliminated already, and no two of those are adjacent. */
typedef struct kt_halo_graph {
    kt_sparse pattern;
    kt_index interior;
    kt_index halo;
} kt_halo_graph;

static inline kt_halo_graph kt_without_halo(const kt_sparse *graph)
{
    return (kt_halo_graph){*graph, graph->outer, 0};
}

/* Fills order with the interior vertices in the order of their pivots, and gives their fill. The
 * true fill may be a little less. Vertices with more neighbours than dense_degree come last, and
 * are left out of all counts. That degree must be infinite if there is a halo or a domain. */
kt_order_result kt_min_degree(const kt_halo_graph *graph, kt_score score, double dense_degree,
                              kt_observer observer, kt_index *order, kt_fill *fill);

#endif
