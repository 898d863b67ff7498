#include "ipm/stopping.h"

/* Iterations without progress that make a stall, and those after which rounding is presumed. */
enum { PATIENCE = 12, SHORT_PATIENCE = 2 };

/* The judge always holds the user's model to the tolerance. The scaled residuals are a second
 * guard, against huge terms that cancel. Rounding in such terms can hold them above the tolerance,
 * so once they have stopped falling they may be this many times larger. */
static const double ROUNDING_ALLOWANCE = 100;

/* What rounding alone leaves in a residual, as a share of its terms. */
static const double ROUNDING = 1e-14;

/* A scaled ray as good as this is worth the judge's time. */
static const double PROMISING_RAY = 1e-4;

/* Below the first, a falling mu is no sign of progress. Below the second, nothing is. */
static const double NEGLIGIBLE_MU = 1e-20;
static const double EXHAUSTED_MU = 1e-60;

kt_error kt_stopping_init(kt_stopping *stopping, kt_pool *pool, const kt_problem *problem,
                          const kt_embedding *embedding, const kt_ipm_settings *settings)
{
    *stopping = (kt_stopping){.problem = problem,
                              .embedding = embedding,
                              .settings = settings,
                              .host_point = KT_NEW(pool, double, problem->nodes),
                              .best_point = kt_new_vector(embedding->executor),
                              .best_tau = 1};
    return embedding->executor->allocation_error;
}

void kt_stopping_begin_quest(kt_stopping *stopping, kt_quest quest)
{
    stopping->quest = quest;
    if (quest != KT_SEEK_DUAL_RAY) stopping->best_error = INFINITY;
}

void kt_stopping_begin_run(kt_stopping *stopping)
{
    stopping->records = (kt_records){INFINITY, INFINITY, INFINITY, 0};
}

/* ---- Errors in the scaled problem ---- */

/* The gap must be small in the scaled problem and in the user's units. The products count too,
 * since residuals times huge multipliers can cancel them out of the gap. */
static double gap_error(const kt_stopping *stopping)
{
    if (stopping->quest != KT_SEEK_OPTIMUM) return 0;
    const kt_measures *measures = &stopping->embedding->measures;
    const kt_problem *problem = stopping->problem;
    const double tau = stopping->embedding->it.tau;
    const double cost = measures->cost / tau;
    const double gap = fmax(fabs(cost - measures->bound / tau), measures->products / tau / tau);
    const double objective = problem->objective_scale * cost + problem->offset;
    return gap / fmin(1 + fabs(cost), (1 + fabs(objective)) / fabs(problem->objective_scale));
}

static double residual_error(const kt_stopping *stopping)
{
    const kt_measures *measures = &stopping->embedding->measures;
    const double dual = stopping->quest == KT_SEEK_OPTIMUM ? measures->dual_residual : 0;
    return fmax(measures->primal_residual, dual);
}

static double dual_ray_error(const kt_measures *measures)
{
    return measures->bound > 0 ? measures->dual_ray_residual / measures->bound : INFINITY;
}

static double primal_ray_error(const kt_measures *measures)
{
    return measures->cost < 0 ? measures->primal_ray_residual / -measures->cost : INFINITY;
}

/* ---- Progress ---- */

static bool breaks_record(double *record, double value)
{
    if (!(value < 0.9 * *record)) return false;
    *record = value;
    return true;
}

static kt_error note_progress(kt_stopping *stopping)
{
    const kt_embedding *embedding = stopping->embedding;
    const kt_measures *measures = &embedding->measures;
    const double error = fmax(gap_error(stopping), residual_error(stopping));
    const double ray_error = fmin(dual_ray_error(measures), primal_ray_error(measures));
    kt_records *records = &stopping->records;
    bool progress = breaks_record(&records->error, error);
    if (kt_heads_for_ray(embedding)) progress |= breaks_record(&records->ray_error, ray_error);
    progress |= breaks_record(&records->mu, fmax(measures->mu, NEGLIGIBLE_MU));
    records->idle_iterations = progress ? 0 : records->idle_iterations + 1;

    if (stopping->quest == KT_SEEK_DUAL_RAY || !(error < stopping->best_error)) return KT_OK;
    stopping->best_error = error;
    stopping->best_tau = embedding->it.tau;
    return embedding->executor->ops->copy(embedding->executor, stopping->best_point,
                                          embedding->it.point);
}

