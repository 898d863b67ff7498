/* A checkpoint's file: named sections of doubles, under a version and a checksum. docs/formats.md
 * has the layout. A section is written and read in pieces of any length.
 *
 * With a communicator, every rank makes the same calls, and only rank 0 touches the file. */
#ifndef KT_CHECKPOINT_FILE_H
#define KT_CHECKPOINT_FILE_H

#include "io/sink.h"
#include "ranks/communicator.h"

enum { KT_CHECKPOINT_VERSION = 1, KT_SECTION_NAME_SIZE = 28, KT_MAX_SECTIONS = 64 };

/* ---- Writing. The writer remembers a failure. ---- */

typedef struct kt_section_writer {
    kt_sink *sink;     /* NULL if all that is written is dropped */
    uint32_t checksum; /* of all bytes so far */
} kt_section_writer;

/* Pieces with this many values in all must follow. */
void kt_begin_section(kt_section_writer *writer, const char *name, kt_count length);
void kt_write_piece(kt_section_writer *writer, const double *values, kt_count count);

static inline void kt_write_section(kt_section_writer *writer, const char *name,
                                    const double *values, kt_count length)
{
    kt_begin_section(writer, name, length);
    kt_write_piece(writer, values, length);
}

typedef struct kt_sections {
    void (*write)(kt_section_writer *writer, const void *content);
    const void *content;
} kt_sections;

/* Replaces the file whole, or not at all. Only rank 0 learns its size, and of a failure. */
kt_error kt_write_checkpoint_file(const char *path, kt_sections sections, double *bytes,
                                  kt_communicator *ranks, kt_context *context);

/* ---- Reading ---- */

typedef struct kt_section {
    char name[KT_SECTION_NAME_SIZE];
    kt_count length;
    kt_count offset; /* of its first value, in bytes */
} kt_section;

/* It holds the file open, and so goes on reading what it has checked even if that is replaced. */
typedef struct kt_section_reader {
    const char *path;
    kt_communicator *ranks;
    kt_context *context;
    bool is_open;
    int file;
    int count;
    kt_section section[KT_MAX_SECTIONS];
} kt_section_reader;

/* Checks all of the file. If there is none, that is no error, and the reader is not open. Close it
 * even after an error. */
kt_error kt_open_sections(kt_section_reader *reader, const char *path, kt_communicator *ranks,
                          kt_context *context);
void kt_close_sections(kt_section_reader *reader);

/* NULL if the file has none of this name. */
const kt_section *kt_find_section(const kt_section_reader *reader, const char *name);

/* On rank 0 alone: reads the values from `first` on. A section that is NULL or too short is damage.
 */
kt_error kt_read_piece(const kt_section_reader *reader, const kt_section *section, kt_count first,
                       double *values, kt_count count);

/* Gives every rank the first values of a section. */
kt_error kt_read_section(const kt_section_reader *reader, const char *name, double *values,
                         kt_count length);

/* Fails with KT_ERROR_FILE. The cause, printf style, follows the words "the checkpoint". */
kt_error kt_refuse_checkpoint(const kt_section_reader *reader, const char *format, ...)
    KT_PRINTF(2);

#endif
