/* The model builder: a model that grows as a reader meets its rows, columns and entries. */
#ifndef KT_FORMATS_BUILDER_H
#define KT_FORMATS_BUILDER_H

#include "io/source.h"
#include "model/model.h"

/* The caller sets source and layout, and zeroes the rest. */
typedef struct kt_builder {
    const kt_source *source;
    kt_layout layout;  /* whether the entries come column by column, or row by row */
    kt_model model;    /* its matrix has that layout, is unsorted, and may hold zeros */
    bool defers_index; /* while set, names are only appended: see kt_names_append */
    kt_count row_capacity;
    kt_count column_capacity;
    kt_count entry_capacity;
} kt_builder;

/* Adds a row, whose name must be new. */
kt_error kt_builder_add_row(kt_builder *builder, kt_text name, double lower, double upper);

/* Adds a column, whose name must be new. It has a cost of 0 and bounds [0, infinity). */
kt_error kt_builder_add_column(kt_builder *builder, kt_text name);

kt_error kt_builder_mark_integer(kt_builder *builder, kt_index column);

kt_error kt_builder_resize_entries(kt_builder *builder, kt_count capacity);

/* Adds an entry to the newest column, or with KT_CSR to the newest row. */
static inline kt_error kt_builder_add_entry(kt_builder *builder, kt_index index, double value)
{
    const kt_sparse *matrix = &builder->model.matrix;
    const kt_count place = kt_sparse_entries(matrix);
    if (place == builder->entry_capacity)
        KT_TRY(kt_builder_resize_entries(builder, kt_grown(place)));
    matrix->index[place] = index;
    matrix->value[place] = value;
    matrix->start[matrix->outer] = place + 1;
    return KT_OK;
}

/* Sets *field to a copy of a name that lives as long as the builder. */
kt_error kt_builder_keep_name(kt_builder *builder, kt_text name, const char **field);

/* Refuses a lower bound of +infinity, or an upper bound of -infinity. */
kt_error kt_builder_check_bounds(const kt_builder *builder, bool of_row, kt_index k);

kt_error kt_builder_set_offset(kt_builder *builder, double offset);

/* Checks the model and hands it over, with no copy. The builder must still be freed. */
kt_error kt_builder_finish(kt_builder *builder, kt_model *model);

void kt_builder_free(kt_builder *builder);

#endif
