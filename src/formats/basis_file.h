/* Basis files, in either format. docs/formats.md describes them. A basis is a kt_basis_status for
 * each column, and then for each row. */
#ifndef KT_FORMATS_BASIS_FILE_H
#define KT_FORMATS_BASIS_FILE_H

#include "formats/suffix.h"
#include "model/model.h"

/* The basis must have as many basic entries as the model has rows. */
kt_error kt_write_basis_file(const char *path, kt_file_kind kind, const kt_model *model,
                             const uint8_t *basis, kt_context *context);

/* Knows the format by its content. After an error the basis is as it was. */
kt_error kt_read_basis_file(const char *path, const kt_model *model, uint8_t *basis,
                            kt_context *context);

#endif
