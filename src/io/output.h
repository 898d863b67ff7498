/* Writing a file so that it appears whole or not at all. */
#ifndef KT_IO_OUTPUT_H
#define KT_IO_OUTPUT_H

#include "io/sink.h"

typedef void (*kt_writer)(kt_sink *sink, const void *content);

/* Writes beside path and renames. A pipe or a device, which cannot be replaced, is written to. */
kt_error kt_write_file(const char *path, const kt_codec *codec, kt_writer write,
                       const void *content, kt_context *context);

/* For a file that one process at a time replaces often, and that must outlast a crash. Its
 * temporary name is always the same, so that those of killed processes cannot pile up. */
kt_error kt_write_durable_file(const char *path, kt_writer write, const void *content,
                               kt_context *context);

/* Fails as kt_write_file would on a bad path, and changes nothing. */
kt_error kt_probe_file(const char *path, kt_context *context);

/* Likewise for a durable file, but removes what a killed writer of it has left. */
kt_error kt_prepare_durable_file(const char *path, kt_context *context);

#endif
