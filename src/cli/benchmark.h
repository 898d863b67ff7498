/* kappatau doctor --benchmark: large generated models, solved in each way that the machine has. */
#ifndef KT_CLI_BENCHMARK_H
#define KT_CLI_BENCHMARK_H

#include "cli/measure.h"

enum { MOST_RUNS = 32, REFERENCE_TIME_FACTOR = 3 };

#define BENCHMARK_TOLERANCE 1e-6

typedef struct benchmark_settings {
    const char *report; /* its path */
    double scale;
    double time_limit; /* of a run */
    const char *threads;
    const char *device;
} benchmark_settings;

typedef enum agreement {
    IS_REFERENCE, /* the model's first optimum on the CPU */
    AGREES,
    NOT_COMPARED, /* it ran out of time, or every run on the CPU did */
    DISAGREES,    /* in its status, a stall included, or in its objective */
    HAS_FAILED,
    AGREEMENTS
} agreement;

typedef struct benchmark_run {
    sample model;
    const variant *variant;
    measurement measured;
    agreement agreement;
    double difference; /* from the reference's objective; NaN if either is missing */
} benchmark_run;

typedef struct benchmark {
    benchmark_settings settings;
    probe probe;
    benchmark_run runs[MOST_RUNS]; /* model by model */
    int count;
    int tally[AGREEMENTS];
    double seconds;
    bool was_cut_short;
} benchmark;

/* The solver must be new. */
exit_status run_benchmark(kt_solver *solver, benchmark_settings settings);

#endif
