#include "analysis/subsystem.h"

enum { DROPPED = -1 };

/* The bounds of one variable, at position 0. */
static kt_bounds bounds_of(const kt_model *model, kt_index variable)
{
    const bool is_row = variable >= model->columns;
    const kt_bounds all = is_row ? model->row : model->column;
    const kt_index own = is_row ? variable - model->columns : variable;
    return (kt_bounds){all.lower + own, all.upper + own};
}

uint8_t kt_finite_sides(const kt_model *model, kt_index variable)
{
    const kt_bounds bounds = bounds_of(model, variable);
    return (isfinite(*bounds.lower) ? KT_SIDES_LOWER : 0) |
           (isfinite(*bounds.upper) ? KT_SIDES_UPPER : 0);
}

void kt_set_sides(const kt_subsystem *subsystem, kt_index variable, uint8_t sides)
{
    const kt_bounds from = bounds_of(subsystem->whole, subsystem->origin[variable]);
    const kt_bounds to = bounds_of(&subsystem->model, variable);
    *to.lower = sides & KT_SIDES_LOWER ? *from.lower : -INFINITY;
    *to.upper = sides & KT_SIDES_UPPER ? *from.upper : INFINITY;
}

/* Sets each variable's position among the columns or rows that are kept, and the model's size.
 * Returns its number of entries. */
static kt_count place_variables(kt_subsystem *subsystem, const uint8_t *sides, kt_index *position)
{
    const kt_model *whole = subsystem->whole;
    const kt_sparse *a = &whole->matrix;
    for (kt_index k = whole->columns; k < kt_variable_count(whole); k++)
        position[k] = sides[k] ? subsystem->model.rows++ : DROPPED;
    kt_count entries = 0;
    for (kt_index j = 0; j < whole->columns; j++) {
        const kt_count before = entries;
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
            entries += sides[whole->columns + a->index[p]] != KT_SIDES_NONE;
        position[j] = sides[j] || entries > before ? subsystem->model.columns++ : DROPPED;
    }
    return entries;
}

static void copy_entries(const kt_subsystem *subsystem, const kt_index *row_position)
{
    const kt_sparse *from = &subsystem->whole->matrix;
    const kt_sparse *to = &subsystem->model.matrix;
    kt_count next = 0;
    for (kt_index j = 0; j < to->outer; j++) {
        const kt_index origin = subsystem->origin[j];
        for (kt_count p = from->start[origin]; p < from->start[origin + 1]; p++) {
            if (row_position[from->index[p]] == DROPPED) continue;
            to->index[next] = row_position[from->index[p]];
            to->value[next++] = from->value[p];
        }
        to->start[j + 1] = next;
    }
}

static kt_bounds new_bounds(kt_pool *pool, kt_index count)
{
    return (kt_bounds){KT_NEW(pool, double, count), KT_NEW(pool, double, count)};
}

kt_error kt_cut_subsystem(kt_subsystem *subsystem, const kt_model *whole, const uint8_t *sides,
                          kt_context *context)
{
    *subsystem = (kt_subsystem){whole, .model.sense = 1};
    kt_model *model = &subsystem->model;
    kt_pool *pool = &model->pool;
    kt_index *position = KT_NEW(pool, kt_index, kt_variable_count(whole));
    if (!position) return KT_OUT_OF_MEMORY(context);
    const kt_count entries = place_variables(subsystem, sides, position);
    model->matrix = kt_sparse_new(pool, model->columns, model->rows, entries);
    model->cost = KT_NEW(pool, double, model->columns);
    model->column = new_bounds(pool, model->columns);
    model->row = new_bounds(pool, model->rows);
    subsystem->origin = KT_NEW(pool, kt_index, kt_variable_count(model));
    if (pool->failed) return KT_OUT_OF_MEMORY(context);
    for (kt_index k = 0, kept = 0; k < kt_variable_count(whole); k++) {
        if (position[k] == DROPPED) continue;
        subsystem->origin[kept] = k;
        kt_set_sides(subsystem, kept++, sides[k]);
    }
    copy_entries(subsystem, position + whole->columns);
    kt_pool_release(pool, position);
    return KT_OK;
}

kt_error kt_name_subsystem(kt_subsystem *subsystem, kt_context *context)
{
    const kt_model *whole = subsystem->whole;
    kt_model *model = &subsystem->model;
    model->name = whole->name;
    model->objective_name = whole->objective_name;
    for (kt_index k = 0; k < kt_variable_count(model); k++) {
        char made_up[KT_LABEL_SIZE];
        const kt_index origin = subsystem->origin[k];
        const bool is_row = k >= model->columns;
        const char *name = is_row ? kt_row_label(whole, origin - whole->columns, made_up)
                                  : kt_column_label(whole, origin, made_up);
        if (!kt_names_add(is_row ? &model->row_names : &model->column_names, kt_text_of(name)))
            return KT_OUT_OF_MEMORY(context);
    }
    return KT_OK;
}
