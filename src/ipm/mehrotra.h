/* The default step rule: a predictor, then one combined direction with Mehrotra's correction. */
#ifndef KT_IPM_MEHROTRA_H
#define KT_IPM_MEHROTRA_H

#include "ipm/newton.h"

/* Every residual and mu shrink by the factor 1 - alpha (1 - sigma). */
typedef struct kt_step {
    double sigma;
    double alpha;
} kt_step;

/* Takes one step from an iterate whose Newton system is factored. */
kt_error kt_mehrotra_step(kt_newton *newton, kt_step *step);

#endif
