#include "presolve/reduction.h"

#include "presolve/scaling.h"

#include <float.h>

enum { DROPPED = -1 };

/* What the fixed columns put into a row. */
typedef struct row_shift {
    double sum;
    double size;
} row_shift;

static bool is_fixed(const kt_model *model, kt_index j)
{
    return model->column.lower[j] == model->column.upper[j];
}

static bool is_free_row(const kt_model *model, kt_index i)
{
    return isinf(model->row.lower[i]) && isinf(model->row.upper[i]);
}

static void take_columns(kt_reduction *reduction, row_shift *shifts)
{
    const kt_model *model = reduction->model;
    const kt_sparse *a = &model->matrix;
    kt_problem *problem = &reduction->problem;
    for (kt_index j = 0; j < model->columns; j++) {
        if (is_fixed(model, j)) {
            const double x = model->column.lower[j];
            problem->offset += model->cost[j] * x;
            for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
                shifts[a->index[p]].sum += a->value[p] * x;
                shifts[a->index[p]].size += fabs(a->value[p] * x);
            }
            continue;
        }
        const kt_index k = problem->columns++;
        reduction->origin[k] = j;
        problem->cost[k] = model->sense * model->cost[j];
        problem->lower[k] = model->column.lower[j];
        problem->upper[k] = model->column.upper[j];
    }
    problem->nodes = problem->columns;
}

/* Rounding dust must not turn into a right-hand side that scaling then takes seriously. */
static double shifted(double limit, row_shift shift)
{
    const double rest = limit - shift.sum;
    return fabs(rest) <= 8 * DBL_EPSILON * shift.size ? 0 : rest;
}

static void take_rows(kt_reduction *reduction, const row_shift *shifts, kt_index *node_of_row)
{
    const kt_model *model = reduction->model;
    kt_problem *problem = &reduction->problem;
    for (kt_index i = 0; i < model->rows; i++) {
        node_of_row[i] = DROPPED;
        if (is_free_row(model, i)) continue;
        const kt_index k = node_of_row[i] = problem->nodes++;
        reduction->origin[k] = i;
        problem->lower[k] = shifted(model->row.lower[i], shifts[i]);
        problem->upper[k] = shifted(model->row.upper[i], shifts[i]);
    }
}

/* Visits each entry that stays: counts it in both its lines, or stores it in both. */
static void visit_entries(const kt_reduction *reduction, const kt_index *node_of_row, bool store)
{
    const kt_sparse *a = &reduction->model->matrix;
    const kt_sparse *coupling = &reduction->problem.coupling;
    for (kt_index k = 0; k < reduction->problem.columns; k++) {
        const kt_index j = reduction->origin[k];
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
            const kt_index ends[2] = {k, node_of_row[a->index[p]]};
            for (int end = 0; end < 2 && ends[1] != DROPPED; end++) {
                if (!store) {
                    coupling->start[ends[end] + 1]++;
                    continue;
                }
                const kt_count place = coupling->start[ends[end]]++;
                coupling->index[place] = ends[1 - end];
                coupling->value[place] = a->value[p];
            }
        }
    }
}

static void take_matrix(kt_reduction *reduction, const kt_index *node_of_row)
{
    kt_problem *problem = &reduction->problem;
    problem->coupling = kt_sparse_new(&problem->pool, problem->nodes, problem->nodes,
                                      2 * kt_sparse_entries(&reduction->model->matrix));
    if (problem->pool.failed) return;
    visit_entries(reduction, node_of_row, false);
    kt_sizes_to_starts(problem->coupling.start, problem->nodes);
    visit_entries(reduction, node_of_row, true);
    kt_rewind_starts(problem->coupling.start, problem->nodes);
}

kt_error kt_reduce_model(kt_reduction *reduction, const kt_model *model, kt_context *context)
{
    *reduction = (kt_reduction){
        .model = model, .problem = {.objective_scale = model->sense, .offset = model->offset}};
    kt_problem *problem = &reduction->problem;
    kt_pool *pool = &problem->pool;
    const kt_index most = model->columns + model->rows;
    problem->cost = KT_NEW(pool, double, model->columns);
    problem->lower = KT_NEW(pool, double, most);
    problem->upper = KT_NEW(pool, double, most);
    reduction->origin = KT_NEW(pool, kt_index, most);
    reduction->unit = KT_NEW(pool, double, most);

    kt_pool scratch = {0};
    row_shift *shifts = KT_NEW(&scratch, row_shift, model->rows);
    kt_index *node_of_row = KT_NEW(&scratch, kt_index, model->rows);
    pool->failed |= scratch.failed;
    if (!pool->failed) {
        take_columns(reduction, shifts);
        take_rows(reduction, shifts, node_of_row);
        take_matrix(reduction, node_of_row);
    }
    kt_pool_free(&scratch);
    if (!pool->failed) kt_scale_problem(problem, reduction->unit, context->threads);
    return pool->failed ? KT_OUT_OF_MEMORY(context) : KT_OK;
}

void kt_reduction_free(kt_reduction *reduction)
{
    kt_pool_free(&reduction->problem.pool);
    *reduction = (kt_reduction){0};
}
