/* The interior-point engine's side of a checkpoint. Its state is that before an iterate is
 * measured.
 */
#ifndef KT_IPM_RESUME_H
#define KT_IPM_RESUME_H

#include "ipm/state.h"

/* At the top of an iteration: notes the scalars, and saves if that is due. */
kt_error kt_mark_iterate(kt_ipm *ipm);

/* Saves the state at the latest mark, from which the iterate must not have moved. */
kt_error kt_save_iterate(kt_ipm *ipm);

/* In place of a start. */
kt_error kt_resume_ipm(kt_ipm *ipm);

#endif
