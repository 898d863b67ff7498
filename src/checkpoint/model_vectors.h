/* Sections that go by the model's columns, and then by its rows. Blocks give theirs in the order of
 * the ranks, so the file is the same however the model is cut. Rank 0 holds a piece at a time. */
#ifndef KT_CHECKPOINT_MODEL_VECTORS_H
#define KT_CHECKPOINT_MODEL_VECTORS_H

#include "checkpoint/file.h"
#include "ranks/block.h"

/* With a NULL y the section has only the columns. */
void kt_write_model_vector(kt_section_writer *writer, const char *name, const kt_model *model,
                           const double *x, const double *y);

/* The extent is KT_COLUMNS or KT_VARIABLES. */
kt_error kt_read_model_vector(const kt_section_reader *reader, const char *name,
                              const kt_model *model, kt_extent extent, double *values);

#endif
