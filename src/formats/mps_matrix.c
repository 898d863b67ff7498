/* The ROWS and COLUMNS sections. */
#include "formats/mps_reader.h"

#include "base/parallel.h"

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

kt_error kt_mps_index_names(kt_mps_reader *reader)
{
    kt_names *rows = &reader->builder.model.row_names;
    kt_names *columns = &reader->builder.model.column_names;
    if (!kt_names_index(rows) || !kt_names_index(columns))
        return KT_OUT_OF_MEMORY(reader->source->context);
    reader->has_repeat = rows->indexed < rows->count || columns->indexed < columns->count;
    return reader->has_repeat ? KT_ERROR_MODEL : KT_OK;
}

/* 'L', 'G' or 'E'; or 0 for any other word. */
static char constraint_type(kt_text word)
{
    const char type = kt_capital(word.begin[0]);
    return (char)(word.length == 1 && (type == 'L' || type == 'G' || type == 'E') ? type : 0);
}

kt_error kt_mps_read_row(kt_mps_reader *reader)
{
    kt_mps_cut_comment(reader, 2, NULL);
    if (reader->fields != 2)
        return KT_REFUSE(reader->source, "a ROWS line holds a type and a name");
    const kt_text type = reader->field[0];
    const kt_text name = reader->field[1];
    const char constraint = constraint_type(type);
    if (!constraint) KT_TRY(kt_mps_index_names(reader)); /* Its name is not indexed with theirs. */
    if (kt_mps_is_among(reader, name, &reader->builder.model.row_names))
        return KT_REFUSE(reader->source, "row '%.*s' is declared twice", KT_QUOTE(name));

    if (constraint) return add_constraint(reader, name, constraint);
    if (!kt_text_is(type, "N"))
        return KT_REFUSE(reader->source, "'%.*s' is not a row type (N, L, G or E)", KT_QUOTE(type));
    const char **objective = &reader->builder.model.objective_name;
    KT_TRY(*objective ? kt_check_name(reader->source, name)
                      : kt_builder_keep_name(&reader->builder, name, objective));
    if (kt_text_equal(name, kt_text_of(*objective))) reader->objective = kt_text_of(*objective);
    return kt_names_add(&reader->n_rows, name) ? KT_OK : KT_OUT_OF_MEMORY(reader->source->context);
}

static kt_error search_row(const kt_mps_reader *reader, kt_text name, kt_index *row)
{
    *row = kt_names_find(&reader->builder.model.row_names, name);
    if (*row != KT_NO_NAME) return KT_OK;
    *row = KT_MPS_IGNORED_ROW;
    if (kt_names_find(&reader->n_rows, name) != KT_NO_NAME) return KT_OK;
    return KT_REFUSE(reader->source, "row '%.*s' is not declared in ROWS", KT_QUOTE(name));
}

KT_INLINE kt_error find_row(const kt_mps_reader *reader, int field, kt_index *row)
{
    *row = reader->pairs && field % 2 ? reader->pairs[field / 2].row : KT_NO_NAME;
    if (*row != KT_NO_NAME) return KT_OK;
    *row = KT_MPS_OBJECTIVE;
    if (kt_text_equal(reader->field[field], reader->objective)) return KT_OK;
    return search_row(reader, reader->field[field], row);
}

KT_INLINE kt_error read_pairs(kt_mps_reader *reader, int first, kt_mps_pair_reader read_pair)
{
    const int left = reader->fields - first;
    if (left != 2 && left != 4)
        return KT_REFUSE(reader->source, "expected a name, then one or two pairs of row and value");
    for (int field = first; field < reader->fields; field += 2) {
        kt_index row = 0;
        KT_TRY(find_row(reader, field, &row));
        KT_TRY(read_pair(reader, row, field));
    }
    return KT_OK;
}

kt_error kt_mps_read_pairs(kt_mps_reader *reader, int first, kt_mps_pair_reader read_pair)
{
    return read_pairs(reader, first, read_pair);
}

