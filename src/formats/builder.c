#include "formats/builder.h"

#include "io/text.h"
#include "model/validate.h"

static kt_error add_name(kt_builder *builder, kt_names *names, kt_text name)
{
    const kt_model *model = &builder->model;
    KT_TRY(kt_check_name(builder->source, name));
    if (model->rows + model->columns == INT32_MAX - 1)
        return KT_REFUSE(builder->source, "rows and columns together exceed the limit of %d",
                         INT32_MAX - 1);
    if (!model->pool.failed &&
        (builder->defers_index ? kt_names_append : kt_names_add)(names, name))
        return KT_OK;
    return KT_OUT_OF_MEMORY(builder->source->context);
}

static void append_outer(kt_sparse *matrix)
{
    matrix->start[matrix->outer + 1] = matrix->start[matrix->outer];
    matrix->outer++;
}

static void resize_rows(kt_builder *builder, kt_count capacity)
{
    kt_model *model = &builder->model;
    builder->row_capacity = capacity;
    KT_RESIZE(&model->pool, model->row.lower, capacity);
    KT_RESIZE(&model->pool, model->row.upper, capacity);
    if (builder->layout == KT_CSR) KT_RESIZE(&model->pool, model->matrix.start, capacity + 1);
}

static void resize_columns(kt_builder *builder, kt_count capacity)
{
    kt_model *model = &builder->model;
    builder->column_capacity = capacity;
    KT_RESIZE(&model->pool, model->cost, capacity);
    KT_RESIZE(&model->pool, model->column.lower, capacity);
    KT_RESIZE(&model->pool, model->column.upper, capacity);
    if (model->is_integer) KT_RESIZE(&model->pool, model->is_integer, capacity);
    if (builder->layout == KT_CSC) KT_RESIZE(&model->pool, model->matrix.start, capacity + 1);
}

kt_error kt_builder_resize_entries(kt_builder *builder, kt_count capacity)
{
    kt_model *model = &builder->model;
    builder->entry_capacity = capacity;
    KT_RESIZE(&model->pool, model->matrix.index, capacity);
    KT_RESIZE(&model->pool, model->matrix.value, capacity);
    return model->pool.failed ? KT_OUT_OF_MEMORY(builder->source->context) : KT_OK;
}

kt_error kt_builder_add_row(kt_builder *builder, kt_text name, double lower, double upper)
{
    kt_model *model = &builder->model;
    if (model->rows == builder->row_capacity) resize_rows(builder, kt_grown(model->rows));
    KT_TRY(add_name(builder, &model->row_names, name));
    model->row.lower[model->rows] = lower;
    model->row.upper[model->rows++] = upper;
    if (builder->layout == KT_CSR) append_outer(&model->matrix);
    return KT_OK;
}

kt_error kt_builder_add_column(kt_builder *builder, kt_text name)
{
    kt_model *model = &builder->model;
    if (model->columns == builder->column_capacity)
        resize_columns(builder, kt_grown(model->columns));
    KT_TRY(add_name(builder, &model->column_names, name));
    const kt_index j = model->columns++;
    model->cost[j] = 0;
    model->column.lower[j] = 0;
    model->column.upper[j] = INFINITY;
    if (model->is_integer) model->is_integer[j] = false;
    if (builder->layout == KT_CSC) append_outer(&model->matrix);
    return KT_OK;
}

kt_error kt_builder_mark_integer(kt_builder *builder, kt_index column)
{
    kt_model *model = &builder->model;
    if (!model->is_integer)
        model->is_integer = KT_NEW(&model->pool, bool, builder->column_capacity);
    if (!model->is_integer) return KT_OUT_OF_MEMORY(builder->source->context);
    model->is_integer[column] = true;
    return KT_OK;
}

static const char *copy_of(kt_pool *pool, kt_text text)
{
    char *copy = KT_NEW(pool, char, (kt_count)text.length + 1);
    return copy ? memcpy(copy, text.begin, text.length) : NULL;
}

kt_error kt_builder_keep_name(kt_builder *builder, kt_text name, const char **field)
{
    KT_TRY(kt_check_name(builder->source, name));
    *field = copy_of(&builder->model.pool, name);
    return *field ? KT_OK : KT_OUT_OF_MEMORY(builder->source->context);
}

kt_error kt_builder_check_bounds(const kt_builder *builder, bool of_row, kt_index k)
{
    const kt_model *model = &builder->model;
    const kt_bounds bounds = of_row ? model->row : model->column;
    const bool is_too_high = bounds.lower[k] >= KT_INFINITY;
    if (!is_too_high && bounds.upper[k] > -KT_INFINITY) return KT_OK;
    const kt_text name = kt_names_text(of_row ? &model->row_names : &model->column_names, k);
    return KT_REFUSE(builder->source, "'%.*s' has %s (1e20 or more in size), which no value meets",
                     KT_QUOTE(name),
                     is_too_high ? "a lower bound of +infinity" : "an upper bound of -infinity");
}

kt_error kt_builder_set_offset(kt_builder *builder, double offset)
{
    builder->model.offset = offset;
    if (fabs(offset) < KT_INFINITY) return KT_OK;
    return KT_REFUSE(builder->source, "the objective's constant is infinite (1e20 or more)");
}

kt_error kt_builder_finish(kt_builder *builder, kt_model *model)
{
    kt_context *context = builder->source->context;
    kt_model *built = &builder->model;
    kt_lp lp = kt_arrays_of(built);
    lp.layout = builder->layout;
    KT_TRY(kt_validate(&lp, context));
    built->sense = built->sense < 0 ? -1 : 1;
    built->matrix.inner = kt_lp_inner(&lp);
    const kt_count entries = lp.start ? kt_sparse_entries(&built->matrix) : 0;
    resize_rows(builder, built->rows);
    resize_columns(builder, built->columns);
    KT_TRY(kt_builder_resize_entries(builder, entries));
    if (!kt_names_trim(&built->row_names) || !kt_names_trim(&built->column_names))
        return KT_OUT_OF_MEMORY(context);
    KT_TRY(kt_normalise_model(built, builder->layout, context));
    *model = *built;
    *built = (kt_model){0};
    return KT_OK;
}

void kt_builder_free(kt_builder *builder)
{
    kt_model_free(&builder->model);
}
