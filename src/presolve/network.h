/* Dependent equations in networks, which need no elimination. A column with two entries of equal
 * size ties the multipliers of its rows: y'A = 0 needs y_i = y_k or y_i = -y_k. If a connected
 * block of equalities has only such columns, and the signs agree round every cycle, exactly one is
 * redundant.
 */
#ifndef KT_PRESOLVE_NETWORK_H
#define KT_PRESOLVE_NETWORK_H

#include "presolve/presolver.h"

/* A dependent equation is dropped if |y'b| <= KT_CONSISTENT * the magnitude of its terms. Otherwise
 * it stays, so that the method can certify infeasibility. */
#define KT_CONSISTENT 1e-12

/* The core is a set of equalities, with a flag by variable, and a count of its entries by column.
 * Drops the redundant row of each network in it, and takes the whole network out of the core. */
void kt_reduce_networks(kt_presolver *p, bool *in_core, kt_index *count);

#endif
