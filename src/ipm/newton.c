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

kt_error kt_newton_init(kt_newton *newton, kt_embedding *embedding, kt_index variables,
                        kt_context *context)
{
    kt_executor *executor = embedding->executor;
    *newton = (kt_newton){.embedding = embedding};
    newton->direction = new_direction(executor);
    newton->corrector_u = embedding->it.product;
    newton->corrector_residual = kt_new_vector(executor, KT_VARIABLES);
    KT_TRY(kt_bordered_init(&newton->system, executor, variables, context));
    newton->vectors = (kt_newton_vectors){.diagonal = newton->system.diagonal,
                                          .column = newton->system.column,
                                          .row = newton->system.row,
                                          .weight = newton->system.weight,
                                          .rhs = kt_new_vector(executor, KT_VARIABLES)};
    return executor->allocation_error;
}

kt_error kt_newton_factor(kt_newton *newton)
{
    const kt_embedding *embedding = newton->embedding;
    const kt_iterate *it = &embedding->it;
    kt_newton_vectors *vectors = &newton->vectors;
    /* Toward an optimum, omega = 1 in (7) avoids cancellation; toward a ray it would cause it. */
    const bool omega = !kt_heads_for_ray(embedding);
    vectors->omega = newton->direction.omega = omega;
    KT_TRY(KT_LAUNCH(embedding->executor, update_scaling, &newton->scaling_sums, *it, *vectors));
    newton->has_affine_rhs = true;
    newton->weight = (kt_halves){0, 0};
    newton->system.has_huge_solution = it->tau < TINY_TAU;
    newton->system.ignores_border = embedding->fixes_tau;
    return kt_bordered_factor(&newton->system);
}

/* ---- One solve ---- */

/* The scalars of a right-hand side whose vectors a kernel has made, and where its solution goes. */
typedef struct request {
    double eta;
    double t_tau;
    const kt_reductions *sums;
    double accuracy;
    double *u;
    double *residual; /* work space */
} request;

/* The coefficient of rho in (11), once dz' is eliminated. */
static double corner(const kt_newton *newton)
{
    const kt_embedding *embedding = newton->embedding;
    return newton->scaling_sums.sum[KT_SUM_CORNER] + embedding->it.tau * embedding->it.kappa +
           newton->vectors.omega * embedding->measures.complementarity;
}

/* The right side of (11), once dz' is eliminated. */
static double beta(const kt_newton *newton, const request *r)
{
    const kt_embedding *embedding = newton->embedding;
    const kt_measures *measures = &embedding->measures;
    const double *sums = r->sums->sum;
    const double rest = newton->vectors.omega != 0
                            ? sums[KT_SUM_T] + r->eta * embedding->pairs * measures->mu
                            : r->eta * embedding->it.tau * measures->tau_residual;
    return r->t_tau + rest - sums[KT_SUM_BORDER];
}

static kt_error solve_once(kt_newton *newton, const request *r, kt_newton_solution *result)
{
    kt_bordered *system = &newton->system;
    KT_TRY(kt_bordered_begin_solve(system, newton->vectors.rhs, r->u));
    system->corner = corner(newton);
    kt_bordered_vector solution = {r->u, kt_bordered_rho(system, beta(newton, r))};
    /* With no border there is no solved column, so any finite vector stands in for it. */
    const double *solved_column = system->ignores_border ? r->u : system->solved_column;
    *result = (kt_newton_solution){r->u, solved_column, solution.rho, solution.rho};
    if (isinf(r->accuracy)) return KT_OK;

    const double mu = newton->embedding->measures.mu;
    KT_TRY(kt_bordered_end_solve(system, solution));
    system->residual = r->residual;
    KT_TRY(kt_bordered_refine(system, newton->vectors.rhs, &solution, r->accuracy * mu));
    newton->error = sqrt(system->residual_norms.sum[KT_SUM_SQUARES]) / mu;
    *result = (kt_newton_solution){r->u, r->u, 0, solution.rho};
    return KT_OK;
}

