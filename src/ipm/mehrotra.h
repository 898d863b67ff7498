/* The three-solve step rule: a predictor, then one combined direction with Mehrotra's correction.
 * Every residual and mu shrink by the factor 1 - alpha (1 - sigma). */
#ifndef KT_IPM_MEHROTRA_H
#define KT_IPM_MEHROTRA_H

#include "ipm/newton.h"

typedef struct kt_step {
    double sigma;
    double alpha; /* the shorter, if there are two */
    int correctors;
} kt_step;

/* The sigma that suits a predictor with this step to the boundary. */
double kt_centering(double affine_step);

/* Takes one step from an iterate whose Newton system is factored. */
kt_error kt_mehrotra_step(kt_newton *newton, kt_step *step);

#endif
