#include "pdhg/restart.h"

#include "pdhg/step_size.h"

/* A restart follows once the fixed-point error has fallen to the first share of its start, or to
 * the second and then grown, or once the third share of all iterations have gone by without one. */
static const double SUFFICIENT_DECAY = 0.2;
static const double NECESSARY_DECAY = 0.8;
static const double ARTIFICIAL_SHARE = 0.2;

/* The gains of the controller (7), and the share of its integral that a restart keeps. */
static const double PROPORTIONAL_GAIN = 0.99;
static const double INTEGRAL_GAIN = 0.01;
static const double INTEGRAL_MEMORY = 0.3;

/* While one half waits and the other drifts, the ratio of the distances says only which way to go.
 */
static const double GREATEST_CHANGE = 10;

/* A longer step in x makes x go farther, which asks for a longer step still. So that this cannot
 * run away, the weight stays within this times sqrt(iterations) of its start, either way. */
static const double WEIGHT_RANGE = 10;

/* A half that drifts along a ray holds the weight at that limit, and starves the other half of its
 * steps. So after this many restarts there, the weight goes back to its start. */
enum { RESTARTS_AT_LIMIT = 4 };

/* With a step that is short enough, the fixed-point error never grows by this factor. If it does,
 * the estimate of the norm was too low, and the step is cut to this share. */
static const double DIVERGENCE = 10;
static const double STEP_CUT = 0.8;

/* Checks are frequent at first, when the primal weight is far off. A device keeps a graph for each
 * of the two counts. */
enum { EARLY_INTERVAL = 64, LATE_INTERVAL = 192, EARLY_ITERATIONS = 4096 };

kt_error kt_measure_anchor(kt_restarts *restarts, kt_halpern *halpern)
{
    KT_TRY(kt_measure_step(halpern));
    restarts->first_error = halpern->measures.fixed_point_error;
    restarts->last_error = INFINITY;
    restarts->is_due = false;
    return KT_OK;
}

kt_error kt_begin_restarts(kt_restarts *restarts, kt_halpern *halpern)
{
    *restarts = (kt_restarts){0};
    return kt_measure_anchor(restarts, halpern);
}

static bool restart_is_due(kt_restarts *restarts, const kt_halpern *halpern)
{
    const double error = halpern->measures.fixed_point_error;
    const bool has_grown = error > restarts->last_error;
    restarts->last_error = error;
    return error <= SUFFICIENT_DECAY * restarts->first_error ||
           (error <= NECESSARY_DECAY * restarts->first_error && has_grown) ||
           halpern->since_restart >= ARTIFICIAL_SHARE * restarts->iterations;
}

static kt_error shorten_step(kt_restarts *restarts, kt_halpern *halpern)
{
    kt_executor *executor = halpern->executor;
    const kt_pdhg_vectors *v = &halpern->vectors;
    halpern->step_size = fmax(KT_SAFE_STEP_SIZE, STEP_CUT * halpern->step_size);
    KT_TRY(executor->ops->copy(executor, KT_VARIABLES, v->output, v->anchor));
    return kt_restart(restarts, halpern);
}

kt_error kt_iterate_to_check(kt_restarts *restarts, kt_halpern *halpern, double most)
{
    const bool is_early = restarts->iterations - restarts->unchecked < EARLY_ITERATIONS;
    int count = (int)fmin(most, (is_early ? EARLY_INTERVAL : LATE_INTERVAL) - restarts->unchecked);
    if (count <= 0) return KT_OK;
    KT_TRY(kt_take_iterations(halpern, &count));
    restarts->iterations += count;
    restarts->unchecked += count;
    return KT_OK;
}

kt_error kt_check_step(kt_restarts *restarts, kt_halpern *halpern)
{
    restarts->unchecked = 0;
    KT_TRY(kt_measure_step(halpern));
    restarts->is_due = restart_is_due(restarts, halpern);
    const bool is_stable =
        halpern->measures.fixed_point_error <= DIVERGENCE * restarts->first_error;
    return is_stable || halpern->step_size <= KT_SAFE_STEP_SIZE ? KT_OK
                                                                : shorten_step(restarts, halpern);
}

static double within(double value, double limit)
{
    return fmin(fmax(value, -limit), limit);
}

void kt_update_primal_weight(kt_restarts *restarts, kt_halpern *halpern)
{
    const double *distance = halpern->measures.from_anchor;
    const double ratio = distance[KT_ROWS] / (halpern->primal_weight * distance[KT_COLUMNS]);
    if (isnan(ratio)) return;
    const double error = within(log(ratio), log(GREATEST_CHANGE));
    restarts->integral = INTEGRAL_MEMORY * restarts->integral + error;
    const double before = restarts->all_changes;
    const double wanted = before + PROPORTIONAL_GAIN * error + INTEGRAL_GAIN * restarts->integral;
    const double limit = log(WEIGHT_RANGE * sqrt(restarts->iterations));
    restarts->at_limit = fabs(wanted) > limit ? restarts->at_limit + 1 : 0;
    restarts->all_changes = within(wanted, limit);
    if (restarts->at_limit == RESTARTS_AT_LIMIT) restarts->all_changes = restarts->at_limit = 0;
    halpern->primal_weight *= exp(restarts->all_changes - before);
}

kt_error kt_restart(kt_restarts *restarts, kt_halpern *halpern)
{
    restarts->count++;
    KT_TRY(kt_move_anchor(halpern));
    return kt_measure_anchor(restarts, halpern);
}
