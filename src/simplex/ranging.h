/* Sensitivity analysis: how far one cost, or one row's bound, can move with the basis still
 * optimal. */
#ifndef KT_SIMPLEX_RANGING_H
#define KT_SIMPLEX_RANGING_H

#include "presolve/interval.h"
#include "simplex/simplex.h"

/* For a simplex that has the model and an optimal basis. Until its next use, the two below serve.
 */
kt_simplex_end kt_begin_ranging(kt_simplex *s);

/* Both are in the user's units. */
kt_interval kt_cost_range(kt_simplex *s, kt_index column);
kt_interval kt_rhs_range(kt_simplex *s, kt_index row);

#endif
