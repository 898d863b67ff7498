/* From one line of an MPS file to fields and numbers. */
#include "formats/mps_reader.h"

#include "base/unicode.h"

/* A writer pads a name either by its bytes or by its characters. */
static size_t offset_of(kt_text line, size_t column, bool by_characters)
{
    if (!by_characters) return column < line.length ? column : line.length;
    const char *c = line.begin;
    for (; column && c < line.begin + line.length; column--) (void)kt_take_character(&c);
    return (size_t)(c - line.begin);
}

static kt_text slice(kt_text line, size_t begin, size_t end, bool by_characters)
{
    return kt_trim(kt_text_between(line.begin + offset_of(line, begin, by_characters),
                                   line.begin + offset_of(line, end, by_characters)));
}

static bool is_declared(const kt_mps_reader *reader, kt_text name)
{
    return kt_names_find(&reader->builder.model.row_names, name) != KT_NO_NAME ||
           kt_names_find(&reader->builder.model.column_names, name) != KT_NO_NAME ||
           kt_names_find(&reader->n_rows, name) != KT_NO_NAME;
}

/* Fails on text between or after the fields: reading round it would cut a name or a number. */
static bool split_columns(kt_mps_reader *reader, kt_text line, bool by_characters)
{
    static const struct {
        size_t begin, end;
    } spans[KT_MPS_MAX_FIELDS] = {{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}};
    size_t covered = 0;
    reader->fields = 0;
    for (int k = 0; k < KT_MPS_MAX_FIELDS; k++) {
        if (slice(line, covered, spans[k].begin, by_characters).length) return false;
        const kt_text field = slice(line, spans[k].begin, spans[k].end, by_characters);
        if (field.length) reader->field[reader->fields++] = field;
        if (k == 1) reader->lacks_name = !field.length;
        covered = spans[k].end;
        const bool may_be_comment = (k == 2 || k == 4) && field.length && field.begin[0] == '$';
        if (may_be_comment && !is_declared(reader, field)) return true;
    }
    return !slice(line, covered, line.length + covered, by_characters).length;
}

kt_error kt_mps_split_columns(kt_mps_reader *reader, kt_text line)
{
    reader->pairs = NULL;
    if (split_columns(reader, line, false) || split_columns(reader, line, true)) return KT_OK;
    return KT_REFUSE(reader->source,
                     "text lies outside the columns of fixed MPS, which the file uses");
}

bool kt_mps_is_among(const kt_mps_reader *reader, kt_text word, const kt_names *names)
{
    return names && (kt_names_find(names, word) != KT_NO_NAME ||
                     kt_names_find(&reader->n_rows, word) != KT_NO_NAME);
}

static kt_error number(const kt_mps_reader *reader, int field, double *value)
{
    *value = kt_mps_scanned_number(reader, field);
    if (!isnan(*value) || kt_parse_number(reader->field[field], value)) return KT_OK;
    return KT_REFUSE(reader->source, "'%.*s' is not a number", KT_QUOTE(reader->field[field]));
}

kt_error kt_mps_finite_number(const kt_mps_reader *reader, int field, double *value)
{
    KT_TRY(number(reader, field, value));
    if (isfinite(*value)) return KT_OK;
    return KT_REFUSE(reader->source,
                     "'%.*s' is infinite, which only a bound or a right-hand side may be",
                     KT_QUOTE(reader->field[field]));
}

kt_error kt_mps_bound(const kt_mps_reader *reader, int field, double *value)
{
    KT_TRY(number(reader, field, value));
    *value = kt_bound(*value);
    return KT_OK;
}
