/* The generated models that `kappatau doctor` solves. Each takes its own path in a back end. */
#ifndef KT_CLI_SAMPLES_H
#define KT_CLI_SAMPLES_H

#include "kappatau.h"

#include <stdbool.h>

typedef struct sample {
    const char *name;
    kt_status status;
    kt_index rows;
    kt_index columns;
    kt_index dense_columns;
    int per_column; /* the entries of any other column */
    int band;       /* how many rows they span; 0 for four neighbours in a cube of rows */
} sample;

/* Sample 0, 1, ...; NULL after the last. */
const sample *sample_at(int position);

enum { BENCHMARK_SAMPLES = 3 };

/* One of the benchmark's, with its rows and columns multiplied by the scale, or as few as fit. */
sample benchmark_sample(int position, double scale);

kt_count sample_nonzeros(const sample *recipe);

/* The same model on every machine. If this runs out of memory, the solver has no message for it. */
kt_error load_sample(kt_solver *solver, const sample *recipe);

/* |objective - reference| / (1 + |reference|), and whether two solves of a sample that are each
 * certified to the tolerance may differ by that. */
double objective_difference(double objective, double reference);
bool objectives_agree(double difference, double tolerance);

#endif
