#include "kkt/jobs.h"

#include "base/parallel.h"

#include <omp.h>
#include <time.h>

/* Jobs with fewer steps end too soon to need a line in the log. */
static const double STEPS_WORTH_A_LINE = 1e7;

/* Only the caller's thread may log, so it shows the progress of the jobs that outlast its own. */
static void await_jobs(const kt_index *unfinished, kt_heartbeat *heartbeat)
{
    const struct timespec pause = {.tv_nsec = 200000};
    while (__atomic_load_n(unfinished, __ATOMIC_RELAXED) > 0) {
        kt_show_progress(heartbeat, "Analysis  ordering on other threads");
        (void)nanosleep(&pause, NULL);
    }
}

void kt_run_jobs(kt_index count, kt_job_body body, void *data, double steps,
                 kt_heartbeat *heartbeat)
{
    const int threads = count > 1 ? kt_threads_for(heartbeat->context->threads, steps) : 1;
    if (threads == 1) {
        for (kt_index job = 0; job < count; job++) body(data, job);
        return;
    }
    kt_index next = 1;
    kt_index unfinished = count;
#pragma omp parallel num_threads(threads)
    {
        const bool is_caller = omp_get_thread_num() == 0;
        kt_index job = is_caller ? 0 : __atomic_fetch_add(&next, 1, __ATOMIC_RELAXED);
        for (; job < count; job = __atomic_fetch_add(&next, 1, __ATOMIC_RELAXED)) {
            body(data, job);
            __atomic_fetch_sub(&unfinished, 1, __ATOMIC_RELAXED);
        }
        if (is_caller && steps >= STEPS_WORTH_A_LINE) await_jobs(&unfinished, heartbeat);
    }
}