static bool has_stalled(const kt_stopping *stopping)
{
    const bool plainly_feasible = residual_error(stopping) <= ROUNDING;
    if (stopping->quest == KT_SEEK_DUAL_RAY && plainly_feasible) return true;
    return stopping->records.idle_iterations >= PATIENCE ||
           stopping->embedding->measures.mu < EXHAUSTED_MU;
}

/* ---- Claims ---- */

static bool looks_solved(const kt_stopping *stopping)
{
    const double tolerance = stopping->settings->tolerance;
    const double gap = gap_error(stopping);
    const double residual = residual_error(stopping);
    /* In exact arithmetic the residuals fall with the gap. */
    const bool left_behind =
        stopping->quest == KT_SEEK_OPTIMUM && gap <= tolerance / ROUNDING_ALLOWANCE;
    const bool settled = left_behind || stopping->records.idle_iterations >= SHORT_PATIENCE;
    /* A huge objective vouches for huge terms, which then are no sign of cancellation. */
    const kt_embedding *embedding = stopping->embedding;
    const double rounding = ROUNDING * fabs(embedding->measures.cost) / embedding->it.tau;
    const double allowed = settled ? fmax(ROUNDING_ALLOWANCE * tolerance, rounding) : tolerance;
    return gap <= tolerance && residual <= allowed;
}

static bool is_promising(const kt_stopping *stopping, kt_claim claim)
{
    const kt_measures *measures = &stopping->embedding->measures;
    const bool toward_ray = kt_heads_for_ray(stopping->embedding);
    switch (claim) {
    case KT_CLAIM_OPTIMAL: return stopping->quest == KT_SEEK_OPTIMUM && looks_solved(stopping);
    case KT_CLAIM_FEASIBLE: return stopping->quest == KT_SEEK_POINT && looks_solved(stopping);
    case KT_CLAIM_DUAL_RAY:
        if (stopping->quest == KT_SEEK_DUAL_RAY) return measures->bound > 0;
        return toward_ray && dual_ray_error(measures) <= PROMISING_RAY;
    case KT_CLAIM_PRIMAL_RAY: return toward_ray && primal_ray_error(measures) <= PROMISING_RAY;
    }
    return false;
}

static kt_error submit(const kt_stopping *stopping, kt_claim claim, const double *point, double tau,
                       bool *accepted)
{
    kt_executor *executor = stopping->embedding->executor;
    const kt_judge *judge = &stopping->settings->judge;
    KT_TRY(
        executor->ops->download(executor, stopping->host_point, point, stopping->problem->nodes));
    *accepted = judge->accepts(judge->state, claim, stopping->host_point, tau);
    return KT_OK;
}

kt_error kt_stopping_test(kt_stopping *stopping, kt_status *status)
{
    static const kt_status proves[] = {[KT_CLAIM_OPTIMAL] = KT_OPTIMAL,
                                       [KT_CLAIM_FEASIBLE] = KT_OPTIMAL,
                                       [KT_CLAIM_DUAL_RAY] = KT_INFEASIBLE,
                                       [KT_CLAIM_PRIMAL_RAY] = KT_UNBOUNDED};
    const kt_iterate *it = &stopping->embedding->it;
    const kt_measures *measures = &stopping->embedding->measures;
    *status = KT_STALLED;
    if (!isfinite(measures->mu + measures->tau_residual)) return KT_OK;
    KT_TRY(note_progress(stopping));
    if (!has_stalled(stopping)) *status = KT_UNSOLVED;

    bool accepted = false;
    for (kt_claim claim = KT_CLAIM_OPTIMAL; claim <= KT_CLAIM_PRIMAL_RAY && !accepted; claim++) {
        if (is_promising(stopping, claim))
            KT_TRY(submit(stopping, claim, it->point, it->tau, &accepted));
        if (accepted) *status = proves[claim];
    }
    return KT_OK;
}

kt_error kt_stopping_submit_best(const kt_stopping *stopping)
{
    bool accepted = false;
    return submit(stopping, KT_CLAIM_OPTIMAL, stopping->best_point, stopping->best_tau, &accepted);
}
