/* The outline of an MPS file: its lines, its sections, and which layout it uses. */
#include "formats/mps.h"

#include "formats/mps_reader.h"

typedef struct section {
    const char *word;
    kt_error (*read_line)(kt_mps_reader *reader); /* NULL if it takes no data lines */
    bool single_value;   /* which may follow the keyword, or stand unindented on the next line */
    bool declares;       /* rows or columns, and looks up none of their kind */
    bool has_pairs;      /* of row and value */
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
    if (reader->has_sense) return KT_REFUSE(reader->source, "OBJSENSE is given twice");
    reader->has_sense = true;
    for (int maximise = 0; maximise < 2; maximise++) {
        reader->builder.model.sense = maximise ? -1 : 1;
        for (int k = 0; k < KT_LENGTH(words[0]); k++)
            if (kt_text_is(reader->field[0], words[maximise][k])) return KT_OK;
    }
    return KT_REFUSE(reader->source, "OBJSENSE is MIN or MAX, not '%.*s'",
                     KT_QUOTE(reader->field[0]));
}

static kt_error read_objective_name(kt_mps_reader *reader)
{
    kt_builder *builder = &reader->builder;
    if (reader->n_rows.count) return KT_REFUSE(reader->source, "OBJNAME must come before ROWS");
    return kt_builder_keep_name(builder, reader->field[0], &builder->model.objective_name);
}

static const section SECTIONS[] = {
    {"NAME", .read_line = NULL},
    {"OBJSENSE", .read_line = read_sense, .single_value = true},
    {"OBJNAME", .read_line = read_objective_name, .single_value = true},
    {"ROWS", .read_line = kt_mps_read_row, .declares = true},
    {"COLUMNS", .read_line = kt_mps_read_entries, .declares = true, .has_pairs = true},
    {"RHS", .read_line = kt_mps_read_rhs, .has_pairs = true},
    {"RANGES", .read_line = kt_mps_read_ranges, .has_pairs = true},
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
    {"GENCONS", .refusal = "general constraints"},
    {"PWLOBJ", .refusal = "piecewise linear objectives"},
    {"LAZYCONS", .refusal = "lazy constraints"},
    {"USERCUTS", .refusal = "user cuts"},
};

static kt_error read_single_value(kt_mps_reader *reader, outline *state, kt_text text)
{
    reader->field[0] = kt_trim(text);
    if (!reader->field[0].length) return KT_OK;
    state->awaits_value = false;
    return state->current->read_line(reader);
}

static kt_error read_data(kt_mps_reader *reader, outline *state, kt_text line)
{
    const section *current = state->current;
    if (state->awaits_value) return read_single_value(reader, state, line);
    if (current && current->refusal)
        return KT_REFUSE(reader->source, "%s (%s) are not linear programming", current->refusal,
                         current->word);
    if (!current || !current->read_line || current->single_value)
        return KT_REFUSE(reader->source, "expected the name of an MPS section, in column 1");
    if (reader->fixed) KT_TRY(kt_mps_split_columns(reader, line));
    return current->read_line(reader);
}

static const section *find_section(kt_text word)
{
    for (int k = 0; k < KT_LENGTH(SECTIONS); k++)
        if (kt_text_is(word, SECTIONS[k].word)) return &SECTIONS[k];
    return NULL;
}

static kt_error enter_section(kt_mps_reader *reader, const section *next)
{
    KT_TRY(kt_mps_index_names(reader));
    reader->builder.defers_index = reader->indexes_late && next->declares;
    const bool scans_pairs = next->has_pairs && !reader->fixed;
    kt_share_with_scans(reader->ahead, scans_pairs ? &reader->builder.model.row_names : NULL);
    reader->set = NULL;
    reader->in_other_set = reader->in_integers = false;
    return KT_OK;
}

static kt_error read_header(kt_mps_reader *reader, outline *state, kt_text line)
{
    const kt_text word = reader->field[0];
    const section *next = find_section(word);
    if (!next && state->awaits_value) return read_single_value(reader, state, line);
    if (!next)
        return KT_REFUSE(reader->source, "'%.*s' is not an MPS section%s", KT_QUOTE(word),
                         state->current ? " (data lines must be indented)"
                                        : ", nor a keyword of LP format");
    if (state->awaits_value)
        return KT_REFUSE(reader->source, "%s has no value", state->current->word);
    state->current = next;
    state->awaits_value = next->single_value;
    state->has_rows |= kt_text_is(word, "ROWS");
    state->ended = kt_text_is(word, "ENDATA");
    KT_TRY(enter_section(reader, next));
    const kt_text rest = kt_trim(kt_text_after(line, word.length));
    const char **name = &reader->builder.model.name;
    if (kt_text_is(word, "NAME") && !*name)
        return kt_builder_keep_name(&reader->builder, rest, name);
    if (next->single_value) return read_single_value(reader, state, rest);
    /* A data line that lost its indent, as in "RHS limit 4", must not pass for a header. */
    if (next->read_line && reader->fields > 2 && reader->field[1].begin[0] != '$')
        return KT_REFUSE(reader->source, "text follows %s (data lines must be indented)",
                         next->word);
    return KT_OK;
}

