/* The MPS format. docs/formats.md has its rules. */
#ifndef KT_FORMATS_MPS_H
#define KT_FORMATS_MPS_H

#include "formats/labels.h"
#include "io/source.h"

/* Whether a file's first content is a comment or a section of MPS. */
bool kt_starts_like_mps(kt_text front);

/* Reads free or fixed MPS. On an error there is nothing to free. */
kt_error kt_read_mps(kt_source *source, kt_model *model);

kt_error kt_write_mps(const char *path, const kt_codec *codec, const kt_model *model,
                      kt_context *context);

/* The labels that kt_write_mps uses, with a few more after the model's own. They have spaces only
 * if the whole file fits the fixed columns. They must be freed, whatever this returns. */
kt_error kt_label_as_mps(kt_model_labels *labels, const kt_model *model, bool *has_spaces,
                         kt_context *context);

/* Likewise those that it uses when they cannot have spaces. */
kt_error kt_label_as_free_mps(kt_model_labels *labels, const kt_model *model, kt_context *context);

#endif
