#include "model/proof.h"

#include "model/errors.h"
#include "model/sizes.h"

/* A row is in doubt beyond this many tolerances of its unit, however large its terms. */
static const double ROW_DOUBT = 1e3;

/* A column is in doubt beyond one tolerance of its terms and this multiple of the smallest cost. */
static const double COST_DOUBT = 1e6;

/* This many tolerances are allowed for what an error leaves out: a gain at a far bound, and the
 * slips of a reader who checks the proof in plain arithmetic. */
static const double LEEWAY = 50;

/* ---- Arithmetic ---- */

/* Terms that overflow must not make every miss look small. */
static double against(double miss, double size)
{
    return isinf(size) ? INFINITY : miss / size;
}

static double slip_at_limit(kt_limits limits, kt_index k, double multiplier)
{
    const double limit = kt_resting_limit(limits, k, multiplier);
    return isinf(limit) ? 0 : kt_product_rounding(multiplier, limit);
}

KT_HOT static void multiply(const kt_prover *prover, const double *x)
{
    const kt_sparse *a = &prover->model->matrix;
    for (kt_index i = 0; i < a->width; i++) prover->row_product[i] = (kt_tally){0};
    for (kt_index j = 0; j < a->lines; j++)
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
            kt_add_product(&prover->row_product[a->index[p]], a->value[p], x[j]);
}

void kt_multiply_rows(const kt_prover *prover, const double *x)
{
    multiply(prover, x);
}

/* Entry j of A'y. */
KT_HOT static kt_tally column_product(const kt_sparse *a, kt_index j, const double *y)
{
    return kt_line_product(a, j, y);
}

static double cost_unit_of(const kt_model *model)
{
    const double dust = KT_COST_DUST * fmin(1, kt_largest_finite(model->cost, model->columns));
    double unit = 1;
    for (kt_index j = 0; j < model->columns; j++)
        if (fabs(model->cost[j]) > dust) unit = fmin(unit, COST_DOUBT * fabs(model->cost[j]));
    return unit;
}

kt_prover kt_prover_new(kt_pool *pool, const kt_model *model)
{
    const kt_prover prover = {.model = model,
                              .row_unit = kt_sparse_peaks(pool, &model->matrix),
                              .row_product = KT_NEW(pool, kt_tally, model->rows),
                              .cost_unit = cost_unit_of(model),
                              .horizon = kt_horizon(model)};
    if (pool->failed) return prover;
    double *unit = prover.row_unit;
    for (kt_index i = 0; i < model->rows; i++)
        if (unit[i] == 0 || unit[i] > 1) unit[i] = 1;
    return prover;
}

/* ---- Points ---- */

/* The share of its terms by which rounding may miss a row. Columns that drift, at no cost, beyond
 * every limit of the model make the terms larger than they need be, and earn no more for that. */
static double excusable_share(const kt_prover *prover, const double *x, kt_tally objective)
{
    if (prover->horizon == 0 || kt_is_huge(objective.size)) return KT_PROOF_ROUNDING;
    return KT_PROOF_ROUNDING *
           fmin(1, prover->horizon / kt_largest_finite(x, prover->model->columns));
}

kt_finding kt_prove_feasible(const kt_prover *prover, kt_answer *answer)
{
    const kt_model *model = prover->model;
    const double *x = answer->vector[KT_PRIMAL];
    double *activity = answer->vector[KT_ROW_ACTIVITY];
    multiply(prover, x);

    double error = 0;
    kt_tally objective = {.sum = model->offset};
    for (kt_index j = 0; j < model->columns; j++) {
        const double miss = kt_outside(x[j], model->column.lower[j], model->column.upper[j]);
        error = kt_worse(error, kt_blame(prover->column_error, j, miss / (1 + fabs(x[j]))));
        kt_add_product(&objective, model->cost[j], x[j]);
    }
    const double rounding = excusable_share(prover, x, objective);
    double doubt = 0;
    double raw_doubt = 0;
    for (kt_index i = 0; i < model->rows; i++) {
        const double size = prover->row_product[i].size;
        activity[i] = kt_total(prover->row_product[i]);
        const double miss = kt_outside(activity[i], model->row.lower[i], model->row.upper[i]);
        error = kt_worse(error,
                         kt_blame(prover->row_error, i, against(miss, prover->row_unit[i] + size)));
        /* Huge terms must not hide a contradiction that is larger than their rounding. */
        const double unit = ROW_DOUBT * prover->row_unit[i];
        doubt = kt_worse(doubt, (miss - rounding * size) / unit);
        raw_doubt = kt_worse(raw_doubt, miss / unit);
    }
    answer->objective = kt_total(objective);
    answer->errors.primal = error;
    return (kt_finding){.error = error, .doubt = doubt, .raw_doubt = raw_doubt};
}

