/* Equilibration: scales rows and columns so that the matrix's entries are near 1. */
#ifndef KT_PRESOLVE_EQUILIBRATE_H
#define KT_PRESOLVE_EQUILIBRATE_H

#include "model/problem.h"
#include "presolve/poller.h"

/* Chooses scale[] among the powers of two, and multiplies entry (k, l) of the off-diagonal block by
 * scale[k] * scale[l]. spare is work space, by variable. With skips_geometric_scaling, only the
 * largest entry of each row and column counts. Returns whether any scale is not 1. */
bool kt_equilibrate(const kt_problem *problem, double *scale, double *spare,
                    bool skips_geometric_scaling, kt_poller *poller);

#endif
