/* What a checkpoint is for. A fingerprint is a sum of hashes modulo 2^64, so the parts of a model
 * may be added up in any order. Files hold these sums, so the hashes must never change. */
#ifndef KT_CHECKPOINT_FINGERPRINT_H
#define KT_CHECKPOINT_FINGERPRINT_H

#include "checkpoint/file.h"
#include "options/options.h"
#include "presolve/presolved.h"

/* Names do not count. */
typedef struct kt_model_fingerprint {
    double rows;
    double columns;
    double sense;
    double offset;
    uint64_t sum; /* over the entries, the columns and the rows */
} kt_model_fingerprint;

/* These two are collective for a model in blocks. */
kt_model_fingerprint kt_fingerprint_of_model(const kt_model *model);

/* Of the numbers that an engine sees, in their order, and of what they stand for in the model. */
uint64_t kt_fingerprint_of_problem(const kt_presolved *presolved);

/* A sum takes two scalars of a file, the high half first. */
static inline double kt_high_half(uint64_t sum)
{
    return (double)(sum >> 32);
}

static inline double kt_low_half(uint64_t sum)
{
    return (double)(sum & UINT32_MAX);
}

void kt_write_fingerprint(kt_section_writer *writer, kt_model_fingerprint model,
                          const kt_options *options);

/* On rank 0 alone: refuses a checkpoint for another model or other options. */
kt_error kt_check_fingerprint(const kt_section_reader *reader, kt_model_fingerprint model,
                              const kt_options *options);

#endif
