#include "ipm/newton.h"

kt_error kt_newton_init(kt_newton *newton, kt_embedding *embedding, kt_backend backend)
{
    kt_executor *executor = backend.executor;
    *newton = (kt_newton){.embedding = embedding, .direction.u = kt_new_vector(executor)};
    KT_TRY(kt_bordered_init(&newton->system, backend, embedding->it.columns));
    newton->vectors = (kt_newton_vectors){.diagonal = newton->system.diagonal,
                                          .column = newton->system.column,
                                          .row = newton->system.row,
                                          .weight = newton->system.weight,
                                          .rhs = kt_new_vector(executor)};
    for (int side = 0; side < KT_SIDES; side++) {
        newton->vectors.target[side] = kt_new_vector(executor);
        newton->direction.ds[side] = kt_new_vector(executor);
        newton->direction.dz[side] = kt_new_vector(executor);
    }
    return executor->allocation_error;
}

kt_error kt_newton_factor(kt_newton *newton)
{
    const kt_embedding *embedding = newton->embedding;
    /* Toward an optimum the pull avoids cancellation; toward a ray it would cause it. */
    newton->vectors.pull = kt_heads_for_ray(embedding) ? 0 : 1;
    KT_TRY(KT_QUEUE(embedding->executor, linearise, &newton->linearised, embedding->it,
                    newton->vectors));
    return kt_bordered_factor(&newton->system);
}

static double border_corner(const kt_newton *newton)
{
    const kt_embedding *embedding = newton->embedding;
    return newton->linearised.sum[KT_SUM_BORDER] + embedding->it.tau * embedding->it.kappa +
           newton->vectors.pull * embedding->measures.products;
}

static double border_rhs(const kt_newton *newton, double eta, double tau_target)
{
    const kt_embedding *embedding = newton->embedding;
    const kt_measures *measures = &embedding->measures;
    const double *aimed = newton->aimed.sum;
    const double asked = newton->vectors.pull != 0
                             ? aimed[KT_SUM_TARGETS] + eta * embedding->pairs * measures->mu
                             : eta * embedding->it.tau * measures->tau_residual;
    return tau_target + asked - aimed[KT_SUM_BORDER];
}

static kt_error solve(kt_newton *newton, kt_goal goal, double tau_target,
                      kt_bordered_vector *solution)
{
    const kt_embedding *embedding = newton->embedding;
    kt_bordered *system = &newton->system;
    KT_TRY(KT_QUEUE(embedding->executor, aim, &newton->aimed, embedding->it, newton->vectors,
                    newton->direction, goal));
    KT_TRY(kt_bordered_begin_solve(system, newton->vectors.rhs, solution->vector));
    system->corner = border_corner(newton);
    return kt_bordered_end_solve(system, border_rhs(newton, goal.eta, tau_target), solution);
}

static kt_error recover(kt_newton *newton, double theta, double eta, double tau_target)
{
    const kt_iterate *it = &newton->embedding->it;
    kt_direction *d = &newton->direction;
    d->theta = theta;
    d->d_kappa = tau_target / it->tau - theta * it->kappa;
    kt_totals totals;
    KT_TRY(KT_RUN(newton->embedding->executor, recover, &totals, *it, newton->vectors, *d, eta));
    double approach = totals.max[KT_MAX_APPROACH];
    kt_raise(&approach, -theta);
    kt_raise(&approach, -d->d_kappa / it->kappa);
    newton->max_step = approach > 0 ? 1 / approach : INFINITY;
    return KT_OK;
}

kt_error kt_newton_direction(kt_newton *newton, kt_goal goal, double accuracy)
{
    const kt_iterate *it = &newton->embedding->it;
    const kt_direction *d = &newton->direction;
    kt_bordered *system = &newton->system;
    const double predicted_error = goal.second_order ? d->theta * it->tau * d->d_kappa : 0;
    const double tau_target = kt_target(goal, it->tau * it->kappa, predicted_error);
    kt_bordered_vector solution = {d->u, 0};
    KT_TRY(solve(newton, goal, tau_target, &solution));

    /* Most solutions pass their check, so recovery does not wait for it. */
    KT_TRY(kt_bordered_check(system, newton->vectors.rhs, solution));
    KT_TRY(recover(newton, solution.scalar, goal.eta, tau_target));
    const kt_count steps_before = system->refinement_steps;
    KT_TRY(kt_bordered_refine(system, &solution, accuracy * newton->embedding->measures.mu));
    if (system->refinement_steps == steps_before) return KT_OK;
    return recover(newton, solution.scalar, goal.eta, tau_target);
}

kt_error kt_newton_advance(kt_newton *newton, double alpha)
{
    kt_iterate *it = &newton->embedding->it;
    const kt_direction *d = &newton->direction;
    it->tau += alpha * d->theta * it->tau;
    it->kappa += alpha * d->d_kappa;
    return KT_QUEUE(newton->embedding->executor, advance, NULL, *it, *d, newton->vectors.pull,
                    alpha);
}
