/* Names as one format can hold them: each kept if it can be, else mended, and all distinct. */
#ifndef KT_FORMATS_LABELS_H
#define KT_FORMATS_LABELS_H

#include "model/model.h"

/* Writes a name as a format can hold it, and returns the place after it. There is room for twice
 * its length, and a few bytes more. */
typedef char *(*kt_mender)(const char *name, char *mended);

/* A mender's usual step: copies the name, with '_' for each character that is not allowed. An
 * empty name becomes '_' too. */
char *kt_mend_characters(const char *name, char *mended, bool (*allows)(unsigned code));

/* Neither a control nor blank. */
bool kt_is_visible(unsigned code);

typedef struct kt_labels {
    kt_names names;
    const kt_names *given; /* a mended name must not take the place of one of these */
    kt_mender mend;
    kt_pool pool; /* which remembers any failure */
    char *draft;
    kt_count draft_capacity;
    kt_count last_number; /* that has made a label distinct */
    kt_index renamed;     /* how many of the given names changed */
    kt_index first_renamed;
} kt_labels;

/* The labels of a model's rows or columns. Check labels->pool.failed, and free them either way. */
void kt_make_labels(kt_labels *labels, const kt_model *model, bool of_rows, kt_mender mend);
void kt_labels_free(kt_labels *labels);

/* Adds a label for something more, as near as can be to the wish, and returns its position. */
kt_index kt_add_label(kt_labels *labels, const char *wish, const char *suffix);

static inline const char *kt_label(const kt_labels *labels, kt_index position)
{
    return kt_names_at(&labels->names, position);
}

/* Both sets, by whether they are of rows. */
typedef struct kt_model_labels {
    kt_labels of[2];
} kt_model_labels;

/* Must be freed, whatever it returns. */
kt_error kt_label_model(kt_model_labels *labels, const kt_model *model, kt_mender mend,
                        kt_context *context);
void kt_model_labels_free(kt_model_labels *labels);

/* Tells the user of the names that changed, if any did. */
void kt_log_renamed(const kt_model_labels *labels, const char *path, const kt_context *context);

#endif
