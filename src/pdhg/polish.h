/* Feasibility polishing. PDHG finds a feasible point much faster than an optimal one, and near its
 * start. So once the gap is small, x and y are each made feasible alone. So is a ray that
 * the checker has refused. */
#ifndef KT_PDHG_POLISH_H
#define KT_PDHG_POLISH_H

#include "pdhg/state.h"

/* After the whole problem was measured. */
kt_polishing kt_polishing_due(const kt_pdhg *pdhg);

/* Just after a restart. Offers the polished ray or pair, and leaves the whole problem's point and
 * anchor as they were. */
kt_error kt_polish(kt_pdhg *pdhg, kt_polishing what);

/* The rest of that, for a run that was resumed while polishing. */
kt_error kt_resume_polishing(kt_pdhg *pdhg);

#endif
