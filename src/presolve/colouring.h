/* Colour refinement. It seeks the coarsest equitable partition of the variables: the members of a
 * class have the same bounds and cost, and the same sum of entries in each other class. It compares
 * hashes, so the caller must verify the result. */
#ifndef KT_PRESOLVE_COLOURING_H
#define KT_PRESOLVE_COLOURING_H

#include "presolve/presolver.h"

/* Where a class's members lie in the list. */
typedef struct kt_class {
    kt_index first;
    kt_index size;
} kt_class;

typedef struct kt_colouring {
    kt_index count; /* of classes */
    kt_class *classes;
    kt_index *members; /* the variables that are left, class by class */
    kt_index *colour;  /* by variable: its class */
} kt_colouring;

/* Gives up, with a count of 0, once it is clear that there are more classes than `most`. The arrays
 * come from the pool: check pool->failed and the poller. */
kt_colouring kt_refine_colours(kt_pool *pool, const kt_presolver *p, kt_index most);

#endif