kt_error kt_mps_track_column(kt_mps_reader *reader, kt_index j)
{
    if (j >= reader->column_capacity) {
        reader->column_capacity = kt_grown(j);
        KT_RESIZE(&reader->pool, reader->columns, reader->column_capacity);
        if (reader->pool.failed) return KT_OUT_OF_MEMORY(reader->source->context);
    }
    while (reader->tracked_columns <= j)
        reader->columns[reader->tracked_columns++] = (kt_mps_column){0};
    return KT_OK;
}

kt_error kt_mps_mark_integer(kt_mps_reader *reader, kt_index j)
{
    kt_mps_warn(reader, KT_WARN_INTEGERS, (kt_text){0});
    return kt_builder_mark_integer(&reader->builder, j);
}

kt_error kt_mps_add_column(kt_mps_reader *reader, kt_text name)
{
    const kt_index j = reader->builder.model.columns;
    KT_TRY(kt_builder_add_column(&reader->builder, name));
    reader->has_cost = false;
    reader->highest_row = -1;
    if (!reader->in_integers) return KT_OK;
    KT_TRY(kt_mps_track_column(reader, j));
    reader->columns[j].binary = true;
    return kt_mps_mark_integer(reader, j);
}

static kt_error enter_column(kt_mps_reader *reader, kt_text name)
{
    const kt_names *names = &reader->builder.model.column_names;
    if (names->count && kt_text_equal(name, kt_names_text(names, names->count - 1))) return KT_OK;
    if (kt_names_find(names, name) == KT_NO_NAME) return kt_mps_add_column(reader, name);
    return KT_REFUSE(reader->source, "column '%.*s' resumes after another column", KT_QUOTE(name));
}

/* Whether the newest column has an entry in this row. Most files list a column's rows in order, so
 * its entries are marked in their rows, which may miss the cache, only once that order breaks. */
static bool has_entry(kt_mps_reader *reader, kt_index row)
{
    if (row > reader->highest_row) return false;
    const kt_sparse *matrix = &reader->builder.model.matrix;
    const kt_index column = matrix->outer - 1;
    if (reader->marked < matrix->start[column]) reader->marked = matrix->start[column];
    while (reader->marked < kt_sparse_entries(matrix))
        reader->rows[matrix->index[reader->marked++]].last_column = column;
    return reader->rows[row].last_column == column;
}

static inline kt_error read_entry(kt_mps_reader *reader, kt_index row, int field)
{
    double value = kt_mps_scanned_number(reader, field + 1);
    if (!isfinite(value)) KT_TRY(kt_mps_finite_number(reader, field + 1, &value));
    if (row == KT_MPS_IGNORED_ROW) return KT_OK;

    const kt_index column = reader->builder.model.columns - 1;
    if (row == KT_MPS_OBJECTIVE ? reader->has_cost : has_entry(reader, row))
        return KT_REFUSE(reader->source, "column '%.*s' has a second entry in row '%.*s'",
                         KT_QUOTE(reader->field[0]), KT_QUOTE(reader->field[field]));
    if (row == KT_MPS_OBJECTIVE) {
        reader->has_cost = true;
        reader->builder.model.cost[column] = value;
        return KT_OK;
    }
    if (row > reader->highest_row) reader->highest_row = row;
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

/* In fixed MPS a blank name repeats the one above. */
static kt_error repeat_column_name(kt_mps_reader *reader)
{
    const kt_names *names = &reader->builder.model.column_names;
    if (!names->count) return KT_REFUSE(reader->source, "the first column has no name");
    memmove(reader->field + 1, reader->field, (size_t)reader->fields++ * sizeof *reader->field);
    reader->field[0] = kt_names_text(names, names->count - 1);
    return KT_OK;
}

kt_error kt_mps_read_entries(kt_mps_reader *reader)
{
    for (int field = 0; field < 3 && field + 1 < reader->fields; field++)
        if (reader->field[field].begin[0] == '\'' && kt_text_is(reader->field[field], "'MARKER'"))
            return read_marker(reader, reader->field[field + 1]);
    if (reader->lacks_name) KT_TRY(repeat_column_name(reader));
    for (int field = 1; field < KT_MPS_MAX_FIELDS; field += 2)
        kt_mps_cut_comment(reader, field, &reader->builder.model.row_names);
    KT_TRY(enter_column(reader, reader->field[0]));
    return read_pairs(reader, 1, read_entry);
}
