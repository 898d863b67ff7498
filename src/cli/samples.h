/* The generated models that `kappatau doctor` solves. Each takes its own path in a back end. */
#ifndef KT_CLI_SAMPLES_H
#define KT_CLI_SAMPLES_H

#include "kappatau.h"

typedef struct sample {
    const char *name;
    kt_status status;
    kt_index rows;
    kt_index columns;
    kt_index dense_columns;
} sample;

/* Sample 0, 1, ...; NULL after the last. */
const sample *sample_at(int position);

/* The same model on every machine. If this runs out of memory, the solver has no message for it. */
kt_error load_sample(kt_solver *solver, const sample *recipe);

#endif
