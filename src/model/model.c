#include "model/model.h"

#include "model/validate.h"

#include <stdio.h>

static double *copy_bounds(kt_pool *pool, const double *given, kt_index count, double fallback)
{
    double *copy = KT_NEW(pool, double, count);
    for (kt_index k = 0; copy && k < count; k++) copy[k] = given ? kt_bound(given[k]) : fallback;
    return copy;
}

static kt_sparse copy_without_zeros(kt_pool *pool, const kt_lp *lp)
{
    const kt_index outer = kt_lp_outer(lp);
    const kt_sparse copy =
        kt_sparse_new(pool, outer, kt_lp_inner(lp), lp->start ? lp->start[outer] : 0);
    if (pool->failed || !lp->start) return copy;
    kt_count kept = 0;
    for (kt_index k = 0; k < outer; k++) {
        for (kt_count p = lp->start[k]; p < lp->start[k + 1]; p++) {
            if (lp->value[p] == 0) continue;
            copy.index[kept] = lp->index[p];
            copy.value[kept++] = lp->value[p];
        }
        copy.start[k + 1] = kept;
    }
    return copy;
}

/* It is sorted, if need be by transposing, so every layout and order of the same matrix gives the
 * same model. */
static void copy_matrix(kt_model *model, const kt_lp *lp)
{
    kt_pool scratch = {0};
    if (lp->layout == KT_CSC) {
        model->matrix = copy_without_zeros(&model->pool, lp);
        if (model->pool.failed) return;
        kt_index sorted = 0;
        while (sorted < lp->columns && kt_sort_if_short(&model->matrix, sorted)) sorted++;
        if (sorted == lp->columns) return;
        const kt_sparse by_row = kt_sparse_transpose(&scratch, &model->matrix);
        if (!scratch.failed) kt_transpose_into(&model->matrix, &by_row);
    } else {
        const kt_sparse by_row = copy_without_zeros(&scratch, lp);
        if (!scratch.failed) model->matrix = kt_sparse_transpose(&model->pool, &by_row);
    }
    model->pool.failed |= scratch.failed;
    kt_pool_free(&scratch);
}

static kt_error copy_names(kt_names *names, const char *const *given, kt_index count,
                           const char *field, kt_context *context)
{
    for (kt_index k = 0; given && k < count; k++) {
        if (!given[k]) return KT_FAIL(context, KT_ERROR_MODEL, "%s[%d] is NULL", field, k);
        const kt_text name = kt_text_of(given[k]);
        if (kt_names_find(names, name) != KT_NO_NAME)
            return KT_FAIL(context, KT_ERROR_MODEL, "%s[%d] repeats '%s'", field, k, given[k]);
        if (!kt_names_add(names, name)) return KT_OUT_OF_MEMORY(context);
    }
    return KT_OK;
}

static kt_error copy_model(kt_model *model, const kt_lp *lp, kt_context *context)
{
    kt_pool *pool = &model->pool;
    model->cost = KT_NEW(pool, double, lp->columns);
    model->column.lower = copy_bounds(pool, lp->column_lower, lp->columns, 0);
    model->column.upper = copy_bounds(pool, lp->column_upper, lp->columns, INFINITY);
    model->row.lower = copy_bounds(pool, lp->row_lower, lp->rows, -INFINITY);
    model->row.upper = copy_bounds(pool, lp->row_upper, lp->rows, INFINITY);
    copy_matrix(model, lp);
    if (pool->failed) return KT_OUT_OF_MEMORY(context);
    if (lp->cost) memcpy(model->cost, lp->cost, (size_t)lp->columns * sizeof(double));
    KT_TRY(copy_names(&model->row_names, lp->row_names, lp->rows, "row_names", context));
    return copy_names(&model->column_names, lp->column_names, lp->columns, "column_names", context);
}

kt_error kt_model_from_arrays(kt_model *model, const kt_lp *lp, kt_context *context)
{
    KT_TRY(kt_validate(lp, context));
    *model = (kt_model){.rows = lp->rows,
                        .columns = lp->columns,
                        .sense = lp->sense == KT_MAXIMIZE ? -1 : 1,
                        .offset = lp->offset};
    const kt_error error = copy_model(model, lp, context);
    if (error != KT_OK) kt_model_free(model);
    return error;
}

kt_lp kt_arrays_of(const kt_model *model)
{
    return (kt_lp){.rows = model->rows,
                   .columns = model->columns,
                   .sense = model->sense < 0 ? KT_MAXIMIZE : KT_MINIMIZE,
                   .start = model->matrix.start,
                   .index = model->matrix.index,
                   .value = model->matrix.value,
                   .cost = model->cost,
                   .offset = model->offset,
                   .column_lower = model->column.lower,
                   .column_upper = model->column.upper,
                   .row_lower = model->row.lower,
                   .row_upper = model->row.upper};
}

kt_index kt_find_crossed(kt_bounds bounds, kt_index count)
{
    for (kt_index k = 0; k < count; k++)
        if (bounds.lower[k] > bounds.upper[k]) return k;
    return -1;
}

bool kt_has_crossed_bounds(const kt_model *model)
{
    return kt_find_crossed(model->column, model->columns) >= 0 ||
           kt_find_crossed(model->row, model->rows) >= 0;
}

void kt_model_free(kt_model *model)
{
    kt_names_free(&model->row_names);
    kt_names_free(&model->column_names);
    kt_pool_free(&model->pool);
    *model = (kt_model){0};
}

static const char *label(const kt_names *names, char letter, kt_index k, char *buffer)
{
    if (names->count) return kt_names_at(names, k);
    (void)snprintf(buffer, KT_LABEL_SIZE, "%c%d", letter, k);
    return buffer;
}

const char *kt_row_label(const kt_model *model, kt_index row, char buffer[KT_LABEL_SIZE])
{
    return label(&model->row_names, 'R', row, buffer);
}

const char *kt_column_label(const kt_model *model, kt_index column, char buffer[KT_LABEL_SIZE])
{
    return label(&model->column_names, 'C', column, buffer);
}
