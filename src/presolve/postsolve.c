/* From the method's point to the user's model: unscaling, then postsolve. */
#include "presolve/presolved.h"

#include "model/sizes.h"
#include "ranks/block.h"

/* cleaned = factor * point over the extent, but 0 where |point| < noise * max |point|. */
static void clean(const kt_presolved *presolved, kt_extent extent, const double *point,
                  double factor, double noise, double *cleaned)
{
    const kt_index count = kt_extent_length(&presolved->problem, extent);
    point += kt_extent_start(&presolved->problem, extent);
    double largest = 0;
    for (kt_index k = 0; noise > 0 && k < count; k++)
        if (fabs(point[k]) > largest) largest = fabs(point[k]);
    if (noise > 0) largest = kt_max_over_ranks(kt_holders_of(presolved->model), largest);
    const kt_slice slice = kt_slice_of(0, count, 0);
    KT_FOR_SHARED (k, slice, presolved->threads)
        cleaned[k] = fabs(point[k]) < noise * largest ? 0 : factor * point[k];
}

static double *cleared_variables(const kt_presolved *presolved)
{
    const kt_model *model = presolved->model;
    const kt_slice all = kt_slice_of(0, model->columns + model->rows, 0);
    double *values = presolved->postsolved;
    KT_FOR_SHARED (k, all, presolved->threads) values[k] = 0;
    return values;
}

/* The factor that unscales a row activity or a reduced cost. */
static double product_unit(const kt_presolved *presolved, kt_index k)
{
    return fabs(presolved->problem.objective_scale) / presolved->unit[k];
}

/* A'in or A in, where `in` starts at the first row or column. */
typedef struct product {
    const kt_problem *problem;
    const double *in;
    const double *from_ranks; /* or NULL */
} product;

static product product_for(const kt_presolved *presolved, kt_extent half, const double *in)
{
    return (product){&presolved->problem, in,
                     presolved->multiply ? presolved->multiply(presolved->ranks, half, in) : NULL};
}

static double entry_of(const product *of, kt_index k)
{
    const kt_index columns = of->problem->columns;
    if (of->from_ranks) return of->from_ranks[k < columns ? k : k - columns];
    const kt_sparse *a = &of->problem->off_diagonal;
    const kt_index first = k < columns ? columns : 0;
    double sum = 0;
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++)
        sum += a->value[p] * of->in[a->index[p] - first];
    return sum;
}

static double within(double x, double lower, double upper, double scale)
{
    return kt_clamp(x, kt_scaled_bounds((kt_interval){lower, upper}, scale));
}

/* At first x holds the problem's columns. `scale` is 1 for a point and 0 for a ray, here and below.
 */
static void postsolve_columns(const kt_presolved *presolved, double scale, double *x)
{
    const kt_problem *problem = &presolved->problem;
    const kt_model *model = presolved->model;
    double *scaled = x;
    double *value = cleared_variables(presolved);
    const kt_slice columns = kt_slice_of(0, problem->columns, 0);
    KT_FOR_SHARED (k, columns, presolved->threads) {
        scaled[k] = within(scaled[k], problem->lower[k], problem->upper[k], scale);
        value[presolved->model_index[k]] = scaled[k] * presolved->unit[k];
    }
    const kt_slice rows =
        kt_sparse_slice(&problem->off_diagonal, problem->columns, problem->variables);
    if (kt_stack_needs_activities(&presolved->stack)) {
        const product activity = product_for(presolved, KT_ROWS, scaled);
        KT_FOR_SHARED (k, rows, presolved->threads)
            value[presolved->model_index[k]] = entry_of(&activity, k) * product_unit(presolved, k);
    }
    kt_stack_postsolve_primal(&presolved->stack, scale, value);
    const kt_slice model_columns = kt_slice_of(0, model->columns, 0);
    KT_FOR_SHARED (j, model_columns, presolved->threads)
        x[j] = within(value[j], model->column.lower[j], model->column.upper[j], scale);
}

/* Column k's unscaled reduced cost. If the bound that its sign selects is infinite or far from x,
 * it is only a dual residual, and is set to 0 so that postsolve does not move it to a row. */
static double reduced_cost(const kt_presolved *presolved, kt_index k, double scale, double x,
                           double price)
{
    const kt_problem *problem = &presolved->problem;
    const double cost = scale * problem->cost[k] - price;
    const double bound = cost > 0 ? problem->lower[k] : problem->upper[k];
    const double unit = presolved->unit[k];
    if (isinf(bound) || (scale != 0 && kt_is_far(bound * unit, x * unit))) return 0;
    return cost * product_unit(presolved, k);
}

