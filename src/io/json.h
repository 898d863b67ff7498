/* The answer file. docs/formats.md lists its keys. */
#ifndef KT_IO_JSON_H
#define KT_IO_JSON_H

#include "model/answer.h"

kt_error kt_write_answer_json(const char *path, const kt_model *model, const kt_answer *answer,
                              kt_context *context);

#endif
