#include "formats/solution_file.h"

#include "formats/solution_format.h"
#include "io/output.h"

static const kt_solution_format *const FORMATS[] = {[KT_FORMAT_JSON] = &kt_json_format,
                                                    [KT_FORMAT_CSV] = &kt_csv_format,
                                                    [KT_FORMAT_HIGHS] = &kt_highs_format,
                                                    [KT_FORMAT_GUROBI] = &kt_gurobi_format,
                                                    [KT_FORMAT_AMPL] = &kt_ampl_format};

/* ---- Writing ---- */

typedef struct document {
    const kt_solution_format *format;
    kt_solution_writer writer;
} document;

static void put_document(kt_sink *sink, const void *content)
{
    const document *d = content;
    kt_solution_writer writer = d->writer;
    writer.sink = sink;
    d->format->write(&writer);
}

kt_error kt_write_solution_file(const char *path, kt_file_kind kind, const kt_model *model,
                                const kt_solution *solution, kt_context *context)
{
    if ((unsigned)kind.format >= KT_LENGTH(FORMATS) || !FORMATS[kind.format])
        return KT_FAIL(context, KT_ERROR_ARGUMENT,
                       "%s: a solution is written as .json, .csv or .sol", path);
    kt_model_labels labels;
    const document d = {FORMATS[kind.format], {NULL, model, solution, &labels}};
    kt_error error = kt_label_model(&labels, model, d.format->sanitise, context);
    if (error == KT_OK) error = kt_write_file(path, kind.codec, put_document, &d, context);
    if (error == KT_OK) kt_log_renamed(&labels, path, context);
    if (error == KT_OK && kind.format != KT_FORMAT_JSON &&
        (solution->partition || solution->status == KT_CENTRAL))
        kt_log(context, KT_LOG_WARNING, "%s: only JSON holds %s", path,
               solution->partition ? "the partition"
                                   : "mu, which a central point's certificate needs");
    kt_model_labels_free(&labels);
    return error;
}

void kt_put_pairs(const kt_solution_writer *writer, kt_vector which)
{
    for (kt_index k = 0; k < kt_vector_length(writer->model, which); k++) {
        kt_put(writer->sink, kt_label_in(writer, which, k));
        kt_put(writer->sink, " ");
        kt_put_number(writer->sink, writer->solution->vector[which][k]);
        kt_put(writer->sink, "\n");
    }
}

void kt_put_relaxation(const kt_solution_writer *writer)
{
    char text[KT_RELAXATION_TEXT_SIZE];
    if (!writer->solution->relaxation.integers) return;
    kt_put(writer->sink, KT_RELAXATION_COMMENT);
    kt_put(writer->sink, kt_describe_relaxation(writer->solution->relaxation, text));
    kt_put(writer->sink, "\n");
}

/* ---- Reading ---- */

kt_error kt_next_solution_line(kt_solution_reader *reader, kt_text *line)
{
    KT_TRY(kt_next_line(reader->source, line));
    reader->source->filler = 0;
    *line = kt_trim(*line);
    return KT_OK;
}

kt_error kt_need_solution_line(kt_solution_reader *reader, kt_text *line)
{
    KT_TRY(kt_next_solution_line(reader, line));
    return line->length ? KT_OK : KT_REFUSE(reader->source, "the file is truncated");
}

kt_error kt_find_label(const kt_solution_reader *reader, bool of_row, kt_text label, kt_index *k)
{
    const kt_labels *labels = &reader->labels.of[of_row];
    *k = kt_names_find(&labels->names, label);
    if (*k == KT_NO_NAME) *k = kt_names_find(labels->given, label);
    if (*k != KT_NO_NAME) return KT_OK;
    const kt_error error = KT_REFUSE(reader->source, "the model has no %s '%.*s'",
                                     of_row ? "row" : "column", KT_QUOTE(label));
    if (!reader->is_start) return error;
    if (reader->stated->unknown_names++ == 0)
        memcpy(reader->stated->first_unknown, reader->source->context->message, KT_MESSAGE_SIZE);
    return KT_OK;
}

