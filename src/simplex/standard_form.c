#include "simplex/standard_form.h"

/* Geometric scaling takes at most so many passes, and no factor is beyond this or its inverse. */
enum { SCALING_PASSES = 4 };
static const double MAX_FACTOR = 0x1p60;

/* A matrix whose entries lie within this factor of 1 is left as it is. */
static const double WELL_SCALED = 4;

/* An entry counts as at least this share of the largest in its row or column, so that one which
 * was meant as 0 does not skew the scaling. */
static const double LEAST_SHARE = 1e-12;

static kt_standard_form new_form(kt_pool *pool, kt_index rows, kt_index columns, kt_count entries)
{
    const kt_index variables = rows + columns;
    return (kt_standard_form){rows,
                              columns,
                              variables,
                              kt_sparse_new(pool, variables, rows, entries + rows),
                              kt_sparse_new(pool, rows, columns, entries),
                              .cost = KT_NEW(pool, double, variables),
                              .lower = KT_NEW(pool, double, variables),
                              .upper = KT_NEW(pool, double, variables),
                              .unit = KT_NEW(pool, double, variables)};
}

/* From the first columns of a matrix whose rows are numbered from `first_row`. */
static void copy_matrix(const kt_standard_form *form, const kt_sparse *a, kt_index first_row)
{
    const kt_sparse *to = &form->matrix;
    const double *row_unit = form->unit + form->columns;
    for (kt_index j = 0; j < form->columns; j++) {
        to->start[j + 1] = a->start[j + 1];
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
            to->index[p] = a->index[p] - first_row;
            to->value[p] = a->value[p] * (form->unit[j] / row_unit[to->index[p]]);
        }
    }
    kt_sparse columns = *to;
    columns.outer = form->columns;
    kt_transpose_into(&form->by_row, &columns);
    for (kt_index k = form->columns; k < form->variables; k++) {
        to->index[to->start[k]] = k - form->columns;
        to->value[to->start[k]] = -1;
        to->start[k + 1] = to->start[k] + 1;
    }
}

/* ---- Scaling ---- */

typedef struct extremes {
    double smallest;
    double largest; /* 0 if there is no entry */
} extremes;

static void include(extremes *e, double size)
{
    if (e->largest == 0 || size < e->smallest) e->smallest = size;
    if (size > e->largest) e->largest = size;
}

/* The power of two nearest to the geometric mean of the extremes, or to the largest. */
static double centre(extremes e, bool is_geometric)
{
    if (e.largest == 0) return 1;
    const double smallest = fmax(e.smallest, LEAST_SHARE * e.largest);
    const double size = is_geometric ? sqrt(smallest) * sqrt(e.largest) : e.largest;
    return ldexp(1, ilogb(M_SQRT2 * fmin(fmax(size, 1 / MAX_FACTOR), MAX_FACTOR)));
}

static void scale_rows(const kt_standard_form *form, const kt_sparse *a, kt_index first,
                       extremes *of_row, bool is_geometric)
{
    for (kt_index i = first; i < form->rows; i++) of_row[i] = (extremes){0};
    for (kt_index j = 0; j < form->columns && first < form->rows; j++)
        for (kt_count p = a->start[j + 1] - 1; p >= a->start[j] && a->index[p] >= first; p--)
            include(&of_row[a->index[p]], fabs(a->value[p]) * form->unit[j]);
    for (kt_index i = first; i < form->rows; i++)
        form->unit[form->columns + i] = centre(of_row[i], is_geometric);
}

static void scale_columns(const kt_standard_form *form, const kt_sparse *a, kt_index first,
                          bool is_geometric)
{
    for (kt_index j = first; j < form->columns; j++) {
        extremes e = {0};
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
            include(&e, fabs(a->value[p]) / form->unit[form->columns + a->index[p]]);
        form->unit[j] = 1 / centre(e, is_geometric);
    }
}

static bool is_well_scaled(const kt_sparse *a)
{
    for (kt_count p = 0; p < kt_sparse_entries(a); p++)
        if (fabs(a->value[p]) > WELL_SCALED || fabs(a->value[p]) < 1 / WELL_SCALED) return false;
    return true;
}

