/* The MPS format. docs/formats.md has its rules. */
#ifndef KT_FORMATS_MPS_H
#define KT_FORMATS_MPS_H

#include "io/source.h"
#include "model/model.h"

/* Whether a file's first content is a comment or a section of MPS. */
bool kt_starts_like_mps(kt_text front);

/* Reads free or fixed MPS. On an error there is nothing to free. */
kt_error kt_read_mps(kt_source *source, kt_model *model);

kt_error kt_write_mps(const char *path, const kt_codec *codec, const kt_model *model,
                      kt_context *context);

#endif
