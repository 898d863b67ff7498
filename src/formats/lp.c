/* The outline of an LP file: its sections. */
#include "formats/lp.h"

#include "formats/labels.h"
#include "formats/lp_reader.h"

static kt_error read_statement(kt_lp_reader *reader, const kt_lp_keyword *keyword)
{
    switch (keyword->section) {
    case KT_LP_MINIMIZE:
    case KT_LP_MAXIMIZE: return kt_lp_read_objective(reader);
    case KT_LP_CONSTRAINTS: return kt_lp_read_row(reader);
    case KT_LP_BOUNDS: return kt_lp_read_bound(reader);
    case KT_LP_GENERALS: return kt_lp_read_integer(reader, false);
    case KT_LP_BINARIES: return kt_lp_read_integer(reader, true);
    default:
        return KT_REFUSE(reader->source, "%s (%s) are not linear programming", keyword->refusal,
                         keyword->words);
    }
}

static kt_error note_header(kt_lp_reader *reader)
{
    const kt_text word = reader->token.text;
    if (kt_names_find(&reader->builder.model.column_names, word) != KT_NO_NAME)
        kt_warn(&reader->warnings, KT_WARN_VARIABLE_AS_KEYWORD, reader->source->line, word);
    if (kt_names_find(&reader->headers, word) != KT_NO_NAME || kt_names_add(&reader->headers, word))
        return KT_OK;
    return KT_OUT_OF_MEMORY(reader->source->context);
}

static kt_error read_section(kt_lp_reader *reader)
{
    const kt_lp_keyword *keyword = reader->token.keyword;
    if (keyword->section == KT_LP_MINIMIZE || keyword->section == KT_LP_MAXIMIZE) {
        if (reader->has_objective)
            return KT_REFUSE(reader->source, "'%.*s' starts a second objective",
                             KT_QUOTE(reader->token.text));
        reader->has_objective = true;
        reader->builder.model.sense = keyword->section == KT_LP_MAXIMIZE ? -1 : 1;
    }
    reader->section = keyword->section;
    KT_TRY(note_header(reader));
    KT_TRY(kt_lp_advance(&reader->token));
    while (kt_lp_section_goes_on(reader)) KT_TRY(read_statement(reader, keyword));
    return KT_OK;
}

static bool is_at_end(const kt_lp_reader *reader)
{
    return kt_lp_at(reader, KT_LP_KEYWORD) && reader->token.keyword->section == KT_LP_END;
}

static kt_error check_start(kt_lp_reader *reader)
{
    if (kt_lp_at(reader, KT_LP_END_OF_FILE) || is_at_end(reader))
        return kt_refuse_empty(reader->source, "model");
    if (kt_lp_at(reader, KT_LP_KEYWORD)) return KT_OK;
    return kt_lp_expected(reader, "Minimize or Maximize at the start of an LP file");
}

/* The format has no place for the model's name but a comment on its first line. */
static kt_error read_model_name(kt_lp_reader *reader)
{
    kt_text rest = kt_source_ahead(reader->source);
    if (!kt_cut_prefix(&rest, "\\")) return KT_OK;
    rest = kt_trim((kt_text){rest.begin, strcspn(rest.begin, "\n")});
    if (rest.length > KT_LONGEST_NAME || !kt_cut_prefix(&rest, "PROBLEM NAME:")) return KT_OK;
    return kt_builder_keep_name(&reader->builder, kt_trim(rest), &reader->builder.model.name);
}

/* An edit to a file by Gurobi may have left out the spaces, as in "3x" or "x+y". */
static void warn_of_terms_as_names(kt_lp_reader *reader)
{
    const kt_names *names = &reader->builder.model.column_names;
    for (kt_index j = 0; j < names->count; j++)
        if (kt_names_find(names, kt_lp_first_term(kt_names_text(names, j))) != KT_NO_NAME)
            kt_warn(&reader->warnings, KT_WARN_TERMS_AS_NAME, reader->columns[j].first_line,
                    kt_names_text(names, j));
}

static kt_error read_sections(kt_lp_reader *reader)
{
    KT_TRY(read_model_name(reader));
    reader->source->line++;
    KT_TRY(kt_lp_advance(&reader->token));
    KT_TRY(check_start(reader));
    while (kt_lp_at(reader, KT_LP_KEYWORD) && !is_at_end(reader)) KT_TRY(read_section(reader));
    if (is_at_end(reader))
        KT_TRY(kt_lp_advance(&reader->token));
    else
        kt_warn(&reader->warnings, KT_WARN_NO_END, reader->source->line, (kt_text){0});
    /* Text after End is refused, or a variable called "end" could cut the model short. */
    if (!kt_lp_at(reader, KT_LP_END_OF_FILE)) return kt_lp_expected(reader, "nothing after End");
    kt_lp_finish_bounds(reader);
    if (reader->token.is_by_gurobi) warn_of_terms_as_names(reader);
    if (!reader->token.spaces_its_signs) reader->warnings.line[KT_WARN_UNSPACED_SIGN] = 0;
    return KT_OK;
}

static char *without_mark(const char *name, char *out)
{
    return stpcpy(out, name + (name[0] == KT_LP_UNLABELLED));
}

static kt_error name_unlabelled_rows(kt_model *model, kt_context *context)
{
    kt_labels labels;
    kt_make_labels(&labels, model, true, without_mark);
    const bool failed = labels.pool.failed;
    const kt_names marked = model->row_names;
    model->row_names = labels.names;
    labels.names = marked;
    kt_labels_free(&labels);
    return failed ? KT_OUT_OF_MEMORY(context) : KT_OK;
}

kt_error kt_read_lp(kt_source *source, kt_model *model)
{
    kt_source_never_rewinds(source);
    kt_lp_reader reader = {.source = source, .builder = {.source = source, .layout = KT_CSR}};
    reader.token = (kt_lp_token){.source = source,
                                 .warnings = &reader.warnings,
                                 .variables = &reader.builder.model.column_names};
    kt_error error = read_sections(&reader);
    if (error == KT_OK && reader.has_unlabelled_rows)
        error = name_unlabelled_rows(&reader.builder.model, source->context);
    if (error == KT_OK) error = kt_builder_finish(&reader.builder, model);
    if (error == KT_OK) kt_log_warnings(&reader.warnings, source);
    kt_builder_free(&reader.builder);
    kt_names_free(&reader.headers);
    return error;
}
