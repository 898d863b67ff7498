/* The starts other than the embedding's cold one. Each is exactly central. */
#ifndef KT_IPM_START_H
#define KT_IPM_START_H

#include "ipm/run.h"

/* Near the settings' guess: the worse it is, the nearer to the cold start. Makes no start, and says
 * so, if next to nothing of the guess would be left. */
kt_error kt_start_warm(kt_ipm *ipm, bool *has_started);

/* With tau pinned, a start must be as large as the solution. One Newton step from the cold start
 * tells how large that is, and counts as an iteration. */
kt_error kt_start_far_out(kt_ipm *ipm);

#endif