/* A doubtful factor always has its residual measured. */
static kt_error solve(kt_newton *newton, request r, kt_newton_solution *solution)
{
    for (bool is_replaced = true; is_replaced;) {
        if (kt_bordered_has_doubts(&newton->system))
            r.accuracy = fmin(r.accuracy, DOUBTFUL_ACCURACY);
        KT_TRY(solve_once(newton, &r, solution));
        KT_TRY(kt_bordered_confirm(
            &newton->system, DOUBTFUL_ACCURACY * newton->embedding->measures.mu, &is_replaced));
    }
    return KT_OK;
}

/* (13) */
static double dkappa_of(const kt_embedding *embedding, double t_tau, double rho)
{
    return embedding->fixes_tau ? 0 : t_tau / embedding->it.tau - rho * embedding->it.kappa;
}

/* (14). tau and kappa limit both steps. With tau fixed, dkappa / kappa is NaN, and is ignored. */
static double max_step_of(double ratio, double rho, double dkappa_over_kappa)
{
    return 1 / kt_larger(kt_larger(ratio, -rho), -dkappa_over_kappa);
}

static kt_halves ratio_test(const kt_iterate *it, const kt_direction *d, const double *ratios)
{
    return (kt_halves){
        max_step_of(ratios[KT_MAX_PRIMAL_RATIO], d->rho.primal, d->dkappa.primal / it->kappa),
        max_step_of(ratios[KT_MAX_DUAL_RATIO], d->rho.dual, d->dkappa.dual / it->kappa)};
}

/* ---- Directions ---- */

kt_error kt_newton_direction(kt_newton *newton, kt_target target, double accuracy)
{
    kt_executor *executor = newton->embedding->executor;
    const kt_iterate *it = &newton->embedding->it;
    kt_direction *d = &newton->direction;
    const kt_newton_rhs_args rhs = {*it, newton->vectors, *d, target};
    const bool is_ready = newton->has_affine_rhs && target.eta == 1 && target.sigma_mu == 0 &&
                          target.second_order == 0;
    newton->has_affine_rhs = false;
    if (!is_ready)
        KT_TRY(executor->ops->launch(executor, &kt_newton_rhs_kernel, &rhs, &newton->rhs_sums));
    const double t_tau = kt_complementarity_rhs(target, it->tau * it->kappa,
                                                d->rho.primal * it->tau * d->dkappa.dual);
    const kt_reductions *sums = is_ready ? &newton->scaling_sums : &newton->rhs_sums;
    kt_newton_solution solution;
    KT_TRY(solve(newton, (request){target.eta, t_tau, sums, accuracy, d->u, newton->corrector_u},
                 &solution));

    const double dkappa = dkappa_of(newton->embedding, t_tau, solution.rho);
    d->eta = target.eta;
    d->rho = (kt_halves){solution.rho, solution.rho};
    d->dkappa = (kt_halves){dkappa, dkappa};
    kt_reductions ratios;
    KT_TRY(KT_REDUCE(executor, back_substitute, &ratios, rhs, solution));
    newton->max_step = ratio_test(it, d, ratios.max);
    return KT_OK;
}

/* ---- Correctors ---- */

static bool has_corrector_to_add(const kt_newton *newton)
{
    return newton->weight.primal != 0 || newton->weight.dual != 0;
}

/* The scalars of (17). */
static kt_direction corrected(const kt_newton *newton, kt_halves weight)
{
    kt_direction d = newton->direction;
    d.rho.primal += weight.primal * newton->correction.solution.rho;
    d.rho.dual += weight.dual * newton->correction.solution.rho;
    d.dkappa.primal += weight.primal * newton->corrector_dkappa;
    d.dkappa.dual += weight.dual * newton->corrector_dkappa;
    return d;
}

