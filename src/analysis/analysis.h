/* Questions beyond a status, each answered by one or more jobs. They fill the solution as
 * kt_run_job does. */
#ifndef KT_ANALYSIS_ANALYSIS_H
#define KT_ANALYSIS_ANALYSIS_H

#include "solve/job.h"

/* An optimum, with the bounds that are tight in every optimum. */
kt_error kt_find_partition(const kt_job *job, kt_solution *solution);

/* The point of the central path at the option "mu", or the certificate that there is no path. */
kt_error kt_find_central_point(const kt_job *job, kt_solution *solution);

/* The ranges of so many costs, or rows' bounds, for an optimal basis. With no indices, of the
 * first.
 */
kt_error kt_find_ranges(const kt_job *job, const uint8_t *basis, bool of_rows, kt_index count,
                        const kt_index *index, kt_bounds ranges);

/* Gives a vertex all its ranges, or warns that it cannot. */
kt_error kt_find_all_ranges(const kt_job *job, kt_solution *solution);

#endif
