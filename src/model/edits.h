/* Additions and deletions of rows and columns, which wait to be applied to a model in one pass.
 *
 * While the edits are open, they hold every cost and bound, and the new entries. The model keeps
 * its old size and matrix, and its lists of names have a name for each slot. */
#ifndef KT_MODEL_EDITS_H
#define KT_MODEL_EDITS_H

#include "model/slots.h"
#include "model/start.h"

/* Its row is a slot. The entries of one column come with rising rows. */
typedef struct kt_new_entry {
    kt_index row;
    double value;
    kt_count previous; /* in its column, as in kt_slot's last_entry */
} kt_new_entry;

/* All zeros is none. Arrays of two are indexed by of_rows. */
typedef struct kt_edits {
    bool is_open;
    kt_pool pool;
    kt_slots of[2];
    kt_new_entry *entry;
    kt_count entries;
    kt_count entry_capacity;
    kt_count nonzeros;       /* of the edited model */
    bool counts_old_entries; /* in the rows' slots, as they do from the first deletion on */

    /* These outlast the edits. */
    kt_names old_names[2]; /* which the user may still point into */
    kt_count last_suffix;  /* the latest number that made a default name distinct */
} kt_edits;

/* Valid arguments of kt_add_rows or kt_add_columns. */
typedef struct kt_addition {
    bool of_rows;
    kt_index count;
    const double *cost;
    const double *lower;
    const double *upper;
    const kt_count *start;
    const kt_index *index;
    const double *value;
    const char *const *names; /* which are yet to be checked */
} kt_addition;

/* ---- Editing. After a failure all is as it was; false means that memory is short. ---- */

kt_error kt_edit_add(kt_edits *edits, kt_model *model, const kt_addition *added,
                     kt_context *context);

/* The positions are distinct, or NULL for the first ones. */
bool kt_edit_delete(kt_edits *edits, kt_model *model, bool of_rows, kt_index count,
                    const kt_index *positions);

/* Whether so much has been added and deleted again that applying the edits now is paid for. */
bool kt_edits_are_mostly_waste(const kt_edits *edits, const kt_model *model);

/* Closes open edits, and carries the start over: new rows are basic, and new columns are not. */
kt_error kt_apply_edits(kt_edits *edits, kt_model *model, kt_start *start, kt_context *context);

/* Drops the edits, but for what outlasts them. */
void kt_close_edits(kt_edits *edits);

void kt_edits_free(kt_edits *edits);

/* ---- The model as edited, whether or not the edits are open ---- */

kt_index kt_edited_count(const kt_edits *edits, const kt_model *model, bool of_rows);

/* Where the numbers of a row or a column are. A row has no cost. */
typedef struct kt_numbers {
    double *cost;
    double *lower;
    double *upper;
} kt_numbers;
kt_numbers kt_edited_numbers(kt_edits *edits, kt_model *model, bool of_rows, kt_index position);

/* NULL, or KT_NO_NAME, if there is none. */
const char *kt_edited_name(const kt_edits *edits, const kt_model *model, bool of_rows,
                           kt_index position);
kt_index kt_find_edited(const kt_edits *edits, const kt_model *model, bool of_rows,
                        const char *name);

/* The step of kt_edit_add that extends the model's names. */
kt_error kt_name_addition(kt_edits *edits, kt_model *model, const kt_addition *added,
                          kt_context *context);

#endif
