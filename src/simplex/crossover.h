/* From a point near the optimum to a basis, by Megiddo's pushes. */
#ifndef KT_SIMPLEX_CROSSOVER_H
#define KT_SIMPLEX_CROSSOVER_H

#include "simplex/simplex.h"

/* The point is an engine's: tau times x, then tau times y, which is positive on an upper bound. The
 * basis is as near to optimal as the point is to complementary, so kt_optimize must follow. */
kt_simplex_end kt_cross_over(kt_simplex *s, const double *point, double tau);

#endif
