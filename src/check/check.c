#include "check/parts.h"

static double smallest_cost(const kt_model *model, double largest)
{
    const double tiny = KT_TINY_COST * fmin(1, largest);
    double smallest = largest;
    for (kt_index j = 0; j < model->columns; j++)
        if (fabs(model->cost[j]) > tiny && fabs(model->cost[j]) < smallest)
            smallest = fabs(model->cost[j]);
    return -kt_max_over_ranks(kt_holders_of(model), -smallest);
}

/* Each term of a slack is widened by its rounding, so that none is understated. */
static void add_entry(kt_row_scales *row, double entry, const double bound[2])
{
    if (entry == 0) return;
    const double size = fabs(entry);
    row->largest = size > row->largest ? size : row->largest;
    row->smallest = size < row->smallest ? size : row->smallest;
    const double least = entry * bound[entry < 0];
    const double greatest = entry * bound[entry > 0];
    row->lower_slack += greatest + KT_ROUNDING * fabs(greatest);
    row->upper_slack += KT_ROUNDING * fabs(least) - least;
}

static void measure_rows(const kt_model *model, kt_row_scales *row)
{
    const kt_sparse *a = &model->matrix;
    for (kt_index i = 0; i < model->rows; i++)
        row[i] = (kt_row_scales){0, INFINITY, -model->row.lower[i], model->row.upper[i]};
    const kt_count entries = kt_sparse_entries(a);
    for (kt_index j = 0; j < a->outer; j++) {
        const double bound[] = {model->column.lower[j], model->column.upper[j]};
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
            if (p + KT_FAR_AHEAD < entries) __builtin_prefetch(&row[a->index[p + KT_FAR_AHEAD]]);
            add_entry(&row[a->index[p]], a->value[p], bound);
        }
    }
    for (kt_index i = 0; i < model->rows; i++) {
        if (row[i].largest > 0) continue;
        row[i].largest = 1;
        row[i].smallest = 0;
    }
}

kt_check kt_unmeasured_check(kt_pool *pool, const kt_model *model, double tolerance, int threads)
{
    const kt_sparse *a = &model->matrix;
    const kt_index longest = a->outer > a->inner ? a->outer : a->inner;
    return (kt_check){.model = model,
                      .tolerance = tolerance,
                      .threads = threads,
                      .row = KT_NEW(pool, kt_row_scales, a->inner),
                      .activity = KT_NEW(pool, kt_compensated_sum, model->rows),
                      .with_ghosts = model->block ? KT_NEW(pool, double, longest) : NULL};
}

void kt_measure_model(kt_check *check)
{
    const kt_model *model = check->model;
#pragma omp parallel sections num_threads(kt_threads_for(check->threads, model->columns))
    {
        measure_rows(model, check->row);
#pragma omp section
        {
            check->largest_bound = kt_largest_model_bound(model);
            check->largest_cost = kt_largest_finite(model->cost, model->columns);
        }
    }
    kt_communicator *ranks = kt_holders_of(model);
    if (ranks) (void)KT_UPDATE_GHOSTS(&model->block->halo[KT_ROWS], check->row, ranks);
    check->largest_bound = kt_max_over_ranks(ranks, check->largest_bound);
    check->largest_cost = kt_max_over_ranks(ranks, check->largest_cost);
    check->smallest_cost = smallest_cost(model, check->largest_cost);
}

kt_check kt_check_new(kt_pool *pool, const kt_model *model, double tolerance, int threads)
{
    kt_check check = kt_unmeasured_check(pool, model, tolerance, threads);
    if (!pool->failed) kt_measure_model(&check);
    return check;
}

static kt_ray_result check_ray(const kt_check *check, kt_certificate certificate, const double *ray)
{
    switch (certificate) {
    case KT_FARKAS_RAY: return kt_check_farkas_ray(check, ray);
    case KT_IMPROVING_RAY: return kt_check_improving_ray(check, ray);
    case KT_NO_INTERIOR_RAY: return kt_check_no_interior(check, ray);
    default: return kt_check_no_dual_interior(check, ray);
    }
}

