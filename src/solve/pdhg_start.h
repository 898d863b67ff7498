/* A short run of the first-order engine, as a start for an interior-point method whose factor is
 * dear. Under the method auto, PDHG's trial serves that end. */
#ifndef KT_SOLVE_PDHG_START_H
#define KT_SOLVE_PDHG_START_H

#include "solve/job.h"

/* For the engine in the job's cache, which is set up. Gives the run such a start, if that should
 * pay.
 */
kt_error kt_start_by_pdhg(const kt_job *job, kt_run *run);

#endif
