#include "ipm/embedding.h"

#include "base/context.h"

kt_error kt_embedding_init(kt_embedding *embedding, kt_executor *executor)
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
    *embedding =
        (kt_embedding){.executor = executor, .it = it, .cost = cost, .limit = {lower, upper}};
    return executor->allocation_error;
}

kt_error kt_embedding_load(kt_embedding *embedding, const kt_problem *problem)
{
    kt_executor *executor = embedding->executor;
    double *const *limit = embedding->limit;
    KT_TRY(executor->ops->upload(executor, embedding->cost, problem->cost, problem->columns));
    KT_TRY(executor->ops->upload(executor, limit[KT_LOWER], problem->lower, problem->nodes));
    return executor->ops->upload(executor, limit[KT_UPPER], problem->upper, problem->nodes);
}

/* ---- Starts ---- */

static void start_tau_and_kappa(kt_embedding *embedding, double size, double mu)
{
    embedding->start_size = size;
    embedding->it.tau = 1 / size;
    embedding->it.kappa = embedding->pins_tau ? 0 : mu * size;
}

/* At least one, so that mu is 0 where there is none. */
static void count_pairs(kt_embedding *embedding, const kt_totals *totals)
{
    embedding->pairs = fmax(1, totals->sum[KT_SUM_SIDES] + !embedding->pins_tau);
}

kt_error kt_embedding_start(kt_embedding *embedding, double size)
{
    start_tau_and_kappa(embedding, size, 1);
    kt_totals totals;
    KT_TRY(KT_RUN(embedding->executor, start, &totals, embedding->it));
    count_pairs(embedding, &totals);
    return KT_OK;
}

kt_error kt_embedding_survey(kt_embedding *embedding, double *error)
{
    kt_executor *executor = embedding->executor;
    const kt_iterate *it = &embedding->it;
    kt_totals totals;
    KT_TRY(executor->ops->couple(executor, it->product, it->point));
    KT_TRY(KT_RUN(executor, survey, &totals, *it));
    count_pairs(embedding, &totals);
    const double miss = totals.max[KT_MAX_MISS];
    *error = totals.sum[KT_SUM_GAP] / embedding->pairs + miss * miss;
    return KT_OK;
}

kt_error kt_embedding_start_warm(kt_embedding *embedding, double share, double mu)
{
    start_tau_and_kappa(embedding, 1, mu);
    return KT_QUEUE(embedding->executor, warm, NULL, embedding->it, share, mu);
}

/* ---- Measures ---- */

static void measure_centrality(kt_embedding *embedding, const kt_totals *totals)
{
    kt_measures *measures = &embedding->measures;
    const double last = embedding->it.tau * embedding->it.kappa;
    const double squares = totals->sum[KT_SUM_SQUARED_PRODUCTS] + last * last;
    measures->deviation = sqrt(fmax(0, squares - embedding->pairs * measures->mu * measures->mu));
    measures->greatest_product = fmax(totals->max[KT_MAX_PRODUCT], last);
    measures->least_product =
        fmin(1 / totals->max[KT_MAX_INVERSE_PRODUCT], embedding->pins_tau ? measures->mu : last);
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
    measure_centrality(embedding, &totals);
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
