/* The outline of an MPS file: its lines, its sections, and which layout it uses. */
#include "io/mps.h"

#include "io/mps_reader.h"

typedef struct section {
    const char *word;
    kt_error (*read_line)(kt_mps_reader *reader); /* NULL if it takes no data lines */
    bool single_value;   /* which may follow the keyword, or stand unindented on the next line */
    const char *refusal; /* what it would add to a linear program */
} section;

typedef struct outline {
    const section *current;
    bool awaits_value;
    bool has_rows;
    bool ended;
} outline;

static kt_error read_sense(kt_mps_reader *reader)
{
    static const char *const words[2][3] = {{"MIN", "MINIMIZE", "MINIMISE"},
                                            {"MAX", "MAXIMIZE", "MAXIMISE"}};
    if (reader->has_sense) return KT_MPS_REFUSE(reader, "OBJSENSE is given twice");
    reader->has_sense = true;
    for (int maximise = 0; maximise < 2; maximise++) {
        reader->draft.model.sense = maximise ? -1 : 1;
        for (int k = 0; k < KT_LENGTH(words[0]); k++)
            if (kt_text_is(reader->field[0], words[maximise][k])) return KT_OK;
    }
    return KT_MPS_REFUSE(reader, "OBJSENSE is MIN or MAX, not '%.*s'", KT_QUOTE(reader->field[0]));
}

static kt_error read_objective_name(kt_mps_reader *reader)
{
    if (reader->n_rows.count) return KT_MPS_REFUSE(reader, "OBJNAME must come before ROWS");
    reader->objective = reader->field[0];
    return KT_OK;
}

static const section SECTIONS[] = {
    {"NAME", .read_line = NULL},
    {"OBJSENSE", .read_line = read_sense, .single_value = true},
    {"OBJNAME", .read_line = read_objective_name, .single_value = true},
    {"ROWS", .read_line = kt_mps_read_row},
    {"COLUMNS", .read_line = kt_mps_read_entries},
    {"RHS", .read_line = kt_mps_read_rhs},
    {"RANGES", .read_line = kt_mps_read_ranges},
    {"BOUNDS", .read_line = kt_mps_read_bound},
    {"ENDATA", .read_line = NULL},
    {"QUADOBJ", .refusal = "quadratic terms"},
    {"QMATRIX", .refusal = "quadratic terms"},
    {"QSECTION", .refusal = "quadratic terms"},
    {"QCMATRIX", .refusal = "quadratic constraints"},
    {"CSECTION", .refusal = "cones"},
    {"SOS", .refusal = "special ordered sets"},
    {"SETS", .refusal = "special ordered sets"},
    {"INDICATORS", .refusal = "indicator constraints"},
};

static const char *const WARNINGS[KT_MPS_WARNING_KINDS] = {
    [KT_MPS_INTEGERS] = "integer columns are relaxed: this solves the linear relaxation",
    [KT_MPS_SENSE_COMMENT] = "*SENSE is only a comment; to maximise, use an OBJSENSE section",
    [KT_MPS_SEVERAL_SETS] =
        "a section has several sets; the lines of all but its first are ignored",
    [KT_MPS_RANGE_ON_N_ROW] = "a range on an N row is ignored",
    [KT_MPS_BOUND_SET_TWICE] = "a bound is set twice; the last value is used",
    [KT_MPS_NEGATIVE_UPPER] = "a negative upper bound with no lower bound: the lower is -infinity",
    [KT_MPS_COLUMN_ONLY_IN_BOUNDS] = "BOUNDS names a column that COLUMNS does not; it is added",
};

static kt_error read_single_value(kt_mps_reader *reader, outline *state, kt_text text)
{
    reader->field[0] = kt_mps_trim(text);
    if (!reader->field[0].length) return KT_OK;
    state->awaits_value = false;
    return state->current->read_line(reader);
}

static kt_error read_data(kt_mps_reader *reader, outline *state, kt_text line)
{
    const section *current = state->current;
    if (state->awaits_value) return read_single_value(reader, state, line);
    if (current && current->refusal)
        return KT_MPS_REFUSE(reader, "%s (%s) are not linear programming", current->refusal,
                             current->word);
    if (!current || !current->read_line || current->single_value)
        return KT_MPS_REFUSE(reader, "expected the name of an MPS section, in column 1");
    if (reader->fixed)
        KT_TRY(kt_mps_split_columns(reader, line));
    else
        kt_mps_split_words(reader, line);
    return current->read_line(reader);
}

static const section *find_section(kt_text word)
{
    for (int k = 0; k < KT_LENGTH(SECTIONS); k++)
        if (kt_text_is(word, SECTIONS[k].word)) return &SECTIONS[k];
    return NULL;
}

