/* The MPS reader. docs/formats.md has its rules. */
#ifndef KT_IO_MPS_H
#define KT_IO_MPS_H

#include "model/model.h"

/* Reads free or fixed MPS from text; path is for messages. On an error there is nothing to free. */
kt_error kt_parse_mps(kt_text text, const char *path, kt_model *model, kt_context *context);

#endif