static void choose_units(kt_pool *pool, const kt_standard_form *form, const kt_sparse *a,
                         const kt_standard_form *block)
{
    const kt_index rows = block ? block->rows : 0;
    const kt_index columns = block ? block->columns : 0;
    for (kt_index k = 0; k < form->variables; k++) form->unit[k] = 1;
    for (kt_index j = 0; j < columns; j++) form->unit[j] = block->unit[j];
    for (kt_index i = 0; i < rows; i++) form->unit[form->columns + i] = block->unit[columns + i];
    if (is_well_scaled(a)) return;
    extremes *of_row = KT_NEW(pool, extremes, form->rows);
    if (!of_row) return;
    for (int pass = block ? SCALING_PASSES : 0; pass <= SCALING_PASSES; pass++) {
        scale_rows(form, a, rows, of_row, pass < SCALING_PASSES);
        scale_columns(form, a, columns, pass < SCALING_PASSES);
    }
    kt_pool_release(pool, of_row);
}

/* The geometric mean of the scaled costs that are not 0, as a power of two. */
static double typical_cost(const kt_standard_form *form, const kt_model *model)
{
    double sum = 0;
    double count = 0;
    for (kt_index j = 0; j < form->columns; j++) {
        if (model->cost[j] == 0) continue;
        sum += fmin(fmax(logb(model->cost[j] * form->unit[j]), -500), 500);
        count++;
    }
    return count > 0 ? exp2(round(sum / count)) : 1;
}

/* ---- The calls ---- */

static void load_bounds(const kt_standard_form *form, kt_index first, kt_bounds bounds,
                        kt_index count)
{
    for (kt_index k = 0; k < count; k++) {
        form->lower[first + k] = bounds.lower[k] / form->unit[first + k];
        form->upper[first + k] = bounds.upper[k] / form->unit[first + k];
    }
}

void kt_load_costs_and_bounds(kt_standard_form *form, const kt_model *model)
{
    form->objective_scale = model->sense * typical_cost(form, model);
    form->offset = model->offset;
    for (kt_index j = 0; j < form->columns; j++)
        form->cost[j] = model->cost[j] * form->unit[j] / form->objective_scale;
    for (kt_index k = form->columns; k < form->variables; k++) form->cost[k] = 0;
    load_bounds(form, 0, model->column, form->columns);
    load_bounds(form, form->columns, model->row, form->rows);
}

kt_standard_form kt_form_of_model(kt_pool *pool, const kt_model *model,
                                  const kt_standard_form *block)
{
    kt_standard_form form =
        new_form(pool, model->rows, model->columns, kt_sparse_entries(&model->matrix));
    if (!pool->failed) choose_units(pool, &form, &model->matrix, block);
    if (pool->failed) return form;
    copy_matrix(&form, &model->matrix, 0);
    kt_load_costs_and_bounds(&form, model);
    return form;
}

kt_standard_form kt_form_of_problem(kt_pool *pool, const kt_problem *problem)
{
    const kt_sparse *a = &problem->off_diagonal;
    kt_standard_form form = new_form(pool, problem->variables - problem->columns, problem->columns,
                                     a->start[problem->columns]);
    if (pool->failed) return form;
    for (kt_index k = 0; k < form.variables; k++) {
        form.unit[k] = 1;
        form.cost[k] = k < form.columns ? problem->cost[k] : 0;
        form.lower[k] = problem->lower[k];
        form.upper[k] = problem->upper[k];
    }
    form.objective_scale = problem->objective_scale;
    form.offset = problem->offset;
    copy_matrix(&form, a, problem->columns);
    return form;
}

bool kt_is_block_of(const kt_standard_form *form, const kt_model *model)
{
    if (form->rows > model->rows || form->columns > model->columns) return false;
    const kt_sparse *a = &model->matrix;
    const kt_sparse *own = &form->matrix;
    const double *row_unit = form->unit + form->columns;
    for (kt_index j = 0; j < form->columns; j++) {
        if (kt_sparse_length(a, j) < kt_sparse_length(own, j)) return false;
        kt_count p = a->start[j];
        for (kt_count q = own->start[j]; q < own->start[j + 1]; p++, q++)
            if (a->index[p] != own->index[q] ||
                a->value[p] * form->unit[j] != own->value[q] * row_unit[own->index[q]])
                return false;
        if (p < a->start[j + 1] && a->index[p] < form->rows) return false;
    }
    return true;
}