static kt_error read_header(kt_mps_reader *reader, outline *state, kt_text line)
{
    kt_mps_split_words(reader, line);
    const kt_text word = reader->field[0];
    const section *next = find_section(word);
    if (!next && state->awaits_value) return read_single_value(reader, state, line);
    if (!next)
        return KT_MPS_REFUSE(reader, "'%.*s' is not an MPS section%s", KT_QUOTE(word),
                             state->current ? " (data lines must be indented)"
                                            : "; only MPS files are read");
    if (state->awaits_value) return KT_MPS_REFUSE(reader, "%s has no value", state->current->word);
    state->current = next;
    state->awaits_value = next->single_value;
    state->has_rows |= kt_text_is(word, "ROWS");
    state->ended = kt_text_is(word, "ENDATA");
    reader->has_set = false;
    const kt_text rest = {line.begin + word.length, line.length - word.length};
    if (next->single_value) return read_single_value(reader, state, rest);
    /* A data line that lost its indent, as in "RHS limit 4", must not pass for a header. */
    if (next->read_line && reader->fields > 2 && reader->field[1].begin[0] != '$')
        return KT_MPS_REFUSE(reader, "text follows %s (data lines must be indented)", next->word);
    return KT_OK;
}

static kt_error read_line(kt_mps_reader *reader, outline *state, kt_text line)
{
    static const char sense_comment[] = "*SENSE:MAX";
    const kt_text front = {line.begin, sizeof sense_comment - 1};
    if (!kt_mps_trim(line).length) return KT_OK;
    if (kt_mps_is_space(line.begin[0])) return read_data(reader, state, line);
    if (line.begin[0] != '*') return read_header(reader, state, line);
    if (line.length >= front.length && kt_text_is(front, sense_comment))
        kt_mps_warn(reader, KT_MPS_SENSE_COMMENT, reader->line, (kt_text){0});
    return KT_OK;
}

/* Takes a line, which LF, CRLF or CR ends, off the front of *rest. */
static kt_text take_line(kt_text *rest)
{
    kt_text line = {rest->begin, 0};
    const char *c = rest->begin;
    const char *const end = c + rest->length;
    while (c < end && *c != '\n' && *c != '\r') c++;
    line.length = (size_t)(c - line.begin);
    if (c < end && *c == '\r') c++;
    if (c < end && *c == '\n') c++;
    *rest = (kt_text){c, (size_t)(end - c)};
    return line;
}

/* Some writers put a quadratic objective in a second block after ENDATA. */
static kt_error check_after_end(kt_mps_reader *reader, kt_text rest)
{
    while (rest.length) {
        const kt_text line = take_line(&rest);
        reader->line++;
        kt_mps_split_words(reader, line);
        if (reader->fields && reader->field[0].begin == line.begin &&
            find_section(reader->field[0]))
            return KT_MPS_REFUSE(reader, "a section, %.*s, follows ENDATA",
                                 KT_QUOTE(reader->field[0]));
    }
    return KT_OK;
}

static kt_error read_lines(kt_mps_reader *reader, kt_text text)
{
    outline state = {0};
    while (text.length && !state.ended) {
        reader->line++;
        KT_TRY(read_line(reader, &state, take_line(&text)));
    }
    if (!state.current)
        return KT_FAIL(reader->context, KT_ERROR_MODEL, "%s: the file holds no model",
                       reader->path);
    if (!state.ended) return KT_MPS_REFUSE(reader, "the file is truncated: it ends before ENDATA");
    if (!state.has_rows) return KT_MPS_REFUSE(reader, "the file has no ROWS section");
    if (reader->objective.length && kt_names_find(&reader->n_rows, reader->objective) == KT_NO_NAME)
        return KT_MPS_REFUSE(reader, "OBJNAME names '%.*s', which is not an N row",
                             KT_QUOTE(reader->objective));
    kt_mps_finish_bounds(reader);
    return check_after_end(reader, text);
}

static void log_warnings(kt_mps_reader *reader, const kt_model *model)
{
    if (model->sense < 0) reader->warning_line[KT_MPS_SENSE_COMMENT] = 0;
    for (int kind = 0; kind < KT_MPS_WARNING_KINDS; kind++) {
        const kt_text subject = reader->warning_subject[kind];
        if (!reader->warning_line[kind]) continue;
        kt_log(reader->context, KT_LOG_WARNING, "%s:%" PRId64 ": %s%s%.*s%s", reader->path,
               reader->warning_line[kind], WARNINGS[kind], subject.length ? " ('" : "",
               KT_QUOTE(subject.length ? subject : kt_text_of("")), subject.length ? "')" : "");
    }
}

/* Leaves in reader->line how far it came. */
static kt_error read_model(kt_mps_reader *reader, kt_text text, kt_model *model)
{
    kt_error error = read_lines(reader, text);
    if (error == KT_OK) error = kt_draft_finish(&reader->draft, model, reader->context);
    if (error == KT_OK) log_warnings(reader, model);
    kt_draft_free(&reader->draft);
    kt_names_free(&reader->n_rows);
    kt_pool_free(&reader->pool);
    return error;
}

kt_error kt_parse_mps(kt_text text, const char *path, kt_model *model, kt_context *context)
{
    kt_mps_reader by_words = {.context = context, .path = path};
    const kt_error error = read_model(&by_words, text, model);
    if (error != KT_ERROR_MODEL) return error;

    char complaint[KT_MESSAGE_SIZE];
    memcpy(complaint, context->message, sizeof complaint);
    kt_mps_reader by_columns = {.context = context, .path = path, .fixed = true};
    const kt_error second_error = read_model(&by_columns, text, model);
    /* If both fail, the layout that came further is the file's. */
    if (second_error == KT_ERROR_MODEL && by_columns.line <= by_words.line)
        memcpy(context->message, complaint, sizeof complaint);
    return second_error;
}
