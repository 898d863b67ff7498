/* --trace: a CSV file with a record for each iterate, written as the solve goes. */
#ifndef KT_CLI_TRACE_H
#define KT_CLI_TRACE_H

#include "cli/cli.h"

typedef struct trace {
    const char *path; /* NULL for none */
    FILE *file;
    int failure; /* the errno of the first write that failed */
} trace;

exit_status begin_trace(trace *t);
void trace_iterate(trace *t, const kt_progress *p);
exit_status end_trace(trace *t);

#endif
