/* The first-order engine's side of a checkpoint. Its state is that between some iterations and
 * their check, in the main loop or in polishing. */
#ifndef KT_PDHG_RESUME_H
#define KT_PDHG_RESUME_H

#include "pdhg/state.h"

/* For a run with a saver: notes whether a limit is reached, and saves if so or if that is due. */
kt_error kt_save_pdhg_if_due(kt_pdhg *pdhg);

/* In place of a start. A saved working set that is not allowed gives way to a restart. */
kt_error kt_resume_pdhg(kt_pdhg *pdhg, bool allows_working_set);

#endif
