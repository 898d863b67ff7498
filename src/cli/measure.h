/* The steps of `kappatau doctor --benchmark` that touch CUDA or solve. Each runs in a process of
 * its own, since a fault in a kernel ends CUDA for the whole process. */
#ifndef KT_CLI_MEASURE_H
#define KT_CLI_MEASURE_H

#include "cli/record.h"
#include "cli/samples.h"

enum { LOG_SIZE = 3000, PHASES = 7 };

/* What kt_probe_cuda finds. */
typedef struct probe {
    kt_error error;
    int devices;
    int has_cudss;
    char log[LOG_SIZE];
    char cause[SENTENCE_SIZE]; /* of the error */
} probe;

exit_status probe_in_process(kt_solver *solver, probe *result);

/* One way to solve a model, as values of the library's options. */
typedef struct variant {
    const char *name;
    const char *backend;
    const char *method;
    const char *kkt;
    const char *ordering;
    const char *hybrid_memory;
} variant;

/* After a failure, only the log and the cause mean anything. */
typedef struct measurement {
    kt_status status;
    char backend[WORD_SIZE];
    char method[WORD_SIZE];
    double objective;
    double iterations;
    double start_seconds; /* that CUDA took to make its context */
    double solve_seconds;
    double phase_seconds[PHASES];
    double predicted_iteration_seconds;
    double iteration_seconds; /* of the last method, without its set-up */
    double factor_flops;
    double peak_memory;
    char log[LOG_SIZE];        /* what was chosen, and the warnings */
    char cause[SENTENCE_SIZE]; /* of a failure; empty if there was none */
} measurement;

static inline double total_seconds(const measurement *m)
{
    return m->start_seconds + m->solve_seconds;
}

/* With "_seconds" after it, each is a statistic. */
extern const char *const PHASE_NAMES[PHASES];

typedef struct measure_task {
    kt_solver *solver; /* with the options that all variants share */
    sample model;
    const variant *variant;
    double time_limit;
} measure_task;

/* A solve that fails, crashes or hangs is a measurement too. */
exit_status measure_in_process(const measure_task *task, measurement *result);

#endif
