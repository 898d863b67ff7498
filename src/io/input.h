/* A file's whole content, decompressed. */
#ifndef KT_IO_INPUT_H
#define KT_IO_INPUT_H

#include "base/context.h"
#include "model/names.h"

/* Reads a plain or gzip file, known by its content, into the pool. A byte-order mark is left out,
 * and a zero byte follows the text. */
kt_error kt_read_text(const char *path, kt_pool *pool, kt_text *text, kt_context *context);

#endif
