/* The ten lines of text that start every .nl file. Writers overstate what is nonlinear here, so
 * that is judged by the expressions themselves. */
#include "formats/nl_reader.h"

#include <inttypes.h>

/* The lines after the first. */
enum {
    SIZES,
    NONLINEAR,
    NETWORK,
    NONLINEAR_COLUMNS,
    FORMAT,
    DISCRETE,
    NONZEROS,
    NAMES,
    DEFINED,
    LINES
};
enum { MOST_COUNTS = 8 };

/* 'g' starts text, 'b' binary, 'z' binary with short opcodes, and 'h' that with long integers. */
bool kt_starts_like_nl(kt_text front)
{
    if (front.length < 2 || !front.begin[0] || !strchr("GBZH", kt_capital(front.begin[0])) ||
        !kt_is_digit(front.begin[1]))
        return false;
    const char after = front.begin[1 + strspn(front.begin + 1, "0123456789 \t.eE+-")];
    return after == '#' || after == '\n' || after == '\r';
}

bool kt_starts_like_binary_nl(kt_text front)
{
    return kt_starts_like_nl(front) && kt_capital(front.begin[0]) != 'G';
}

static kt_error read_options(kt_nl_reader *reader)
{
    kt_nl_header *header = &reader->header;
    char kind = 0;
    KT_TRY(kt_nl_take_letter(reader, &kind));
    kind = kt_capital(kind);
    header->is_binary = reader->source->encoding == KT_BINARY;
    if (kind != 'G' && !header->is_binary)
        return KT_NL_REFUSE(reader,
                            "an .nl file starts with a line such as 'g3 1 1 0' or 'b3 1 1 0'");
    reader->integer_size = kind == 'H' ? 8 : 4;
    reader->opcode_size = kind == 'B' ? 4 : 2;
    KT_TRY(kt_nl_take_index(reader, KT_NL_MOST_OPTIONS + 1, "the count of options",
                            &header->option_count));
    for (int k = 0; k < header->option_count; k++) {
        kt_count option = 0;
        KT_TRY(kt_nl_take_integer(reader, 0, &option));
        header->options[k] = (int)option;
    }
    if (kt_nl_has_bound_tolerance(header))
        KT_TRY(kt_nl_take_number(reader, &header->bound_tolerance));
    reader->line.length = 0;
    return KT_OK;
}

/* Later versions of the format have added counts at the ends of lines. */
static kt_error read_counts(kt_nl_reader *reader, int line, kt_count counts[MOST_COUNTS])
{
    KT_TRY(kt_nl_next_line(reader));
    const int least = line == SIZES ? 3 : 2;
    for (int k = 0; k < least || (k < MOST_COUNTS && reader->line.length); k++) {
        KT_TRY(kt_nl_take_integer(reader, 0, &counts[k]));
        if (counts[k] < 0) return KT_NL_REFUSE(reader, "a count is negative");
    }
    reader->line.length = 0;
    return KT_OK;
}

static kt_error take_sizes(kt_nl_reader *reader, const kt_count sizes[MOST_COUNTS])
{
    if (sizes[0] + sizes[1] + sizes[2] >= INT32_MAX)
        return KT_NL_REFUSE(reader,
                            "variables, constraints and objectives together exceed the limit of %d",
                            INT32_MAX - 1);
    reader->model.columns = (kt_index)sizes[0];
    reader->model.rows = (kt_index)sizes[1];
    reader->objectives = (kt_index)sizes[2];
    if (reader->objectives > 1)
        kt_warn(&reader->warnings, KT_WARN_SEVERAL_OBJECTIVES, reader->source->line, (kt_text){0});
    return KT_OK;
}

/* 0 is unstated, 1 is little-endian IEEE, and 2 big-endian. */
static kt_error take_arithmetic(kt_nl_reader *reader, kt_count kind)
{
    const kt_count own = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 1 : 2;
    reader->swaps_bytes = kind != 0 && kind != own;
    if (kind <= 2 || !reader->header.is_binary) return KT_OK;
    return KT_NL_REFUSE(reader, "the numbers are not IEEE's, but of kind %" PRId64, kind);
}

/* The variables come in groups: nonlinear in both constraints and objectives, in constraints, in
 * objectives; then linear. The integers of each group are its last. */
static kt_error place_integers(kt_nl_reader *reader, const kt_count nonlinear[MOST_COUNTS],
                               const kt_count discrete[MOST_COUNTS])
{
    const kt_count ends[] = {nonlinear[2], nonlinear[0],
                             nonlinear[1] > nonlinear[0] ? nonlinear[1] : nonlinear[0],
                             reader->model.columns};
    const kt_count counts[] = {discrete[2], discrete[3], discrete[4], discrete[0] + discrete[1]};
    for (int group = 0; group < KT_LENGTH(ends); group++) {
        if (!counts[group]) continue;
        if (counts[group] > ends[group] || ends[group] > reader->model.columns)
            return KT_NL_REFUSE(reader, "the counts of integer variables do not fit those above");
        reader->integer_columns[group] = (kt_nl_span){ends[group] - counts[group], ends[group]};
        kt_warn(&reader->warnings, KT_WARN_INTEGERS, reader->source->line, (kt_text){0});
    }
    return KT_OK;
}

kt_error kt_nl_read_header(kt_nl_reader *reader)
{
    KT_TRY(read_options(reader));
    kt_count counts[LINES][MOST_COUNTS] = {{0}};
    for (int line = 0; line < LINES; line++) {
        KT_TRY(read_counts(reader, line, counts[line]));
        if (line == SIZES) KT_TRY(take_sizes(reader, counts[SIZES]));
        if (line == FORMAT) KT_TRY(take_arithmetic(reader, counts[FORMAT][2]));
        if (line == DISCRETE)
            KT_TRY(place_integers(reader, counts[NONLINEAR_COLUMNS], counts[DISCRETE]));
    }
    for (int k = 0; k < 2; k++) {
        reader->entries_left[k] = counts[NONZEROS][k];
        reader->has_names[!k] = counts[NAMES][k] > 0; /* The line has the longest of each kind. */
    }
    reader->in_binary = reader->header.is_binary;
    if (reader->in_binary) reader->source->line = 0;
    return KT_OK;
}
