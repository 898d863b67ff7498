#include "model/model.h"

#include "model/validate.h"

#include <stdio.h>

static double *copy_or_fill(kt_pool *pool, const double *given, kt_index count, double fallback)
{
    if (given) return KT_COPY(pool, given, count);
    double *values = KT_NEW(pool, double, count);
    for (kt_index k = 0; values && k < count; k++) values[k] = fallback;
    return values;
}

static kt_sparse copy_matrix(kt_pool *pool, const kt_lp *lp)
{
    const kt_index outer = kt_lp_outer(lp);
    const kt_count entries = lp->start ? lp->start[outer] : 0;
    if (!entries) return kt_sparse_new(pool, outer, kt_lp_inner(lp), 0);
    return (kt_sparse){.outer = outer,
                       .inner = kt_lp_inner(lp),
                       .start = KT_COPY(pool, lp->start, (kt_count)outer + 1),
                       .index = KT_COPY(pool, lp->index, entries),
                       .value = KT_COPY(pool, lp->value, entries)};
}

static void drop_zeros(const kt_sparse *a)
{
    const kt_count entries = kt_sparse_entries(a);
    kt_count p = 0;
    while (p < entries && a->value[p] != 0) p++;
    if (p == entries) return;
    kt_count kept = p = 0;
    for (kt_index k = 0; k < a->outer; k++) {
        for (; p < a->start[k + 1]; p++) {
            if (a->value[p] == 0) continue;
            a->index[kept] = a->index[p];
            a->value[kept++] = a->value[p];
        }
        a->start[k + 1] = kept;
    }
}

static void sort_columns(kt_pool *pool, const kt_sparse *a)
{
    kt_index sorted = 0;
    while (sorted < a->outer && kt_sort_if_short(a, sorted)) sorted++;
    if (sorted == a->outer) return;
    kt_pool scratch = {0};
    const kt_sparse by_row = kt_sparse_transpose(&scratch, a);
    if (!scratch.failed) kt_transpose_into(a, &by_row);
    pool->failed |= scratch.failed;
    kt_pool_free(&scratch);
}

static void store_by_column(kt_pool *pool, kt_sparse *a)
{
    const kt_sparse by_row = *a;
    *a = kt_sparse_transpose(pool, &by_row);
    kt_pool_release(pool, by_row.start);
    kt_pool_release(pool, by_row.index);
    kt_pool_release(pool, by_row.value);
}

static void make_large_infinite(double *bounds, kt_index count)
{
    for (kt_index k = 0; bounds && k < count; k++) bounds[k] = kt_bound(bounds[k]);
}

static void make_large_bounds_infinite(const kt_model *model)
{
    make_large_infinite(model->column.lower, model->columns);
    make_large_infinite(model->column.upper, model->columns);
    make_large_infinite(model->row.lower, model->rows);
    make_large_infinite(model->row.upper, model->rows);
}

static kt_error normalise_matrix(kt_model *model, kt_layout layout, kt_context *context)
{
    if (model->pool.failed) return KT_OUT_OF_MEMORY(context);
    drop_zeros(&model->matrix);
    if (layout == KT_CSC)
        sort_columns(&model->pool, &model->matrix);
    else
        store_by_column(&model->pool, &model->matrix);
    return model->pool.failed ? KT_OUT_OF_MEMORY(context) : KT_OK;
}

kt_error kt_normalise_model(kt_model *model, kt_layout layout, kt_context *context)
{
    KT_TRY(normalise_matrix(model, layout, context));
    make_large_bounds_infinite(model);
    return KT_OK;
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

kt_error kt_copy_vectors(kt_model *model, const kt_lp *lp, kt_context *context)
{
    kt_pool *pool = &model->pool;
    model->rows = lp->rows;
    model->columns = lp->columns;
    model->sense = kt_sign_of_sense(lp->sense);
    model->offset = lp->offset;
    model->cost = copy_or_fill(pool, lp->cost, lp->columns, 0);
    model->column.lower = copy_or_fill(pool, lp->column_lower, lp->columns, 0);
    model->column.upper = copy_or_fill(pool, lp->column_upper, lp->columns, INFINITY);
    model->row.lower = copy_or_fill(pool, lp->row_lower, lp->rows, -INFINITY);
    model->row.upper = copy_or_fill(pool, lp->row_upper, lp->rows, INFINITY);
    if (pool->failed) return KT_OUT_OF_MEMORY(context);
    make_large_bounds_infinite(model);
    KT_TRY(copy_names(&model->row_names, lp->row_names, lp->rows, "row_names", context));
    return copy_names(&model->column_names, lp->column_names, lp->columns, "column_names", context);
}

static kt_error copy_model(kt_model *model, const kt_lp *lp, kt_context *context)
{
    KT_TRY(kt_copy_vectors(model, lp, context));
    model->matrix = copy_matrix(&model->pool, lp);
    return normalise_matrix(model, lp->layout, context);
}

kt_error kt_model_from_arrays(kt_model *model, const kt_lp *lp, kt_context *context)
{
    KT_TRY(kt_validate(lp, context));
    *model = (kt_model){0};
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

static double bytes_of_names(const kt_names *names)
{
    return (double)names->character_count +
           sizeof(uint32_t) * (double)(names->count + names->slot_count);
}

double kt_model_bytes(const kt_model *model)
{
    return (sizeof(kt_index) + sizeof(double)) * (double)kt_sparse_entries(&model->matrix) +
           sizeof(double) * (4.0 * model->columns + 2.0 * model->rows) +
           bytes_of_names(&model->row_names) + bytes_of_names(&model->column_names);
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
