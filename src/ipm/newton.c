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
    const kt_iterate *it = &embedding->it;
    /* Toward an optimum the pull avoids cancellation; toward a ray it would cause it. */
    const double pull = kt_heads_for_ray(embedding) ? 0 : 1;
    newton->vectors.pull = pull;
    kt_totals totals;
    KT_TRY(KT_RUN(embedding->executor, linearise, &totals, *it, newton->vectors));
    newton->system.corner =
        totals.sum[KT_SUM_BORDER] + it->tau * it->kappa + pull * embedding->measures.products;
    return kt_bordered_factor(&newton->system);
}

/* The right-hand side of the border row, from the totals of the aim pass. */
static double border_rhs(const kt_newton *newton, double eta, double tau_target,
                         const kt_totals *aimed)
{
    const kt_embedding *embedding = newton->embedding;
    const kt_measures *measures = &embedding->measures;
    const double asked = newton->vectors.pull != 0
                             ? aimed->sum[KT_SUM_TARGETS] + eta * embedding->pairs * measures->mu
                             : eta * embedding->it.tau * measures->tau_residual;
    return tau_target + asked - aimed->sum[KT_SUM_BORDER];
}

static kt_error recover(kt_newton *newton, double eta, double tau_target)
{
    const kt_iterate *it = &newton->embedding->it;
    kt_direction *d = &newton->direction;
    d->d_kappa = tau_target / it->tau - d->theta * it->kappa;
    kt_totals totals;
    KT_TRY(KT_RUN(newton->embedding->executor, recover, &totals, *it, newton->vectors, *d, eta));
    double approach = totals.max[KT_MAX_APPROACH];
    kt_raise(&approach, -d->theta);
    kt_raise(&approach, -d->d_kappa / it->kappa);
    newton->max_step = approach > 0 ? 1 / approach : INFINITY;
    return KT_OK;
}

kt_error kt_newton_direction(kt_newton *newton, kt_goal goal, double accuracy)
{
    const kt_embedding *embedding = newton->embedding;
    const kt_iterate *it = &embedding->it;
    kt_direction *d = &newton->direction;
    const double predicted_error = goal.second_order ? d->theta * it->tau * d->d_kappa : 0;
    const double tau_target = kt_target(goal, it->tau * it->kappa, predicted_error);
    kt_totals aimed;
    KT_TRY(KT_RUN(embedding->executor, aim, &aimed, *it, newton->vectors, *d, goal));

    const kt_bordered_vector rhs = {newton->vectors.rhs,
                                    border_rhs(newton, goal.eta, tau_target, &aimed)};
    kt_bordered_vector solution = {d->u, 0};
    KT_TRY(kt_bordered_solve(&newton->system, rhs, &solution));
    KT_TRY(kt_bordered_refine(&newton->system, rhs.vector, &solution,
                              accuracy * embedding->measures.mu));
    d->theta = solution.scalar;
    return recover(newton, goal.eta, tau_target);
}

kt_error kt_newton_advance(kt_newton *newton, double alpha)
{
    kt_iterate *it = &newton->embedding->it;
    const kt_direction *d = &newton->direction;
    it->tau += alpha * d->theta * it->tau;
    it->kappa += alpha * d->d_kappa;
    return KT_RUN(newton->embedding->executor, advance, NULL, *it, *d, newton->vectors.pull, alpha);
}
