#include "model/proof.h"

/* A sum that is below this share of its terms may be rounding error alone. */
static const double ROUNDING = 2e-14;

/* A doubt allows a ray this many times less than its error does. It allows a row this many times
 * more, but of the row's value rather than of its terms. */
static const double DOUBT_FACTOR = 1e4;

/* ---- Arithmetic ---- */

/* The larger of two errors, where NaN counts as infinite and so can never pass. */
static double worse(double error, double other)
{
    if (isnan(other)) return INFINITY;
    return other > error ? other : error;
}

static double outside(double value, double lower, double upper)
{
    return worse(worse(0, lower - value), value - upper);
}

/* Adds a multiplier's term to a dual objective. Returns its size if it has no limit to rest on. */
static double rest(kt_tally *objective, kt_limits limits, kt_index k, double multiplier)
{
    const double limit = kt_resting_limit(limits, k, multiplier);
    if (isinf(limit)) return fabs(multiplier);
    kt_add_product(objective, multiplier, limit);
    return 0;
}

/* Notes the error of one row or column, for a caller that wants to know the worst. */
static double blame(double *errors, kt_index k, double error)
{
    if (errors) errors[k] = worse(0, error);
    return error;
}

/* Ax into the prover's row_product. */
KT_HOT static void multiply(const kt_prover *prover, const double *x)
{
    const kt_sparse *a = &prover->model->matrix;
    for (kt_index i = 0; i < a->width; i++) prover->row_product[i] = (kt_tally){0};
    for (kt_index j = 0; j < a->lines; j++)
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
            kt_add_product(&prover->row_product[a->index[p]], a->value[p], x[j]);
}

/* Entry j of A'y. */
KT_HOT static kt_tally column_product(const kt_sparse *a, kt_index j, const double *y)
{
    kt_tally product = {0};
    for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
        kt_add_product(&product, a->value[p], y[a->index[p]]);
    return product;
}

kt_prover kt_prover_new(kt_pool *pool, const kt_model *model)
{
    const kt_prover prover = {.model = model,
                              .row_unit = KT_NEW(pool, double, model->rows),
                              .row_product = KT_NEW(pool, kt_tally, model->rows)};
    if (pool->failed) return prover;
    const kt_sparse *a = &model->matrix;
    double *unit = prover.row_unit;
    for (kt_count p = 0; p < kt_sparse_entries(a); p++)
        unit[a->index[p]] = worse(unit[a->index[p]], fabs(a->value[p]));
    for (kt_index i = 0; i < model->rows; i++)
        if (unit[i] == 0 || unit[i] > 1) unit[i] = 1;
    return prover;
}

/* ---- Points ---- */

kt_finding kt_prove_feasible(const kt_prover *prover, kt_answer *answer)
{
    const kt_model *model = prover->model;
    const double *x = answer->vector[KT_PRIMAL];
    double *activity = answer->vector[KT_ROW_ACTIVITY];
    multiply(prover, x);

    double error = 0;
    double doubt = 0;
    for (kt_index i = 0; i < model->rows; i++) {
        const double size = prover->row_product[i].size;
        activity[i] = kt_total(prover->row_product[i]);
        const double miss = outside(activity[i], model->row.lower[i], model->row.upper[i]);
        error = worse(error, blame(prover->row_error, i, miss / (prover->row_unit[i] + size)));
        /* Columns that drift far along a free direction make the terms large at no cost. */
        const double plain_size = prover->row_unit[i] + fabs(activity[i]);
        const double beyond_rounding = miss - ROUNDING * size;
        doubt = worse(doubt, beyond_rounding / (DOUBT_FACTOR * plain_size));
    }
    kt_tally objective = {.sum = model->offset};
    for (kt_index j = 0; j < model->columns; j++) {
        const double miss = outside(x[j], model->column.lower[j], model->column.upper[j]);
        error = worse(error, blame(prover->column_error, j, miss / (1 + fabs(x[j]))));
        kt_add_product(&objective, model->cost[j], x[j]);
    }
    answer->objective = kt_total(objective);
    answer->errors.primal = error;
    return (kt_finding){error, doubt};
}

/* A far bound would multiply the noise in a reduced cost into a large gap. Such a cost is reported
 * as 0 instead, and its size counts as a dual error. */
static bool rests_far_away(const kt_model *model, kt_index j, double reduced_cost, double x)
{
    const double limit = kt_resting_limit(model->column, j, model->sense * reduced_cost);
    return isfinite(limit) && kt_is_far(limit, x);
}

