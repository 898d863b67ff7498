#include "ipm/embedding.h"

#include "base/context.h"

kt_error kt_embedding_init(kt_embedding *embedding, kt_executor *executor)
{
    double *cost = kt_new_vector(executor, KT_COLUMNS);
    double *lower = kt_new_vector(executor, KT_VARIABLES);
    double *upper = kt_new_vector(executor, KT_VARIABLES);
    kt_iterate it = {.cost = cost,
                     .bound = {[KT_LOWER] = lower, [KT_UPPER] = upper},
                     .point = kt_new_vector(executor, KT_VARIABLES),
                     .product = kt_new_vector(executor, KT_VARIABLES),
                     .residual = kt_new_vector(executor, KT_VARIABLES)};
    for (int side = 0; side < KT_SIDES; side++) {
        it.s[side] = kt_new_vector(executor, KT_VARIABLES);
        it.z[side] = kt_new_vector(executor, KT_VARIABLES);
    }
    *embedding =
        (kt_embedding){.executor = executor, .it = it, .cost = cost, .bound = {lower, upper}};
    return executor->allocation_error;
}

kt_error kt_embedding_load(kt_embedding *embedding, const kt_problem *problem)
{
    kt_executor *executor = embedding->executor;
    double *const *bound = embedding->bound;
    kt_iterate *it = &embedding->it;
    KT_TRY(kt_mirror_on_executor(executor, KT_COLUMNS, embedding->cost, problem->cost, &it->cost));
    KT_TRY(kt_mirror_on_executor(executor, KT_VARIABLES, bound[KT_LOWER], problem->lower,
                                 &it->bound[KT_LOWER]));
    return kt_mirror_on_executor(executor, KT_VARIABLES, bound[KT_UPPER], problem->upper,
                                 &it->bound[KT_UPPER]);
}

/* ---- Starts ---- */

static void start_tau_and_kappa(kt_embedding *embedding, double mu)
{
    embedding->it.tau = 1;
    embedding->it.kappa = embedding->fixes_tau ? 0 : mu;
}

/* Counts at least one, so that mu is 0 where there is none. */
static void count_pairs(kt_embedding *embedding, const kt_reductions *reductions)
{
    embedding->pairs = fmax(1, reductions->sum[KT_SUM_PAIRS] + !embedding->fixes_tau);
}

kt_error kt_cold_start(kt_embedding *embedding)
{
    start_tau_and_kappa(embedding, 1);
    kt_reductions reductions;
    KT_TRY(KT_REDUCE(embedding->executor, cold_start, &reductions, embedding->it));
    count_pairs(embedding, &reductions);
    return KT_OK;
}

kt_error kt_start_error(kt_embedding *embedding, kt_guess_error *error)
{
    kt_executor *executor = embedding->executor;
    const kt_iterate *it = &embedding->it;
    kt_reductions reductions;
    KT_TRY(executor->ops->multiply(executor, KT_VARIABLES, it->product, it->point));
    KT_TRY(KT_REDUCE(executor, start_error, &reductions, *it));
    count_pairs(embedding, &reductions);
    const double violation = reductions.max[KT_MAX_VIOLATION];
    *error = (kt_guess_error){reductions.sum[KT_SUM_GAP] / embedding->pairs, violation * violation};
    return KT_OK;
}

kt_error kt_warm_start(kt_embedding *embedding, double lambda, double mu)
{
    start_tau_and_kappa(embedding, mu);
    return KT_LAUNCH(embedding->executor, warm_start, NULL, embedding->it, lambda, mu);
}

/* ---- Measures ---- */

static void measure_centrality(kt_embedding *embedding, const kt_reductions *reductions)
{
    kt_measures *measures = &embedding->measures;
    const double tau_kappa = embedding->it.tau * embedding->it.kappa;
    const double squares = reductions->sum[KT_SUM_SQUARED_PRODUCTS] + tau_kappa * tau_kappa;
    measures->deviation = sqrt(fmax(0, squares - embedding->pairs * measures->mu * measures->mu));
    measures->greatest_product = fmax(reductions->max[KT_MAX_PRODUCT], tau_kappa);
    measures->least_product = fmin(1 / reductions->max[KT_MAX_INVERSE_PRODUCT],
                                   embedding->fixes_tau ? measures->mu : tau_kappa);
}

kt_error kt_embedding_measure(kt_embedding *embedding)
{
    kt_executor *executor = embedding->executor;
    const kt_iterate *it = &embedding->it;
    kt_reductions r;
    KT_TRY(executor->ops->multiply(executor, KT_VARIABLES, it->product, it->point));
    KT_TRY(KT_REDUCE(executor, residuals, &r, *it));
    embedding->measures = (kt_measures){
        .mu = (r.sum[KT_SUM_COMPLEMENTARITY] + it->tau * it->kappa) / embedding->pairs,
        .complementarity = r.sum[KT_SUM_COMPLEMENTARITY],
        .primal_objective = r.sum[KT_SUM_COST],
        .dual_objective = -r.sum[KT_SUM_BOUNDS],
        .tau_residual = it->kappa + r.sum[KT_SUM_COST] + r.sum[KT_SUM_BOUNDS],
        .primal_residual = r.max[KT_MAX_PRIMAL],
        .dual_residual = r.max[KT_MAX_DUAL],
        .primal_ray_residual = r.max[KT_MAX_PRIMAL_RAY],
        .dual_ray_residual = r.max[KT_MAX_DUAL_RAY]};
    measure_centrality(embedding, &r);
    return KT_OK;
}

bool kt_heads_for_ray(const kt_embedding *embedding)
{
    return embedding->it.kappa > embedding->it.tau;
}
