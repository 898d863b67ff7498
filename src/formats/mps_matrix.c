/* The ROWS and COLUMNS sections. */
#include "formats/mps_reader.h"

static kt_error add_constraint(kt_mps_reader *reader, kt_text name, char type)
{
    const kt_index i = reader->builder.model.rows;
    if (i == reader->row_capacity) {
        reader->row_capacity = kt_grown(i);
        KT_RESIZE(&reader->pool, reader->rows, reader->row_capacity);
    }
    const double lower = type == 'L' ? -INFINITY : 0;
    const double upper = type == 'G' ? INFINITY : 0;
    if (reader->pool.failed) return KT_OUT_OF_MEMORY(reader->source->context);
    KT_TRY(kt_builder_add_row(&reader->builder, name, lower, upper));
    reader->rows[i] = (kt_mps_row){.type = type, .last_column = -1, .rhs = NAN, .range = NAN};
    return KT_OK;
}

kt_error kt_mps_read_row(kt_mps_reader *reader)
{
    kt_mps_prefetch(reader);
    kt_mps_cut_comment(reader, 2, NULL);
    if (reader->fields != 2)
        return KT_REFUSE(reader->source, "a ROWS line holds a type and a name");
    const kt_text type = reader->field[0];
    const kt_text name = reader->field[1];
    if (kt_names_find(&reader->builder.model.row_names, name) != KT_NO_NAME ||
        kt_names_find(&reader->n_rows, name) != KT_NO_NAME)
        return KT_REFUSE(reader->source, "row '%.*s' is declared twice", KT_QUOTE(name));

    if (kt_text_is(type, "L")) return add_constraint(reader, name, 'L');
    if (kt_text_is(type, "G")) return add_constraint(reader, name, 'G');
    if (kt_text_is(type, "E")) return add_constraint(reader, name, 'E');
    if (!kt_text_is(type, "N"))
        return KT_REFUSE(reader->source, "'%.*s' is not a row type (N, L, G or E)", KT_QUOTE(type));
    const char **objective = &reader->builder.model.objective_name;
    KT_TRY(*objective ? kt_check_name(reader->source, name)
                      : kt_builder_keep_name(&reader->builder, name, objective));
    return kt_names_add(&reader->n_rows, name) ? KT_OK : KT_OUT_OF_MEMORY(reader->source->context);
}

static kt_error find_row(const kt_mps_reader *reader, kt_text name, kt_index *row)
{
    *row = kt_names_find(&reader->builder.model.row_names, name);
    if (*row != KT_NO_NAME) return KT_OK;
    if (kt_names_find(&reader->n_rows, name) == KT_NO_NAME)
        return KT_REFUSE(reader->source, "row '%.*s' is not declared in ROWS", KT_QUOTE(name));
    const kt_text objective = kt_text_of(reader->builder.model.objective_name);
    *row = kt_text_equal(name, objective) ? KT_MPS_OBJECTIVE : KT_MPS_IGNORED_ROW;
    return KT_OK;
}

kt_error kt_mps_read_pairs(kt_mps_reader *reader, int first, kt_mps_pair_reader read_pair)
{
    kt_mps_prefetch(reader);
    const int left = reader->fields - first;
    if (left != 2 && left != 4)
        return KT_REFUSE(reader->source, "expected a name, then one or two pairs of row and value");
    for (int field = first; field < reader->fields; field += 2) {
        kt_index row = 0;
        KT_TRY(find_row(reader, reader->field[field], &row));
        KT_TRY(read_pair(reader, row, field));
    }
    return KT_OK;
}

kt_error kt_mps_add_column(kt_mps_reader *reader, kt_text name)
{
    const kt_index j = reader->builder.model.columns;
    if (j == reader->column_capacity) {
        reader->column_capacity = kt_grown(j);
        KT_RESIZE(&reader->pool, reader->columns, reader->column_capacity);
    }
    if (reader->pool.failed) return KT_OUT_OF_MEMORY(reader->source->context);
    KT_TRY(kt_builder_add_column(&reader->builder, name));
    reader->columns[j] = (kt_mps_column){.binary = reader->in_integers};
    reader->has_cost = false;
    return KT_OK;
}

static kt_error enter_column(kt_mps_reader *reader, kt_text name)
{
    const kt_names *names = &reader->builder.model.column_names;
    if (names->count && kt_text_equal(name, kt_names_text(names, names->count - 1))) return KT_OK;
    if (kt_names_find(names, name) == KT_NO_NAME) return kt_mps_add_column(reader, name);
    return KT_REFUSE(reader->source, "column '%.*s' resumes after another column", KT_QUOTE(name));
}

static kt_error read_entry(kt_mps_reader *reader, kt_index row, int field)
{
    double value = 0;
    KT_TRY(kt_mps_finite_number(reader, field + 1, &value));
    if (row == KT_MPS_IGNORED_ROW) return KT_OK;

    const kt_index column = reader->builder.model.columns - 1;
    if (row == KT_MPS_OBJECTIVE ? reader->has_cost : reader->rows[row].last_column == column)
        return KT_REFUSE(reader->source, "column '%.*s' has a second entry in row '%.*s'",
                         KT_QUOTE(reader->field[0]), KT_QUOTE(reader->field[field]));
    if (row == KT_MPS_OBJECTIVE) {
        reader->has_cost = true;
        reader->builder.model.cost[column] = value;
        return KT_OK;
    }
    reader->rows[row].last_column = column;
    return kt_builder_add_entry(&reader->builder, row, value);
}

static kt_error read_marker(kt_mps_reader *reader, kt_text kind)
{
    reader->in_integers = kt_text_is(kind, "'INTORG'");
    if (reader->in_integers) kt_mps_warn(reader, KT_WARN_INTEGERS, (kt_text){0});
    if (reader->in_integers || kt_text_is(kind, "'INTEND'")) return KT_OK;
    return KT_REFUSE(reader->source, "the marker %.*s is not supported, only 'INTORG' and 'INTEND'",
                     KT_QUOTE(kind));
}

kt_error kt_mps_read_entries(kt_mps_reader *reader)
{
    for (int field = 0; field < 3 && field + 1 < reader->fields; field++)
        if (reader->field[field].begin[0] == '\'' && kt_text_is(reader->field[field], "'MARKER'"))
            return read_marker(reader, reader->field[field + 1]);
    for (int field = 1; field < KT_MPS_MAX_FIELDS; field += 2)
        kt_mps_cut_comment(reader, field, &reader->builder.model.row_names);
    KT_TRY(enter_column(reader, reader->field[0]));
    return kt_mps_read_pairs(reader, 1, read_entry);
}