/* At first y holds the problem's rows. */
static void postsolve_rows(const kt_presolved *presolved, const double *point, double tau,
                           double scale, double *y)
{
    const kt_problem *problem = &presolved->problem;
    const kt_model *model = presolved->model;
    double *multiplier = cleared_variables(presolved);
    const kt_slice columns = kt_sparse_slice(&problem->off_diagonal, 0, problem->columns);
    if (kt_stack_needs_reduced_costs(&presolved->stack)) {
        const product price = product_for(presolved, KT_COLUMNS, y);
        KT_FOR_SHARED (k, columns, presolved->threads)
            multiplier[presolved->model_index[k]] =
                reduced_cost(presolved, k, scale, point[k] / tau, entry_of(&price, k));
    }
    const kt_slice rows = kt_slice_of(problem->columns, problem->variables, 0);
    KT_FOR_SHARED (k, rows, presolved->threads)
        multiplier[presolved->model_index[k]] = y[k - problem->columns] * presolved->unit[k];
    kt_stack_postsolve_dual(&presolved->stack, scale, multiplier);
    const double sense = scale != 0 ? model->sense : 1; /* a ray is independent of the costs */
    for (kt_index i = 0; i < model->rows; i++) y[i] = 0 + sense * multiplier[model->columns + i];
}

void kt_postsolve_primal(const kt_presolved *presolved, const double *point, double tau, double *x)
{
    clean(presolved, KT_COLUMNS, point, 1 / tau, 0, x);
    postsolve_columns(presolved, 1, x);
}

void kt_postsolve_primal_ray(const kt_presolved *presolved, const double *point, double noise,
                             double *ray)
{
    clean(presolved, KT_COLUMNS, point, 1, noise, ray);
    postsolve_columns(presolved, 0, ray);
}

/* The method's y is positive on an upper bound. */
void kt_postsolve_dual(const kt_presolved *presolved, const double *point, double tau, double *y)
{
    clean(presolved, KT_ROWS, point, -1 / tau, 0, y);
    postsolve_rows(presolved, point, tau, 1, y);
}

void kt_postsolve_dual_ray(const kt_presolved *presolved, const double *point, double noise,
                           double *ray)
{
    clean(presolved, KT_ROWS, point, -1, noise, ray);
    postsolve_rows(presolved, point, 1, 0, ray);
}

/* ---- A basis ---- */

static uint8_t side_of(double value, double multiplier, kt_bounds bounds, kt_index k)
{
    const double lower = bounds.lower[k];
    const double upper = bounds.upper[k];
    if (isinf(lower) && isinf(upper)) return KT_BASIS_FREE;
    const bool is_lower = lower == upper ? multiplier >= 0 : value - lower <= upper - value;
    return is_lower ? KT_BASIS_LOWER : KT_BASIS_UPPER;
}

bool kt_postsolve_basis(const kt_presolved *presolved, const uint8_t *status, const double *x,
                        const double *z, uint8_t *basis)
{
    const kt_model *model = presolved->model;
    const kt_index n = model->columns;
    kt_pool pool = {0};
    double *value = cleared_variables(presolved);
    double *multiplier = KT_NEW(&pool, double, n + model->rows);
    bool *is_basic = KT_NEW(&pool, bool, n + model->rows);
    const bool has_memory = !pool.failed;
    for (kt_index k = 0; has_memory && k < presolved->problem.variables; k++) {
        const kt_index own = presolved->model_index[k];
        value[own] = x[k] * (own < n ? presolved->unit[k] : product_unit(presolved, k));
        multiplier[own] = z[k] * (own < n ? product_unit(presolved, k) : presolved->unit[k]);
        is_basic[own] = status[k] == KT_BASIS_BASIC;
    }
    if (has_memory) kt_stack_postsolve_basis(&presolved->stack, value, multiplier, is_basic);
    for (kt_index k = 0; has_memory && k < n + model->rows; k++)
        basis[k] = is_basic[k] ? KT_BASIS_BASIC
                   : k < n     ? side_of(value[k], multiplier[k], model->column, k)
                               : side_of(value[k], multiplier[k], model->row, k - n);
    kt_pool_free(&pool);
    return has_memory;
}
