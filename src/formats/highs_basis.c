/* HiGHS's basis file, which also ends its solution file. Version 2 has a name and a status on each
 * line, and version 1 the statuses alone, in order. They are numbered as kt_basis_status is. */
#include "formats/basis_format.h"
#include "formats/solution_format.h"

/* HiGHS has one status more, for a nonbasic entry whose side is left open. */
enum { ANY_SIDE = KT_BASIS_FREE + 1 };

void kt_put_highs_basis(kt_sink *sink, const void *document)
{
    const kt_basis_document *d = document;
    const uint8_t *status = d->basis;
    kt_put(sink, status ? "HiGHS_basis_file v2\nValid\n" : "HiGHS_basis_file v2\nNone\n");
    for (int of_rows = 0; status && of_rows < 2; of_rows++) {
        const kt_index count = of_rows ? d->model->rows : d->model->columns;
        kt_put(sink, of_rows ? "# Rows " : "# Columns ");
        kt_put_number(sink, count);
        kt_put(sink, "\n");
        for (kt_index k = 0; k < count; k++) {
            kt_put(sink, kt_label(&d->labels->of[of_rows], k));
            kt_put_text(sink, (kt_text){(const char[]){' ', (char)('0' + *status++), '\n'}, 3});
        }
    }
}

/* ---- Reading ---- */

bool kt_starts_like_highs_basis(kt_text front)
{
    return kt_cut_prefix(&front, "HIGHS") || kt_cut_prefix(&front, "MODEL STATUS");
}

static kt_error need_line(const kt_basis_reader *reader, kt_text *line)
{
    KT_TRY(kt_next_basis_line(reader, line));
    *line = kt_trim(*line);
    return line->length ? KT_OK : KT_REFUSE(reader->source, "the file is truncated");
}

static kt_error read_version(const kt_basis_reader *reader, bool *has_names)
{
    kt_text line;
    KT_TRY(need_line(reader, &line));
    if (kt_text_is(line, "MODEL STATUS")) {
        while (line.length && !kt_text_is(kt_trim(line), "# BASIS"))
            KT_TRY(kt_next_basis_line(reader, &line));
        if (!line.length) return kt_refuse_empty(reader->source, "basis");
        KT_TRY(need_line(reader, &line));
    }
    (void)kt_take_word(&line);
    line = kt_trim(line);
    *has_names = kt_text_is(line, "V2");
    if (!*has_names && !kt_text_is(line, "V1"))
        return KT_REFUSE(reader->source, "expected the version v1 or v2, not '%.*s'",
                         KT_QUOTE(line));
    KT_TRY(need_line(reader, &line));
    if (kt_text_is(line, "NONE")) return kt_refuse_empty(reader->source, "basis");
    if (kt_text_is(line, "VALID")) return KT_OK;
    return KT_REFUSE(reader->source, "expected Valid or None, not '%.*s'", KT_QUOTE(line));
}

/* Sets *extra to the rows beyond the model's, if it is not NULL. */
static kt_error read_heading(const kt_basis_reader *reader, bool of_rows, kt_index count,
                             kt_index *extra)
{
    kt_text line;
    KT_TRY(need_line(reader, &line));
    kt_text rest = line;
    double stated = 0;
    if (!kt_text_is(kt_take_word(&rest), "#") ||
        !kt_text_is(kt_take_word(&rest), of_rows ? "ROWS" : "COLUMNS") ||
        !kt_parse_number(kt_trim(rest), &stated))
        return KT_REFUSE(reader->source, "expected '# %s %d', not '%.*s'",
                         of_rows ? "Rows" : "Columns", count, KT_QUOTE(line));
    if (extra && stated > count && stated < INT32_MAX) *extra = (kt_index)stated - count;
    if (stated == count + (extra ? *extra : 0)) return KT_OK;
    return KT_REFUSE(reader->source, "the basis has %.*s %s, and the model has %d",
                     KT_QUOTE(kt_trim(rest)), of_rows ? "rows" : "columns", count);
}

static kt_error parse_status(const kt_basis_reader *reader, kt_text word, uint8_t *status)
{
    *status = (uint8_t)(word.begin[0] - '0');
    if (word.length == 1 && *status <= ANY_SIDE) return KT_OK;
    return KT_REFUSE(reader->source, "expected a status from 0 to 4, not '%.*s'", KT_QUOTE(word));
}

/* The status is the last word, so a name may hold spaces. The extra rows must be basic, as are the
 * free rows that HiGHS lists and the model's file leaves out. */
static kt_error read_named(const kt_basis_reader *reader, bool of_rows, kt_index count,
                           kt_index extra)
{
    for (kt_index left = count + extra; left > 0; left--) {
        kt_text line;
        KT_TRY(need_line(reader, &line));
        size_t gap = line.length;
        while (gap && !kt_is_space(line.begin[gap - 1])) gap--;
        if (!gap)
            return KT_REFUSE(reader->source, "expected a name and a status, not '%.*s'",
                             KT_QUOTE(line));
        uint8_t status = 0;
        KT_TRY(parse_status(reader, kt_text_after(line, gap), &status));
        const kt_text label = kt_trim((kt_text){line.begin, gap});
        if (extra && status == KT_BASIS_BASIC &&
            kt_find_basis_label(reader, true, label) == KT_NO_NAME)
            extra--;
        else
            KT_TRY(kt_state_basis_status(reader, of_rows, label, status));
    }
    return KT_OK;
}

static kt_error read_in_order(const kt_basis_reader *reader, uint8_t *basis, kt_index count)
{
    kt_text line = kt_text_of("");
    for (kt_index k = 0; k < count; k++) {
        if (!line.length) KT_TRY(need_line(reader, &line));
        KT_TRY(parse_status(reader, kt_take_word(&line), &basis[k]));
    }
    return line.length ? KT_REFUSE(reader->source, "more than %d statuses", count) : KT_OK;
}

static kt_error read_part(const kt_basis_reader *reader, bool of_rows, bool has_names)
{
    const kt_model *model = reader->model;
    const kt_index count = of_rows ? model->rows : model->columns;
    const kt_bounds bounds = of_rows ? model->row : model->column;
    uint8_t *basis = reader->basis + (of_rows ? model->columns : 0);
    kt_index extra = 0;
    KT_TRY(read_heading(reader, of_rows, count, of_rows && has_names ? &extra : NULL));
    KT_TRY(has_names ? read_named(reader, of_rows, count, extra)
                     : read_in_order(reader, basis, count));
    for (kt_index k = 0; k < count; k++)
        if (basis[k] == ANY_SIDE)
            basis[k] = (uint8_t)kt_status_at_bound(bounds.lower[k], bounds.upper[k], false);
    return KT_OK;
}

kt_error kt_read_highs_basis(kt_basis_reader *reader)
{
    bool has_names = false;
    KT_TRY(read_version(reader, &has_names));
    KT_TRY(read_part(reader, false, has_names));
    KT_TRY(read_part(reader, true, has_names));
    kt_text line;
    KT_TRY(kt_next_basis_line(reader, &line));
    if (kt_text_starts_with(line, KT_RELAXATION_COMMENT)) KT_TRY(kt_next_basis_line(reader, &line));
    return line.length ? KT_REFUSE(reader->source, "text follows the last row") : KT_OK;
}
