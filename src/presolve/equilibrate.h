/* Equilibration: scales rows and columns so that the matrix's entries are near 1. */
#ifndef KT_PRESOLVE_EQUILIBRATE_H
#define KT_PRESOLVE_EQUILIBRATE_H

#include "model/problem.h"
#include "presolve/poller.h"
#include "ranks/block.h"

typedef struct kt_scaling {
    bool skips_geometric; /* so that only the largest entry of each row and column counts */
    /* Unless NULL, the problem is a rank's block, and arrays by variable go on through these. */
    const kt_ghost_variables *ghosts;
    kt_poller *poller;
} kt_scaling;

static inline kt_communicator *kt_ranks_that_scale(kt_scaling how)
{
    return how.ghosts ? how.ghosts->block->communicator : NULL;
}

/* Chooses scale[] among the powers of two, and multiplies entry (k, l) of the off-diagonal block by
 * scale[k] * scale[l]. spare is work space, by variable. Returns whether any scale is not 1. */
bool kt_equilibrate(const kt_problem *problem, double *scale, double *spare, kt_scaling how);

#endif
