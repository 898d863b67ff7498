#include "pdhg/termination.h"

/* The check holds each row against its own terms, so it may pass while the norms do not quite. */
static const double PROMISING_TOLERANCES = 3;

/* Duals within the tolerance may hide the gain of a slow ray. So an optimum waits until some duals,
 * optimal or not, are feasible to this share of it, or to the least gain that is no noise. */
static const double FEASIBLE_SHARE = 1e-3;
static const double LEAST_GAIN = 1e-12;

/* A ray of error e rules out a solution within 1 / e times the size of the output. Up to the first
 * error it is worth the checker's time, and up to the second it is worth polishing. */
static const double PROMISING_RAY = 1e-2;
static const double ROUGH_RAY = 0.5;

/* A ray is kept for polishing after this much work, and then whenever the work has doubled. */
static const double FIRST_RAY_POLISH = 1000;

/* A check costs some tens of iterations. So after a refusal the next candidate waits until its
 * error has fallen to this share, or for this much work and this share of all the work so far. */
static const double CLEARLY_BETTER = 0.3;
static const double LEAST_WAIT = 400;
static const double WAITING_SHARE = 0.04;

/* Looking for rays costs four iterations. It waits for this much work, and unless a restart is due,
 * also for this share of the work so far. */
static const double RAY_WAIT = 250;
static const double RAY_WAITING_SHARE = 0.05;

double kt_pdhg_gap(const kt_pdhg *pdhg, const kt_pdhg_measures *m)
{
    const kt_problem *problem = pdhg->whole->problem;
    const double objective = problem->objective_scale * m->primal_objective + problem->offset;
    return fabs(problem->objective_scale * (m->primal_objective - m->dual_objective)) /
           (1 + fabs(objective));
}

double kt_pdhg_error(const kt_pdhg *pdhg, const kt_pdhg_measures *m)
{
    if (pdhg->run->goal == KT_GOAL_FEASIBLE_POINT) return m->primal_residual;
    return fmax(fmax(m->primal_residual, m->dual_residual), kt_pdhg_gap(pdhg, m));
}

kt_error kt_offer_vector(kt_pdhg *pdhg, kt_certificate certificate, const double *vector)
{
    kt_candidate candidate = {certificate, .tau = 1};
    KT_TRY(kt_mirror_on_host(pdhg->whole->executor, KT_VARIABLES, pdhg->space->host, vector,
                             &candidate.point));
    pdhg->is_accepted = pdhg->run->checker.accepts(pdhg->run->checker.state, candidate);
    return KT_OK;
}

static kt_error offer_unless_too_soon(kt_pdhg *pdhg, kt_certificate certificate,
                                      const double *vector, double error)
{
    kt_refusal *last = &pdhg->refusal[certificate];
    const bool has_waited = pdhg->work - last->work >= fmax(LEAST_WAIT, WAITING_SHARE * pdhg->work);
    if (last->exists && !has_waited && !(error < CLEARLY_BETTER * last->error)) return KT_OK;
    *last = (kt_refusal){true, error, pdhg->work};
    return kt_offer_vector(pdhg, certificate, vector);
}

/* ---- Points ---- */

bool kt_looks_solved(const kt_pdhg *pdhg)
{
    return kt_pdhg_error(pdhg, &pdhg->whole->measures) <=
           PROMISING_TOLERANCES * pdhg->run->options->tolerance;
}

double kt_feasible_residual(const kt_pdhg *pdhg)
{
    return fmax(FEASIBLE_SHARE * pdhg->run->options->tolerance, LEAST_GAIN);
}

kt_error kt_offer_output(kt_pdhg *pdhg)
{
    const kt_halpern *whole = pdhg->whole;
    const bool seeks_optimum = pdhg->run->goal != KT_GOAL_FEASIBLE_POINT;
    pdhg->has_feasible_duals |=
        !seeks_optimum || whole->measures.worst_residual[KT_ROWS] <= kt_feasible_residual(pdhg);
    if (!pdhg->has_feasible_duals || !kt_looks_solved(pdhg)) return KT_OK;
    return offer_unless_too_soon(pdhg, seeks_optimum ? KT_OPTIMAL_PAIR : KT_FEASIBLE_POINT,
                                 whole->vectors.output, kt_pdhg_error(pdhg, &whole->measures));
}

