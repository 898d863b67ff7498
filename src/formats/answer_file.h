/* Answer files, whichever their format. docs/formats.md describes them. */
#ifndef KT_FORMATS_ANSWER_FILE_H
#define KT_FORMATS_ANSWER_FILE_H

#include "formats/suffix.h"
#include "model/answer.h"

kt_error kt_write_answer_file(const char *path, kt_file_kind kind, const kt_model *model,
                              const kt_answer *answer, kt_context *context);

/* What a file states, in the order of the model's rows and columns. Nothing in it is checked. */
typedef struct kt_stated_answer {
    kt_answer answer; /* KT_UNSOLVED if the file has no status; NaN for each number that it lacks */
    bool has[KT_VECTOR_KINDS];
    bool omits_zeros;

    /* Of a start. */
    kt_count unknown_names;
    char first_unknown[KT_MESSAGE_SIZE]; /* as an error would tell of it */
} kt_stated_answer;

/* Knows the format by its content. stated->answer must be freed, whatever this returns. */
kt_error kt_read_answer_file(const char *path, const kt_model *model, kt_stated_answer *stated,
                             kt_context *context);

/* Likewise, but the file may lack a status, and may be of a model with other rows and columns. */
kt_error kt_read_start_file(const char *path, const kt_model *model, kt_stated_answer *stated,
                            kt_context *context);

#endif
