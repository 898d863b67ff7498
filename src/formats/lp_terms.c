/* The pieces that an LP file's statements are made of. */
#include "formats/lp_reader.h"

kt_error kt_lp_expected(kt_lp_reader *reader, const char *wanted)
{
    const kt_lp_token *token = &reader->token;
    if (token->kind == KT_LP_END_OF_FILE)
        return KT_REFUSE(reader->source, "the file is truncated: it ends where %s should follow",
                         wanted);
    if (token->kind == KT_LP_KEYWORD)
        return KT_REFUSE(reader->source, "expected %s, not the keyword '%.*s'", wanted,
                         KT_QUOTE(token->text));
    return KT_REFUSE(reader->source, "expected %s, not '%.*s%s'", wanted, KT_QUOTE(token->text),
                     token->kind == KT_LP_LABEL ? ":" : "");
}

kt_source *kt_lp_step_back(kt_lp_reader *reader)
{
    reader->source->line = reader->token.previous_line;
    return reader->source;
}

kt_error kt_lp_take_comparison(kt_lp_reader *reader, double *comparison)
{
    if (!kt_lp_at(reader, KT_LP_COMPARISON)) return kt_lp_expected(reader, "<=, >= or =");
    *comparison = reader->token.value;
    return kt_lp_advance(&reader->token);
}

kt_error kt_lp_take_signs(kt_lp_reader *reader, double *sign)
{
    for (*sign = 1; kt_lp_at(reader, KT_LP_SIGN);) {
        *sign *= reader->token.value;
        KT_TRY(kt_lp_advance(&reader->token));
    }
    return KT_OK;
}

kt_error kt_lp_take_bound(kt_lp_reader *reader, double *bound)
{
    KT_TRY(kt_lp_take_signs(reader, bound));
    if (kt_lp_at(reader, KT_LP_NAME))
        return KT_REFUSE(reader->source, "the right side must be a number, not the variable '%.*s'",
                         KT_QUOTE(reader->token.text));
    if (!kt_lp_at(reader, KT_LP_NUMBER)) return kt_lp_expected(reader, "a number");
    *bound *= kt_bound(reader->token.value);
    return kt_lp_advance(&reader->token);
}

/* Whether a name looks like a mistyped expression, such as "2 (x + y);", "x, y", "x!=1" or a square
 * in superscript. The format allows these as names, but nobody means them so. */
static bool looks_like_punctuation(kt_text name)
{
    int depth = 0;
    for (size_t k = 0; k < name.length; k++)
        depth += (name.begin[k] == '(') - (name.begin[k] == ')');
    return depth != 0 || strchr(";,!", name.begin[name.length - 1]) ||
           kt_cut_suffix(&name, "\xC2\xB2") || kt_cut_prefix(&name, "\xC2\xBD");
}

static void warn_of_new_name(kt_lp_reader *reader, kt_text name)
{
    const kt_count line = reader->source->line;
    if (!reader->token.is_by_gurobi && looks_like_punctuation(name))
        kt_warn(&reader->warnings, KT_WARN_ODD_NAME, line, name);
    if (!reader->token.is_by_gurobi && kt_names_find(&reader->headers, name) != KT_NO_NAME)
        kt_warn(&reader->warnings, KT_WARN_VARIABLE_AS_KEYWORD, line, name);
    if (reader->section >= KT_LP_BOUNDS)
        kt_warn(&reader->warnings, KT_WARN_UNUSED_VARIABLE, line, name);
}

static kt_error add_column(kt_lp_reader *reader, kt_text name)
{
    kt_model *model = &reader->builder.model;
    if (model->columns == reader->column_capacity) {
        reader->column_capacity = kt_grown(model->columns);
        KT_RESIZE(&model->pool, reader->columns, reader->column_capacity);
    }
    KT_TRY(kt_builder_add_column(&reader->builder, name));
    reader->columns[model->columns - 1] = (kt_lp_column){.first_line = reader->source->line};
    warn_of_new_name(reader, name);
    return KT_OK;
}

kt_error kt_lp_take_column(kt_lp_reader *reader, kt_index *column)
{
    if (!kt_lp_at(reader, KT_LP_NAME)) return kt_lp_expected(reader, "a variable");
    *column = kt_names_find(&reader->builder.model.column_names, reader->token.text);
    if (*column == KT_NO_NAME) {
        *column = reader->builder.model.columns;
        KT_TRY(add_column(reader, reader->token.text));
    }
    return kt_lp_advance(&reader->token);
}

void kt_lp_set_bound(kt_bounds bounds, kt_index k, double comparison, double value)
{
    if (comparison >= 0) bounds.lower[k] = value;
    if (comparison <= 0) bounds.upper[k] = value;
}

kt_error kt_lp_check_bounds(kt_lp_reader *reader, bool of_row, kt_index k)
{
    const kt_count line = reader->source->line;
    kt_lp_step_back(reader);
    KT_TRY(kt_builder_check_bounds(&reader->builder, of_row, k));
    reader->source->line = line;
    return KT_OK;
}

kt_error kt_lp_check_range(const kt_lp_reader *reader, double first_comparison)
{
    if (first_comparison != 0 && reader->token.value == first_comparison) return KT_OK;
    return KT_REFUSE(reader->source, "the two comparisons of a range must both be <=, or both >=");
}
