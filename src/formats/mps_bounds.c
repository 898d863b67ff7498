/* The RHS, RANGES and BOUNDS sections. */
#include "formats/mps_reader.h"

/* Sets *counts to whether the line belongs to the section's first set. The others are ignored. A
 * line that names no set belongs to that of the line above. */
static kt_error check_set(kt_mps_reader *reader, bool named, int field, bool *counts)
{
    const kt_text set = named ? reader->field[field] : kt_text_of("");
    if (!reader->set) KT_TRY(kt_builder_keep_name(&reader->builder, set, &reader->set));
    if (named) reader->in_other_set = !kt_text_equal(set, kt_text_of(reader->set));
    *counts = !reader->in_other_set;
    if (!*counts) kt_mps_warn(reader, KT_WARN_SEVERAL_SETS, set);
    return KT_OK;
}

/* ---- RHS and RANGES ---- */

static kt_error set_row_bounds(kt_mps_reader *reader, kt_index i)
{
    const kt_mps_row *row = &reader->rows[i];
    const double rhs = isnan(row->rhs) ? 0 : row->rhs;
    const double width_by_type = row->type == 'E' ? 0 : INFINITY;
    const double width = isnan(row->range) ? width_by_type : fabs(row->range);
    const bool downwards = row->type == 'L' || (row->type == 'E' && row->range < 0);
    const double offset = downwards ? -width : width;
    const double other = isinf(width) ? offset : rhs + offset;
    const kt_bounds bounds = reader->builder.model.row;
    bounds.lower[i] = downwards ? other : rhs;
    bounds.upper[i] = downwards ? rhs : other;
    return kt_builder_check_bounds(&reader->builder, true, i);
}

static kt_error refuse_second(const kt_mps_reader *reader, const char *what, int field)
{
    return KT_REFUSE(reader->source, "row '%.*s' has a second %s", KT_QUOTE(reader->field[field]),
                     what);
}

static kt_error read_offset(kt_mps_reader *reader, int field)
{
    if (reader->has_offset) return refuse_second(reader, "right-hand side", field);
    reader->has_offset = true;
    double value = 0;
    KT_TRY(kt_mps_bound(reader, field + 1, &value));
    return kt_builder_set_offset(&reader->builder, -value);
}

static kt_error read_one_rhs(kt_mps_reader *reader, kt_index row, int field)
{
    if (row == KT_MPS_OBJECTIVE) return read_offset(reader, field);
    double value = 0;
    KT_TRY(kt_mps_bound(reader, field + 1, &value));
    if (row == KT_MPS_IGNORED_ROW) return KT_OK;
    if (!isnan(reader->rows[row].rhs)) return refuse_second(reader, "right-hand side", field);
    reader->rows[row].rhs = value;
    return set_row_bounds(reader, row);
}

static kt_error read_one_range(kt_mps_reader *reader, kt_index row, int field)
{
    double value = 0;
    KT_TRY(kt_mps_bound(reader, field + 1, &value));
    if (row == KT_MPS_OBJECTIVE || row == KT_MPS_IGNORED_ROW) {
        kt_mps_warn(reader, KT_WARN_RANGE_ON_N_ROW, reader->field[field]);
        return KT_OK;
    }
    if (!isnan(reader->rows[row].range)) return refuse_second(reader, "range", field);
    reader->rows[row].range = value;
    return set_row_bounds(reader, row);
}

/* A line of another set must still be well formed, or a typing error would pass for a set. */
static kt_error check_pair(kt_mps_reader *reader, kt_index row, int field)
{
    (void)row;
    double value = 0;
    return kt_mps_bound(reader, field + 1, &value);
}

/* The count of fields tells whether the line starts with the name of a set. */
static kt_error read_row_values(kt_mps_reader *reader, kt_mps_pair_reader read_pair)
{
    for (int field = 2; field < KT_MPS_MAX_FIELDS; field++)
        kt_mps_cut_comment(reader, field, &reader->builder.model.row_names);
    const bool named = reader->fields % 2 == 1;
    bool counts = false;
    KT_TRY(check_set(reader, named, 0, &counts));
    return kt_mps_read_pairs(reader, named, counts ? read_pair : check_pair);
}

kt_error kt_mps_read_rhs(kt_mps_reader *reader)
{
    return read_row_values(reader, read_one_rhs);
}

kt_error kt_mps_read_ranges(kt_mps_reader *reader)
{
    return read_row_values(reader, read_one_range);
}

/* ---- BOUNDS ---- */

typedef struct bound_type {
    const char *word;
    bool sets_lower;
    bool sets_upper;
    bool takes_value;
    bool integer;
    double lower; /* for a type that takes no value */
    double upper;
} bound_type;

