/* The starts other than the embedding's cold one. Each is exactly central. */
#ifndef KT_IPM_START_H
#define KT_IPM_START_H

#include "ipm/run.h"

/* Near the settings' guess: the worse it is, the larger mu, and the nearer to the cold start. */
kt_error kt_start_warm(kt_ipm *ipm);

/* With tau pinned, a start must be as large as the solution. One Newton step from the cold start
 * tells how large that is, and counts as an iteration. */
kt_error kt_start_far_out(kt_ipm *ipm);

#endif
