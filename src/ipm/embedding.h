/* The iterate of the self-dual embedding, and what is measured of it. */
#ifndef KT_IPM_EMBEDDING_H
#define KT_IPM_EMBEDDING_H

#include "executor.h"
#include "model/problem.h"

/* In the scaled problem. */
typedef struct kt_measures {
    double mu;
    double products;     /* s'z */
    double cost;         /* c'x */
    double bound;        /* -(f'y + h'z) */
    double tau_residual; /* r_tau */
    double primal_residual;
    double dual_residual;
    double primal_ray_residual;
    double dual_ray_residual;
} kt_measures;

typedef struct kt_embedding {
    kt_executor *executor;
    kt_iterate it;
    double *cost; /* the iterate's, to write to */
    double pairs; /* complementary, tau and kappa included */
    double start_size;
    kt_measures measures;
} kt_embedding;

/* Takes its vectors from the executor, and hands it the problem's costs and limits. */
kt_error kt_embedding_init(kt_embedding *embedding, kt_executor *executor,
                           const kt_problem *problem);

/* Moves to a cold start, which is exactly central with mu = 1. It suits solutions whose entries are
 * of about the given size. */
kt_error kt_embedding_start(kt_embedding *embedding, double size);

/* Computes the residuals and the measures of the current iterate. */
kt_error kt_embedding_measure(kt_embedding *embedding);

/* Whether kappa has gained on tau since the start. */
bool kt_heads_for_ray(const kt_embedding *embedding);

/* From here on, any feasible point is optimal. */
kt_error kt_embedding_drop_cost(kt_embedding *embedding);

#endif