/* A far bound would multiply the noise in a reduced cost into a large gap. Such a cost is reported
 * as 0 instead, and its size counts as a dual error. */
static bool rests_far_away(const kt_model *model, kt_index j, double reduced_cost, double x)
{
    const double limit = kt_resting_limit(model->column, j, model->sense * reduced_cost);
    return isfinite(limit) && kt_is_far(limit, x);
}

/* What the objective could still gain from a reduced cost that rests on nothing, if its column went
 * as far as its bound or any other. */
static double gain_in_reach(const kt_prover *prover, kt_index j, double reduced_cost, double x,
                            double size)
{
    const kt_model *model = prover->model;
    const double limit = kt_resting_limit(model->column, j, model->sense * reduced_cost);
    const double reach = isinf(limit) ? prover->horizon : fabs(limit - x);
    return (fabs(reduced_cost) - KT_PROOF_ROUNDING * size) * reach;
}

/* How far the rounding of its products alone would move the gap. */
static double slip_in_gap(const kt_model *model, const kt_answer *answer)
{
    double slip = 0;
    for (kt_index i = 0; i < model->rows; i++)
        slip += slip_at_limit(model->row, i, model->sense * answer->vector[KT_ROW_DUAL][i]);
    for (kt_index j = 0; j < model->columns; j++)
        slip += slip_at_limit(model->column, j, model->sense * answer->vector[KT_REDUCED_COST][j]) -
                kt_product_rounding(model->sense * model->cost[j], answer->vector[KT_PRIMAL][j]);
    return fabs(slip);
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
    double masked = 0;
    double unseen = 0; /* of the gap */
    for (kt_index i = 0; i < model->rows; i++)
        error = kt_worse(error, kt_blame(prover->row_error, i,
                                         kt_rest(&bound, model->row, i, model->sense * y[i])));
    for (kt_index j = 0; j < model->columns; j++) {
        const kt_tally price = column_product(&model->matrix, j, y);
        const double exact = (model->cost[j] - price.sum) - price.lost;
        const bool is_noise = fabs(exact) <= KT_PROOF_ROUNDING * price.size;
        if (!prover->keeps_reduced_costs)
            reduced_cost[j] = is_noise || rests_far_away(model, j, exact, x[j]) ? 0 : exact;
        const double miss = fabs(exact - reduced_cost[j]) +
                            kt_rest(&bound, model->column, j, model->sense * reduced_cost[j]);
        const double terms = fabs(model->cost[j]) + price.size;
        error = kt_worse(error, kt_blame(prover->column_error, j, against(miss, 1 + terms)));
        if (miss == 0) continue;
        /* However small, a cost that nothing answers may win much over a long way. */
        doubt = kt_worse(doubt, miss / (prover->cost_unit + terms));
        masked = kt_worse(masked, (miss - KT_PROOF_ROUNDING * terms) /
                                      (ROW_DOUBT * (1 + fabs(model->cost[j]))));
        unseen = kt_worse(unseen, gain_in_reach(prover, j, exact, x[j], prover->cost_unit + terms));
    }
    const double gap = answer->objective - (model->sense * kt_total(bound) + model->offset);
    const double scale = 1 + fabs(answer->objective);
    answer->errors.dual = error;
    answer->errors.gap = kt_worse(0, fabs(gap) / scale);
    return (kt_finding){.error = kt_worse(error, answer->errors.gap),
                        .flaw = slip_in_gap(model, answer) / (LEEWAY * scale),
                        .doubt = kt_worse(doubt, unseen / (LEEWAY * scale)),
                        .masked = masked};
}

/* ---- Rays ---- */

/* A ray is flawed unless it is this many times better than the tolerance. */
static const double RAY_STRICTNESS = 1e4;

/* A multiplier below this share of its terms may be meant as 0. */
static const double RAY_NOISE = 1e-11;

/* The share of its gain that a ray may lose in plain arithmetic, or to its violations far out. */
static const double GREATEST_LOSS = 1e-2;

/* A ray with a gain this near 1 is left alone, since scaling would spoil what cancels exactly. */
static const double NEARLY_ONE = 1e-9;

static const kt_finding NO_PROOF = {.error = INFINITY};

typedef struct ray_measure {
    kt_tally gain;
    double violation;  /* the largest */
    double plain_loss; /* of gain, to the noise that such sums leave at huge bounds */
    double plain;      /* the largest, if the sums are not compensated */
    double relative;   /* the largest, each against its own terms */
    double all_violations;
    double reach; /* the largest huge limit, or cost, that adds to the gain */
} ray_measure;

