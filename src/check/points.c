/* The checks of a feasible point and of an optimal pair. Each row and each column is held against
 * the size of its own terms, so that one huge number hides no error elsewhere. Since a point can
 * inflate those terms, each is also held against the model's own numbers.
 *
 * Threads share out runs of rows or columns, whose sums are then merged in order, as are those of
 * ranks. */
#include "check/parts.h"

/* Terms that overflow must not make every residual look small. */
static double relative(double residual, double terms)
{
    return isinf(terms) ? INFINITY : residual / terms;
}

static double violation(double value, kt_bounds bounds, kt_index k)
{
    return kt_worse(kt_worse(0, bounds.lower[k] - value), value - bounds.upper[k]);
}

/* The largest of some measure, and the variable that has it. */
typedef struct maximum {
    double value;
    kt_index variable;
} maximum;

static void raise_to(maximum *largest, double value, kt_index variable)
{
    const double worse = kt_worse(largest->value, value);
    if (worse > largest->value) *largest = (maximum){worse, variable};
}

/* The measure may be so many tolerances. */
static void require_within(const kt_check *check, maximum largest, double tolerances,
                           kt_defect defect, kt_check_result *result)
{
    if (kt_require(check, largest.value / tolerances, defect, result))
        result->variable = largest.variable;
}

/* ---- The point ---- */

typedef struct primal_sums {
    double error;
    kt_compensated_sum objective;
    maximum absolute; /* the largest violation of a row against its scale, beyond rounding */
    bool is_feasible_by_rounding;
} primal_sums;

static void merge_primal(primal_sums *sums, const primal_sums *of_run, int runs)
{
    for (const primal_sums *other = of_run; other < of_run + runs; other++) {
        sums->error = kt_worse(sums->error, other->error);
        kt_add_sum(&sums->objective, other->objective);
        raise_to(&sums->absolute, other->absolute.value, other->absolute.variable);
        sums->is_feasible_by_rounding |= other->is_feasible_by_rounding;
    }
}

static void add_primal_runs(const kt_check *check, primal_sums *sums, const primal_sums *of_run,
                            int runs)
{
    primal_sums own = {0};
    merge_primal(&own, of_run, runs);
    merge_primal(sums, KT_OF_ALL_RANKS(check, own));
}

KT_HOT static primal_sums sum_values(const kt_check *check, const double *x, kt_slice columns,
                                     int run)
{
    const kt_model *model = check->model;
    const bool is_first = run == 0 && kt_rank_of(kt_holders_of(model)) == 0;
    primal_sums sums = {.objective.sum = is_first ? model->offset : 0};
    KT_FOR_RUN (j, columns, run) {
        const double own = violation(x[j], model->column, j) / (1 + fabs(x[j]));
        sums.error = kt_worse(sums.error, kt_note_error(check->primal_errors, j, own));
        kt_add_product(&sums.objective, model->cost[j], x[j]);
    }
    return sums;
}

static primal_sums sum_activities(const kt_check *check, double called_for, kt_slice rows, int run)
{
    const kt_model *model = check->model;
    primal_sums sums = {0};
    KT_FOR_RUN (i, rows, run) {
        const double terms = check->activity[i].magnitude;
        const double v = violation(kt_sum_value(check->activity[i]), model->row, i);
        const double scale = kt_row_scale(check, i);
        sums.error = kt_worse(sums.error, kt_note_error(check->primal_errors, model->columns + i,
                                                        relative(v, scale + terms)));
        const double rounding =
            fmin(KT_ROW_ROUNDING * terms, KT_ROUNDING * check->row[i].largest * called_for);
        raise_to(&sums.absolute, (v - rounding) / scale, model->columns + i);
        sums.is_feasible_by_rounding |= v > KT_ABSOLUTE_FACTOR * check->tolerance * scale;
    }
    return sums;
}