bool kt_starts_like_mps(kt_text front)
{
    return front.begin[0] == '*' || find_section(kt_take_word(&front));
}

static kt_error end_model(kt_mps_reader *reader, const outline *state)
{
    if (!state->has_rows) return KT_REFUSE(reader->source, "the file has no ROWS section");
    const char *objective = reader->builder.model.objective_name;
    if (objective && !reader->objective.length)
        return KT_REFUSE(reader->source, "OBJNAME names '%.*s', which is not an N row",
                         KT_QUOTE(kt_text_of(objective)));
    kt_mps_finish_bounds(reader);
    return KT_OK;
}

/* Some writers put a quadratic objective in a second block after ENDATA. */
static kt_error check_after_end(const kt_mps_reader *reader, kt_text line)
{
    if (kt_is_space(line.begin[0]) || !find_section(reader->field[0])) return KT_OK;
    return KT_REFUSE(reader->source, "a section, %.*s, follows ENDATA", KT_QUOTE(reader->field[0]));
}

/* The line is not blank, and its words are in the fields. */
static kt_error read_line(kt_mps_reader *reader, outline *state, kt_text line)
{
    if (state->ended) return check_after_end(reader, line);
    if (line.begin[0] == '*') {
        if (kt_cut_prefix(&line, "*SENSE:MAX"))
            kt_mps_warn(reader, KT_WARN_SENSE_COMMENT, (kt_text){0});
        return KT_OK;
    }
    reader->source->filler = 0;
    const bool is_indented = reader->field[0].begin != line.begin;
    if (is_indented) return read_data(reader, state, line);
    KT_TRY(read_header(reader, state, line));
    return state->ended ? end_model(reader, state) : KT_OK;
}

static kt_error read_block(kt_mps_reader *reader, outline *state, const kt_mps_block *block)
{
    kt_source *source = reader->source;
    if (block->words.pool.failed) return KT_OUT_OF_MEMORY(source->context);
    for (kt_index k = 0; k < block->words.lines; k++) {
        const kt_text line = kt_line_at(&block->words, k);
        source->line++;
        if (line.length > KT_LONGEST_LINE) return kt_refuse_long_line(source);
        kt_mps_take_words(reader, block, k);
        if (reader->fields) KT_TRY(read_line(reader, state, line));
    }
    return KT_OK;
}

static kt_error read_blocks(kt_mps_reader *reader)
{
    kt_source *source = reader->source;
    outline state = {0};
    for (int slot = 0;;) {
        KT_TRY(kt_next_block(reader->ahead, &slot));
        if (slot < 0) break;
        KT_TRY(read_block(reader, &state, &reader->blocks[slot]));
    }
    if (!state.current) return kt_refuse_empty(source, "model");
    return state.ended ? KT_OK : KT_REFUSE(source, "the file is truncated: it ends before ENDATA");
}

/* Frees all but the builder. */
static kt_error read_sections(kt_mps_reader *reader)
{
    reader->ahead = kt_read_ahead_new(reader->source, kt_mps_scan, reader->blocks);
    const kt_error error =
        reader->ahead ? read_blocks(reader) : KT_OUT_OF_MEMORY(reader->source->context);
    kt_read_ahead_free(reader->ahead);
    for (int slot = 0; slot < KT_BLOCKS_AHEAD; slot++)
        kt_pool_free(&reader->blocks[slot].words.pool);
    kt_names_free(&reader->n_rows);
    kt_pool_free(&reader->pool);
    /* A repeated name may lie before the fault. */
    if (error != KT_OK && error != KT_ERROR_MEMORY) KT_TRY(kt_mps_index_names(reader));
    return error;
}

/* Names are indexed much faster a section at a time, but the line of a repeated one is then not
 * known. To name it, the file is read again. */
static kt_error read_model(kt_source *source, bool fixed, kt_model *model)
{
    for (bool indexes_late = !fixed;; indexes_late = false) {
        kt_mps_reader reader = {.source = source,
                                .fixed = fixed,
                                .indexes_late = indexes_late,
                                .builder = {.source = source}};
        kt_error error = read_sections(&reader);
        if (reader.builder.model.sense < 0) reader.warnings.line[KT_WARN_SENSE_COMMENT] = 0;
        if (error == KT_OK) error = kt_builder_finish(&reader.builder, model);
        if (error == KT_OK) kt_log_warnings(&reader.warnings, source);
        kt_builder_free(&reader.builder);
        if (!reader.has_repeat) return error;
        kt_text front;
        KT_TRY(kt_source_rewind(source));
        KT_TRY(kt_peek_content(source, &front)); /* as before the first reading */
    }
}

kt_error kt_read_mps(kt_source *source, kt_model *model)
{
    const kt_error error = read_model(source, false, model);
    if (error != KT_ERROR_MODEL || source->is_broken) return error;

    char complaint[KT_MESSAGE_SIZE];
    memcpy(complaint, source->context->message, sizeof complaint);
    const kt_count reached = source->line;
    KT_TRY(kt_source_rewind(source));
    const kt_error second_error = read_model(source, true, model);
    /* If both fail, the layout that came further is the file's. */
    if (second_error == KT_ERROR_MODEL && source->line <= reached)
        memcpy(source->context->message, complaint, sizeof complaint);
    return second_error;
}