kt_finding kt_prove_optimal(const kt_prover *prover, kt_answer *answer)
{
    const kt_model *model = prover->model;
    const double *x = answer->vector[KT_PRIMAL];
    const double *y = answer->vector[KT_ROW_DUAL];
    double *reduced_cost = answer->vector[KT_REDUCED_COST];

    kt_tally bound = {0};
    double error = 0;
    double doubt = 0;
    for (kt_index i = 0; i < model->rows; i++)
        error = worse(
            error, blame(prover->row_error, i, rest(&bound, model->row, i, model->sense * y[i])));
    for (kt_index j = 0; j < model->columns; j++) {
        const kt_tally price = column_product(&model->matrix, j, y);
        const double exact = (model->cost[j] - price.sum) - price.lost;
        const bool is_noise = fabs(exact) <= ROUNDING * price.size;
        if (!prover->keeps_reduced_costs)
            reduced_cost[j] = is_noise || rests_far_away(model, j, exact, x[j]) ? 0 : exact;
        const double miss = fabs(exact - reduced_cost[j]) +
                            rest(&bound, model->column, j, model->sense * reduced_cost[j]);
        const double size = 1 + fabs(model->cost[j]) + price.size;
        error = worse(error, blame(prover->column_error, j, miss / size));
        /* However small, a cost that nothing answers may win much over a long way. */
        if (miss > fabs(model->cost[j]) / 2 && fabs(model->cost[j]) > price.size) doubt = INFINITY;
    }
    const double gap = answer->objective - (model->sense * kt_total(bound) + model->offset);
    answer->errors.dual = error;
    answer->errors.gap = worse(0, fabs(gap) / (1 + fabs(answer->objective)));
    return (kt_finding){worse(error, answer->errors.gap), doubt};
}

/* ---- Rays ---- */

static const kt_finding NO_PROOF = {INFINITY, INFINITY};

typedef struct ray_measure {
    kt_tally gain;
    double violation; /* the largest */
    double relative;  /* the largest, each against its own terms */
} ray_measure;

/* Returns the violation against its own terms. */
static double note_violation(ray_measure *measure, double violation, double size)
{
    if (violation == 0) return 0;
    measure->violation = worse(measure->violation, violation);
    measure->relative = worse(measure->relative, violation / size);
    return violation / size;
}

static ray_measure measure_dual_ray(const kt_prover *prover, const double *ray)
{
    const kt_model *model = prover->model;
    ray_measure measure = {0};
    for (kt_index i = 0; i < model->rows; i++) {
        const double loose = rest(&measure.gain, model->row, i, ray[i]);
        blame(prover->row_error, i, note_violation(&measure, loose, fabs(ray[i])));
    }
    for (kt_index j = 0; j < model->columns; j++) {
        const kt_tally price = column_product(&model->matrix, j, ray);
        const double multiplier = -kt_total(price);
        const double loose = rest(&measure.gain, model->column, j, multiplier);
        blame(prover->column_error, j, note_violation(&measure, loose, price.size));
        /* The rounding in A'y, too, is multiplied by the bound. */
        const double limit = kt_resting_limit(model->column, j, multiplier);
        if (isfinite(limit)) measure.gain.size += (price.size - fabs(multiplier)) * fabs(limit);
    }
    return measure;
}

/* How fast a direction runs into the limits of k. */
static double blocked(kt_limits limits, kt_index k, double direction)
{
    return isinf(kt_resting_limit(limits, k, -direction)) ? 0 : fabs(direction);
}

static ray_measure measure_primal_ray(const kt_prover *prover, const double *ray)
{
    const kt_model *model = prover->model;
    ray_measure measure = {0};
    multiply(prover, ray);
    for (kt_index i = 0; i < model->rows; i++) {
        const kt_tally change = prover->row_product[i];
        const double speed = blocked(model->row, i, kt_total(change));
        blame(prover->row_error, i, note_violation(&measure, speed, change.size));
    }
    for (kt_index j = 0; j < model->columns; j++) {
        const double speed = blocked(model->column, j, ray[j]);
        blame(prover->column_error, j, note_violation(&measure, speed, fabs(ray[j])));
        kt_add_product(&measure.gain, -model->sense * model->cost[j], ray[j]);
    }
    return measure;
}

/* Against the gain alone, a feasible model whose points are all huge would pass for infeasible.
 * Against its own terms, the ray is exact for a matrix that differs from A by that share. */
static kt_finding weigh_ray(ray_measure measure)
{
    const double gain = kt_total(measure.gain);
    if (!(gain > ROUNDING * measure.gain.size)) return NO_PROOF;
    return (kt_finding){worse(measure.violation / gain, measure.relative),
                        DOUBT_FACTOR * (measure.relative - ROUNDING)};
}

/* Scaling rounds, so what counts is the error of the ray as the user will get it. */
static kt_finding prove_ray(const kt_prover *prover,
                            ray_measure (*measure)(const kt_prover *, const double *), double *ray,
                            kt_index length)
{
    const ray_measure raw = measure(prover, ray);
    if (isinf(weigh_ray(raw).error)) return NO_PROOF;
    for (kt_index k = 0; k < length; k++) {
        ray[k] /= kt_total(raw.gain);
        if (!isfinite(ray[k])) return NO_PROOF;
    }
    return weigh_ray(measure(prover, ray));
}

kt_finding kt_prove_dual_ray(const kt_prover *prover, double *ray)
{
    return prove_ray(prover, measure_dual_ray, ray, prover->model->rows);
}

kt_finding kt_prove_primal_ray(const kt_prover *prover, double *ray)
{
    return prove_ray(prover, measure_primal_ray, ray, prover->model->columns);
}

kt_index kt_find_crossed(kt_limits limits, kt_index count)
{
    for (kt_index k = 0; k < count; k++)
        if (limits.lower[k] > limits.upper[k]) return k;
    return -1;
}