void kt_check_point(const kt_check *check, const double *x, bool is_optimum,
                    kt_check_result *result)
{
    const kt_model *model = check->model;
    const kt_slice columns = kt_slice_of(0, model->columns, 0);
    const kt_slice rows = kt_slice_of(0, model->rows, 0);
    primal_sums sums = {0};
    primal_sums of_run[KT_MAX_RUNS];
    KT_FOR_RUNS (run, columns, check->threads) of_run[run] = sum_values(check, x, columns, run);
    add_primal_runs(check, &sums, of_run, columns.runs);
    result->objective = kt_sum_value(sums.objective);

    /* A huge bound calls for a huge point, and so does a huge optimum. Terms beyond those that
     * they call for earn no allowance for rounding. */
    const double by_objective = fabs(result->objective - model->offset) / check->largest_cost;
    const double called_for = fmax(fmax(1, check->largest_bound), is_optimum ? by_objective : 0);
    kt_multiply_rows(check, x);
    KT_FOR_RUNS (run, rows, check->threads)
        of_run[run] = sum_activities(check, called_for, rows, run);
    add_primal_runs(check, &sums, of_run, rows.runs);
    result->errors.primal = sums.error;
    result->is_feasible_by_rounding = sums.is_feasible_by_rounding;
    kt_require(check, sums.error, KT_PRIMAL_ERROR, result);
    require_within(check, sums.absolute, KT_ABSOLUTE_FACTOR, KT_PRIMAL_CANCELLATION, result);
}

/* ---- The duals ---- */

/* A reduced cost that is rounding noise, or whose bound is far from x, would multiply its slack
 * into a large gap. It is reported as 0, and so counts as a dual residual. */
void kt_set_reduced_costs(const kt_check *check, kt_certificate certificate, kt_solution *candidate)
{
    const kt_model *model = check->model;
    const kt_slice columns = kt_sparse_slice(&model->matrix, 0, model->columns);
    const double *y = kt_with_ghosts(check, KT_ROWS, candidate->vector[KT_ROW_DUAL]);
    KT_FOR_SHARED (j, columns, check->threads) {
        const kt_compensated_sum price = kt_multiply_column(model, j, y);
        const double z = kt_minus_sum(model->cost[j], price);
        const double bound = kt_active_bound(model->column, j, model->sense * z);
        const double x = candidate->vector[KT_PRIMAL][j];
        const bool is_noise =
            fabs(z) <= KT_ROUNDING * (x == bound ? fabs(model->cost[j]) : price.magnitude) ||
            (isfinite(bound) && kt_is_far(bound, x));
        candidate->vector[KT_REDUCED_COST][j] = is_noise && certificate == KT_OPTIMAL_PAIR ? 0 : z;
    }
}

/* Here v is a row's violation, and r a column's dual residual. */
typedef struct dual_sums {
    double error;
    maximum absolute;   /* the largest r / (1 + |c|), beyond rounding */
    maximum small_cost; /* the largest r against its terms and the scale of the costs */
    kt_compensated_sum dual_objective; /* of the minimisation, without the offset */
    bool has_wrong_sign;               /* in a row's dual */

    /* Each of these estimates how far the objective may be from the optimum. */
    double complementarity; /* the sum of |multiplier times slack|, in which nothing cancels */
    maximum worst_row;      /* the largest v times the dual that its row may have */
    double residuals;       /* the sum of r |x| */
    maximum worst_column;   /* the largest r times the distance that its column may go */
    double primal_rounding; /* of the products in c'x */
    double dual_rounding;   /* of those in the dual objective */
} dual_sums;

_Static_assert(sizeof(dual_sums) <= KT_MAX_GATHERED_BYTES, "ranks gather these");

static void merge_dual(dual_sums *sums, const dual_sums *of_run, int runs)
{
    for (const dual_sums *other = of_run; other < of_run + runs; other++) {
        sums->error = kt_worse(sums->error, other->error);
        raise_to(&sums->absolute, other->absolute.value, other->absolute.variable);
        raise_to(&sums->small_cost, other->small_cost.value, other->small_cost.variable);
        kt_add_sum(&sums->dual_objective, other->dual_objective);
        sums->has_wrong_sign |= other->has_wrong_sign;
        sums->complementarity += other->complementarity;
        raise_to(&sums->worst_row, other->worst_row.value, other->worst_row.variable);
        sums->residuals += other->residuals;
        raise_to(&sums->worst_column, other->worst_column.value, other->worst_column.variable);
        sums->primal_rounding += other->primal_rounding;
        sums->dual_rounding += other->dual_rounding;
    }
}

