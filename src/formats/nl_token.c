/* The letters and numbers of an .nl file, which come in the same order in text and in binary. */
#include "formats/nl_reader.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

void kt_nl_blame(const kt_nl_reader *reader, const char *format, ...)
{
    char cause[KT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (reader->in_binary)
        kt_blame_line(reader->source, "byte %" PRId64 ": %s", reader->offset, cause);
    else
        kt_blame_line(reader->source, "%s", cause);
}

static kt_error refuse_truncated(const kt_nl_reader *reader)
{
    return KT_NL_REFUSE(reader, "the file is truncated: it ends inside a segment, or the header");
}

/* ---- Binary ---- */

static kt_error take_bytes(kt_nl_reader *reader, size_t size, const char **bytes)
{
    kt_source *source = reader->source;
    KT_TRY(kt_source_want(source, size));
    if (kt_source_ahead(source).length < size) return refuse_truncated(reader);
    *bytes = source->next;
    source->next += size;
    reader->offset += (kt_count)size;
    return KT_OK;
}

static kt_error take_binary(kt_nl_reader *reader, int size, void *value)
{
    const char *bytes = NULL;
    KT_TRY(take_bytes(reader, (size_t)size, &bytes));
    for (int k = 0; k < size; k++)
        ((char *)value)[k] = bytes[reader->swaps_bytes ? size - 1 - k : k];
    return KT_OK;
}

static kt_error take_binary_integer(kt_nl_reader *reader, int size, kt_count *value)
{
    union {
        int16_t two;
        int32_t four;
        int64_t eight;
    } found = {.eight = 0};
    KT_TRY(take_binary(reader, size, &found));
    *value = size == 2 ? found.two : size == 4 ? found.four : found.eight;
    return KT_OK;
}

/* ---- Text ---- */

/* Leaves the line empty only at the end of the file. */
static kt_error load_line(kt_nl_reader *reader)
{
    kt_source *source = reader->source;
    kt_text *line = &reader->line;
    *line = kt_trim(*line);
    if (line->length)
        return KT_NL_REFUSE(reader, "'%.*s' is more than the line should hold", KT_QUOTE(*line));
    do {
        const char *const start = source->next;
        KT_TRY(kt_next_line(source, line));
        if (source->encoding == KT_BINARY) reader->offset += source->next - start;
        if (!line->length) return KT_OK;
        if (line->begin + line->length == source->next)
            kt_warn(&reader->warnings, KT_WARN_NO_LINE_END, source->line, (kt_text){0});
        const char *comment = memchr(line->begin, '#', line->length);
        *line = kt_trim(comment ? kt_text_between(line->begin, comment) : *line);
    } while (!line->length);
    source->filler = 0;
    return KT_OK;
}

static kt_error take_text(kt_nl_reader *reader, double *value)
{
    const kt_text word = kt_take_word(&reader->line);
    if (!word.length) return KT_NL_REFUSE(reader, "the line lacks a number");
    if (kt_parse_number(word, value)) return KT_OK;
    return KT_NL_REFUSE(reader, "'%.*s' is not a number", KT_QUOTE(word));
}

/* ---- Either ---- */

kt_error kt_nl_next_line(kt_nl_reader *reader)
{
    if (reader->in_binary) return KT_OK;
    KT_TRY(load_line(reader));
    return reader->line.length ? KT_OK : refuse_truncated(reader);
}

kt_error kt_nl_take_segment(kt_nl_reader *reader, char *letter)
{
    *letter = 0;
    KT_TRY(reader->in_binary ? kt_source_want(reader->source, 1) : load_line(reader));
    if (reader->in_binary ? kt_source_has_ended(reader->source) : !reader->line.length)
        return KT_OK;
    if (reader->in_binary) {
        KT_TRY(take_binary(reader, 1, letter));
    } else {
        *letter = *reader->line.begin;
        reader->line = kt_text_after(reader->line, 1);
    }
    if (*letter > ' ' && *letter < 0x7F) return KT_OK;
    return KT_NL_REFUSE(reader, "expected a letter, not the byte %d", (unsigned char)*letter);
}

kt_error kt_nl_take_letter(kt_nl_reader *reader, char *letter)
{
    KT_TRY(kt_nl_take_segment(reader, letter));
    return *letter ? KT_OK : refuse_truncated(reader);
}

kt_error kt_nl_take_integer(kt_nl_reader *reader, int size, kt_count *value)
{
    if (reader->in_binary) return take_binary_integer(reader, size, value);
    double number = 0;
    KT_TRY(take_text(reader, &number));
    if (number != trunc(number) || fabs(number) > 0x1p53)
        return KT_NL_REFUSE(reader, "expected a whole number, not %g", number);
    *value = (kt_count)number;
    return KT_OK;
}

kt_error kt_nl_take_index(kt_nl_reader *reader, kt_count limit, const char *what, kt_index *index)
{
    kt_count value = 0;
    KT_TRY(kt_nl_take_integer(reader, reader->integer_size, &value));
    if (value < 0 || value >= limit)
        return KT_NL_REFUSE(reader,
                            "%" PRId64 " is out of range for %s, which is from 0 to below %" PRId64,
                            value, what, limit);
    *index = (kt_index)value;
    return KT_OK;
}

kt_error kt_nl_take_bound(kt_nl_reader *reader, double *value)
{
    KT_TRY(reader->in_binary ? take_binary(reader, sizeof *value, value)
                             : take_text(reader, value));
    return isnan(*value) ? KT_NL_REFUSE(reader, "a number is NaN") : KT_OK;
}

kt_error kt_nl_take_number(kt_nl_reader *reader, double *value)
{
    KT_TRY(kt_nl_take_bound(reader, value));
    return isinf(*value) ? KT_NL_REFUSE(reader, "a number is infinite, which only a bound may be")
                         : KT_OK;
}

kt_error kt_nl_take_name(kt_nl_reader *reader, kt_text *name)
{
    if (!reader->in_binary) {
        *name = kt_take_word(&reader->line);
        return KT_OK;
    }
    kt_index length = 0;
    KT_TRY(kt_nl_take_index(reader, KT_LONGEST_NAME + 1, "a name's length", &length));
    name->length = (size_t)length;
    return take_bytes(reader, name->length, &name->begin);
}