/* Such a limit drives the columns as far out, and such a cost the duals. */
static void note_reach(ray_measure *measure, double multiplier, double limit)
{
    if (multiplier * limit > 0 && kt_is_huge(limit))
        measure->reach = fmax(measure->reach, fabs(limit));
}

/* Returns the violation against its own terms. */
static double note_violation(ray_measure *measure, double violation, double size)
{
    if (violation == 0) return 0;
    measure->all_violations += violation;
    measure->violation = kt_worse(measure->violation, violation);
    measure->relative = kt_worse(measure->relative, violation / size);
    return violation / size;
}

/* The limit that a ray's multiplier rests on. A huge one cannot bear noise, and so counts as none:
 * a model that is infeasible without it is infeasible with it. */
static double bearing_limit(kt_limits limits, kt_index k, double multiplier, double size)
{
    const double limit = kt_resting_limit(limits, k, multiplier);
    const bool is_noise = fabs(multiplier) <= RAY_NOISE * size;
    return is_noise && kt_is_huge(limit) && multiplier * limit <= 0 ? INFINITY : limit;
}

/* Returns the column's violation against its own terms. */
static double measure_column(ray_measure *measure, kt_limits bounds, kt_index j, kt_tally price)
{
    const double multiplier = -kt_total(price);
    const double plain_limit = kt_resting_limit(bounds, j, -price.sum);
    if (isinf(plain_limit)) measure->plain = kt_worse(measure->plain, fabs(price.sum));
    const double plain_term = isinf(plain_limit) ? 0 : -price.sum * plain_limit;
    const double limit = bearing_limit(bounds, j, multiplier, price.size);
    measure->plain_loss += (isinf(limit) ? 0 : multiplier * limit) - plain_term;
    if (isinf(limit)) return note_violation(measure, fabs(multiplier), price.size);
    kt_add_product(&measure->gain, multiplier, limit);
    note_reach(measure, multiplier, limit);
    /* The rounding in A'y, too, is multiplied by the bound. */
    measure->gain.size += (price.size - fabs(multiplier)) * fabs(limit);
    return 0;
}

static ray_measure measure_dual_ray(const kt_prover *prover, const double *ray)
{
    const kt_model *model = prover->model;
    ray_measure measure = {0};
    for (kt_index i = 0; i < model->rows; i++) {
        const double loose = kt_rest(&measure.gain, model->row, i, ray[i]);
        note_reach(&measure, ray[i], kt_resting_limit(model->row, i, ray[i]));
        kt_blame(prover->row_error, i, note_violation(&measure, loose, fabs(ray[i])));
    }
    for (kt_index j = 0; j < model->columns; j++) {
        const kt_tally price = column_product(&model->matrix, j, ray);
        kt_blame(prover->column_error, j, measure_column(&measure, model->column, j, price));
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
        kt_blame(prover->row_error, i, note_violation(&measure, speed, change.size));
        measure.plain = kt_worse(measure.plain, blocked(model->row, i, change.sum));
    }
    for (kt_index j = 0; j < model->columns; j++) {
        const double speed = blocked(model->column, j, ray[j]);
        kt_blame(prover->column_error, j, note_violation(&measure, speed, fabs(ray[j])));
        kt_add_product(&measure.gain, -model->sense * model->cost[j], ray[j]);
        note_reach(&measure, ray[j], -model->sense * model->cost[j]);
    }
    return measure;
}

/* Against the gain alone, a feasible model whose points are all huge would pass for infeasible.
 * Against its own terms, the ray is exact for a matrix that differs from A by that share. */
static kt_finding weigh_ray(ray_measure measure)
{
    const double gain = kt_total(measure.gain);
    if (!(gain > KT_PROOF_ROUNDING * measure.gain.size)) return NO_PROOF;
    const double flaw = kt_worse(RAY_STRICTNESS * (measure.relative - KT_PROOF_ROUNDING),
                                 measure.plain / (LEEWAY * gain));
    const double loss = kt_worse(measure.plain_loss, measure.all_violations * measure.reach);
    return (kt_finding){.error = kt_worse(measure.violation / gain, measure.relative),
                        .flaw = loss <= GREATEST_LOSS * gain ? flaw : INFINITY,
                        .doubt = measure.plain_loss / (LEEWAY * gain)};
}

/* Scaling rounds, so what counts is the error of the ray as the user will get it. */
static kt_finding prove_ray(const kt_prover *prover,
                            ray_measure (*measure)(const kt_prover *, const double *), double *ray,
                            kt_index length)
{
    const ray_measure raw = measure(prover, ray);
    if (isinf(weigh_ray(raw).error)) return NO_PROOF;
    if (fabs(kt_total(raw.gain) - 1) <= NEARLY_ONE) return weigh_ray(raw);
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
