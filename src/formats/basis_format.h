/* The two formats of basis files, and what their readers share. */
#ifndef KT_FORMATS_BASIS_FORMAT_H
#define KT_FORMATS_BASIS_FORMAT_H

#include "formats/labels.h"
#include "io/sink.h"
#include "io/source.h"
#include "io/text.h"

typedef struct kt_basis_document {
    const kt_model *model;
    const kt_model_labels *labels;
    const uint8_t *basis; /* for HiGHS it may be NULL */
} kt_basis_document;

/* Each takes a kt_basis_document. */
void kt_put_mps_basis(kt_sink *sink, const void *document);
void kt_put_highs_basis(kt_sink *sink, const void *document);

enum { KT_NOT_STATED = UINT8_MAX };

typedef struct kt_basis_reader {
    kt_source *source;
    const kt_model *model;
    kt_model_labels labels;      /* as our MPS writer has them */
    kt_model_labels free_labels; /* if those have spaces: as it would have them otherwise */
    uint8_t *basis;              /* starts as KT_NOT_STATED, and must end with none */
} kt_basis_reader;

bool kt_starts_like_highs_basis(kt_text front);
kt_error kt_read_mps_basis(kt_basis_reader *reader);
kt_error kt_read_highs_basis(kt_basis_reader *reader);

/* ---- For the readers ---- */

/* The next line that is not blank. It is empty at the end of the file. */
kt_error kt_next_basis_line(const kt_basis_reader *reader, kt_text *line);

/* The row or the column that a file means by this label, or KT_NO_NAME. */
kt_index kt_find_basis_label(const kt_basis_reader *reader, bool of_row, kt_text label);

/* Records a status, and refuses an unknown label or a second status. */
kt_error kt_state_basis_status(const kt_basis_reader *reader, bool of_row, kt_text label,
                               kt_basis_status status);

#endif
