/* Harris's two-pass ratio tests: the longest step with every bound widened by a tolerance, and then
 * the largest pivot among those that block within that step. */
#ifndef KT_SIMPLEX_RATIO_TEST_H
#define KT_SIMPLEX_RATIO_TEST_H

#include "simplex/simplex.h"

typedef struct kt_blocking {
    kt_index index; /* a position in the primal test, a variable in the dual; -1 for none */
    double pivot;   /* its entry of the column or the row */
    double step;    /* at which it blocks; below 0 if it is past its bound already */
} kt_blocking;

typedef struct kt_ratio_rule {
    double sign;     /* of the step */
    double max_step; /* nothing blocks if the widened bounds allow this */
    double least_pivot;
    double tolerance;
} kt_ratio_rule;

/* For x_B -= sign step `column`. */
kt_blocking kt_primal_ratio_test(const kt_simplex *s, kt_ratio_rule rule);

/* For z -= sign step `row`. */
kt_blocking kt_dual_ratio_test(kt_simplex *s, kt_ratio_rule rule);

/* The same, but boxed variables are passed, as long as their flips leave some of the leaving
 * variable's violation, `slope`. Those to flip are the first *flips of `breakpoints`. */
kt_blocking kt_bound_flipping_test(kt_simplex *s, kt_ratio_rule rule, double slope,
                                   kt_index *flips);

#endif