static void add_dual_runs(const kt_check *check, dual_sums *sums, const dual_sums *of_run, int runs)
{
    dual_sums own = {0};
    merge_dual(&own, of_run, runs);
    merge_dual(sums, KT_OF_ALL_RANKS(check, own));
}

/* Returns the multiplier's size if it has the wrong sign. */
static double add_multiplier(dual_sums *sums, kt_bounds bounds, kt_index k, double multiplier,
                             kt_compensated_sum value)
{
    const double bound = kt_active_bound(bounds, k, multiplier);
    if (isfinite(bound)) {
        sums->dual_rounding += kt_product_rounding(multiplier, bound);
        sums->complementarity += fabs(multiplier * kt_minus_sum(bound, value));
    }
    return kt_add_bound_term(&sums->dual_objective, bounds, k, multiplier);
}

/* A point that meets a row only roughly may have a dual of 0 there, whatever the optimal one is.
 * So every row is also priced at 1, or as near to that as the costs come, in the row's units. */
static void add_row(const kt_check *check, kt_index i, double y, dual_sums *sums)
{
    const kt_model *model = check->model;
    const double wrong_sign =
        add_multiplier(sums, model->row, i, model->sense * y, check->activity[i]);
    sums->error =
        kt_worse(sums->error, kt_note_error(check->dual_errors, model->columns + i, wrong_sign));
    sums->has_wrong_sign |= wrong_sign > 0;
    const double v = violation(kt_sum_value(check->activity[i]), model->row, i);
    if (v == 0) return;
    const double price = fmin(fmax(1, check->smallest_cost), check->largest_cost);
    const double unit = fmax(kt_row_scale(check, i), check->row[i].smallest);
    raise_to(&sums->worst_row, v * price / unit, model->columns + i);
}

typedef struct column_scan {
    double largest;      /* entry, or 1 if that is less */
    double smallest;     /* entry that is not 0 */
    double longest_step; /* that takes a row to its bound, or offsets another column's unit step */
    double range;      /* the longest step against its reduced cost that every row has slack for */
    double wrong_sign; /* the part of (A'y)_j that comes from duals of the wrong sign */
} column_scan;

static column_scan scan_column(const kt_check *check, kt_index j, const double *y,
                               double reduced_cost, bool has_wrong_sign)
{
    const kt_model *model = check->model;
    const kt_sparse *a = &model->matrix;
    column_scan scan = {.largest = 1, .smallest = INFINITY, .range = INFINITY};
    for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
        if (p + KT_AHEAD < kt_sparse_entries(a)) {
            const kt_index soon = a->index[p + KT_AHEAD];
            __builtin_prefetch(&check->row[soon]);
            __builtin_prefetch(&model->row.lower[soon]);
            __builtin_prefetch(&model->row.upper[soon]);
        }
        const kt_index i = a->index[p];
        const double size = fabs(a->value[p]);
        if (size > scan.largest) scan.largest = size;
        if (size > 0 && size < scan.smallest) scan.smallest = size;
        const double bound = fabs(kt_active_bound(model->row, i, a->value[p] * reduced_cost));
        const kt_row_scales *row = &check->row[i];
        const double span = isfinite(bound) && bound > row->largest ? bound : row->largest;
        if (size > KT_TINY && span > scan.longest_step * size) scan.longest_step = span / size;
        const double slack = a->value[p] * reduced_cost > 0 ? row->lower_slack : row->upper_slack;
        if (slack < scan.range * size) scan.range = slack / size;
        if (has_wrong_sign && isinf(kt_active_bound(model->row, i, model->sense * y[i])))
            scan.wrong_sign += a->value[p] * y[i];
    }
    return scan;
}

