/* What the words of kappatau solve ask for. */
#ifndef KT_CLI_REQUEST_H
#define KT_CLI_REQUEST_H

#include "cli/cli.h"

/* All zeros reads, logs and writes nothing. */
typedef struct request {
    const char *model;
    const char *start;
    const char *start_basis;
    const char *basis;
    const char *trace;
    const char *report;
    const char *json;
    const char *solution;
    const char *checkpoint; /* which the solver has as an option */
    kt_format solution_format;
    double total_time; /* the limit on the whole command, or 0 */
    bool ranging;
    bool has_idle_interval; /* --checkpoint-interval with no checkpoint */
    FILE *log;              /* or NULL */
    bool help;
} request;

/* The library's options go to the solver. */
exit_status parse_request(char **words, kt_solver *solver, request *asked);

#endif
