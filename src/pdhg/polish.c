#include "pdhg/polish.h"

#include "pdhg/advance.h"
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

static kt_halpern problem_for(const kt_pdhg *pdhg)
{
    const kt_polisher *p = &pdhg->polisher;
    kt_halpern h = *pdhg->whole;
    if (p->what == KT_POLISH_RAY || p->half == KT_COLUMNS) h.vectors.cost = pdhg->space->zeros;
    if (p->what == KT_POLISH_RAY || p->half == KT_ROWS)
        h.vectors.lower = h.vectors.upper = pdhg->space->zeros;
    return h;
}

/* Starts from that half of the polished vector. */
static kt_error begin_half(kt_pdhg *pdhg, kt_extent half)
{
    kt_polisher *p = &pdhg->polisher;
    kt_halpern *h = &p->halpern;
    p->half = half;
    *h = problem_for(pdhg);
    kt_executor *executor = h->executor;
    const kt_index first = kt_extent_start(h->problem, half);
    KT_TRY(executor->ops->clear(executor, KT_VARIABLES, h->vectors.point));
    KT_TRY(executor->ops->copy(executor, half, h->vectors.point + first,
                               pdhg->space->polished + first));
    KT_TRY(kt_start_halpern(h));
    KT_TRY(kt_measure_output(h));
    p->least = h->measures.worst_residual[half];
    return kt_begin_restarts(&p->restarts, h);
}

static bool half_has_ended(const kt_pdhg *pdhg)
{
    const kt_polisher *p = &pdhg->polisher;
    const double target = p->what == KT_POLISH_RAY ? RAY_RESIDUAL : kt_feasible_residual(pdhg);
    const double share = p->what == KT_POLISH_PAIR ? POLISHING_SHARE : WAITING_SHARE;
    return !(p->least > target) || p->restarts.iterations >= fmax(LEAST_BUDGET, share * p->work) ||
           kt_pdhg_limit(pdhg);
}

/* Leaves in the polished vector the most feasible half that it finds. The primal weight only scales
 * the other half, so it is left alone. */
static kt_error make_feasible(kt_pdhg *pdhg)
{
    kt_polisher *p = &pdhg->polisher;
    kt_halpern *h = &p->halpern;
    const kt_index first = kt_extent_start(h->problem, p->half);
    while (p->restarts.unchecked || !half_has_ended(pdhg)) {
        KT_TRY(kt_advance_run(pdhg, &p->restarts, h, 1));
        kt_show_progress(&pdhg->heartbeat, "Polishing has a residual of %.1e", p->least);
        if (h->measures.worst_residual[p->half] < p->least) {
            p->least = h->measures.worst_residual[p->half];
            KT_TRY(h->executor->ops->copy(h->executor, p->half, pdhg->space->polished + first,
                                          h->vectors.output + first));
        }
        if (p->restarts.is_due) KT_TRY(kt_restart(&p->restarts, h));
    }
    return KT_OK;
}

/* ---- Rays and pairs. Each goes on from a half that has begun. ---- */

static kt_error polish_ray(kt_pdhg *pdhg)
{
    KT_SAY(pdhg->context, "Polishing a ray");
    KT_TRY(make_feasible(pdhg));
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
    KT_SAY(pdhg->context, "Polishing the duals%s", waits ? "" : " and the point");
    KT_TRY(make_feasible(pdhg));
    if (!waits && pdhg->polisher.half == KT_ROWS) {
        KT_TRY(begin_half(pdhg, KT_COLUMNS));
        KT_TRY(make_feasible(pdhg));
    }
    pdhg->work_at_polish = pdhg->work;
    KT_TRY(offer_pair(pdhg, space->polished));
    return pdhg->is_accepted || !waits ? KT_OK : offer_pair(pdhg, space->saved);
}

static kt_error finish_polishing(kt_pdhg *pdhg)
{
    kt_halpern *whole = pdhg->whole;
    kt_executor *executor = whole->executor;
    const kt_polishing what = pdhg->polisher.what;
    KT_TRY(what == KT_POLISH_RAY ? polish_ray(pdhg) : polish_pair(pdhg, what == KT_POLISH_DUALS));
    pdhg->polisher = (kt_polisher){0};
    KT_TRY(executor->ops->copy(executor, KT_VARIABLES, whole->vectors.output, pdhg->space->saved));
    return kt_move_anchor(whole);
}

kt_error kt_polish(kt_pdhg *pdhg, kt_polishing what)
{
    const kt_pdhg_workspace *space = pdhg->space;
    kt_executor *executor = pdhg->whole->executor;
    const bool is_ray = what == KT_POLISH_RAY;
    pdhg->polisher = (kt_polisher){what, .work = pdhg->work};
    KT_TRY(executor->ops->copy(executor, KT_VARIABLES, space->saved, pdhg->whole->vectors.point));
    if (!is_ray) KT_TRY(executor->ops->copy(executor, KT_VARIABLES, space->polished, space->saved));
    KT_TRY(begin_half(pdhg, is_ray && pdhg->held_ray != KT_FARKAS_RAY ? KT_COLUMNS : KT_ROWS));
    return finish_polishing(pdhg);
}

kt_error kt_resume_polishing(kt_pdhg *pdhg)
{
    kt_halpern *h = &pdhg->polisher.halpern;
    const kt_halpern saved = *h;
    *h = problem_for(pdhg);
    h->step_size = saved.step_size;
    h->primal_weight = saved.primal_weight;
    h->since_restart = saved.since_restart;
    return finish_polishing(pdhg);
}
