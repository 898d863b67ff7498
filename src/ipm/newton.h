/* The Newton system of the embedding. A step rule factors it once for each iterate, asks for
 * directions, and advances along the last. */
#ifndef KT_IPM_NEWTON_H
#define KT_IPM_NEWTON_H

#include "ipm/embedding.h"
#include "kkt/bordered.h"

typedef struct kt_newton {
    kt_embedding *embedding;
    kt_bordered system;
    kt_newton_vectors vectors;
    kt_totals linearised;
    kt_totals aimed;
    kt_direction direction; /* the latest */
    double max_step;        /* along it, to the boundary; may be infinite */
} kt_newton;

/* Takes its vectors from the executor. */
kt_error kt_newton_init(kt_newton *newton, kt_embedding *embedding, kt_backend backend);

/* At an iterate that has just been measured. */
kt_error kt_newton_factor(kt_newton *newton);

/* Finds the direction toward a goal, and refines it if its error is above accuracy times mu. */
kt_error kt_newton_direction(kt_newton *newton, kt_goal goal, double accuracy);

kt_error kt_newton_advance(kt_newton *newton, double alpha);

#endif
