/* The bounds, generals and binaries of an LP file. */
#include "formats/lp_reader.h"

static kt_error set_bound(kt_lp_reader *reader, kt_index j, double comparison, double value)
{
    kt_lp_set_bound(reader->builder.model.column, j, comparison, value);
    reader->columns[j].has_lower |= comparison >= 0;
    if (comparison <= 0) reader->columns[j].upper_line = reader->token.previous_line;
    return kt_lp_check_bounds(reader, false, j);
}

/* Takes a bound that follows its variable, such as "<= 5". */
static kt_error take_bound(kt_lp_reader *reader, kt_index j)
{
    double comparison = 0;
    double value = 0;
    KT_TRY(kt_lp_take_comparison(reader, &comparison));
    KT_TRY(kt_lp_take_bound(reader, &value));
    return set_bound(reader, j, comparison, value);
}

static kt_error read_from_variable(kt_lp_reader *reader)
{
    kt_index j = 0;
    KT_TRY(kt_lp_take_column(reader, &j));
    if (kt_lp_at(reader, KT_LP_COMPARISON)) return take_bound(reader, j);
    if (!kt_lp_at(reader, KT_LP_NAME) || !kt_text_is(reader->token.text, "FREE"))
        return kt_lp_expected(reader, "<=, >=, = or 'free' after the variable");
    KT_TRY(kt_lp_advance(&reader->token));
    KT_TRY(set_bound(reader, j, 1, -INFINITY));
    return set_bound(reader, j, -1, INFINITY);
}

static kt_error read_from_number(kt_lp_reader *reader)
{
    double value = 0;
    double comparison = 0;
    kt_index j = 0;
    KT_TRY(kt_lp_take_signs(reader, &value));
    if (!kt_lp_at(reader, KT_LP_NUMBER)) return kt_lp_expected(reader, "a bound");
    value *= kt_bound(reader->token.value);
    KT_TRY(kt_lp_advance(&reader->token));
    KT_TRY(kt_lp_take_comparison(reader, &comparison));
    KT_TRY(kt_lp_take_column(reader, &j));
    KT_TRY(set_bound(reader, j, -comparison, value));
    if (!kt_lp_at(reader, KT_LP_COMPARISON)) return KT_OK;
    KT_TRY(kt_lp_check_range(reader, comparison));
    return take_bound(reader, j);
}

kt_error kt_lp_read_bound(kt_lp_reader *reader)
{
    return kt_lp_at(reader, KT_LP_NAME) ? read_from_variable(reader) : read_from_number(reader);
}

kt_error kt_lp_read_integer(kt_lp_reader *reader, bool is_binary)
{
    kt_index j = 0;
    kt_warn(&reader->warnings, KT_WARN_INTEGERS, reader->source->line, (kt_text){0});
    KT_TRY(kt_lp_take_column(reader, &j));
    reader->columns[j].is_binary |= is_binary;
    return kt_builder_mark_integer(&reader->builder, j);
}

void kt_lp_finish_bounds(kt_lp_reader *reader)
{
    const kt_model *model = &reader->builder.model;
    const kt_bounds bounds = model->column;
    for (kt_index j = 0; j < model->columns; j++) {
        const kt_lp_column *column = &reader->columns[j];
        if (column->is_binary) {
            bounds.lower[j] = fmax(bounds.lower[j], 0);
            bounds.upper[j] = fmin(bounds.upper[j], 1);
        }
        if (!column->has_lower && bounds.upper[j] < 0)
            kt_warn(&reader->warnings, KT_WARN_LOWER_KEPT, column->upper_line,
                    kt_names_text(&model->column_names, j));
    }
}