static const bound_type BOUND_TYPES[] = {
    {"UP", .sets_upper = true, .takes_value = true},
    {"LO", .sets_lower = true, .takes_value = true},
    {"FX", .sets_lower = true, .sets_upper = true, .takes_value = true},
    {"UI", .sets_upper = true, .takes_value = true, .integer = true},
    {"LI", .sets_lower = true, .takes_value = true, .integer = true},
    {"FR", .sets_lower = true, .sets_upper = true, .lower = -INFINITY, .upper = INFINITY},
    {"MI", .sets_lower = true, .lower = -INFINITY},
    {"PL", .sets_upper = true, .upper = INFINITY},
    {"BV", .sets_lower = true, .sets_upper = true, .integer = true, .upper = 1},
};

static kt_error find_bound_type(const kt_mps_reader *reader, const bound_type **type)
{
    const kt_text word = reader->field[0];
    for (int k = 0; k < KT_LENGTH(BOUND_TYPES); k++) {
        *type = &BOUND_TYPES[k];
        if (kt_text_is(word, (*type)->word)) return KT_OK;
    }
    if (kt_text_is(word, "SC") || kt_text_is(word, "SI"))
        return KT_REFUSE(reader->source,
                         "semi-continuous columns (%.*s) are not linear programming",
                         KT_QUOTE(word));
    return KT_REFUSE(reader->source, "'%.*s' is not a bound type", KT_QUOTE(word));
}

/* Most files give the bounds in the order of the columns, which spares a look in the hash table. */
static kt_index find_column(const kt_mps_reader *reader, kt_text name)
{
    const kt_names *names = &reader->builder.model.column_names;
    for (kt_index j = reader->last_bounded; j < names->count && j <= reader->last_bounded + 1; j++)
        if (kt_text_equal(name, kt_names_text(names, j))) return j;
    return kt_names_find(names, name);
}

/* With two words after a type that needs no value, they are set and column, or column and value. */
static bool bound_names_a_set(const kt_mps_reader *reader, const bound_type *type)
{
    if (reader->fields != 3) return reader->fields == 4;
    if (reader->lacks_name) return false;
    if (type->takes_value) return false;
    double ignored = 0;
    return find_column(reader, reader->field[2]) != KT_NO_NAME ||
           !kt_parse_number(reader->field[2], &ignored);
}

static kt_error set_bound(kt_mps_reader *reader, const bound_type *type, kt_text name, double value)
{
    kt_model *model = &reader->builder.model;
    kt_index j = find_column(reader, name);
    if (j == KT_NO_NAME) {
        kt_mps_warn(reader, KT_WARN_COLUMN_ONLY_IN_BOUNDS, name);
        j = model->columns;
        KT_TRY(kt_mps_add_column(reader, name));
    }
    KT_TRY(kt_mps_track_column(reader, j));
    reader->last_bounded = j;
    kt_mps_column *column = &reader->columns[j];
    if (type->integer) KT_TRY(kt_mps_mark_integer(reader, j));
    if ((type->sets_lower && column->has_lower) || (type->sets_upper && column->has_upper))
        kt_mps_warn(reader, KT_WARN_BOUND_SET_TWICE, name);
    column->binary = false;
    if (type->sets_lower) {
        column->has_lower = true;
        model->column.lower[j] = type->takes_value ? value : type->lower;
    }
    if (type->sets_upper) {
        column->has_upper = true;
        column->upper_line = reader->source->line;
        model->column.upper[j] = type->takes_value ? value : type->upper;
    }
    return kt_builder_check_bounds(&reader->builder, false, j);
}

kt_error kt_mps_read_bound(kt_mps_reader *reader)
{
    const bound_type *type = NULL;
    KT_TRY(find_bound_type(reader, &type));
    for (int field = 2; field < KT_MPS_MAX_FIELDS; field++)
        kt_mps_cut_comment(reader, field, &reader->builder.model.column_names);
    if (reader->fields < (type->takes_value ? 3 : 2) || reader->fields > 4)
        return KT_REFUSE(reader->source, "expected %s, the name of a set, a column%s", type->word,
                         type->takes_value ? " and a value" : " and no more");

    double value = 0;
    if (type->takes_value && reader->fields == 3 && !kt_parse_number(reader->field[2], &value))
        return KT_REFUSE(reader->source, "the %s bound has no value: '%.*s' is not a number",
                         type->word, KT_QUOTE(reader->field[2]));
    const bool named = bound_names_a_set(reader, type);
    const int name_field = named ? 2 : 1;
    if (name_field + 1 < reader->fields) KT_TRY(kt_mps_bound(reader, name_field + 1, &value));
    bool counts = false;
    KT_TRY(check_set(reader, named, 1, &counts));
    return counts ? set_bound(reader, type, reader->field[name_field], value) : KT_OK;
}

void kt_mps_finish_bounds(kt_mps_reader *reader)
{
    const kt_bounds bounds = reader->builder.model.column;
    for (kt_index j = 0; j < reader->tracked_columns; j++) {
        const kt_mps_column *column = &reader->columns[j];
        if (column->binary) bounds.upper[j] = 1;
        if (!column->has_lower && bounds.upper[j] < 0) {
            bounds.lower[j] = -INFINITY;
            kt_warn(&reader->warnings, KT_WARN_LOWER_FREED, column->upper_line,
                    kt_names_text(&reader->builder.model.column_names, j));
        }
    }
}
