/* Writes LP format, keeping to the part of it that other solvers read. */
#include "formats/export.h"
#include "formats/lp.h"
#include "formats/lp_token.h"
#include "io/output.h"

/* Some readers take no line longer than 255 characters. */
enum { LINE_WIDTH = 80 };

typedef struct document {
    kt_export export;
    kt_sparse by_row;
} document;

static bool is_allowed_or_bracket(unsigned code)
{
    return code == '[' || code == ']' || kt_lp_allows(code);
}

/* We read x[1], but HiGHS and GLPK take a bracket for the start of a quadratic term. */
static char *sanitise(const char *name, char *out)
{
    char *end = out;
    if (kt_is_digit(*name) || *name == '.' || *name == ';' || kt_lp_is_reserved(kt_text_of(name)))
        *end++ = '_';
    end = kt_sanitise_characters(name, end, is_allowed_or_bracket);
    for (char *c = out; c < end; c++)
        if (*c == '[' || *c == ']') *c = *c == '[' ? '(' : ')';
    return kt_truncate_name(out, end);
}

/* Returns where the line starts. */
static kt_count put_label(kt_sink *sink, const char *label)
{
    const kt_count line_start = sink->written;
    kt_put(sink, " ");
    kt_put(sink, label);
    kt_put(sink, ":");
    return line_start;
}

/* A term with no variable is a constant. */
static void put_term(kt_sink *sink, kt_count *line_start, double coefficient, const char *variable)
{
    if (sink->written - *line_start > LINE_WIDTH) {
        kt_put(sink, "\n  ");
        *line_start = sink->written;
    }
    kt_put(sink, coefficient < 0 ? " - " : " + ");
    if (!variable || fabs(coefficient) != 1) {
        kt_put_number(sink, fabs(coefficient));
        kt_put(sink, variable ? " " : "");
    }
    kt_put(sink, variable ? variable : "");
}

/* The objective lists every column, since a reader numbers them as it meets them. */
static void put_objective(kt_sink *sink, const kt_export *export)
{
    const kt_model *model = export->model;
    kt_put(sink, model->sense < 0 ? "Maximize\n" : "Minimize\n");
    kt_count line_start = put_label(sink, kt_export_row(export, export->objective));
    for (kt_index j = 0; j < model->columns; j++)
        put_term(sink, &line_start, model->cost[j], kt_export_column(export, j));
    if (model->offset != 0) put_term(sink, &line_start, model->offset, NULL);
    kt_put(sink, "\n");
}

static void put_row(kt_sink *sink, const document *d, kt_index row, kt_row_form form)
{
    const kt_sparse *a = &d->by_row;
    kt_count line_start = put_label(sink, form.label);
    for (kt_count p = a->start[row]; p < a->start[row + 1]; p++)
        put_term(sink, &line_start, a->value[p], kt_export_column(&d->export, a->index[p]));
    if (!kt_sparse_length(a, row) && a->inner)
        put_term(sink, &line_start, 0, kt_export_column(&d->export, 0));
    if (form.type == 'E')
        kt_put(sink, " = ");
    else
        kt_put(sink, form.type == 'L' ? " <= " : " >= ");
    kt_put_number(sink, form.rhs);
    kt_put(sink, "\n");
}

static void put_bound(kt_sink *sink, const char *variable, double lower, double upper)
{
    if (lower == 0 && isinf(upper)) return;
    kt_put(sink, " ");
    if (isfinite(upper) && lower != upper) {
        kt_put_number(sink, lower);
        kt_put(sink, " <= ");
    }
    kt_put(sink, variable);
    if (isinf(lower) && isinf(upper)) {
        kt_put(sink, " free");
    } else if (isinf(upper)) {
        kt_put(sink, " >= ");
        kt_put_number(sink, lower);
    } else {
        kt_put(sink, lower == upper ? " = " : " <= ");
        kt_put_number(sink, upper);
    }
    kt_put(sink, "\n");
}

static void put_integers(kt_sink *sink, const kt_export *export)
{
    const char *header = "Generals\n";
    for (kt_index j = 0; j < export->model->columns; j++) {
        if (!kt_is_integer(export->model, j)) continue;
        kt_put(sink, header);
        header = "";
        kt_put(sink, " ");
        kt_put(sink, kt_export_column(export, j));
        kt_put(sink, "\n");
    }
}

static void put_document(kt_sink *sink, const void *content)
{
    const document *d = content;
    const kt_export *export = &d->export;
    const kt_model *model = export->model;
    if (model->name && *model->name) {
        kt_put(sink, "\\ Problem name: ");
        kt_put(sink, model->name);
        kt_put(sink, "\n");
    }
    put_objective(sink, export);
    kt_put(sink, "Subject To\n");
    for (kt_index i = 0; i < model->rows; i++) {
        kt_row_form forms[2];
        const int count = kt_forms_of_row(export, i, forms);
        for (int k = 0; k < count; k++) put_row(sink, d, i, forms[k]);
    }
    kt_put(sink, "Bounds\n");
    for (kt_index j = 0; j < model->columns; j++)
        put_bound(sink, kt_export_column(export, j), model->column.lower[j],
                  model->column.upper[j]);
    put_integers(sink, export);
    kt_put(sink, "End\n");
}

kt_error kt_write_lp(const char *path, const kt_codec *codec, const kt_model *model,
                     kt_context *context)
{
    kt_pool pool = {0};
    document d = {.by_row = kt_sparse_transpose(&pool, &model->matrix)};
    kt_error error = pool.failed ? KT_OUT_OF_MEMORY(context)
                                 : kt_export_init(&d.export, model, sanitise, false, context);
    if (error == KT_OK) error = kt_write_file(path, codec, put_document, &d, context);
    if (error == KT_OK) kt_log_export(&d.export, path, context);
    kt_export_free(&d.export);
    kt_pool_free(&pool);
    return error;
}
