/* A file as text, seen through a window that moves along it. Whatever the file's compression,
 * encoding and line ends, a reader sees lines that end in '\n', no zero byte and no UTF-16. */
#ifndef KT_IO_SOURCE_H
#define KT_IO_SOURCE_H

#include "base/progress.h"
#include "io/input.h"
#include "io/limits.h"

typedef enum kt_encoding {
    KT_UNKNOWN_ENCODING,
    KT_BYTES,
    KT_UTF16_LE,
    KT_UTF16_BE,
    KT_BINARY /* The reader sees the bytes as they are. */
} kt_encoding;

typedef struct kt_source {
    kt_context *context;
    const char *path;

    const char *next; /* a reader moves this on, up to end */
    const char *end;  /* holds a zero */
    kt_count line;    /* the line that messages name */
    kt_count filler;  /* roughly the bytes read since content, when a reader zeroes this */

    kt_heartbeat heartbeat;
    kt_input input;
    char *window;
    kt_count window_size;
    char *units; /* UTF-16, on its way to the window */
    kt_encoding encoding;
    bool (*is_binary)(kt_text front); /* or NULL */
    unsigned high_surrogate;          /* that awaits its other half */
    bool after_return;
    kt_count line_ends; /* before end */
    bool is_broken;     /* the fault lies in the file as such, whatever its format */
    bool lacks_threads; /* and so has failed with KT_ERROR_MEMORY */
} kt_source;

/* Opens the file, has it read, and closes it. */
typedef kt_error (*kt_reader)(kt_source *source, void *result);
kt_error kt_read_file(const char *path, kt_reader read, void *result, kt_context *context);

/* Likewise, but a file whose first bytes satisfy is_binary is only unpacked. */
kt_error kt_read_file_or_binary(const char *path, bool (*is_binary)(kt_text front), kt_reader read,
                                void *result, kt_context *context);

/* Goes back to the start. A pipe is kept in memory for this, until a reader promises not to. */
kt_error kt_source_rewind(kt_source *source);
void kt_source_never_rewinds(kt_source *source);

/* Has at least length bytes in the window, or else all that are left.
 * Whatever pointed into the window is then stale. */
kt_error kt_source_refill(kt_source *source, size_t length);
static inline kt_error kt_source_want(kt_source *source, size_t length)
{
    const bool has_enough = (size_t)(source->end - source->next) >= length || source->input.ended;
    return has_enough ? KT_OK : kt_source_refill(source, length);
}

static inline kt_text kt_source_ahead(const kt_source *source)
{
    const kt_text ahead = {source->next, (size_t)(source->end - source->next)};
    return ahead;
}

static inline bool kt_source_has_ended(const kt_source *source)
{
    return source->next == source->end && source->input.ended;
}

/* Takes the next line that is not blank, without its end, and counts it. The text lasts until the
 * next call; at the end of the file it is empty. */
kt_error kt_next_line(kt_source *source, kt_text *line);

/* Takes all the whole lines in the window, after one refill if it has none; so there may be none
 * yet. The last line of the file, or one that is too long, may lack its end. They are not counted.
 */
kt_error kt_take_lines(kt_source *source, kt_text *lines);

/* Logs how far the reading has come, every few seconds. */
void kt_show_line(kt_source *source);

/* Shows the text from the next line that is not blank: its first word, if nothing more. */
kt_error kt_peek_content(kt_source *source, kt_text *front);

/* Refuses the file at its current line. */
#define KT_REFUSE(source, ...) (kt_blame_line(source, __VA_ARGS__), KT_ERROR_MODEL)
void kt_blame_line(const kt_source *source, const char *format, ...) KT_PRINTF(2);

/* Refuses the file as a whole, since it holds no "model", or no "solution". */
kt_error kt_refuse_empty(const kt_source *source, const char *lacking);

/* Refuses a name beyond KT_LONGEST_NAME. */
kt_error kt_check_name(const kt_source *source, kt_text name);

/* Refuses the file if its filler is beyond KT_LONGEST_FILLER by more than a window. The second is
 * for a reader that has counted it exactly. */
kt_error kt_check_filler(kt_source *source);
kt_error kt_refuse_filler(kt_source *source, kt_count line);

/* Refuses the current line, which is beyond KT_LONGEST_LINE. */
kt_error kt_refuse_long_line(kt_source *source);

#endif
