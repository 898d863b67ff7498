/* Runs some work in a process of its own, so that no crash or hang there ends the command. */
#ifndef KT_CLI_PROCESS_H
#define KT_CLI_PROCESS_H

#include "cli/clock.h"
#include "cli/signals.h"

/* The child's way to its parent. */
typedef struct channel channel;

typedef struct process {
    /* The parent must never have used or probed CUDA, which does not survive a fork. */
    void (*work)(const void *task, void *result, const channel *parent);
    const void *task;
    void *result; /* It holds no pointer, and at most PIPE_BUF bytes, so it passes in one piece. */
    size_t size;
    double allowed_seconds; /* from the start, and again from each send_result */
} process;

/* Copies the child's result to the parent's, as is also done when the work returns. */
void send_result(const channel *parent);

typedef struct process_end {
    bool is_overdue; /* and so it was killed */
    char cause[128]; /* its exit status or its signal, in words */
    double seconds;
    double peak_memory; /* in bytes */
} process_end;

/* Fails only if there is no process to be had. */
exit_status run_process(process p, process_end *end);

/* The message for that failure, whose cause is an errno. */
exit_status cannot_start(int cause);

#endif
