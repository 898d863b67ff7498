/* The three forms of K are one idea. Some nodes, no two of them coupled, are eliminated by their
 * diagonal entries, and the Schur complement on the nodes that are kept is factored.
 *
 * The row form eliminates the columns, the column form the rows, and the whole form nothing. A
 * dense node would fill the complement, so it is kept in every form. */
#ifndef KT_KKT_FORM_H
#define KT_KKT_FORM_H

#include "kkt/kkt.h"

enum { KT_ELIMINATED = -1 };

typedef struct kt_partition {
    kt_index kept;
    kt_index dense;
    kt_index *node;   /* by vertex, which is a kept node's number among the kept */
    kt_index *vertex; /* by node, or KT_ELIMINATED */
    double assembly;  /* the products that forming the complement takes, which bound its entries */
} kt_partition;

/* Both take their arrays from the pool: check pool->failed. */
kt_partition kt_partition_new(kt_pool *pool, const kt_problem *problem, kt_form form);

/* The pattern of the complement, by vertex: both triangles, no diagonal, unsorted. */
kt_sparse kt_complement_graph(kt_pool *pool, const kt_problem *problem,
                              const kt_partition *partition);

#endif
