/* The options, set by name through one table that also makes the command's flags and help. */
#ifndef KT_API_OPTIONS_H
#define KT_API_OPTIONS_H

#include "base/context.h"

/* A choice is held as its position in the table's list. */
typedef struct kt_options {
    double tolerance;
    double time_limit;
    int iteration_limit;
    int threads;
    int backend;  /* every choice so far means the CPU */
    int form;     /* a kt_form */
    int ordering; /* a kt_ordering */
} kt_options;

kt_options kt_default_options(void);

kt_error kt_options_set(kt_options *options, const char *name, const char *value,
                        kt_context *context);

#endif
