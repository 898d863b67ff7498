#include "ipm/claims.h"

#include "base/context.h"

static const kt_status PROVES[] = {[KT_CLAIM_OPTIMAL] = KT_OPTIMAL,
                                   [KT_CLAIM_FEASIBLE] = KT_OPTIMAL,
                                   [KT_CLAIM_DUAL_RAY] = KT_INFEASIBLE,
                                   [KT_CLAIM_PRIMAL_RAY] = KT_UNBOUNDED};

kt_error kt_claims_init(kt_claims *claims, kt_pool *pool, const kt_embedding *embedding,
                        kt_index nodes, kt_judge judge)
{
    *claims = (kt_claims){.embedding = embedding,
                          .judge = judge,
                          .nodes = nodes,
                          .host_point = KT_NEW(pool, double, nodes),
                          .kept_point = kt_new_vector(embedding->executor),
                          .kept_tau = 1};
    kt_claims_forget(claims);
    return embedding->executor->allocation_error;
}

void kt_claims_forget(kt_claims *claims)
{
    claims->unproven = 0;
    claims->has_doubted = false;
    claims->kept_claim = KT_CLAIM_OPTIMAL;
    claims->kept_error = INFINITY;
}

static kt_error keep_iterate(kt_claims *claims)
{
    const kt_embedding *embedding = claims->embedding;
    claims->kept_tau = embedding->it.tau;
    return embedding->executor->ops->copy(embedding->executor, claims->kept_point,
                                          embedding->it.point);
}

kt_error kt_claims_offer(kt_claims *claims, double error)
{
    if (claims->has_doubted || !(error < claims->kept_error)) return KT_OK;
    claims->kept_error = error;
    return keep_iterate(claims);
}

static kt_error submit(const kt_claims *claims, kt_claim claim, const double *point, double tau,
                       kt_verdict *verdict)
{
    kt_executor *executor = claims->embedding->executor;
    KT_TRY(executor->ops->download(executor, claims->host_point, point, claims->nodes));
    *verdict = claims->judge.hear(claims->judge.state, claim, claims->host_point, tau);
    return KT_OK;
}

kt_error kt_claim_iterate(kt_claims *claims, kt_claim claim, kt_status *status)
{
    const kt_iterate *it = &claims->embedding->it;
    kt_verdict verdict = KT_REFUSED;
    KT_TRY(submit(claims, claim, it->point, it->tau, &verdict));
    if (verdict == KT_ACCEPTED) *status = PROVES[claim];
    claims->unproven += verdict != KT_ACCEPTED && PROVES[claim] == KT_OPTIMAL;
    if (verdict != KT_DOUBTED) return KT_OK;
    claims->has_doubted = true;
    claims->kept_claim = claim;
    return keep_iterate(claims);
}

kt_error kt_describe_kept(const kt_claims *claims)
{
    kt_verdict unheeded = KT_REFUSED;
    return submit(claims, KT_CLAIM_OPTIMAL, claims->kept_point, claims->kept_tau, &unheeded);
}

/* The best point is never claimed: it may have failed the checks that the method makes first. */
kt_error kt_claim_kept(const kt_claims *claims, kt_status *status)
{
    if (!claims->has_doubted) return kt_describe_kept(claims);
    kt_verdict verdict = KT_REFUSED;
    KT_TRY(submit(claims, claims->kept_claim, claims->kept_point, claims->kept_tau, &verdict));
    if (verdict != KT_REFUSED) *status = PROVES[claims->kept_claim];
    return KT_OK;
}
