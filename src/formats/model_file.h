/* Model files, whichever their format. */
#ifndef KT_FORMATS_MODEL_FILE_H
#define KT_FORMATS_MODEL_FILE_H

#include "model/model.h"

/* On an error there is nothing to free. */
kt_error kt_read_model_file(const char *path, kt_model *model, kt_context *context);

kt_error kt_write_model_file(const char *path, kt_format format, const kt_model *model,
                             kt_context *context);

#endif
