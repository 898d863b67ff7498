/* A short run of the first-order engine, as a start for an interior-point method whose factor is
 * dear. Under the method auto, PDHG's trial serves that end. */
#ifndef KT_SOLVE_PDHG_START_H
#define KT_SOLVE_PDHG_START_H

#include "solve/job.h"

bool kt_wants_pdhg_start(const kt_job *job, const kt_run *run);

/* For the engine in the job's cache, which is set up. Gives the run such a start, if that should
 * pay. It takes a saved state of PDHG's out of the run, and goes on from that. */
kt_error kt_start_by_pdhg(const kt_job *job, kt_run *run);

#endif