kt_error kt_state_status(kt_solution_reader *reader, kt_text word)
{
    kt_solution *solution = &reader->stated->solution;
    if (solution->status != KT_UNSOLVED) return KT_REFUSE(reader->source, "a second status");
    for (solution->status = KT_OPTIMAL; solution->status <= (kt_status)KT_LAST_STATUS;
         solution->status++)
        if (kt_text_is(word, kt_status_name(solution->status))) return KT_OK;
    return KT_REFUSE(reader->source, "'%.*s' is not a status", KT_QUOTE(word));
}

static kt_error state_number(const kt_solution_reader *reader, kt_text number, double *value)
{
    reader->source->filler = 0;
    if (kt_parse_number(number, value) && isfinite(*value)) return KT_OK;
    return KT_REFUSE(reader->source, "'%.*s' is not a finite number", KT_QUOTE(number));
}

kt_error kt_state_objective(kt_solution_reader *reader, kt_text number)
{
    double *objective = &reader->stated->solution.objective;
    if (isnan(*objective)) return state_number(reader, number, objective);
    return KT_REFUSE(reader->source, "a second value for the objective");
}

kt_error kt_state_mu(kt_solution_reader *reader, kt_text number)
{
    return state_number(reader, number, &reader->stated->solution.mu);
}

kt_error kt_state_entry(kt_solution_reader *reader, kt_vector which, kt_index k, kt_text number)
{
    if (k == KT_NO_NAME) return state_number(reader, number, &(double){0});
    double *value = &reader->stated->solution.vector[which][k];
    reader->stated->has[which] = true;
    if (isnan(*value)) return state_number(reader, number, value);
    const kt_text label = kt_names_text(&reader->labels.of[kt_vector_is_by_row(which)].names, k);
    return KT_REFUSE(reader->source, "a second value for '%.*s'", KT_QUOTE(label));
}

static kt_error read_solution(kt_source *source, void *state)
{
    kt_solution_reader *reader = state;
    reader->source = source;
    kt_source_never_rewinds(source);
    kt_text front;
    KT_TRY(kt_peek_content(source, &front));
    if (!front.length) return kt_refuse_empty(source, "solution");
    static const kt_solution_format *const tried[] = {
        &kt_json_format, &kt_csv_format, &kt_highs_format, &kt_ampl_format, &kt_gurobi_format};
    const kt_solution_format *const *format = tried; /* The last accepts any file. */
    while (!(*format)->recognises(front)) format++;
    KT_TRY(kt_label_model(&reader->labels, reader->model, (*format)->sanitise, source->context));
    return (*format)->read(reader);
}

static void state_nothing(kt_stated_solution *stated, const kt_model *model)
{
    stated->solution.objective = NAN;
    for (kt_vector which = KT_PRIMAL; which <= KT_PRIMAL_RAY; which++) {
        const kt_index length = kt_vector_length(model, which);
        for (kt_index k = 0; k < length; k++) stated->solution.vector[which][k] = NAN;
        stated->has[which] = length == 0;
    }
}

static kt_error read_stated(const char *path, kt_solution_reader reader, kt_context *context)
{
    const kt_model *model = reader.model;
    kt_stated_solution *stated = reader.stated;
    *stated = (kt_stated_solution){0};
    kt_solution_init(&stated->solution, model);
    reader.text = KT_NEW(&stated->solution.pool, char, KT_LONGEST_LINE + 8);
    if (stated->solution.pool.failed) return KT_OUT_OF_MEMORY(context);
    state_nothing(stated, model);
    const kt_error error = kt_read_file(path, read_solution, &reader, context);
    kt_model_labels_free(&reader.labels);
    return error;
}

kt_error kt_read_solution_file(const char *path, const kt_model *model, kt_stated_solution *stated,
                               kt_context *context)
{
    return read_stated(path, (kt_solution_reader){.model = model, .stated = stated}, context);
}

kt_error kt_read_start_file(const char *path, const kt_model *model, kt_stated_solution *stated,
                            kt_context *context)
{
    const kt_solution_reader reader = {.model = model, .stated = stated, .is_start = true};
    return read_stated(path, reader, context);
}
