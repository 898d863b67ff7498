/* The objective and the constraints of an LP file. */
#include "formats/lp_reader.h"

#include <stdio.h>

/* A sum of terms, as far as it has been read. */
typedef struct expression {
    bool is_objective;
    bool has_terms;
    bool has_variables;
    double constant;
} expression;

/* Adds to the cost, or to the entry in the newest row. */
static kt_error take_variable(kt_lp_reader *reader, expression *sum, double coefficient)
{
    kt_model *model = &reader->builder.model;
    kt_index j = 0;
    KT_TRY(kt_lp_take_column(reader, &j));
    sum->has_terms = sum->has_variables = true;
    kt_count *until = &reader->columns[j].entries_until;
    if (!sum->is_objective && *until <= model->matrix.start[model->rows - 1]) {
        KT_TRY(kt_builder_add_entry(&reader->builder, j, 0));
        *until = kt_sparse_entries(&model->matrix);
    }
    double *total = sum->is_objective ? &model->cost[j] : &model->matrix.value[*until - 1];
    *total += coefficient;
    if (isfinite(*total)) return KT_OK;
    return KT_REFUSE(kt_lp_step_back(reader), "the coefficient of '%.*s' is infinite",
                     KT_QUOTE(kt_names_text(&model->column_names, j)));
}

/* Takes the part of a term that follows its signs. */
static kt_error take_term(kt_lp_reader *reader, expression *sum, double sign)
{
    if (kt_lp_at(reader, KT_LP_NAME)) return take_variable(reader, sum, sign);
    if (!kt_lp_at(reader, KT_LP_NUMBER)) return kt_lp_expected(reader, "a term after the sign");
    const double number = sign * reader->token.value;
    KT_TRY(kt_lp_advance(&reader->token));
    if (kt_lp_at(reader, KT_LP_NAME)) return take_variable(reader, sum, number);
    if (sum->is_objective && reader->token.is_by_gurobi)
        kt_warn(&reader->warnings, KT_WARN_NUMBER_AS_CONSTANT, reader->token.previous_line,
                (kt_text){0});
    sum->has_terms = true;
    sum->constant += number;
    return KT_OK;
}

static kt_error take_terms(kt_lp_reader *reader, expression *sum)
{
    while (kt_lp_at(reader, KT_LP_SIGN) || kt_lp_at(reader, KT_LP_NUMBER) ||
           kt_lp_at(reader, KT_LP_NAME)) {
        if (sum->has_terms && !kt_lp_at(reader, KT_LP_SIGN))
            return KT_REFUSE(reader->source, "a sign or a comparison is missing before '%.*s'",
                             KT_QUOTE(reader->token.text));
        double sign = 1;
        KT_TRY(kt_lp_take_signs(reader, &sign));
        KT_TRY(take_term(reader, sum, sign));
    }
    return KT_OK;
}

kt_error kt_lp_read_objective(kt_lp_reader *reader)
{
    kt_builder *builder = &reader->builder;
    if (kt_text_is(reader->token.text, "MULTI-OBJECTIVES"))
        return KT_REFUSE(reader->source, "several objectives are not one linear program");
    if (kt_lp_at(reader, KT_LP_LABEL)) {
        KT_TRY(kt_builder_keep_name(builder, reader->token.text, &builder->model.objective_name));
        KT_TRY(kt_lp_advance(&reader->token));
    }
    expression sum = {.is_objective = true};
    KT_TRY(take_terms(reader, &sum));
    if (kt_lp_section_goes_on(reader))
        return kt_lp_expected(reader, "'Subject To' after the one objective");
    if (!(fabs(sum.constant) < KT_INFINITY)) kt_lp_step_back(reader);
    return kt_builder_set_offset(builder, sum.constant);
}

/* ---- Constraints ---- */

