#include "ipm/embedding.h"

#include "base/context.h"

kt_error kt_embedding_init(kt_embedding *embedding, kt_executor *executor,
                           const kt_problem *problem)
{
    double *cost = kt_new_vector(executor);
    double *lower = kt_new_vector(executor);
    double *upper = kt_new_vector(executor);
    kt_iterate it = {.cost = cost,
                     .limit = {[KT_LOWER] = lower, [KT_UPPER] = upper},
                     .point = kt_new_vector(executor),
                     .product = kt_new_vector(executor),
                     .residual = kt_new_vector(executor)};
    for (int side = 0; side < KT_SIDES; side++) {
        it.s[side] = kt_new_vector(executor);
        it.z[side] = kt_new_vector(executor);
        it.side_residual[side] = kt_new_vector(executor);
    }
    *embedding = (kt_embedding){.executor = executor, .it = it, .cost = cost};
    KT_TRY(executor->allocation_error);
    KT_TRY(executor->ops->upload(executor, cost, problem->cost, problem->columns));
    KT_TRY(executor->ops->upload(executor, lower, problem->lower, problem->nodes));
    return executor->ops->upload(executor, upper, problem->upper, problem->nodes);
}

kt_error kt_embedding_start(kt_embedding *embedding, double size)
{
    embedding->start_size = embedding->it.kappa = size;
    embedding->it.tau = 1 / size;
    kt_totals totals;
    KT_TRY(KT_RUN(embedding->executor, start, &totals, embedding->it));
    embedding->pairs = totals.sum[KT_SUM_SIDES] + 1;
    return KT_OK;
}

kt_error kt_embedding_measure(kt_embedding *embedding)
{
    kt_executor *executor = embedding->executor;
    const kt_iterate *it = &embedding->it;
    kt_totals totals;
    KT_TRY(executor->ops->couple(executor, it->product, it->point));
    KT_TRY(KT_RUN(executor, residuals, &totals, *it));
    embedding->measures = (kt_measures){
        .mu = (totals.sum[KT_SUM_PRODUCTS] + it->tau * it->kappa) / embedding->pairs,
        .products = totals.sum[KT_SUM_PRODUCTS],
        .cost = totals.sum[KT_SUM_COST],
        .bound = -totals.sum[KT_SUM_LIMITS],
        .tau_residual = it->kappa + totals.sum[KT_SUM_COST] + totals.sum[KT_SUM_LIMITS],
        .primal_residual = totals.max[KT_MAX_PRIMAL],
        .dual_residual = totals.max[KT_MAX_DUAL],
        .primal_ray_residual = totals.max[KT_MAX_PRIMAL_RAY],
        .dual_ray_residual = totals.max[KT_MAX_DUAL_RAY]};
    return KT_OK;
}

bool kt_heads_for_ray(const kt_embedding *embedding)
{
    return embedding->it.kappa / embedding->start_size > embedding->it.tau * embedding->start_size;
}

kt_error kt_embedding_drop_cost(kt_embedding *embedding)
{
    return embedding->executor->ops->clear(embedding->executor, embedding->cost);
}
