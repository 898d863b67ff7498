/* What it means for a solution that a model's integer columns are solved as continuous. */
#ifndef KT_MODEL_RELAXATION_H
#define KT_MODEL_RELAXATION_H

#include "model/model.h"

typedef struct kt_relaxation {
    kt_index integers;
    kt_index fractional; /* of those, at the point; -1 if there is none */
} kt_relaxation;

/* x may be NULL. */
kt_relaxation kt_relaxation_at(const kt_model *model, const double *x);

/* As "3 integer columns were relaxed, and 1 is fractional". */
enum { KT_RELAXATION_TEXT_SIZE = 96 };
const char *kt_describe_relaxation(kt_relaxation relaxation, char text[KT_RELAXATION_TEXT_SIZE]);

/* Logs that, if there are any. */
void kt_log_relaxation(const kt_context *context, kt_relaxation relaxation);

#endif
