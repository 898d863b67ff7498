/* Writes MPS in the fixed columns, which a long name or number pushes aside. So the file is always
 * free MPS, and is fixed MPS too if everything fits. Only then may a name hold spaces. */
#include "formats/export.h"
#include "formats/mps.h"
#include "io/output.h"
#include "io/text.h"

enum { NAME_WIDTH = 8, NUMBER_WIDTH = 12 };

typedef struct document {
    kt_export export;
    bool has_spaces;
    const char *rhs_set;
    const char *range_set;
    const char *bound_set;
} document;

typedef struct writer {
    kt_sink *sink;
    const document *document;
    const kt_export *export;
    const char *section; /* to be written before its first line */
    bool overflows;
} writer;

static char *sanitise_with(const char *name, char *out, bool (*allows)(unsigned code))
{
    char *end = out;
    if (kt_text_is(kt_text_of(name), "'MARKER'")) *end++ = '_';
    return kt_truncate_name(out, kt_sanitise_characters(name, end, allows));
}

static bool is_in_word(unsigned code)
{
    return code > ' ' && code != 0x7F;
}

static bool is_in_field(unsigned code)
{
    return code == ' ' || is_in_word(code);
}

static char *sanitise_free(const char *name, char *out)
{
    return sanitise_with(name, out, is_in_word);
}

static char *sanitise_fixed(const char *name, char *out)
{
    const kt_text text = kt_text_of(name);
    return sanitise_with(name, out, kt_trim(text).length == text.length ? is_in_field : is_in_word);
}

/* ---- Lines ---- */

static void put_name(writer *w, const char *name, bool is_last)
{
    static const char gap[NAME_WIDTH + 3] = "          ";
    const size_t length = strlen(name);
    w->overflows |= length > NAME_WIDTH;
    kt_put(w->sink, name);
    kt_put(w->sink, is_last ? "\n" : gap + (length < NAME_WIDTH ? length : NAME_WIDTH));
}

static void start_line(writer *w, const char type[2])
{
    kt_put(w->sink, w->section);
    w->section = "";
    kt_put_text(w->sink, (kt_text){(const char[]){' ', type[0], type[1], ' '}, 4});
}

static void put_line(writer *w, const char *type, const char *first, const char *second,
                     double value)
{
    start_line(w, type);
    put_name(w, first, false);
    put_name(w, second, isnan(value));
    if (isnan(value)) return;
    char number[KT_NUMBER_SIZE];
    const size_t length = strlen(kt_format_number(value, number));
    char *zero = number + (value < 0);
    if (length == NUMBER_WIDTH + 1 && *zero == '0') memmove(zero, zero + 1, strlen(zero));
    w->overflows |= strlen(number) > NUMBER_WIDTH;
    kt_put(w->sink, number);
    kt_put(w->sink, "\n");
}

/* ---- Sections ---- */

static void for_each_form(writer *w, void (*put)(writer *w, kt_row_form form))
{
    for (kt_index i = 0; i < w->export->model->rows; i++) {
        kt_row_form forms[2];
        const int count = kt_forms_of_row(w->export, i, forms);
        for (int k = 0; k < count; k++) put(w, forms[k]);
    }
}

static void put_row(writer *w, kt_row_form form)
{
    start_line(w, (const char[]){form.type, ' '});
    put_name(w, form.label, true);
}

static void put_rhs(writer *w, kt_row_form form)
{
    if (form.rhs != 0) put_line(w, "  ", w->document->rhs_set, form.label, form.rhs);
}

static void put_range(writer *w, kt_row_form form)
{
    if (form.range != 0) put_line(w, "  ", w->document->range_set, form.label, form.range);
}

static void put_column(writer *w, kt_index j)
{
    const kt_export *export = w->export;
    const kt_sparse *a = &export->model->matrix;
    const char *column = kt_export_column(export, j);
    const double cost = export->model->cost[j];
    if (cost != 0 || !kt_sparse_length(a, j))
        put_line(w, "  ", column, kt_export_row(export, export->objective), cost);
    for (kt_count p = a->start[j]; p < a->start[j + 1]; p++) {
        const kt_index twin = export->twin[a->index[p]];
        put_line(w, "  ", column, kt_export_row(export, a->index[p]), a->value[p]);
        if (twin) put_line(w, "  ", column, kt_export_row(export, twin), a->value[p]);
    }
}

static void put_columns(writer *w)
{
    const kt_model *model = w->export->model;
    bool in_integers = false;
    for (kt_index j = 0; j <= model->columns; j++) {
        if (in_integers != (j < model->columns && kt_is_integer(model, j))) {
            in_integers = !in_integers;
            kt_put(w->sink, "    MARKER    'MARKER'                 ");
            kt_put(w->sink, in_integers ? "'INTORG'\n" : "'INTEND'\n");
        }
        if (j < model->columns) put_column(w, j);
    }
}

