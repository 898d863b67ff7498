#include "ipm/methods.h"

static const kt_method METHODS[] = {
    [KT_METHOD_HSD] = {kt_gondzio_step, KT_METHOD_HSD, .fixes_tau = false},
    [KT_METHOD_HSD_PLAIN] = {kt_plain_step, KT_METHOD_HSD_PLAIN, .fixes_tau = false},
    [KT_METHOD_PRIMAL_DUAL] = {kt_primal_dual_step, KT_METHOD_PRIMAL_DUAL, .fixes_tau = true},
    [KT_METHOD_LONG_STEP] = {kt_long_step, KT_METHOD_LONG_STEP, .rate = kt_long_step_rate,
                             .check = kt_check_long_step},
    [KT_METHOD_SHORT_STEP] = {kt_short_step, KT_METHOD_SHORT_STEP, .rate = kt_short_step_rate,
                              .check = kt_check_short_step}};

static const kt_method CENTRING = {kt_centring_step, KT_METHOD_PRIMAL_DUAL, .fixes_tau = true};

const kt_method *kt_method_of(kt_method_choice choice)
{
    return &METHODS[choice];
}

const kt_method *kt_method_for(const kt_options *options, kt_goal goal)
{
    return goal == KT_GOAL_CENTRAL_POINT ? &CENTRING : &METHODS[options->method];
}

double kt_iteration_bound(const kt_method *method, const kt_step_settings *settings, double pairs,
                          double share)
{
    /* A rate that rounds to 1 must give +infinity, so its logarithm must be -0. */
    return ceil(log(share) / -fabs(log(method->rate(settings, pairs))));
}

/* ---- Options ---- */

static void warn_of_unused(const kt_options *options, const kt_context *context)
{
    const kt_step_settings *given = &options->step;
    const kt_step_settings usual = kt_default_options().step;
    const kt_method_choice method = (kt_method_choice)options->method;
    const bool is_long = method == KT_METHOD_LONG_STEP;
    const bool is_short = method == KT_METHOD_SHORT_STEP;
    const struct {
        const char *name;
        bool is_set;
        bool is_used;
    } list[] = {{"correctors", given->correctors > 0, method == KT_METHOD_HSD},
                {"sigma_exponent", given->sigma_exponent != usual.sigma_exponent, !is_short},
                {"step_factor", given->step_factor != usual.step_factor, !is_short && !is_long},
                {"sigma_min", given->sigma_min != usual.sigma_min, is_long},
                {"sigma_max", given->sigma_max != usual.sigma_max, is_long},
                {"gamma", given->gamma != usual.gamma, is_long},
                {"theta", given->theta != usual.theta, is_short},
                {"delta", given->delta != usual.delta, is_short}};
    for (int k = 0; k < KT_LENGTH(list); k++)
        if (list[k].is_set && !list[k].is_used)
            kt_log(context, KT_LOG_WARNING, "option '%s' has no effect on the method %s",
                   list[k].name, kt_method_name(method));
}

static double count_pairs(kt_bounds bounds, kt_index count)
{
    double pairs = 0;
    for (kt_index k = 0; k < count; k++)
        if (bounds.lower[k] != bounds.upper[k])
            pairs += !isinf(bounds.lower[k]) + !isinf(bounds.upper[k]);
    return pairs;
}

/* Each run checks its theorem again with its own pairs, but presolve may leave no run to make. */
kt_error kt_check_method_options(const kt_options *options, const kt_model *model,
                                 kt_context *context)
{
    if (options->step.mu > 0) return KT_OK;
    warn_of_unused(options, context);
    const kt_method *method = &METHODS[options->method];
    if (!method->check) return KT_OK;
    const double pairs =
        count_pairs(model->column, model->columns) + count_pairs(model->row, model->rows) + 1;
    return method->check(&options->step, pairs, context);
}
