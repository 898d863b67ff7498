/* The elimination tree and the column counts of L, which give the cost of an ordering. */
#ifndef KT_LDL_TREE_H
#define KT_LDL_TREE_H

#include "base/context.h"
#include "model/sparse.h"

enum { KT_NO_PIVOT = -1 };

/* Pivots are in postorder, and the child with the longest column comes just before its parent. */
typedef struct kt_tree {
    kt_index size;
    kt_index *order;    /* by pivot: its vertex in the graph */
    kt_index *position; /* by vertex: its pivot */
    kt_index *parent;   /* by pivot, or KT_NO_PIVOT */
    kt_index *count;    /* by pivot: the entries of its column, diagonal included */
    double entries;
    double flops;
} kt_tree;

/* The graph is the pattern of a symmetric matrix: both triangles, no diagonal. The tree's order has
 * the same fill as the one given. Takes its arrays from the pool: check pool->failed. */
kt_tree kt_tree_new(kt_pool *pool, const kt_sparse *graph, const kt_index *order);

/* The same, but it returns early, with nothing usable, if the solve must stop. */
kt_tree kt_tree_until_stopped(kt_pool *pool, const kt_sparse *graph, const kt_index *order,
                              const kt_context *context);

/* The matrix's lower triangle in that order, with values of 0. It is by column and sorted, so the
 * diagonal comes first. Check pool->failed, and kt_must_stop. */
kt_sparse kt_lower_pattern(kt_pool *pool, const kt_sparse *graph, const kt_tree *tree,
                           const kt_context *context);

/* For a loop over pivots: asks the context, unless that is NULL, at every few hundredth. */
static inline bool kt_stops_at(kt_index pivot, const kt_context *context)
{
    return pivot % 256 == 0 && context && kt_must_stop(context);
}

#endif
