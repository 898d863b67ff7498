/* The MPS basis file. It lists how a basis differs from that of the rows, with each column at its
 * lower bound. XL and XU pair a basic column with a row whose activity is at its lower or its upper
 * bound, and LL and UL put a column at a bound. */
#include "formats/basis_format.h"

/* The fixed columns, counted from 0. */
enum { COLUMN_FIELD = 4, ROW_FIELD = 14, NAME_WIDTH = 8 };

/* The format ignores the row of UL, but Clp passes over a record that lacks one. */
static const char NO_ROW[] = "_dummy_";

static void put_record(kt_sink *sink, const char *type, const char *column, const char *row)
{
    static const char gap[ROW_FIELD - COLUMN_FIELD + 1] = "          ";
    const size_t length = strlen(column);
    kt_put(sink, type);
    kt_put(sink, column);
    kt_put(sink, gap + (length < NAME_WIDTH ? length : NAME_WIDTH));
    kt_put(sink, row);
    kt_put(sink, "\n");
}

void kt_put_mps_basis(kt_sink *sink, const void *document)
{
    const kt_basis_document *d = document;
    const kt_model *model = d->model;
    const uint8_t *row_status = d->basis + model->columns;
    kt_put(sink, model->name && *model->name ? "NAME          " : "NAME");
    kt_put(sink, model->name ? model->name : "");
    kt_put(sink, "\n");
    for (kt_index j = 0, i = 0; j < model->columns; j++) {
        const char *column = kt_label(&d->labels->of[false], j);
        if (d->basis[j] == KT_BASIS_UPPER) put_record(sink, " UL ", column, NO_ROW);
        while (i < model->rows && row_status[i] == KT_BASIS_BASIC) i++;
        if (d->basis[j] != KT_BASIS_BASIC || i == model->rows) continue;
        put_record(sink, row_status[i] == KT_BASIS_UPPER ? " XU " : " XL ", column,
                   kt_label(&d->labels->of[true], i));
        i++;
    }
    kt_put(sink, "ENDATA\n");
}

/* ---- Reading ---- */

typedef struct record {
    kt_text column;
    kt_text row;
} record;

static kt_text slice(kt_text line, size_t begin, size_t end)
{
    if (end > line.length) end = line.length;
    return kt_trim(kt_text_between(line.begin + (begin < end ? begin : end), line.begin + end));
}

/* The name in a fixed field. It is empty if the text runs into either of the field's margins. */
static kt_text fixed_field(kt_text line, size_t begin)
{
    const size_t end = begin + NAME_WIDTH;
    const bool overflows = slice(line, begin - 1, begin).length || slice(line, end, end + 2).length;
    return slice(line, begin, overflows ? begin : end);
}

static bool is_known(const kt_basis_reader *reader, bool of_row, kt_text label)
{
    return label.length && kt_find_basis_label(reader, of_row, label) != KT_NO_NAME;
}

/* Names may hold spaces if they lie in the fixed columns. Whatever follows them, such as the value
 * that Clp writes, is passed over. */
static record split(const kt_basis_reader *reader, kt_text line, kt_text after_type, bool has_row)
{
    const record fixed = {fixed_field(line, COLUMN_FIELD), fixed_field(line, ROW_FIELD)};
    if (after_type.begin == line.begin + COLUMN_FIELD - 1 &&
        is_known(reader, false, fixed.column) && (!has_row || is_known(reader, true, fixed.row)))
        return fixed;
    const kt_text column = kt_take_word(&after_type);
    return (record){column, kt_take_word(&after_type)};
}

/* Clp writes BS for a column that is nonbasic and off its bounds. */
static kt_error read_record(const kt_basis_reader *reader, kt_text line)
{
    kt_text rest = line;
    const kt_text type = kt_take_word(&rest);
    const bool has_row = kt_text_is(type, "XL") || kt_text_is(type, "XU");
    const bool is_upper = kt_text_is(type, "XU") || kt_text_is(type, "UL");
    if (!has_row && !is_upper && !kt_text_is(type, "LL") && !kt_text_is(type, "BS"))
        return KT_REFUSE(reader->source, "expected XL, XU, LL, UL or ENDATA in a basis, not '%.*s'",
                         KT_QUOTE(type));
    const record names = split(reader, line, rest, has_row);
    if (!(has_row ? names.row : names.column).length)
        return KT_REFUSE(reader->source, "%.*s needs a column%s", KT_QUOTE(type),
                         has_row ? " and a row" : "");
    const kt_basis_status side = is_upper ? KT_BASIS_UPPER : KT_BASIS_LOWER;
    KT_TRY(kt_state_basis_status(reader, false, names.column, has_row ? KT_BASIS_BASIC : side));
    return has_row ? kt_state_basis_status(reader, true, names.row, side) : KT_OK;
}

/* The format has no word for a free entry, and writers differ on the side of a row that has one
 * bound. So a side counts only where there are two. */
static void complete(uint8_t *basis, kt_bounds bounds, kt_index count, kt_basis_status unlisted)
{
    for (kt_index k = 0; k < count; k++) {
        if (basis[k] == KT_NOT_STATED) basis[k] = (uint8_t)unlisted;
        if (basis[k] != KT_BASIS_BASIC)
            basis[k] = (uint8_t)kt_status_at_bound(bounds.lower[k], bounds.upper[k],
                                                   basis[k] == KT_BASIS_UPPER);
    }
}

static kt_error next_content(const kt_basis_reader *reader, kt_text *line)
{
    do KT_TRY(kt_next_line(reader->source, line));
    while (line->length && kt_trim(*line).begin[0] == '*');
    reader->source->filler = 0;
    return KT_OK;
}

static bool starts_with_word(kt_text line, const char *keyword)
{
    return kt_text_is(kt_take_word(&line), keyword);
}

kt_error kt_read_mps_basis(kt_basis_reader *reader)
{
    const kt_model *model = reader->model;
    kt_text line;
    KT_TRY(next_content(reader, &line));
    if (starts_with_word(line, "NAME")) KT_TRY(next_content(reader, &line));
    while (!starts_with_word(line, "ENDATA")) {
        if (!line.length)
            return KT_REFUSE(reader->source, "the file is truncated: it has no ENDATA");
        KT_TRY(read_record(reader, line));
        KT_TRY(next_content(reader, &line));
    }
    KT_TRY(next_content(reader, &line));
    if (line.length) return KT_REFUSE(reader->source, "text follows ENDATA");
    complete(reader->basis, model->column, model->columns, KT_BASIS_LOWER);
    complete(reader->basis + model->columns, model->row, model->rows, KT_BASIS_BASIC);
    return KT_OK;
}
