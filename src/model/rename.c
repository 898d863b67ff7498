#include "model/rename.h"

/* `given` has a name, or NULL, for each row or column. */
static kt_error list_names(kt_names *names, const kt_model *model, bool of_rows,
                           const char *const *given, kt_context *context)
{
    for (kt_index k = 0; k < (of_rows ? model->rows : model->columns); k++) {
        char buffer[KT_LABEL_SIZE];
        const char *name = given[k]  ? given[k]
                           : of_rows ? kt_row_label(model, k, buffer)
                                     : kt_column_label(model, k, buffer);
        if (kt_names_find(names, kt_text_of(name)) != KT_NO_NAME)
            return KT_FAIL(context, KT_ERROR_MODEL, "two %s would be named '%s'",
                           of_rows ? "rows" : "columns", name);
        if (!kt_names_add(names, kt_text_of(name))) return KT_OUT_OF_MEMORY(context);
    }
    return KT_OK;
}

kt_error kt_rename(kt_model *model, kt_renaming renaming, kt_context *context)
{
    for (kt_index k = 0; k < renaming.count; k++)
        if (!renaming.names[k]) return KT_FAIL(context, KT_ERROR_MODEL, "names[%d] is NULL", k);
    kt_pool pool = {0};
    const char **given =
        KT_NEW(&pool, const char *, renaming.of_rows ? model->rows : model->columns);
    for (kt_index k = 0; given && k < renaming.count; k++)
        given[renaming.position ? renaming.position[k] : k] = renaming.names[k];
    kt_names names = {0};
    const kt_error error = given ? list_names(&names, model, renaming.of_rows, given, context)
                                 : KT_OUT_OF_MEMORY(context);
    kt_pool_free(&pool);
    kt_names *held = renaming.of_rows ? &model->row_names : &model->column_names;
    kt_names_free(error ? &names : held);
    if (!error) *held = names;
    return error;
}
