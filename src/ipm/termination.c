#include "ipm/termination.h"

#include <float.h>

/* Iterations without progress that make a stall, and those after which rounding is presumed. */
enum { PATIENCE = 12, SHORT_PATIENCE = 2 };

/* Progress leaves at most this share of a record, so that creeping does not count. Newton's method
 * for a central point creeps for ever where there is none, so it must do better. */
static const double PROGRESS = 0.9;
static const double CENTRING_PROGRESS = 0.2;

/* A point is offered once its scaled errors are within the tolerance. Rounding can hold the
 * residuals above that, so once they have stopped falling they may be this many times larger. */
static const double ROUNDING_ALLOWANCE = 100;

/* Newton's method brings a dual residual far below the tolerance, unless it is the gain of a slow
 * ray, or a better optimum lies far away. So an optimum's must be within this share of it,
 * or below the least gain that can be told from noise. */
static const double DUAL_SHARE = 1e-2;
static const double LEAST_GAIN = 1e-12;

/* A model that has stalled once is ill-conditioned, so an optimum then waits a few iterations for
 * both residuals to fall to this share. */
static const double SHARE_AFTER_STALL = 1e-4;
enum { EXTRA_ITERATIONS = 10 };

/* Rounding alone leaves this share of its terms in a residual. */
static const double ROUNDING = 1e-14;

/* A ray is worth the checker's time if its scaled error is within the first, and within the second
 * over the variables. Its gain is a sum, so on a large problem any point looks somewhat like one.
 */
static const double PROMISING_RAY = 1e-4;
static const double PROMISING_PER_VARIABLE = 0.01;

/* Once mu / tau^2 is below the first, a falling mu is no sign of progress. Once mu is below the
 * second, the run has stalled. */
static const double NEGLIGIBLE_MU = 1e-20;
static const double EXHAUSTED_MU = 1e-60;

/* If the simplex can take over, a falling mu is no sign of progress once it is below this itself.
 */
static const double LAST_USEFUL_MU = 1e-16;

/* With tau fixed, an iterate has diverged once it is so nearly a ray, or mu has grown so much. */
static const double DIVERGED_RAY = 1e-10;
static const double DIVERGED_MU = 1e8;

/* A point is backed up once for each digit that its error gains. */
static const double BACKUP_SHARE = 0.1;

kt_error kt_termination_init(kt_termination *termination, kt_pool *pool, const kt_newton *newton,
                             const kt_problem *problem)
{
    kt_executor *executor = newton->embedding->executor;
    *termination = (kt_termination){.problem = problem,
                                    .embedding = newton->embedding,
                                    .newton = newton,
                                    .host = {KT_NEW(pool, double, problem->variables),
                                             KT_NEW(pool, double, problem->variables)},
                                    .best.point = kt_new_vector(executor, KT_VARIABLES),
                                    .backup = kt_backup_new(pool, executor, problem->variables)};
    return executor->allocation_error;
}

void kt_begin_termination(kt_termination *t, const kt_run *run, double central_mu)
{
    *t = (kt_termination){.problem = t->problem,
                          .embedding = t->embedding,
                          .newton = t->newton,
                          .host = {t->host[0], t->host[1]},
                          .best.point = t->best.point,
                          .backup = t->backup,
                          .run = run,
                          .central_mu = central_mu,
                          .ray_threshold = fmin(PROMISING_RAY, PROMISING_PER_VARIABLE /
                                                                   (1.0 + t->problem->variables)),
                          .best_error = INFINITY,
                          .records = {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY}};
    kt_reset_backup(&t->backup);
}

/* ---- Errors in the scaled problem ---- */

static bool seeks_optimum(const kt_termination *t)
{
    return t->run->goal == KT_GOAL_OPTIMUM || t->run->goal == KT_GOAL_PARTITION;
}

static bool seeks_centre(const kt_termination *t)
{
    return t->run->goal == KT_GOAL_CENTRAL_POINT;
}

/* A gap must be small in the scaled problem and in the user's units. */
static double relative_gap(const kt_termination *t, double gap)
{
    if (!seeks_optimum(t)) return 0;
    const kt_problem *problem = t->problem;
    const double tau = t->embedding->it.tau;
    const double cost = t->embedding->measures.primal_objective / tau;
    const double objective = problem->objective_scale * cost + problem->offset;
    return gap / tau / fmin(1 + fabs(cost), (1 + fabs(objective)) / fabs(problem->objective_scale));
}

static double complementarity_error(const kt_termination *t)
{
    return relative_gap(t, t->embedding->measures.complementarity / t->embedding->it.tau);
}