static kt_error search_weights(const kt_newton *newton, kt_weight_search *search)
{
    _Static_assert(KT_WEIGHTS == 4, "the kernel's arguments name each weight");
    const double *weight = search->weight;
    kt_reductions ratios;
    KT_TRY(KT_REDUCE(newton->embedding->executor, weight_search, &ratios, newton->correction,
                     {weight[0], weight[1], weight[2], weight[3]}));
    /* The ratio test ignores NaN, so a corrector that has failed must allow no step. */
    const bool has_failed = !isfinite(newton->correction.solution.rho);
    for (int w = 0; w < KT_WEIGHTS; w++) {
        const kt_direction d = corrected(newton, (kt_halves){weight[w], weight[w]});
        search->max_step[w] =
            has_failed ? (kt_halves){0, 0}
                       : ratio_test(&newton->embedding->it, &d, &ratios.max[2 * (size_t)w]);
    }
    return KT_OK;
}

kt_error kt_newton_corrector(kt_newton *newton, kt_corrector_target target, double accuracy,
                             kt_weight_search *search)
{
    kt_executor *executor = newton->embedding->executor;
    const kt_iterate *it = &newton->embedding->it;
    const kt_direction *d = &newton->direction;
    const kt_corrector_rhs_args rhs = {*it, newton->vectors, *d, target};
    KT_TRY(has_corrector_to_add(newton) ? KT_LAUNCH(executor, next_corrector_rhs, &newton->rhs_sums,
                                                    newton->correction, newton->weight, target)
                                        : executor->ops->launch(executor, &kt_corrector_rhs_kernel,
                                                                &rhs, &newton->rhs_sums));
    newton->weight = (kt_halves){0, 0};
    newton->correction.rhs = rhs;
    const double t_tau =
        kt_centrality_rhs(target, it->tau, d->rho.primal * it->tau, it->kappa, d->dkappa.dual);
    kt_newton_solution *solution = &newton->correction.solution;
    KT_TRY(solve(newton,
                 (request){0, t_tau, &newton->rhs_sums, accuracy, newton->corrector_u,
                           newton->corrector_residual},
                 solution));
    newton->corrector_dkappa = dkappa_of(newton->embedding, t_tau, solution->rho);
    return search_weights(newton, search);
}

void kt_add_corrector(kt_newton *newton, kt_halves weight, kt_halves max_step)
{
    newton->weight = weight;
    newton->max_step = max_step;
    if (has_corrector_to_add(newton)) newton->direction = corrected(newton, weight);
}

kt_error kt_newton_clear(const kt_newton *newton)
{
    kt_executor *executor = newton->embedding->executor;
    const kt_direction *d = &newton->direction;
    const kt_bordered *system = &newton->system;
    double *const vectors[] = {d->u,
                               d->ds[KT_LOWER],
                               d->ds[KT_UPPER],
                               d->dz[KT_LOWER],
                               d->dz[KT_UPPER],
                               newton->vectors.rhs,
                               system->row,
                               system->column,
                               system->solved_column};
    for (int k = 0; k < KT_LENGTH(vectors) && executor->is_on_host; k++)
        KT_TRY(executor->ops->clear(executor, KT_VARIABLES, vectors[k]));
    return KT_OK;
}

/* ---- The step ---- */

/* Two step lengths give each half its own tau, and the half with the larger is scaled to match. */
kt_error kt_take_step(kt_newton *newton, kt_halves alpha)
{
    kt_executor *executor = newton->embedding->executor;
    kt_iterate *it = &newton->embedding->it;
    const kt_direction *d = &newton->direction;
    newton->has_stepped = !kt_must_stop(newton->system.context);
    if (!newton->has_stepped) return KT_OK;
    const kt_halves growth = {1 + alpha.primal * d->rho.primal, 1 + alpha.dual * d->rho.dual};
    const double common = kt_shorter(growth);
    const kt_iterate before = *it;
    it->tau *= common;
    it->kappa +=
        growth.primal == common ? alpha.primal * d->dkappa.primal : alpha.dual * d->dkappa.dual;
    const double omega = newton->vectors.omega;
    const kt_move move = {alpha,
                          {omega * d->rho.primal, omega * d->rho.dual},
                          {growth.primal == common ? 1 : common / growth.primal,
                           growth.dual == common ? 1 : common / growth.dual}};
    return has_corrector_to_add(newton)
               ? KT_LAUNCH(executor, corrected_step, NULL, newton->correction, newton->weight, move)
               : KT_LAUNCH(executor, take_step, NULL, before, *d, move);
}
