/* A model that grows as a reader meets its rows, columns and entries. */
#ifndef KT_IO_DRAFT_H
#define KT_IO_DRAFT_H

#include "model/model.h"

typedef struct kt_draft {
    kt_model model; /* its matrix is unsorted, and may hold zeros */
    kt_count row_capacity;
    kt_count column_capacity;
    kt_count entry_capacity;
} kt_draft;

/* The add functions return false if memory is short. */
bool kt_draft_add_row(kt_draft *draft, kt_text name, double lower, double upper);

/* The new column costs nothing and lies in [0, infinity). */
bool kt_draft_add_column(kt_draft *draft, kt_text name);

/* Adds to the newest column. */
bool kt_draft_add_entry(kt_draft *draft, kt_index row, double value);

/* Makes the finished model, which takes over the names. The draft must still be freed. */
kt_error kt_draft_finish(kt_draft *draft, kt_model *model, kt_context *context);

void kt_draft_free(kt_draft *draft);

#endif
