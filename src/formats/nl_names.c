/* The names of an .nl file's variables are in STUB.col, and those of its constraints and then its
 * objectives in STUB.row, one to a line. */
#include "formats/nl_reader.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

typedef struct name_file {
    kt_model *model;
    bool of_rows;
    kt_index objectives;
} name_file;

bool kt_find_nl_stub(const char *path, kt_text *stub)
{
    *stub = kt_text_of(path);
    (void)kt_codec_of_path(stub);
    return kt_cut_suffix(stub, ".NL");
}

static kt_error take_name(kt_source *source, const name_file *file, kt_index place, kt_text name)
{
    kt_model *model = file->model;
    kt_names *names = file->of_rows ? &model->row_names : &model->column_names;
    KT_TRY(kt_check_name(source, name));
    if (file->of_rows && place >= model->rows) {
        char *copy =
            place == model->rows ? KT_NEW(&model->pool, char, (kt_count)name.length + 1) : NULL;
        if (copy) model->objective_name = memcpy(copy, name.begin, name.length);
        return model->pool.failed ? KT_OUT_OF_MEMORY(source->context) : KT_OK;
    }
    if (kt_names_find(names, name) != KT_NO_NAME)
        return KT_REFUSE(source, "'%.*s' comes twice", KT_QUOTE(name));
    return kt_names_add(names, name) ? KT_OK : KT_OUT_OF_MEMORY(source->context);
}

static kt_error read_lines(kt_source *source, void *state)
{
    const name_file *file = state;
    const kt_index count =
        file->of_rows ? file->model->rows + file->objectives : file->model->columns;
    for (kt_index place = 0;; place++) {
        kt_text line;
        KT_TRY(kt_next_line(source, &line));
        source->filler = 0;
        if (!line.length && place == count) return KT_OK;
        if (!line.length || place == count)
            return KT_REFUSE(source, "the .nl file calls for %d names", count);
        KT_TRY(take_name(source, file, place, kt_trim(line)));
    }
}

static kt_error read_names(kt_nl_reader *reader, kt_text stub, bool of_rows)
{
    kt_context *context = reader->source->context;
    kt_model *model = &reader->model;
    char path[PATH_MAX + sizeof ".row"];
    (void)snprintf(path, sizeof path, "%.*s.%s", (int)stub.length, stub.begin,
                   of_rows ? "row" : "col");
    if (access(path, F_OK) != 0) return KT_OK;
    const kt_error error =
        kt_read_file(path, read_lines, &(name_file){model, of_rows, reader->objectives}, context);
    if (error == KT_OK || error == KT_ERROR_MEMORY) return error;
    kt_log(context, KT_LOG_WARNING, "%s; its names are not used", context->message);
    kt_names_free(of_rows ? &model->row_names : &model->column_names);
    if (of_rows) model->objective_name = NULL;
    return KT_OK;
}

kt_error kt_nl_read_names(kt_nl_reader *reader)
{
    kt_text stub;
    if (!kt_find_nl_stub(reader->source->path, &stub)) return KT_OK;
    for (int of_rows = 0; of_rows < 2; of_rows++)
        if (reader->has_names[of_rows]) KT_TRY(read_names(reader, stub, of_rows));
    return KT_OK;
}
