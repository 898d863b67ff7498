/* Reads and solves one model in a process of its own, so that no mishap there ends the suite. */
#ifndef KT_CLI_CHILD_RUN_H
#define KT_CLI_CHILD_RUN_H

#include "cli/process.h"
#include "cli/record.h"

typedef struct child_run {
    /* It carries the options, and must never have solved. */
    kt_solver *solver;
    const char *peer; /* NULL, or a shell command that solves the model $1 in our place */
    const char *path;
    double allowed_seconds; /* for reading, and again for solving; a peer has them once */
} child_run;

/* Fills in what the record says of the model and the solve; after an interrupt, that means nothing.
 * An overdue process is killed. Fails if there is no process, or no usable GPU, to be had. */
exit_status run_child(const child_run *run, record *r);

#endif
