/* The method sees only the scaled problem, so it reports no status on its own word. It puts claims
 * to a judge, and keeps one point to fall back on if none is accepted. */
#ifndef KT_IPM_CLAIMS_H
#define KT_IPM_CLAIMS_H

#include "ipm/embedding.h"

typedef enum kt_claim {
    KT_CLAIM_OPTIMAL,
    KT_CLAIM_FEASIBLE,
    KT_CLAIM_DUAL_RAY,
    KT_CLAIM_PRIMAL_RAY
} kt_claim;

typedef enum kt_verdict {
    KT_REFUSED,
    KT_DOUBTED, /* a proof within the tolerance, which further iterations might overturn */
    KT_ACCEPTED
} kt_verdict;

/* Gets the point (x, y) by node, in host memory. The last claim of a solve is the one that its
 * answer rests on; for KT_UNBOUNDED, together with the last claim of a primal ray. */
typedef struct kt_judge {
    kt_verdict (*hear)(void *state, kt_claim claim, const double *point, double tau);
    void *state;
} kt_judge;

typedef struct kt_claims {
    const kt_embedding *embedding;
    kt_judge judge;
    kt_index nodes;
    double *host_point;

    int unproven; /* claims of a point or a pair that were refused or doubted */

    /* The latest doubted claim if there is one, and else the best point. */
    bool has_doubted;
    kt_claim kept_claim;
    double *kept_point; /* in the executor's memory */
    double kept_tau;
    double kept_error;
} kt_claims;

/* Takes host memory from the pool: check pool->failed too. */
kt_error kt_claims_init(kt_claims *claims, kt_pool *pool, const kt_embedding *embedding,
                        kt_index nodes, kt_judge judge);

/* From here on, any point is better than the one kept. */
void kt_claims_forget(kt_claims *claims);

/* Keeps the current iterate if its error is the least so far. */
kt_error kt_claims_offer(kt_claims *claims, double error);

/* Each sets *status if the claim stands: to KT_OPTIMAL for a pair or a feasible point, and to
 * KT_UNBOUNDED for a primal ray alone. */
kt_error kt_claim_iterate(kt_claims *claims, kt_claim claim, kt_status *status);
kt_error kt_claim_kept(const kt_claims *claims, kt_status *status);

/* Makes the answer describe the kept point as a pair with its errors, even if it was kept as a ray.
 * Nothing is claimed. */
kt_error kt_describe_kept(const kt_claims *claims);

#endif
