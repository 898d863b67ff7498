/* From one check to the next, in the main loop and in polishing. */
#ifndef KT_PDHG_ADVANCE_H
#define KT_PDHG_ADVANCE_H

#include "pdhg/resume.h"

/* Iterates up to the next check, and counts that. `share` is the work of one such iteration. */
static inline kt_error kt_advance_run(kt_pdhg *pdhg, kt_restarts *restarts, kt_halpern *halpern,
                                      double share)
{
    const double before = restarts->iterations;
    const double most = kt_present_limit(pdhg) ? 0 : kt_iterations_left(pdhg);
    KT_TRY(kt_iterate_to_check(restarts, halpern, most));
    const double taken = restarts->iterations - before;
    pdhg->run->statistics->iterations += taken;
    pdhg->iterations += taken;
    pdhg->work += share * taken;
    if (pdhg->run->saver.save) KT_TRY(kt_save_pdhg_if_due(pdhg));
    return kt_check_step(restarts, halpern);
}

#endif
