/* Solves with the basis by iterative refinement, with residuals and solutions in doubled precision.
 * All are of the standard form itself, and take a few passes over its matrix. */
#ifndef KT_SIMPLEX_REFINE_H
#define KT_SIMPLEX_REFINE_H

#include "simplex/simplex.h"

/* Sets `vertex`, `dual` and `reduced_cost`. Tells whether they have converged. */
bool kt_refine_vertex(kt_simplex *s);

/* These two give an array by variable, which lasts until the next call. */

/* The change of x as a nonbasic variable changes by `step`. */
const double *kt_refine_edge(kt_simplex *s, kt_index variable, double step);

/* The reduced costs if a basic variable has this cost, and no other has any. */
const double *kt_refine_row(kt_simplex *s, kt_index variable, double cost);

#endif
