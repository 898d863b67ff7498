/* Takes a problem that rank 0 holds to the ranks' blocks, and vectors to and fro. */
#ifndef KT_WORKERS_HANDOUT_H
#define KT_WORKERS_HANDOUT_H

#include "model/problem.h"
#include "ranks/halo.h"

/* All zeros is none. */
typedef struct kt_handout {
    kt_problem block;           /* this rank's; its pool holds all the arrays here */
    kt_halo halo[KT_VARIABLES]; /* with no ghosts */

    /* On rank 0. */
    const kt_problem *whole;
    kt_index *order; /* the whole's columns by owner, and then its rows by owner */
    double *packed;  /* a vector in that order */
} kt_handout;

/* All are collective. The whole problem, its owners and its vectors are read only on rank 0. */

kt_error kt_hand_out(kt_handout *handout, const kt_problem *whole, const kt_index *owner,
                     kt_communicator *communicator);

/* Each vector starts where the extent does. */
kt_error kt_scatter_vector(const kt_handout *handout, kt_extent extent, double *own,
                           const double *whole, kt_communicator *communicator);
kt_error kt_gather_vector(const kt_handout *handout, kt_extent extent, double *whole,
                          const double *own, kt_communicator *communicator);

#endif
