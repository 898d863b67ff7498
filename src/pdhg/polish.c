#include "pdhg/polish.h"

#include "pdhg/termination.h"

/* A pair with a small gap is polished after this much work, and then whenever the work has grown by
 * this factor. A pair that waits only for feasible duals is polished at once, and more often. */
static const double FIRST_POLISH = 2000;
static const double GROWTH = 2;
static const double GROWTH_WHILE_WAITING = 1.5;

/* Each half may take this share of the work so far, but at least so many iterations. */
static const double POLISHING_SHARE = 0.125;
static const double WAITING_SHARE = 0.3;
static const double LEAST_BUDGET = 256;

/* The check wants a ray that is exact but for rounding. Its largest entry is 1. */
static const double RAY_RESIDUAL = 1e-14;

kt_polishing kt_polishing_due(const kt_pdhg *pdhg)
{
    const kt_run *run = pdhg->run;
    if (pdhg->holds_ray) return KT_POLISH_RAY;
    if (!pdhg->has_feasible_duals && kt_looks_solved(pdhg))
        return pdhg->work >= GROWTH_WHILE_WAITING * pdhg->work_at_polish ? KT_POLISH_DUALS
                                                                         : KT_NO_POLISH;
    const bool is_due = pdhg->restarts.is_due && run->goal == KT_GOAL_OPTIMUM &&
                        pdhg->work >= fmax(FIRST_POLISH, GROWTH * pdhg->work_at_polish) &&
                        kt_pdhg_gap(pdhg, &pdhg->whole->measures) <= run->options->tolerance;
    return is_due ? KT_POLISH_PAIR : KT_NO_POLISH;
}

/* ---- One half ---- */

typedef struct feasibility_problem {
    kt_halpern
        halpern;    /* the whole problem's, with no costs, or with every finite bound 0, or both */
    kt_extent half; /* that is to become feasible, while the other starts at 0 */
    double target;  /* for its worst residual */
    double budget;  /* of iterations */
} feasibility_problem;

static feasibility_problem problem_for(const kt_pdhg *pdhg, kt_extent half, bool is_ray,
                                       double share)
{
    feasibility_problem f = {*pdhg->whole, half, is_ray ? RAY_RESIDUAL : kt_feasible_residual(pdhg),
                             fmax(LEAST_BUDGET, share * pdhg->work)};
    kt_pdhg_vectors *v = &f.halpern.vectors;
    if (is_ray || half == KT_COLUMNS) v->cost = pdhg->space->zeros;
    if (is_ray || half == KT_ROWS) v->lower = v->upper = pdhg->space->zeros;
    return f;
}

/* Starts from that half of the polished vector, and leaves there the most feasible that it finds.
 * The primal weight only scales the other half, so it is left alone. */
static kt_error make_feasible(kt_pdhg *pdhg, feasibility_problem f)
{
    kt_halpern *h = &f.halpern;
    kt_executor *executor = h->executor;
    const kt_index first = kt_extent_start(h->problem, f.half);
    double *polished = pdhg->space->polished + first;
    KT_TRY(executor->ops->clear(executor, KT_VARIABLES, h->vectors.point));
    KT_TRY(executor->ops->copy(executor, f.half, h->vectors.point + first, polished));
    KT_TRY(kt_start_halpern(h));
    KT_TRY(kt_measure_output(h));
    double least = h->measures.worst_residual[f.half];
    kt_restarts restarts;
    KT_TRY(kt_begin_restarts(&restarts, h));
    while (least > f.target && restarts.iterations < f.budget && !kt_pdhg_limit(pdhg)) {
        KT_TRY(kt_advance_run(pdhg, &restarts, h, 1));
        kt_show_progress(&pdhg->heartbeat, "Polishing has a residual of %.1e", least);
        if (h->measures.worst_residual[f.half] < least) {
            least = h->measures.worst_residual[f.half];
            KT_TRY(executor->ops->copy(executor, f.half, polished, h->vectors.output + first));
        }
        if (restarts.is_due) KT_TRY(kt_restart(&restarts, h));
    }
    return KT_OK;
}

/* ---- Rays and pairs ---- */

static kt_error polish_ray(kt_pdhg *pdhg)
{
    const kt_extent half = pdhg->held_ray == KT_FARKAS_RAY ? KT_ROWS : KT_COLUMNS;
    KT_SAY(pdhg->context, "Polishing a ray");
    KT_TRY(make_feasible(pdhg, problem_for(pdhg, half, true, WAITING_SHARE)));
    pdhg->holds_ray = false;
    pdhg->work_at_ray_polish = pdhg->work;
    return kt_offer_vector(pdhg, pdhg->held_ray, pdhg->space->polished);
}

static kt_error offer_pair(kt_pdhg *pdhg, const double *pair)
{
    kt_halpern *whole = pdhg->whole;
    KT_TRY(whole->executor->ops->copy(whole->executor, KT_VARIABLES, whole->vectors.output, pair));
    KT_TRY(kt_measure_output(whole));
    pdhg->refusal[KT_OPTIMAL_PAIR].exists = false;
    return kt_offer_output(pdhg);
}

/* A pair that waits may need no more than the sight of feasible duals, so it is offered as well. */
static kt_error polish_pair(kt_pdhg *pdhg, bool waits)
{
    const kt_pdhg_workspace *space = pdhg->space;
    kt_executor *executor = pdhg->whole->executor;
    const feasibility_problem dual =
        problem_for(pdhg, KT_ROWS, false, waits ? WAITING_SHARE : POLISHING_SHARE);
    const feasibility_problem primal = problem_for(pdhg, KT_COLUMNS, false, POLISHING_SHARE);
    KT_SAY(pdhg->context, "Polishing the duals%s", waits ? "" : " and the point");
    KT_TRY(executor->ops->copy(executor, KT_VARIABLES, space->polished, space->saved));
    KT_TRY(make_feasible(pdhg, dual));
    if (!waits) KT_TRY(make_feasible(pdhg, primal));
    pdhg->work_at_polish = pdhg->work;
    KT_TRY(offer_pair(pdhg, space->polished));
    return pdhg->is_accepted || !waits ? KT_OK : offer_pair(pdhg, space->saved);
}

kt_error kt_polish(kt_pdhg *pdhg, kt_polishing what)
{
    kt_halpern *whole = pdhg->whole;
    kt_executor *executor = whole->executor;
    double *saved = pdhg->space->saved;
    KT_TRY(executor->ops->copy(executor, KT_VARIABLES, saved, whole->vectors.point));
    KT_TRY(what == KT_POLISH_RAY ? polish_ray(pdhg) : polish_pair(pdhg, what == KT_POLISH_DUALS));
    KT_TRY(executor->ops->copy(executor, KT_VARIABLES, whole->vectors.output, saved));
    return kt_move_anchor(whole);
}