/* s'z counts too, since residuals times huge multipliers can cancel it out of the gap. */
static double gap_error(const kt_termination *t)
{
    const kt_measures *m = &t->embedding->measures;
    return fmax(relative_gap(t, fabs(m->primal_objective - m->dual_objective)),
                complementarity_error(t));
}

/* How far the worst complementarity product is from the mu that is asked for. */
static double centrality_error(const kt_termination *t)
{
    const kt_measures *m = &t->embedding->measures;
    if (!seeks_centre(t) || m->mu == 0) return 0;
    return fmax(m->greatest_product / t->central_mu, t->central_mu / m->least_product) - 1;
}

static double residual_error(const kt_termination *t)
{
    const kt_measures *m = &t->embedding->measures;
    return fmax(m->primal_residual, t->run->goal == KT_GOAL_FEASIBLE_POINT ? 0 : m->dual_residual);
}

static double point_error(const kt_termination *t)
{
    return fmax(fmax(gap_error(t), centrality_error(t)), residual_error(t));
}

static double farkas_error(const kt_measures *m)
{
    return m->dual_objective > 0 ? m->dual_ray_residual / m->dual_objective : INFINITY;
}

static double improving_ray_error(const kt_measures *m)
{
    return m->primal_objective < 0 ? m->primal_ray_residual / -m->primal_objective : INFINITY;
}

static double ray_error(const kt_measures *m)
{
    return fmin(farkas_error(m), improving_ray_error(m));
}

/* ---- Progress ---- */

static bool breaks_record(const kt_termination *t, double *record, double value)
{
    if (!(value < (seeks_centre(t) ? CENTRING_PROGRESS : PROGRESS) * *record)) return false;
    *record = value;
    return true;
}

static void note_progress(kt_termination *t)
{
    const kt_measures *m = &t->embedding->measures;
    const double tau = t->embedding->it.tau;
    bool progress = breaks_record(t, &t->records.error, point_error(t));
    const double least_mu =
        fmax(NEGLIGIBLE_MU * tau * tau, t->run->has_successor ? LAST_USEFUL_MU : 0);
    if (m->mu > least_mu) progress |= breaks_record(t, &t->records.mu, m->mu);
    if (kt_heads_for_ray(t->embedding))
        progress |= breaks_record(t, &t->records.ray_error, ray_error(m));
    if (seeks_centre(t)) { /* Here mu is no guide, and the products may lag. */
        progress |= breaks_record(t, &t->records.primal_residual, m->primal_residual);
        progress |= breaks_record(t, &t->records.dual_residual, m->dual_residual);
    }
    t->idle_iterations = progress ? 0 : t->idle_iterations + 1;
}

static bool has_stalled(const kt_termination *t)
{
    const kt_measures *m = &t->embedding->measures;
    const bool fixes_tau = t->embedding->fixes_tau;
    const bool has_diverged =
        fixes_tau &&
        (ray_error(m) <= DIVERGED_RAY || m->mu > DIVERGED_MU * fmax(t->records.mu, t->central_mu));
    const bool is_exhausted = m->mu < EXHAUSTED_MU && (m->mu > 0 || !fixes_tau);
    return t->idle_iterations >= PATIENCE || is_exhausted || has_diverged || !t->problem->variables;
}

static kt_error save_iterate(const kt_termination *t, kt_saved_point *saved)
{
    kt_executor *executor = t->embedding->executor;
    saved->tau = t->embedding->it.tau;
    return executor->ops->copy(executor, KT_VARIABLES, saved->point, t->embedding->it.point);
}

/* ---- Candidates ---- */

/* A huge objective explains huge terms, and so more rounding. Huge duals alone do not, since they
 * may have drifted up together. */
static double rounding_level(const kt_termination *t)
{
    return ROUNDING * fabs(t->embedding->measures.primal_objective) / t->embedding->it.tau;
}

static bool looks_solved(const kt_termination *t)
{
    const double tolerance = t->run->options->tolerance;
    /* A model that is only just infeasible has points within the tolerance, until its ray shows. */
    if (point_error(t) <= (t->run->goal == KT_GOAL_FEASIBLE_POINT ? ROUNDING : tolerance))
        return true;

    /* In exact arithmetic all the errors fall with s'z. Any that is left far behind, or has stopped
     * falling, is rounding; the checker measures the gap with more care. */
    const double complementarity = complementarity_error(t);
    const bool is_left_behind =
        seeks_optimum(t) && complementarity <= tolerance / ROUNDING_ALLOWANCE;
    if (!is_left_behind && t->idle_iterations < SHORT_PATIENCE) return false;
    if (seeks_centre(t)) return centrality_error(t) <= sqrt(tolerance);
    return complementarity <= tolerance &&
           residual_error(t) <= fmax(ROUNDING_ALLOWANCE * tolerance, rounding_level(t));
}