static void put_bounds(writer *w, kt_index j)
{
    const char *set = w->document->bound_set;
    const char *column = kt_export_column(w->export, j);
    const double lower = w->export->model->column.lower[j];
    const double upper = w->export->model->column.upper[j];
    if (lower == upper) {
        put_line(w, "FX", set, column, lower);
        return;
    }
    if (isinf(lower))
        put_line(w, isinf(upper) ? "FR" : "MI", set, column, NAN);
    else if (lower != 0 || upper < 0) /* a negative UP alone would free the lower bound */
        put_line(w, "LO", set, column, lower);
    if (isfinite(upper))
        put_line(w, "UP", set, column, upper);
    else if (isfinite(lower) && kt_is_integer(w->export->model, j)) /* or the upper might be 1 */
        put_line(w, "PL", set, column, NAN);
}

/* Returns whether all fits the fixed columns. */
static bool put_sections(kt_sink *sink, const document *d)
{
    writer w = {.sink = sink, .document = d, .export = &d->export, .section = "ROWS\n"};
    const kt_model *model = d->export.model;
    const char *objective = kt_export_row(&d->export, d->export.objective);
    kt_put(sink, model->name && *model->name ? "NAME          " : "NAME");
    kt_put(sink, model->name ? model->name : "");
    kt_put(sink, model->sense < 0 ? "\nOBJSENSE\n    MAX\n" : "\n");
    put_row(&w, (kt_row_form){.label = objective, .type = 'N'});
    for_each_form(&w, put_row);
    kt_put(sink, "COLUMNS\n");
    put_columns(&w);
    kt_put(sink, "RHS\n");
    if (model->offset != 0 || d->has_spaces)
        put_line(&w, "  ", d->rhs_set, objective, -model->offset);
    for_each_form(&w, put_rhs);
    w.section = "RANGES\n";
    for_each_form(&w, put_range);
    w.section = "BOUNDS\n";
    for (kt_index j = 0; j < model->columns; j++) put_bounds(&w, j);
    kt_put(sink, "ENDATA\n");
    return !w.overflows;
}

static void put_document(kt_sink *sink, const void *content)
{
    (void)put_sections(sink, content);
}

/* ---- Choosing the layout ---- */

/* Some readers take a set that is named like a row or a column for that row or column. A set with
 * a space in its name makes sure that a file with such names is not split at white space. */
static kt_error prepare(document *d, const kt_model *model, bool has_spaces, kt_context *context)
{
    d->has_spaces = has_spaces;
    KT_TRY(kt_export_init(&d->export, model, has_spaces ? sanitise_fixed : sanitise_free, true,
                          context));
    kt_labels *rows = &d->export.labels.of[true];
    kt_labels *columns = &d->export.labels.of[false];
    const kt_index rhs_set = kt_add_label(rows, has_spaces ? "RHS SET" : "RHS", "");
    const kt_index range_set = kt_add_label(rows, "RNG", "");
    d->bound_set = kt_label(columns, kt_add_label(columns, "BND", ""));
    d->rhs_set = kt_label(rows, rhs_set);
    d->range_set = kt_label(rows, range_set);
    return rows->pool.failed || columns->pool.failed ? KT_OUT_OF_MEMORY(context) : KT_OK;
}

static bool has_a_space(const kt_names *names)
{
    return names->count && memchr(names->characters, ' ', (size_t)names->character_count);
}

static kt_error choose_layout(document *d, const kt_model *model, kt_context *context)
{
    if (has_a_space(&model->row_names) || has_a_space(&model->column_names) ||
        (model->objective_name && strchr(model->objective_name, ' '))) {
        kt_sink nowhere = {.failure = -1};
        KT_TRY(prepare(d, model, true, context));
        if (put_sections(&nowhere, d)) return KT_OK;
        kt_export_free(&d->export);
    }
    return prepare(d, model, false, context);
}

kt_error kt_label_as_free_mps(kt_model_labels *labels, const kt_model *model, kt_context *context)
{
    return kt_label_model(labels, model, sanitise_free, context);
}

kt_error kt_label_as_mps(kt_model_labels *labels, const kt_model *model, bool *has_spaces,
                         kt_context *context)
{
    document d;
    const kt_error error = choose_layout(&d, model, context);
    *labels = d.export.labels;
    *has_spaces = d.has_spaces;
    return error;
}

/* HiGHS looks for these sections on indented lines too. */
static void warn_of_sections(const kt_model *model, const char *path, const kt_context *context)
{
    static const char *const words[] = {"NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"};
    for (kt_index j = 0; j < model->column_names.count; j++)
        for (int k = 0; k < KT_LENGTH(words); k++)
            if (kt_text_is(kt_names_text(&model->column_names, j), words[k]))
                kt_log(context, KT_LOG_WARNING,
                       "%s: some solvers take the column '%s' for a section", path,
                       kt_names_at(&model->column_names, j));
}

kt_error kt_write_mps(const char *path, const kt_codec *codec, const kt_model *model,
                      kt_context *context)
{
    document d;
    kt_error error = choose_layout(&d, model, context);
    if (error == KT_OK) error = kt_write_file(path, codec, put_document, &d, context);
    if (error == KT_OK) kt_log_export(&d.export, path, context);
    if (error == KT_OK) warn_of_sections(model, path, context);
    kt_export_free(&d.export);
    return error;
}
