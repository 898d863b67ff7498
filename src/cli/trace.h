/* --trace: a CSV file with a record for each iterate, written as the solve goes. */
#ifndef KT_CLI_TRACE_H
#define KT_CLI_TRACE_H

#include "cli/cli.h"

typedef struct trace {
    const char *path; /* NULL for none */
    FILE *file;
    int failure; /* the errno of the first write that failed */
} trace;

/* Takes the solver's progress callback. */
exit_status begin_trace(trace *t, kt_solver *solver);

exit_status end_trace(trace *t);

#endif