kt_check_result kt_check_certificate(const kt_check *check, kt_certificate certificate,
                                     const kt_solution *candidate)
{
    kt_check_result result = {.objective = NAN, .errors = {NAN, NAN, NAN, NAN}};
    const kt_vector first = kt_first_vector(certificate);
    if (first == KT_PRIMAL) {
        kt_check_point(check, candidate->vector[KT_PRIMAL], certificate == KT_OPTIMAL_PAIR,
                       &result);
        if (certificate == KT_OPTIMAL_PAIR) kt_check_duals(check, candidate, &result);
        if (certificate == KT_CENTRAL_POINT) kt_check_centrality(check, candidate, &result);
        return result;
    }
    const kt_ray_result ray = check_ray(check, certificate, candidate->vector[first]);
    result.errors.ray = ray.error;
    if (ray.is_near_ray) result.defect = KT_NEAR_RAY;
    kt_require(check, ray.error, KT_RAY_ERROR, &result);
    return result;
}

bool kt_normalise_ray(const kt_check *check, kt_certificate certificate, double *ray)
{
    const double scale = check_ray(check, certificate, ray).scale;
    const kt_index length = kt_vector_length(check->model, kt_first_vector(certificate));
    /* Dividing by a scale that is 1 but for rounding would only spoil what cancels exactly. */
    if (scale == 0 || fabs(scale - 1) <= 1e-9) return scale != 0;
    for (kt_index k = 0; k < length; k++) ray[k] /= scale;
    return true;
}

const char *kt_defect_text(kt_defect defect)
{
    static const char *const texts[] = {
        [KT_NO_DEFECT] = "nothing is amiss",
        [KT_PRIMAL_ERROR] = "a row or a bound is violated",
        [KT_DUAL_ERROR] = "the duals are not feasible",
        [KT_GAP_ERROR] = "the duality gap is open",
        [KT_RAY_ERROR] = "the ray is violated, or gains nothing",
        [KT_CENTRALITY_ERROR] = "the point is off the central path",
        [KT_PRIMAL_CANCELLATION] = "a row's violation is small only beside huge terms that cancel",
        [KT_DUAL_CANCELLATION] =
            "a dual residual is small only beside duals that cancel, or that have the wrong sign",
        [KT_SMALL_COST] = "a dual residual is large beside the smallest costs",
        [KT_COMPLEMENTARITY] = "complementary slackness fails, though the duality gap is closed",
        [KT_OBJECTIVE_BY_VIOLATION] =
            "a row's violation, times the dual that it may have, could move the objective",
        [KT_OBJECTIVE_BY_DUAL_RESIDUAL] =
            "a dual residual, times the distance that its column may go, could move the objective",
        [KT_OBJECTIVE_BY_ROUNDING] = "the objective is lost in the rounding of its terms",
        [KT_NEAR_RAY] = "the ray is not exact enough to rule out a solution far from the origin"};
    return texts[defect];
}

/* ---- Products ---- */

const double *kt_with_ghosts(const kt_check *check, kt_extent half, const double *vector)
{
    const kt_block *block = check->model->block;
    if (!block) return vector;
    memcpy(check->with_ghosts, vector, (size_t)block->halo[half].own * sizeof *vector);
    (void)KT_UPDATE_GHOSTS(&block->halo[half], check->with_ghosts, block->communicator);
    return check->with_ghosts;
}

/* Rows from `rows` on are a block's ghosts. */
KT_HOT static void multiply(const kt_sparse *a, kt_index rows, const double *x,
                            kt_compensated_sum *product)
{
    for (kt_index i = 0; i < rows; i++) product[i] = (kt_compensated_sum){0};
    const kt_count entries = kt_sparse_entries(a);
    for (kt_index j = 0; j < a->outer; j++) {
        if (x[j] == 0) continue;
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
            if (a->index[p] >= rows) break;
            if (p + KT_FAR_AHEAD < entries)
                __builtin_prefetch(&product[a->index[p + KT_FAR_AHEAD]]);
            kt_add_product(&product[a->index[p]], a->value[p], x[j]);
        }
    }
}

void kt_multiply_rows(const kt_check *check, const double *x)
{
    const kt_model *model = check->model;
    multiply(&model->matrix, model->rows, kt_with_ghosts(check, KT_COLUMNS, x), check->activity);
}

KT_HOT static kt_compensated_sum column_product(const kt_sparse *a, kt_index j, const double *y)
{
    const kt_count entries = kt_sparse_entries(a);
    kt_compensated_sum product = {0};
    for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
        if (p + KT_FAR_AHEAD < entries) __builtin_prefetch(&y[a->index[p + KT_FAR_AHEAD]]);
        kt_add_product(&product, a->value[p], y[a->index[p]]);
    }
    return product;
}

kt_compensated_sum kt_multiply_column(const kt_model *model, kt_index j, const double *y)
{
    return column_product(&model->matrix, j, y);
}