/* ---- Rays ---- */

typedef struct ray_measure {
    double error; /* (9) */
    double largest_entry;
} ray_measure;

static double ray_error(double residual_squares, double solution_squares, double gain)
{
    return gain > 0 ? sqrt(residual_squares) * (1 + sqrt(solution_squares)) / gain : INFINITY;
}

/* By certificate, of output - origin. Leaves that direction in the reflected point. */
static kt_error measure_rays(const kt_halpern *h, const double *origin, ray_measure *measure)
{
    kt_executor *executor = h->executor;
    const kt_pdhg_vectors x = kt_vectors_of(h, KT_COLUMNS);
    const kt_pdhg_vectors y = kt_vectors_of(h, KT_ROWS);
    kt_reductions own;
    kt_reductions columns;
    kt_reductions rows;
    KT_TRY(KT_LAUNCH(executor, project_ray, &own, h->vectors, origin, 1, h->vectors.reflected));
    KT_TRY(executor->ops->sweep(executor, (kt_sweep){&kt_farkas_residual_kernel, y.reflected, &x},
                                &columns));
    KT_TRY(executor->ops->sweep(executor, (kt_sweep){&kt_ray_residual_kernel, x.reflected, &y},
                                &rows));
    KT_TRY(executor->ops->collect(executor));
    measure[KT_FARKAS_RAY] = (ray_measure){
        ray_error(columns.sum[KT_SUM_RESIDUAL], own.sum[KT_SUM_X_SQUARES],
                  own.sum[KT_SUM_DUAL_OBJECTIVE] + columns.sum[KT_SUM_DUAL_OBJECTIVE]),
        own.max[KT_MAX_Y_ENTRY]};
    measure[KT_IMPROVING_RAY] =
        (ray_measure){ray_error(rows.sum[KT_SUM_RESIDUAL], own.sum[KT_SUM_Y_SQUARES],
                                -own.sum[KT_SUM_PRIMAL_OBJECTIVE]),
                      own.max[KT_MAX_X_ENTRY]};
    return KT_OK;
}

/* Keeps the ray for polishing, with a largest entry of 1, if it is the best of this check. */
static kt_error offer_ray(kt_pdhg *pdhg, kt_certificate ray, const double *origin,
                          ray_measure measure, double *least_error)
{
    const kt_halpern *h = pdhg->whole;
    if (measure.error <= pdhg->run->options->tolerance)
        pdhg->suspected = ray == KT_FARKAS_RAY ? KT_INFEASIBLE : KT_UNBOUNDED;
    if (measure.error <= PROMISING_RAY)
        KT_TRY(offer_unless_too_soon(pdhg, ray, h->vectors.reflected, measure.error));
    if (pdhg->is_accepted || measure.error >= *least_error ||
        pdhg->work < fmax(FIRST_RAY_POLISH, 2 * pdhg->work_at_ray_polish))
        return KT_OK;
    *least_error = measure.error;
    pdhg->holds_ray = true;
    pdhg->held_ray = ray;
    return KT_LAUNCH(h->executor, project_ray, NULL, h->vectors, origin, 1 / measure.largest_entry,
                     pdhg->space->polished);
}

kt_error kt_offer_rays(kt_pdhg *pdhg)
{
    const kt_halpern *h = pdhg->whole;
    const double wait = RAY_WAIT + (pdhg->restarts.is_due ? 0 : RAY_WAITING_SHARE * pdhg->work);
    if (pdhg->work < pdhg->work_at_rays + wait) return KT_OK;
    pdhg->work_at_rays = pdhg->work;
    const double *origins[] = {h->vectors.point, h->vectors.anchor, pdhg->space->zeros};
    double least_error = INFINITY;
    for (int k = 0; k < KT_LENGTH(origins) && !pdhg->is_accepted; k++) {
        ray_measure measure[KT_IMPROVING_RAY + 1];
        KT_TRY(measure_rays(h, origins[k], measure));
        for (kt_certificate ray = KT_FARKAS_RAY; ray <= KT_IMPROVING_RAY; ray++)
            if (!pdhg->is_accepted && measure[ray].error <= ROUGH_RAY)
                KT_TRY(offer_ray(pdhg, ray, origins[k], measure[ray], &least_error));
    }
    return KT_OK;
}
