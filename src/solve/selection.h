/* The method `auto`: takes the engine that should finish first. The factor's cost can be predicted,
 * but PDHG's need cannot. So PDHG gets a trial if a lucky run would clearly win. */
#ifndef KT_SOLVE_SELECTION_H
#define KT_SOLVE_SELECTION_H

#include "kkt/plan.h"
#include "solve/job.h"

/* What a job has learnt. Work is counted in PDHG iterations. All zeros is nothing. */
typedef struct kt_selection {
    bool has_chosen_factor; /* which then holds for all later attempts */
    bool factor_is_refused;
    bool may_not_fit;  /* by the latest estimate */
    int trials;        /* that PDHG has lost */
    double pdhg_work;  /* that it would need, by those */
    double rival_work; /* of the interior-point method, while PDHG is on trial; else 0 */
} kt_selection;

enum { KT_MAX_TRIALS = 2 };

/* For the problem in the job's cache, and says why in the log. A plan that was completed on the way
 * is left for the KKT solver; free it even after an error. */
kt_error kt_select_method(kt_selection *selection, const kt_job *job, kt_plan *plan,
                          kt_method_choice *method);

void kt_note_lost_trial(kt_selection *selection, const kt_run_result *result);

#endif
