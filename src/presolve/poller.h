/* Lets the loops of presolve and scaling be stopped, and show their progress, at the cost of a
 * subtraction for each row or column. */
#ifndef KT_PRESOLVE_POLLER_H
#define KT_PRESOLVE_POLLER_H

#include "base/progress.h"

#include <stddef.h>

typedef struct kt_poller {
    kt_heartbeat heartbeat;
    const char *task;
    kt_count steps_left; /* until the next look at the clock */
    bool has_stopped;    /* kt_must_stop holds, and what the loops leave means nothing */
} kt_poller;

kt_poller kt_poller_new(const kt_context *context);

/* Each of these returns whether the work may go on. */

/* The task is a phrase for the log, such as "scales the matrix". */
bool kt_begin_task(kt_poller *poller, const char *task);

/* Counts a row or column with this many entries. */
static inline bool kt_poll(kt_poller *poller, kt_count entries)
{
    enum { STEPS_PER_VARIABLE = 4 };
    poller->steps_left -= entries + STEPS_PER_VARIABLE;
    return poller->steps_left >= 0 || kt_begin_task(poller, poller->task);
}

/* Writes to each page of a zeroed array in turn. A scatter into it would otherwise wait for all of
 * them to be mapped between two polls. */
void kt_prefault(kt_poller *poller, void *array, size_t bytes);

#endif
