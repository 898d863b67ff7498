#include "model/central.h"

#include "model/errors.h"

/* A model with no interior, or its dual, can pass for one that has it only by errors worth a whole
 * mu of the gap. So together they may be worth this share of it. */
static const double MOST_HIDDEN = 0.1;

static bool is_fixed(kt_limits limits, kt_index k)
{
    return limits.lower[k] == limits.upper[k];
}

/* ---- A central point ---- */

/* A row or a column. Its multiplier is for a minimisation, and each size is that of the terms. */
typedef struct node {
    double lower;
    double upper;
    double value;
    double value_size;
    double multiplier;
    double multiplier_size;
} node;

typedef struct centrality {
    double mu;
    double dual_error;    /* of the nodes with no limit */
    double product_error; /* of those with some */
    double hidden;        /* what the errors add to the gap */
} centrality;

/* The barrier pushes with mu / slack from each limit, and the multiplier must be the net push.
 * Returns the miss, less what the rounding of either can explain, beside the pushes. */
static double product_error(centrality *c, node n)
{
    const double mu = c->mu;
    const double below = n.value - n.lower;
    const double above = n.upper - n.value;
    if (!(below > 0 && above > 0)) return INFINITY;
    const double stiffness = mu / (below * below) + mu / (above * above);
    const double rounding = KT_PROOF_ROUNDING * (n.multiplier_size + stiffness * n.value_size);
    const double miss = fabs(n.multiplier - (mu / below - mu / above));
    c->hidden += miss * fmin(below, above);
    return (miss - rounding) / (mu / below + mu / above);
}

/* Returns the node's error. */
static double weigh_node(centrality *c, node n)
{
    if (n.lower == n.upper) {
        c->hidden += fabs(n.multiplier * (n.value - n.lower));
        return 0;
    }
    if (isfinite(n.lower) || isfinite(n.upper)) {
        const double error = product_error(c, n);
        c->product_error = kt_worse(c->product_error, error);
        return error;
    }
    const double error = fabs(n.multiplier) / (1 + n.multiplier_size);
    c->hidden += fabs(n.multiplier * n.value);
    c->dual_error = kt_worse(c->dual_error, error);
    return error;
}

double kt_prove_central(const kt_prover *prover, kt_answer *answer)
{
    const kt_model *model = prover->model;
    const double *x = answer->vector[KT_PRIMAL];
    const double *y = answer->vector[KT_ROW_DUAL];
    centrality c = {.mu = answer->mu};
    for (kt_index i = 0; i < model->rows; i++) {
        const node row = {
            model->row.lower[i],         model->row.upper[i], answer->vector[KT_ROW_ACTIVITY][i],
            prover->row_product[i].size, model->sense * y[i], fabs(y[i])};
        kt_blame(prover->row_error, i, weigh_node(&c, row));
    }
    for (kt_index j = 0; j < model->columns; j++) {
        const kt_tally price = kt_line_product(&model->matrix, j, y);
        const double reduced_cost = (model->cost[j] - price.sum) - price.lost;
        const node column = {
            model->column.lower[j],      model->column.upper[j],           x[j], fabs(x[j]),
            model->sense * reduced_cost, fabs(model->cost[j]) + price.size};
        answer->vector[KT_REDUCED_COST][j] = reduced_cost;
        kt_blame(prover->column_error, j, weigh_node(&c, column));
    }
    answer->errors.dual = c.dual_error;
    answer->errors.gap = c.hidden <= MOST_HIDDEN * c.mu ? c.product_error : INFINITY;
    return fmax(answer->errors.dual, answer->errors.gap);
}

/* ---- No interior ---- */

/* A sum over a ray's parts, the largest of those that concern an inequality, and its violation. */
typedef struct ray_parts {
    kt_tally sum;
    double weight; /* of those parts and their terms in the sum, added up */
    double strength;
    double violation;
} ray_parts;

/* The excess, over the weight, bounds the depth of the interior. Only inequalities add to the
 * weight, since multipliers that cancel on equalities, and a ray's free parts, can be of any size.
 */
static double conclude(ray_parts parts, double excess, double *ray, kt_index length)
{
    if (!(parts.strength > 0)) return INFINITY;
    for (kt_index k = 0; k < length; k++) ray[k] /= parts.strength;
    return kt_worse(parts.violation / parts.strength, excess / parts.weight);
}

static void add_multiplier(ray_parts *parts, kt_limits limits, kt_index k, double multiplier)
{
    const double unrested = kt_rest(&parts->sum, limits, k, multiplier);
    parts->violation = kt_worse(parts->violation, unrested);
    if (unrested > 0 || multiplier == 0 || is_fixed(limits, k)) return;
    parts->strength = fmax(parts->strength, fabs(multiplier));
    parts->weight += fabs(multiplier) * (1 + fabs(kt_resting_limit(limits, k, multiplier)));
}

double kt_prove_no_interior(const kt_prover *prover, double *dual_ray)
{
    const kt_model *model = prover->model;
    ray_parts parts = {0};
    for (kt_index i = 0; i < model->rows; i++) add_multiplier(&parts, model->row, i, dual_ray[i]);
    for (kt_index j = 0; j < model->columns; j++)
        add_multiplier(&parts, model->column, j,
                       -kt_total(kt_line_product(&model->matrix, j, dual_ray)));
    return conclude(parts, -kt_total(parts.sum), dual_ray, model->rows);
}

static void add_movement(ray_parts *parts, kt_limits limits, kt_index k, double change, double cost)
{
    const bool is_blocked = isfinite(kt_resting_limit(limits, k, -change));
    const bool leaves_limit = !is_blocked && isfinite(kt_resting_limit(limits, k, change));
    if (is_blocked) parts->violation = kt_worse(parts->violation, fabs(change));
    if (!leaves_limit) return;
    parts->strength = fmax(parts->strength, fabs(change));
    parts->weight += fabs(change) * (1 + fabs(cost));
}

double kt_prove_no_dual_interior(const kt_prover *prover, double *primal_ray)
{
    const kt_model *model = prover->model;
    ray_parts parts = {0};
    kt_multiply_rows(prover, primal_ray);
    for (kt_index i = 0; i < model->rows; i++)
        add_movement(&parts, model->row, i, kt_total(prover->row_product[i]), 0);
    for (kt_index j = 0; j < model->columns; j++) {
        kt_add_product(&parts.sum, model->sense * model->cost[j], primal_ray[j]);
        add_movement(&parts, model->column, j, primal_ray[j], model->cost[j]);
    }
    return conclude(parts, kt_total(parts.sum), primal_ray, model->columns);
}
