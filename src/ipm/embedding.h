/* The iterate of the self-dual embedding (2), and what is measured of it. In this folder a number
 * in parentheses is an equation of docs/internals/method.md. */
#ifndef KT_IPM_EMBEDDING_H
#define KT_IPM_EMBEDDING_H

#include "ipm/kernels.h"

/* All are of the scaled problem, and none but the two relative residuals is divided by tau. */
typedef struct kt_measures {
    double mu;
    double complementarity;  /* s'z */
    double primal_objective; /* c'x */
    double dual_objective;   /* -(f'y + h'z) */
    double tau_residual;     /* r_tau */
    double primal_residual;
    double dual_residual;
    double primal_ray_residual;
    double dual_ray_residual;

    /* These are of the complementarity products, that of tau and kappa included. */
    double least_product;
    double greatest_product;
    double deviation; /* ||products - mu||_2 */
} kt_measures;

typedef struct kt_embedding {
    kt_executor *executor;
    kt_iterate it;
    double *cost; /* room for the iterate's cost and bounds, away from the host */
    double *bound[KT_SIDES];
    bool fixes_tau; /* set before a start: tau = 1 and kappa = 0, which leaves the LP alone */
    double pairs;   /* p + 1, or p if tau is fixed */
    kt_measures measures;
} kt_embedding;

/* Takes its vectors from the executor. */
kt_error kt_embedding_init(kt_embedding *embedding, kt_executor *executor);

/* Hands the problem's costs and bounds to the executor. */
kt_error kt_embedding_load(kt_embedding *embedding, const kt_problem *problem);

/* Moves to the cold start (19). */
kt_error kt_cold_start(kt_embedding *embedding);

/* The two terms of (20). */
typedef struct kt_guess_error {
    double mean;
    double worst;
} kt_guess_error;

/* Takes the iterate's point as a guess, and gives its distance (20) from an optimum. */
kt_error kt_start_error(kt_embedding *embedding, kt_guess_error *error);

/* After that, moves to the warm start (21), in which the guess has the weight lambda. */
kt_error kt_warm_start(kt_embedding *embedding, double lambda, double mu);

/* Computes the residuals (3) and the measures of the current iterate. */
kt_error kt_embedding_measure(kt_embedding *embedding);

/* Whether kappa / tau is above its value at the start. */
bool kt_heads_for_ray(const kt_embedding *embedding);

#endif