static kt_error fetch(const kt_termination *t, int room, const double *vector, const double **host)
{
    return kt_mirror_on_host(t->embedding->executor, KT_VARIABLES, t->host[room], vector, host);
}

kt_error kt_offer_iterate(const kt_termination *t, kt_certificate certificate,
                          const double *partition, bool *is_accepted)
{
    kt_candidate candidate = {certificate, .tau = t->embedding->it.tau};
    KT_TRY(fetch(t, 0, t->embedding->it.point, &candidate.point));
    if (partition) KT_TRY(fetch(t, 1, partition, &candidate.partition));
    *is_accepted = t->run->checker.accepts(t->run->checker.state, candidate);
    return KT_OK;
}

static bool may_hide_gain(const kt_termination *t)
{
    const double harmless = fmax(DUAL_SHARE * t->run->options->tolerance, LEAST_GAIN);
    return t->embedding->measures.dual_residual > fmax(harmless, rounding_level(t));
}

/* Once s'z is at rounding level, more steps would only add noise. */
static bool is_worth_waiting(const kt_termination *t)
{
    return t->run->follows_stall && t->solved_iterations <= EXTRA_ITERATIONS &&
           complementarity_error(t) > DBL_EPSILON &&
           residual_error(t) > SHARE_AFTER_STALL * t->run->options->tolerance;
}

static kt_error offer_point(kt_termination *t)
{
    t->solved_iterations = looks_solved(t) ? t->solved_iterations + 1 : 0;
    if (!t->solved_iterations) return KT_OK;
    if (seeks_optimum(t) && (may_hide_gain(t) || is_worth_waiting(t))) return KT_OK;
    const kt_certificate certificate = seeks_optimum(t)  ? KT_OPTIMAL_PAIR
                                       : seeks_centre(t) ? KT_CENTRAL_POINT
                                                         : KT_FEASIBLE_POINT;
    /* The first point is most often the last, and its check then adds nothing to the peak. */
    if (!t->has_offered_point) KT_TRY(kt_newton_clear(t->newton));
    t->has_offered_point = true;
    KT_TRY(kt_offer_iterate(t, certificate, NULL, &t->is_accepted));
    t->has_optimum = t->is_accepted && seeks_optimum(t);
    return KT_OK;
}

static kt_error offer_rays(kt_termination *t)
{
    const kt_measures *m = &t->embedding->measures;
    const double tolerance = t->run->options->tolerance;
    const double threshold = kt_heads_for_ray(t->embedding) ? t->ray_threshold : -1;
    /* A model that is only just infeasible has a ray long before kappa shows it. */
    const bool may_hide_ray = t->run->goal == KT_GOAL_FEASIBLE_POINT && m->dual_objective > 0;
    if (farkas_error(m) <= threshold || may_hide_ray)
        KT_TRY(kt_offer_iterate(t, KT_FARKAS_RAY, NULL, &t->is_accepted));
    if (!t->is_accepted && improving_ray_error(m) <= threshold)
        KT_TRY(kt_offer_iterate(t, KT_IMPROVING_RAY, NULL, &t->is_accepted));
    if (!(ray_error(m) <= threshold)) return KT_OK;

    /* An offer costs a download and a check, so the next ray must be clearly better. */
    t->ray_threshold = fmin(threshold, fmax(ray_error(m) / 10, tolerance));
    if (ray_error(m) <= tolerance)
        t->suspected = farkas_error(m) <= tolerance ? KT_INFEASIBLE : KT_UNBOUNDED;
    return KT_OK;
}

kt_error kt_check_termination(kt_termination *t)
{
    const kt_measures *m = &t->embedding->measures;
    t->has_stalled = !isfinite(m->mu + m->tau_residual);
    if (t->has_stalled) return KT_OK;
    note_progress(t);
    if (point_error(t) < t->best_error) KT_TRY(save_iterate(t, &t->best));
    t->best_error = fmin(t->best_error, point_error(t));
    KT_TRY(offer_point(t));
    if (!t->is_accepted) KT_TRY(offer_rays(t));
    const kt_iterate *it = &t->embedding->it;
    if (!t->is_accepted)
        KT_TRY(kt_back_up(&t->backup, t->embedding->executor, it->point, it->tau, point_error(t),
                          BACKUP_SHARE));
    t->has_stalled = !t->is_accepted && has_stalled(t);
    return KT_OK;
}

kt_error kt_describe_stall(const kt_termination *t, kt_run_result *result)
{
    result->suspected = t->suspected;
    if (t->best.tau > 0) {
        kt_candidate best = {.tau = t->best.tau};
        KT_TRY(fetch(t, 0, t->best.point, &best.point));
        result->best = best;
    }
    return KT_OK;
}
