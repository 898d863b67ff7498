#include "io/draft.h"

bool kt_draft_add_row(kt_draft *draft, kt_text name, double lower, double upper)
{
    kt_model *model = &draft->model;
    if (model->rows == draft->row_capacity) {
        draft->row_capacity = kt_grown(model->rows);
        KT_RESIZE(&model->pool, model->row.lower, draft->row_capacity);
        KT_RESIZE(&model->pool, model->row.upper, draft->row_capacity);
    }
    if (model->pool.failed || !kt_names_add(&model->row_names, name)) return false;
    model->row.lower[model->rows] = lower;
    model->row.upper[model->rows++] = upper;
    return true;
}

bool kt_draft_add_column(kt_draft *draft, kt_text name)
{
    kt_model *model = &draft->model;
    if (model->columns == draft->column_capacity) {
        draft->column_capacity = kt_grown(model->columns);
        KT_RESIZE(&model->pool, model->cost, draft->column_capacity);
        KT_RESIZE(&model->pool, model->column.lower, draft->column_capacity);
        KT_RESIZE(&model->pool, model->column.upper, draft->column_capacity);
        KT_RESIZE(&model->pool, model->matrix.start, draft->column_capacity + 1);
    }
    if (model->pool.failed || !kt_names_add(&model->column_names, name)) return false;
    const kt_index j = model->columns++;
    model->cost[j] = 0;
    model->column.lower[j] = 0;
    model->column.upper[j] = INFINITY;
    model->matrix.start[j + 1] = model->matrix.start[j];
    return true;
}

bool kt_draft_add_entry(kt_draft *draft, kt_index row, double value)
{
    kt_model *model = &draft->model;
    const kt_count place = model->matrix.start[model->columns];
    if (place == draft->entry_capacity) {
        draft->entry_capacity = kt_grown(place);
        KT_RESIZE(&model->pool, model->matrix.index, draft->entry_capacity);
        KT_RESIZE(&model->pool, model->matrix.value, draft->entry_capacity);
    }
    if (model->pool.failed) return false;
    model->matrix.index[place] = row;
    model->matrix.value[place] = value;
    model->matrix.start[model->columns]++;
    return true;
}

kt_error kt_draft_finish(kt_draft *draft, kt_model *model, kt_context *context)
{
    kt_model *rough = &draft->model;
    const kt_lp lp = {.rows = rough->rows,
                      .columns = rough->columns,
                      .sense = rough->sense < 0 ? KT_MAXIMIZE : KT_MINIMIZE,
                      .start = rough->matrix.start,
                      .index = rough->matrix.index,
                      .value = rough->matrix.value,
                      .cost = rough->cost,
                      .offset = rough->offset,
                      .column_lower = rough->column.lower,
                      .column_upper = rough->column.upper,
                      .row_lower = rough->row.lower,
                      .row_upper = rough->row.upper};
    KT_TRY(kt_model_from_arrays(model, &lp, context));
    model->row_names = rough->row_names;
    model->column_names = rough->column_names;
    rough->row_names = rough->column_names = (kt_names){0};
    return KT_OK;
}

void kt_draft_free(kt_draft *draft)
{
    kt_model_free(&draft->model);
    *draft = (kt_draft){0};
}
