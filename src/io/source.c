#include "io/source.h"

#include "base/unicode.h"
#include "io/text.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>

enum { CHUNK = 1 << 16 };

void kt_blame_line(const kt_source *source, const char *format, ...)
{
    char cause[KT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (source->line)
        kt_set_message(source->context, "%s:%" PRId64 ": %s", source->path, source->line, cause);
    else
        kt_set_message(source->context, "%s: %s", source->path, cause);
}

kt_error kt_refuse_empty(const kt_source *source, const char *lacking)
{
    return KT_FAIL(source->context, KT_ERROR_MODEL, "%s: the file holds no %s", source->path,
                   lacking);
}

kt_error kt_check_name(const kt_source *source, kt_text name)
{
    if (name.length <= KT_LONGEST_NAME) return KT_OK;
    return KT_REFUSE(source, "a name is longer than the limit of %d bytes: '%.20s...'",
                     KT_LONGEST_NAME, name.begin);
}

/* ---- From bytes to text. A fault's message holds its cause alone. ---- */

static const char *what_else_it_is(kt_text front)
{
    enum { TAR_MARK = 257 };
    if (kt_codec_of_content(front) != &kt_plain) return "compressed twice; unpack it";
    if (kt_text_starts_with(front, "PK\3\4")) return "a zip archive; unpack it";
    if (front.length > TAR_MARK && memchr(front.begin, '\0', TAR_MARK) &&
        kt_text_starts_with(kt_text_after(front, TAR_MARK), "ustar"))
        return "a tar archive; unpack it";
    if (front.length >= 4 && (memcmp(front.begin, "\xFF\xFE\0\0", 4) == 0 ||
                              memcmp(front.begin, "\0\0\xFE\xFF", 4) == 0))
        return "UTF-32; save it as UTF-8";
    return NULL;
}

/* Without a byte-order mark, UTF-16 shows by a zero beside each of the first letters. */
static kt_encoding encoding_of(kt_text front)
{
    const char *c = front.begin;
    const bool has_two = front.length >= 4;
    if (kt_text_starts_with(front, "\xFF\xFE") || (has_two && c[0] && !c[1] && c[2] && !c[3]))
        return KT_UTF16_LE;
    if (kt_text_starts_with(front, "\xFE\xFF") || (has_two && !c[0] && c[1] && !c[2] && c[3]))
        return KT_UTF16_BE;
    return KT_BYTES;
}

/* Rewrites the text in place, and leaves in *length how much of it is good. */
static kt_error decode_utf16(kt_source *source, char *text, size_t *length)
{
    const unsigned char *unit = memcpy(source->units, text, *length);
    const unsigned char *const end = unit + *length;
    const int high = source->encoding == KT_UTF16_LE;
    char *place = text;
    for (; end - unit >= 2; unit += 2) {
        unsigned code = (unsigned)unit[high] << 8 | unit[!high];
        if (source->high_surrogate) {
            code = kt_join_surrogates(source->high_surrogate, code);
            if (!code) break;
        }
        source->high_surrogate = kt_is_surrogate(code) ? code : 0;
        if (!source->high_surrogate) place = kt_put_character(place, code);
    }
    *length = (size_t)(place - text);
    if (unit == end && !(source->input.ended && source->high_surrogate)) return KT_OK;
    return KT_FAIL(source->context, KT_ERROR_MODEL, "the UTF-16 text holds half a character");
}

static size_t unify_line_ends(kt_source *source, char *text, size_t length)
{
    if (!source->after_return && !memchr(text, '\r', length)) return length;
    size_t kept = 0;
    for (size_t k = 0; k < length; k++) {
        const char c = text[k];
        if (c != '\n' || !source->after_return) text[kept++] = (char)(c == '\r' ? '\n' : c);
        source->after_return = c == '\r';
    }
    return kept;
}

/* A run is short enough to be counted in a byte, of which a vector register holds the most. */
static kt_count count_line_ends(const char *text, size_t length)
{
    enum { RUN = 128 };
    kt_count count = 0;
    size_t k = 0;
    for (; k + RUN <= length; k += RUN) {
        unsigned char in_run = 0;
        for (size_t i = 0; i < RUN; i++) in_run = (unsigned char)(in_run + (text[k + i] == '\n'));
        count += in_run;
    }
    for (; k < length; k++) count += text[k] == '\n';
    return count;
}

/* Appends a chunk to the window, or the part of it that precedes a fault. */
static kt_error append_chunk(kt_source *source)
{
    char *text = source->window + (source->end - source->window);
    size_t length = 0;
    kt_error error = kt_input_read(&source->input, text, CHUNK, &length);
    text[length] = '\0';
    if (source->encoding == KT_UNKNOWN_ENCODING && source->is_binary &&
        source->is_binary((kt_text){text, length}))
        source->encoding = KT_BINARY;
    if (source->encoding == KT_BINARY) {
        source->end += length;
        return error;
    }
    if (source->encoding == KT_UNKNOWN_ENCODING) {
        const char *other = error == KT_OK ? what_else_it_is((kt_text){text, length}) : NULL;
        if (other) return KT_FAIL(source->context, KT_ERROR_MODEL, "the file is %s", other);
        source->encoding = encoding_of((kt_text){text, length});
    }
    if (error == KT_OK && source->encoding != KT_BYTES) error = decode_utf16(source, text, &length);
    length = unify_line_ends(source, text, length);
    text[length] = '\0';
    const size_t sound = strlen(text);
    source->end += sound;
    source->line_ends += count_line_ends(text, sound);
    source->filler += (kt_count)sound;
    if (error != KT_OK) return error;
    if (sound == length) return KT_OK;
    return KT_FAIL(source->context, KT_ERROR_MODEL, "a zero byte: this is not a text file");
}

/* ---- The window ---- */

static kt_error break_at(kt_source *source, kt_count line, kt_error error)
{
    source->is_broken = true;
    source->line = line;
    if (error != KT_ERROR_MEMORY) kt_blame_line(source, "%s", source->context->message);
    return error;
}

kt_error kt_refuse_filler(kt_source *source, kt_count line)
{
    kt_set_message(source->context, "white space and comments run on beyond the limit of %d MiB",
                   KT_LONGEST_FILLER >> 20);
    return break_at(source, line, KT_ERROR_MODEL);
}

kt_error kt_check_filler(kt_source *source)
{
    if (source->filler <= KT_LONGEST_FILLER + source->window_size) return KT_OK;
    return kt_refuse_filler(source, source->line_ends + 1);
}

void kt_show_line(kt_source *source)
{
    kt_show_progress(&source->heartbeat, "Reading   line %" PRId64, source->line);
}

kt_error kt_source_refill(kt_source *source, size_t length)
{
    kt_show_line(source);
    const kt_text ahead = kt_source_ahead(source);
    memmove(source->window, ahead.begin, ahead.length + 1);
    const kt_count needed = (kt_count)length + CHUNK + CHUNK; /* UTF-16 may grow as UTF-8 */
    if (needed > source->window_size) {
        KT_RESIZE(&source->input.pool, source->window, kt_grown(needed));
        if (source->input.pool.failed) return KT_OUT_OF_MEMORY(source->context);
        source->window_size = kt_grown(needed);
    }
    source->next = source->window;
    source->end = source->next + ahead.length;
    while (kt_source_ahead(source).length < length && !source->input.ended) {
        const kt_error error = append_chunk(source);
        const bool has_begun =
            source->encoding != KT_BINARY && (source->line_ends || source->end > source->window);
        if (error != KT_OK) return break_at(source, has_begun ? source->line_ends + 1 : 0, error);
        KT_TRY(kt_check_filler(source));
    }
    return KT_OK;
}

static kt_error begin(kt_source *source)
{
    static const char byte_order_mark[] = "\xEF\xBB\xBF";
    source->next = source->end = source->window;
    source->line = source->line_ends = source->filler = source->high_surrogate = 0;
    source->encoding = KT_UNKNOWN_ENCODING;
    source->after_return = source->is_broken = false;
    KT_TRY(kt_source_refill(source, 1));
    while (kt_text_starts_with(kt_source_ahead(source), byte_order_mark))
        source->next += sizeof byte_order_mark - 1;
    return KT_OK;
}

kt_error kt_source_rewind(kt_source *source)
{
    /* A thread that read ahead may have run out of memory where the reader never came. */
    if (source->input.pool.failed) return KT_OUT_OF_MEMORY(source->context);
    const kt_error error = kt_input_rewind(&source->input);
    return error == KT_OK ? begin(source) : break_at(source, 0, error);
}

void kt_source_never_rewinds(kt_source *source)
{
    source->input.keeps_raw = false;
}

static kt_error open_and_read(kt_source *source, kt_reader read, void *result)
{
    const kt_error error = kt_input_open(&source->input, source->path, source->context);
    if (error != KT_OK) return break_at(source, 0, error);
    source->window = KT_NEW(&source->input.pool, char, 1);
    source->units = KT_NEW(&source->input.pool, char, CHUNK);
    if (source->input.pool.failed) return KT_OUT_OF_MEMORY(source->context);
    KT_TRY(begin(source));
    return read(source, result);
}

kt_error kt_read_file(const char *path, kt_reader read, void *result, kt_context *context)
{
    return kt_read_file_or_binary(path, NULL, read, result, context);
}

kt_error kt_read_file_or_binary(const char *path, bool (*is_binary)(kt_text front), kt_reader read,
                                void *result, kt_context *context)
{
    kt_context timed = *context; /* The progress lines count the time from here. */
    timed.started = kt_now();
    kt_source source = {.context = context,
                        .path = path,
                        .is_binary = is_binary,
                        .heartbeat = kt_heartbeat_new(&timed)};
    const kt_error error = open_and_read(&source, read, result);
    if (error == KT_ERROR_MEMORY && !source.lacks_threads)
        kt_blame_line(&source, "out of memory while reading");
    if (error == KT_OK && source.input.has_stray_tail)
        kt_log(context, KT_LOG_WARNING, "%s: the bytes that follow the %s data are ignored", path,
               source.input.codec->name);
    kt_input_close(&source.input);
    return error;
}

/* ---- Lines ---- */

kt_error kt_refuse_long_line(kt_source *source)
{
    source->is_broken = true;
    return KT_REFUSE(source, "the line is longer than the limit of %d bytes", KT_LONGEST_LINE);
}

/* Whether more text must be read before the next line can be taken. */
static bool lacks_line(const kt_source *source, const char **stop)
{
    const kt_text ahead = kt_source_ahead(source);
    *stop = memchr(ahead.begin, '\n', ahead.length);
    return !*stop && !source->input.ended && ahead.length <= KT_LONGEST_LINE;
}

kt_error kt_take_lines(kt_source *source, kt_text *lines)
{
    const char *stop = NULL;
    if (lacks_line(source, &stop))
        KT_TRY(kt_source_refill(source, kt_source_ahead(source).length + 1));
    const char *end = lacks_line(source, &stop) ? source->next : source->end;
    while (stop && end[-1] != '\n') end--;
    *lines = kt_text_between(source->next, end);
    source->next = end;
    return KT_OK;
}

static kt_error take_line(kt_source *source, kt_text *line)
{
    const char *stop = NULL;
    while (lacks_line(source, &stop))
        KT_TRY(kt_source_refill(source, kt_source_ahead(source).length + 1));
    *line = (kt_text){source->next, (size_t)((stop ? stop : source->end) - source->next)};
    source->next = stop ? stop + 1 : source->end;
    source->line += stop || line->length;
    return line->length <= KT_LONGEST_LINE ? KT_OK : kt_refuse_long_line(source);
}

kt_error kt_next_line(kt_source *source, kt_text *line)
{
    for (;;) {
        KT_TRY(take_line(source, line));
        if (kt_trim(*line).length) return KT_OK;
        line->length = 0;
        if (kt_source_has_ended(source)) return KT_OK;
    }
}

kt_error kt_peek_content(kt_source *source, kt_text *front)
{
    for (;;) {
        KT_TRY(kt_source_want(source, KT_LONGEST_NAME));
        const char *c = source->next;
        while (kt_is_space(*c)) c++;
        *front = kt_text_between(c, source->end);
        if (*c == '\n') {
            source->next = c + 1;
            source->line++;
        } else if (c - source->next > KT_LONGEST_NAME / 2) {
            source->next = c - 1; /* still indented, and the window can move on */
        } else {
            return KT_OK;
        }
    }
}
