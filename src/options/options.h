/* The options, set by name through one table that also makes the command's flags and help. */
#ifndef KT_OPTIONS_OPTIONS_H
#define KT_OPTIONS_OPTIONS_H

#include "base/context.h"

/* The values of a choice are in the order of the table's list. */
typedef enum kt_backend_choice {
    KT_BACKEND_AUTO,
    KT_BACKEND_CPU,
    KT_BACKEND_CUDA,
    KT_BACKEND_MUMPS,
    KT_BACKEND_PETSC
} kt_backend_choice;

typedef enum kt_method_choice {
    KT_METHOD_AUTO,
    KT_METHOD_HSD,
    KT_METHOD_PDHG,
    KT_METHOD_SIMPLEX,
    KT_METHOD_HSD_PLAIN,
    KT_METHOD_PRIMAL_DUAL,
    KT_METHOD_LONG_STEP,
    KT_METHOD_SHORT_STEP
} kt_method_choice;

typedef enum kt_crossover_choice {
    KT_CROSSOVER_AUTO,
    KT_CROSSOVER_ON,
    KT_CROSSOVER_OFF
} kt_crossover_choice;

typedef enum kt_hybrid_choice { KT_HYBRID_AUTO, KT_HYBRID_OFF, KT_HYBRID_ON } kt_hybrid_choice;

enum { KT_AUTO_ITERATION_LIMIT = -1, KT_AUTO_CORRECTORS = -1, KT_AUTO_STEP_FACTOR = 0 };
enum { KT_CURRENT_DEVICE = -1, KT_MAX_GPUS = 16 };
enum { KT_PATH_SIZE = 4096 };

/* The options of the interior-point step rules. */
typedef struct kt_step_settings {
    int correctors;
    double sigma_exponent;
    double step_factor;
    double sigma_min;
    double sigma_max;
    double gamma;
    double theta;
    double delta;
    double mu; /* above 0, the point of the central path to stop at */
} kt_step_settings;

typedef struct kt_options {
    double tolerance;
    double time_limit;
    double memory_limit; /* in bytes */
    int iteration_limit;
    int presolve;
    int method; /* a kt_method_choice */
    kt_step_settings step;
    int crossover; /* a kt_crossover_choice */
    int ranging;
    int partition;
    int threads;
    int backend; /* a kt_backend_choice */
    int kkt;     /* a kt_device_kkt */
    int device;
    int gpus;
    int hybrid_memory; /* a kt_hybrid_choice */
    int form;          /* a kt_form */
    int ordering;      /* a kt_ordering */
    double checkpoint_interval;
    char checkpoint[KT_PATH_SIZE]; /* in place, so that a copy of the options owns nothing */
} kt_options;

kt_options kt_default_options(void);

/* The option threads, with 0 resolved, and capped by the cores that the process may use. */
int kt_thread_count(const kt_options *options);

const char *kt_method_name(kt_method_choice method);

/* Of the options that only an interior-point method reads and that are not at their defaults, the
 * name of number 0, 1, ...; NULL after the last. */
const char *kt_interior_point_option(const kt_options *options, int position);

/* Of the options that change what is solved, the name of number 0, 1, ... and its value, which for
 * a choice is its position in the list; NULL after the last. */
const char *kt_defining_option(const kt_options *options, int position, double *value);

kt_error kt_options_set(kt_options *options, const char *name, const char *value,
                        kt_context *context);

/* A value that kt_defining_option has given, as a user would write it. */
typedef struct kt_option_text {
    char text[32];
} kt_option_text;
kt_option_text kt_format_option(const char *name, double value);

#endif
