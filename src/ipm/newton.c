#include "ipm/newton.h"

/* A tau this small means a solution, if there is one, that is far larger than the data. */
static const double TINY_TAU = 1e-6;

/* The residual (18), over mu, that refinement must reach with a doubtful factor. */
static const double DOUBTFUL_ACCURACY = 0.3;

static kt_direction new_direction(kt_executor *executor)
{
    kt_direction d = {.u = kt_new_vector(executor, KT_VARIABLES)};
    for (int side = 0; side < KT_SIDES; side++) {
        d.ds[side] = kt_new_vector(executor, KT_VARIABLES);
        d.dz[side] = kt_new_vector(executor, KT_VARIABLES);
    }
    return d;
}

kt_error kt_newton_init(kt_newton *newton, kt_embedding *embedding, kt_context *context)
{
    kt_executor *executor = embedding->executor;
    *newton = (kt_newton){.embedding = embedding};
    newton->direction = new_direction(executor);
    newton->corrector = new_direction(executor);
    KT_TRY(kt_bordered_init(&newton->system, executor, context));
    newton->vectors = (kt_newton_vectors){.diagonal = newton->system.diagonal,
                                          .column = newton->system.column,
                                          .row = newton->system.row,
                                          .weight = newton->system.weight,
                                          .rhs = kt_new_vector(executor, KT_VARIABLES)};
    for (int side = 0; side < KT_SIDES; side++)
        newton->vectors.t[side] = kt_new_vector(executor, KT_VARIABLES);
    return executor->allocation_error;
}

kt_error kt_newton_factor(kt_newton *newton)
{
    const kt_embedding *embedding = newton->embedding;
    const kt_iterate *it = &embedding->it;
    kt_newton_vectors *vectors = &newton->vectors;
    /* Toward an optimum, omega = 1 in (7) avoids cancellation; toward a ray it would cause it. */
    const bool omega = !kt_heads_for_ray(embedding);
    vectors->omega = omega;
    for (int side = 0; side < KT_SIDES; side++) {
        vectors->q_z_factor[side] = omega ? 1 : -kt_g(side) * it->tau;
        vectors->q_z_array[side] = omega ? it->bound_residual[side] : it->bound[side];
    }
    KT_TRY(KT_LAUNCH(embedding->executor, update_scaling, &newton->scaling_sums, *it, *vectors));
    newton->system.has_huge_solution = it->tau < TINY_TAU;
    newton->system.ignores_border = embedding->fixes_tau;
    return kt_bordered_factor(&newton->system);
}

/* ---- One solve ---- */

/* The scalars of a right-hand side whose vectors a kernel has made, and where its solution goes. */
typedef struct request {
    double eta;
    double t_tau;
    double accuracy;
    kt_direction *d;
    kt_weight_search *search; /* only for a corrector */
} request;

/* The coefficient of rho in (11), once dz' is eliminated. */
static double corner(const kt_newton *newton)
{
    const kt_embedding *embedding = newton->embedding;
    return newton->scaling_sums.sum[KT_SUM_BORDER] + embedding->it.tau * embedding->it.kappa +
           newton->vectors.omega * embedding->measures.complementarity;
}

/* The right side of (11), once dz' is eliminated. */
static double beta(const kt_newton *newton, const request *r)
{
    const kt_embedding *embedding = newton->embedding;
    const kt_measures *measures = &embedding->measures;
    const double *sums = newton->rhs_sums.sum;
    const double rest = newton->vectors.omega != 0
                            ? sums[KT_SUM_T] + r->eta * embedding->pairs * measures->mu
                            : r->eta * embedding->it.tau * measures->tau_residual;
    return r->t_tau + rest - sums[KT_SUM_BORDER];
}

/* (14). tau and kappa limit both steps. With tau fixed, dkappa / kappa is NaN, and is ignored. */
static kt_step_lengths ratio_test(const double *ratios, double rho, double dkappa_over_kappa)
{
    const double shared = kt_larger(kt_larger(0, -rho), -dkappa_over_kappa);
    return (kt_step_lengths){1 / kt_larger(ratios[KT_MAX_PRIMAL_RATIO], shared),
                             1 / kt_larger(ratios[KT_MAX_DUAL_RATIO], shared)};
}

static kt_error search_weights(kt_newton *newton, const kt_back_substitute_args *corrector,
                               kt_weight_search *search)
{
    _Static_assert(KT_WEIGHTS == 4, "the kernel's arguments name each weight");
    const kt_direction *d = &newton->direction;
    const double *weight = search->weight;
    kt_reductions ratios;
    KT_TRY(KT_REDUCE(newton->embedding->executor, weight_search, &ratios, *corrector, *d,
                     {weight[0], weight[1], weight[2], weight[3]}));
    for (int w = 0; w < KT_WEIGHTS; w++) {
        const double dkappa = d->dkappa + weight[w] * corrector->d.dkappa;
        search->max_step[w] =
            ratio_test(&ratios.max[2 * (size_t)w], d->rho + weight[w] * corrector->d.rho,
                       dkappa / corrector->it.kappa);
    }
    return KT_OK;
}

