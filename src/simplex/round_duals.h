/* The doubles that are nearest to a basis's duals may fail as a certificate, where huge bounds
 * multiply their rounding errors. Their neighbours may not. */
#ifndef KT_SIMPLEX_ROUND_DUALS_H
#define KT_SIMPLEX_ROUND_DUALS_H

#include "simplex/simplex.h"

/* After kt_refine_vertex. Gives an array by variable, whose rows' entries are such neighbours. It
 * lasts until the next refinement. */
const double *kt_round_duals(kt_simplex *s);

#endif
