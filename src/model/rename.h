/* New names for some of a model's rows or columns. */
#ifndef KT_MODEL_RENAME_H
#define KT_MODEL_RENAME_H

#include "model/model.h"

typedef struct kt_renaming {
    bool of_rows;
    kt_index count;
    const kt_index *position; /* distinct and in range, or NULL for the first ones */
    const char *const *names; /* which are yet to be checked, and may be the model's own */
} kt_renaming;

/* After an error the model is as it was. */
kt_error kt_rename(kt_model *model, kt_renaming renaming, kt_context *context);

#endif