/* (13) and (14). */
static kt_error back_substitute(kt_newton *newton, const request *r, double rho)
{
    const kt_iterate *it = &newton->embedding->it;
    r->d->rho = rho;
    r->d->dkappa = newton->embedding->fixes_tau ? 0 : r->t_tau / it->tau - rho * it->kappa;
    if (r->search)
        return search_weights(
            newton, &(kt_back_substitute_args){*it, newton->vectors, *r->d, r->eta}, r->search);
    kt_reductions ratios;
    KT_TRY(KT_REDUCE(newton->embedding->executor, back_substitute, &ratios, *it, newton->vectors,
                     *r->d, r->eta));
    newton->max_step = ratio_test(ratios.max, rho, r->d->dkappa / it->kappa);
    return KT_OK;
}

static kt_error solve_once(kt_newton *newton, const request *r)
{
    kt_bordered *system = &newton->system;
    kt_bordered_vector solution = {r->d->u, 0};
    KT_TRY(kt_bordered_begin_solve(system, newton->vectors.rhs, solution.u));
    system->corner = corner(newton);
    KT_TRY(kt_bordered_end_solve(system, beta(newton, r), &solution));
    if (isinf(r->accuracy)) return back_substitute(newton, r, solution.rho);

    /* Most solutions need no refinement, so the back substitution does not wait for the residual.
     */
    KT_TRY(kt_bordered_residual(system, newton->vectors.rhs, solution));
    KT_TRY(back_substitute(newton, r, solution.rho));
    const double mu = newton->embedding->measures.mu;
    const kt_count steps_before = system->refinement_steps;
    KT_TRY(kt_bordered_refine(system, &solution, r->accuracy * mu));
    newton->error = sqrt(system->residual_norms.sum[KT_SUM_SQUARES]) / mu;
    if (system->refinement_steps == steps_before) return KT_OK;
    return back_substitute(newton, r, solution.rho);
}

/* A doubtful factor always has its residual measured. */
static kt_error solve(kt_newton *newton, request r)
{
    for (bool is_replaced = true; is_replaced;) {
        if (kt_bordered_has_doubts(&newton->system))
            r.accuracy = fmin(r.accuracy, DOUBTFUL_ACCURACY);
        KT_TRY(solve_once(newton, &r));
        KT_TRY(kt_bordered_confirm(
            &newton->system, DOUBTFUL_ACCURACY * newton->embedding->measures.mu, &is_replaced));
    }
    return KT_OK;
}

/* ---- What a step rule asks for ---- */

kt_error kt_newton_direction(kt_newton *newton, kt_target target, double accuracy)
{
    const kt_iterate *it = &newton->embedding->it;
    kt_direction *d = &newton->direction;
    const double t_tau =
        kt_complementarity_rhs(target, it->tau * it->kappa, d->rho * it->tau * d->dkappa);
    KT_TRY(KT_LAUNCH(newton->embedding->executor, newton_rhs, &newton->rhs_sums, *it,
                     newton->vectors, *d, target));
    return solve(newton, (request){target.eta, t_tau, accuracy, d, NULL});
}

kt_error kt_newton_corrector(kt_newton *newton, kt_corrector_target target, double accuracy,
                             kt_weight_search *search)
{
    const kt_iterate *it = &newton->embedding->it;
    const kt_direction *d = &newton->direction;
    const double t_tau = kt_centrality_rhs(target, it->tau, d->rho * it->tau, it->kappa, d->dkappa);
    KT_TRY(KT_LAUNCH(newton->embedding->executor, corrector_rhs, &newton->rhs_sums, *it,
                     newton->vectors, *d, target));
    return solve(newton, (request){0, t_tau, accuracy, &newton->corrector, search});
}

kt_error kt_add_corrector(kt_newton *newton, const kt_weight_search *search, int chosen)
{
    const double weight = search->weight[chosen];
    kt_direction *d = &newton->direction;
    d->rho += weight * newton->corrector.rho;
    d->dkappa += weight * newton->corrector.dkappa;
    newton->max_step = search->max_step[chosen];
    return KT_LAUNCH(newton->embedding->executor, add_corrector, NULL, *d, newton->corrector,
                     weight);
}

/* Two step lengths give each half its own tau, and the half with the larger is scaled to match. */
kt_error kt_take_step(kt_newton *newton, kt_step_lengths alpha)
{
    kt_iterate *it = &newton->embedding->it;
    const kt_direction *d = &newton->direction;
    const kt_step_lengths growth = {1 + alpha.primal * d->rho, 1 + alpha.dual * d->rho};
    const double common = kt_shorter(growth);
    it->tau *= common;
    it->kappa += (growth.primal == common ? alpha.primal : alpha.dual) * d->dkappa;
    const kt_step_lengths scale = {growth.primal == common ? 1 : common / growth.primal,
                                   growth.dual == common ? 1 : common / growth.dual};
    return KT_LAUNCH(newton->embedding->executor, take_step, NULL, *it, *d, newton->vectors.omega,
                     alpha, scale);
}
