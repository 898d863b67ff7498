/* Independent jobs of uneven length, on all threads. */
#ifndef KT_KKT_JOBS_H
#define KT_KKT_JOBS_H

#include "base/progress.h"

typedef void (*kt_job_body)(void *data, kt_index job);

/* Runs the jobs from 0 up to count, which start in that order. `steps` is a rough count of their
 * work. Job 0 runs on the caller's thread, and a lone job may start threads of its own. */
void kt_run_jobs(kt_index count, kt_job_body body, void *data, double steps,
                 kt_heartbeat *heartbeat);

#endif