static kt_error start_row(kt_lp_reader *reader)
{
    kt_builder *builder = &reader->builder;
    if (!kt_lp_at(reader, KT_LP_LABEL)) {
        char name[KT_LABEL_SIZE];
        (void)snprintf(name, sizeof name, "%cR%d", KT_LP_UNLABELLED, builder->model.rows);
        reader->has_unlabelled_rows = true;
        return kt_builder_add_row(builder, kt_text_of(name), -INFINITY, INFINITY);
    }
    const kt_text label = reader->token.text;
    if (kt_names_find(&builder->model.row_names, label) != KT_NO_NAME)
        return KT_REFUSE(reader->source, "row '%.*s' is declared twice", KT_QUOTE(label));
    KT_TRY(kt_builder_add_row(builder, label, -INFINITY, INFINITY));
    return kt_lp_advance(&reader->token);
}

static kt_error check_no_constant(kt_lp_reader *reader, const expression *sum)
{
    if (sum->constant == 0) return KT_OK;
    return KT_REFUSE(kt_lp_step_back(reader),
                     "a constant on a row's left side is ambiguous: move it to the right side");
}

static kt_error bound_row(kt_lp_reader *reader, double comparison, double value)
{
    const kt_index row = reader->builder.model.rows - 1;
    kt_lp_set_bound(reader->builder.model.row, row, comparison, value);
    return kt_lp_check_bounds(reader, true, row);
}

static kt_error take_right_side(kt_lp_reader *reader, const expression *sum)
{
    double comparison = 0;
    double value = 0;
    KT_TRY(kt_lp_take_comparison(reader, &comparison));
    KT_TRY(check_no_constant(reader, sum));
    KT_TRY(kt_lp_take_bound(reader, &value));
    return bound_row(reader, comparison, value);
}

/* A number and a comparison start a range, "2 <= a + b <= 5", or an empty row, "0 >= -1". */
static kt_error take_after_constant(kt_lp_reader *reader, const expression *left)
{
    double comparison = 0;
    double factor = 1;
    KT_TRY(kt_lp_take_comparison(reader, &comparison));
    KT_TRY(kt_lp_take_signs(reader, &factor));
    if (kt_lp_at(reader, KT_LP_NUMBER)) {
        factor *= reader->token.value;
        KT_TRY(kt_lp_advance(&reader->token));
        if (!kt_lp_at(reader, KT_LP_NAME) || (reader->token.starts_line && left->constant == 0)) {
            KT_TRY(check_no_constant(reader, left));
            return bound_row(reader, comparison, kt_bound(factor));
        }
    }
    if (isnan(left->constant)) return check_no_constant(reader, left);
    KT_TRY(bound_row(reader, -comparison, kt_bound(left->constant)));
    expression middle = {0};
    KT_TRY(take_variable(reader, &middle, factor));
    KT_TRY(take_terms(reader, &middle));
    if (!kt_lp_at(reader, KT_LP_COMPARISON))
        return KT_REFUSE(kt_lp_step_back(reader), "a row's variables belong on its left side");
    KT_TRY(kt_lp_check_range(reader, comparison));
    return take_right_side(reader, &middle);
}

/* In "x <= 3 + y" the next row starts with "+ y", which is seldom what was meant. If no row can be
 * made of it, the fault is told as the last row's. */
static kt_error take_terms_after_rhs(kt_lp_reader *reader, expression *left)
{
    kt_source *source = reader->source;
    const kt_count line = source->line;
    const kt_error error = take_terms(reader, left);
    const bool runs_on = source->line > line;
    if (error != KT_OK && (error != KT_ERROR_MODEL || source->is_broken || !runs_on)) return error;
    if (error == KT_OK && left->has_terms && kt_lp_at(reader, KT_LP_COMPARISON)) {
        if (runs_on) kt_warn(&reader->warnings, KT_WARN_ROW_AFTER_RHS, line, (kt_text){0});
        return KT_OK;
    }
    source->line = line;
    return KT_REFUSE(source, "a row's right side must be one number, with no variable or anything "
                             "else after it");
}

kt_error kt_lp_read_row(kt_lp_reader *reader)
{
    const bool follows_rhs =
        reader->builder.model.rows && !reader->token.starts_line && !kt_lp_at(reader, KT_LP_LABEL);
    KT_TRY(start_row(reader));
    expression left = {0};
    KT_TRY((follows_rhs ? take_terms_after_rhs : take_terms)(reader, &left));
    if (left.has_terms && !left.has_variables) return take_after_constant(reader, &left);
    return take_right_side(reader, &left);
}