/* Duals beyond those that the costs or the objective call for earn no allowance for rounding. */
static void add_column(const kt_check *check, const kt_solution *candidate, const double *y,
                       kt_index j, double called_for, dual_sums *sums)
{
    const kt_model *model = check->model;
    const double x = candidate->vector[KT_PRIMAL][j];
    const double z = candidate->vector[KT_REDUCED_COST][j];
    const double cost = model->cost[j];
    const kt_compensated_sum price = kt_multiply_column(model, j, y);
    const double exact_z = kt_minus_sum(cost, price);
    const double terms = fabs(cost) + price.magnitude;
    const double r = fabs(exact_z - z) + add_multiplier(sums, model->column, j, model->sense * z,
                                                        (kt_compensated_sum){.sum = x});
    sums->primal_rounding += kt_product_rounding(model->sense * cost, x);
    sums->error =
        kt_worse(sums->error, kt_note_error(check->dual_errors, j, relative(r, 1 + terms)));
    if (r == 0 && !sums->has_wrong_sign) return;

    const column_scan scan = scan_column(check, j, y, model->sense * exact_z, sums->has_wrong_sign);
    const double rounding = KT_ROUNDING * (fabs(z) + fmin(terms, scan.largest * called_for));
    raise_to(&sums->absolute, (r + fabs(scan.wrong_sign) - rounding) / (1 + fabs(cost)), j);
    raise_to(&sums->small_cost, r / (kt_cost_scale(check) + terms), j);

    /* A column may go to its bound. With none, its terms may grow to any bound of the model,
     * unless a row implies a bound for it. */
    const double to_bound = fabs(kt_active_bound(model->column, j, model->sense * exact_z) - x);
    const double unit = isfinite(scan.smallest) ? fmax(1, scan.smallest) : 1;
    const double estimate = fmin(scan.range, fmax(check->largest_bound / unit, scan.longest_step));
    const double distance = isfinite(to_bound) ? to_bound : estimate;
    sums->residuals += r * fmin(fabs(x), to_bound);
    raise_to(&sums->worst_column, (r - rounding - KT_ROUNDING * kt_cost_scale(check)) * distance,
             j);
}

static dual_sums sum_duals(const kt_check *check, const kt_solution *candidate, double called_for)
{
    const kt_model *model = check->model;
    const kt_slice rows = kt_slice_of(0, model->rows, 0);
    const kt_slice columns = kt_sparse_slice(&model->matrix, 0, model->columns);
    const double *y = kt_with_ghosts(check, KT_ROWS, candidate->vector[KT_ROW_DUAL]);
    dual_sums sums = {0};
    dual_sums of_run[KT_MAX_RUNS];
    KT_FOR_RUNS (run, rows, check->threads) {
        dual_sums own = {0};
        KT_FOR_RUN (i, rows, run) add_row(check, i, y[i], &own);
        of_run[run] = own;
    }
    add_dual_runs(check, &sums, of_run, rows.runs);
    KT_FOR_RUNS (run, columns, check->threads) {
        dual_sums own = {.has_wrong_sign = sums.has_wrong_sign};
        KT_FOR_RUN (j, columns, run) add_column(check, candidate, y, j, called_for, &own);
        of_run[run] = own;
    }
    add_dual_runs(check, &sums, of_run, columns.runs);
    return sums;
}

void kt_check_duals(const kt_check *check, const kt_solution *candidate, kt_check_result *result)
{
    const kt_model *model = check->model;
    const double called_for = fmax(check->largest_cost, fabs(result->objective - model->offset));
    const dual_sums sums = sum_duals(check, candidate, called_for);
    const double dual_objective = model->sense * kt_sum_value(sums.dual_objective) + model->offset;
    const double scale = 1 + fabs(result->objective);
    result->errors.dual = sums.error;
    result->errors.gap = kt_worse(0, fabs(result->objective - dual_objective) / scale);
    kt_require(check, sums.error, KT_DUAL_ERROR, result);
    kt_require(check, result->errors.gap, KT_GAP_ERROR, result);
    require_within(check, sums.absolute, KT_ABSOLUTE_FACTOR, KT_DUAL_CANCELLATION, result);
    require_within(check, sums.small_cost, 1, KT_SMALL_COST, result);

    const double room = KT_SAFETY_FACTOR * scale;
    const double by_rounding =
        fmax(fabs(sums.primal_rounding), fabs(sums.primal_rounding - sums.dual_rounding));
    kt_require(check, sums.complementarity / room, KT_COMPLEMENTARITY, result);
    require_within(check, sums.worst_row, room, KT_OBJECTIVE_BY_VIOLATION, result);
    require_within(check, sums.worst_column, room, KT_OBJECTIVE_BY_DUAL_RESIDUAL, result);
    kt_require(check, sums.residuals / room, KT_OBJECTIVE_BY_DUAL_RESIDUAL, result);
    kt_require(check, by_rounding / room, KT_OBJECTIVE_BY_ROUNDING, result);
}
