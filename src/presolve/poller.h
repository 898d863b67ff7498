/* Lets the loops of presolve and scaling be stopped, and show their progress, at the cost of a
 * subtraction for each row or column. */
#ifndef KT_PRESOLVE_POLLER_H
#define KT_PRESOLVE_POLLER_H

#include "base/parallel.h"
#include "base/progress.h"

#include <stddef.h>

typedef struct kt_poller {
    kt_heartbeat heartbeat;
    const char *task;
    int threads;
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

/* Looks at the clock at once. The threads of a loop may all call it. */
bool kt_poll_shared(kt_poller *poller);

/* KT_FOR_SHARED with a poll before each run. */
#define KT_FOR_POLLED(k, slice, poller, ...)                                                       \
    KT_FOR_RUNS (k##_run, slice, (poller)->threads, __VA_ARGS__)                                   \
        if (kt_poll_shared(poller))                                                                \
            KT_FOR_RUN (k, slice, k##_run)

/* Has the system map the pages of a zeroed array, each thread its own part. A scatter into it would
 * otherwise wait for all of them between two polls, and threads that meet on a new page would each
 * clear one. */
#define KT_PREFAULT(poller, array, count)                                                          \
    kt_prefault(poller, array, (size_t)(count) * sizeof *(array))
void kt_prefault(kt_poller *poller, void *array, size_t bytes);

#endif
