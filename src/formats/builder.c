#include "formats/builder.h"

#include "io/text.h"

static kt_error add_name(kt_builder *builder, kt_names *names, kt_text name)
{
    const kt_model *model = &builder->model;
    KT_TRY(kt_check_name(builder->source, name));
    if (model->rows + model->columns == INT32_MAX - 1)
        return KT_REFUSE(builder->source, "rows and columns together exceed the limit of %d",
                         INT32_MAX - 1);
    if (!model->pool.failed && kt_names_add(names, name)) return KT_OK;
    return KT_OUT_OF_MEMORY(builder->source->context);
}

static void append_outer(kt_sparse *matrix)
{
    matrix->start[matrix->outer + 1] = matrix->start[matrix->outer];
    matrix->outer++;
}

kt_error kt_builder_add_row(kt_builder *builder, kt_text name, double lower, double upper)
{
    kt_model *model = &builder->model;
    const bool is_outer = builder->layout == KT_CSR;
    if (model->rows == builder->row_capacity) {
        builder->row_capacity = kt_grown(model->rows);
        KT_RESIZE(&model->pool, model->row.lower, builder->row_capacity);
        KT_RESIZE(&model->pool, model->row.upper, builder->row_capacity);
        if (is_outer) KT_RESIZE(&model->pool, model->matrix.start, builder->row_capacity + 1);
    }
    KT_TRY(add_name(builder, &model->row_names, name));
    model->row.lower[model->rows] = lower;
    model->row.upper[model->rows++] = upper;
    if (is_outer) append_outer(&model->matrix);
    return KT_OK;
}

kt_error kt_builder_add_column(kt_builder *builder, kt_text name)
{
    kt_model *model = &builder->model;
    const bool is_outer = builder->layout == KT_CSC;
    if (model->columns == builder->column_capacity) {
        builder->column_capacity = kt_grown(model->columns);
        KT_RESIZE(&model->pool, model->cost, builder->column_capacity);
        KT_RESIZE(&model->pool, model->column.lower, builder->column_capacity);
        KT_RESIZE(&model->pool, model->column.upper, builder->column_capacity);
        if (is_outer) KT_RESIZE(&model->pool, model->matrix.start, builder->column_capacity + 1);
    }
    KT_TRY(add_name(builder, &model->column_names, name));
    const kt_index j = model->columns++;
    model->cost[j] = 0;
    model->column.lower[j] = 0;
    model->column.upper[j] = INFINITY;
    if (is_outer) append_outer(&model->matrix);
    return KT_OK;
}

kt_error kt_builder_add_entry(kt_builder *builder, kt_index index, double value)
{
    kt_pool *pool = &builder->model.pool;
    kt_sparse *matrix = &builder->model.matrix;
    const kt_count place = kt_sparse_entries(matrix);
    if (place == builder->entry_capacity) {
        builder->entry_capacity = kt_grown(place);
        KT_RESIZE(pool, matrix->index, builder->entry_capacity);
        KT_RESIZE(pool, matrix->value, builder->entry_capacity);
        if (pool->failed) return KT_OUT_OF_MEMORY(builder->source->context);
    }
    matrix->index[place] = index;
    matrix->value[place] = value;
    matrix->start[matrix->outer]++;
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
    kt_model *partial = &builder->model;
    kt_lp lp = kt_arrays_of(partial);
    lp.layout = builder->layout;
    KT_TRY(kt_model_from_arrays(model, &lp, builder->source->context));
    model->row_names = partial->row_names;
    model->column_names = partial->column_names;
    partial->row_names = partial->column_names = (kt_names){0};
    if (partial->name) model->name = copy_of(&model->pool, kt_text_of(partial->name));
    if (partial->objective_name)
        model->objective_name = copy_of(&model->pool, kt_text_of(partial->objective_name));
    if (!model->pool.failed && kt_names_trim(&model->row_names) &&
        kt_names_trim(&model->column_names))
        return KT_OK;
    kt_model_free(model);
    return KT_OUT_OF_MEMORY(builder->source->context);
}

void kt_builder_free(kt_builder *builder)
{
    kt_model_free(&builder->model);
}
