/* The method `auto` and the back end `auto`: take the engine and the device that should finish
 * first. The factor's cost can be predicted, but PDHG's need cannot. So PDHG gets a trial if a
 * lucky run would clearly win. */
#ifndef KT_SOLVE_SELECTION_H
#define KT_SOLVE_SELECTION_H

#include "solve/forecast.h"
#include "solve/job.h"

/* What a job has learnt. Work is counted in PDHG iterations. All zeros is nothing. */
typedef struct kt_selection {
    const kt_plugin *plugin; /* of the current attempt; NULL for the CPU */
    bool has_chosen_factor;  /* which then holds for all later attempts, with its device */
    bool has_rival;          /* PDHG was weighed against it */
    bool factor_is_refused;
    bool gpu_refuses_factor;
    bool may_not_fit;  /* by the latest estimate */
    int trials;        /* that PDHG has lost */
    double pdhg_work;  /* that it would need, by those */
    double rival_work; /* of the interior-point method, while PDHG is on trial; else 0 */
    kt_method_choice resumed_method; /* unless auto, what a checkpoint goes on with */

    bool has_probed;      /* for a GPU */
    const kt_plugin *gpu; /* that was found */

    /* A GPU's factor is chosen before any ordering, and reviewed after its solver's analysis. */
    bool needs_review;
    bool is_analysed;
    kt_factor_estimate factor;
} kt_selection;

enum { KT_MAX_TRIALS = 2 };

/* Sets the selection's plugin, and the method if that is auto, for the problem in the job's cache.
 * It says why in the log. A plan that was completed on the way is left for the KKT solver; free it
 * even after an error. */
kt_error kt_select(kt_selection *selection, const kt_job *job, kt_plan *plan,
                   kt_method_choice *method);

/* Once the engine is set up: tells whether its factor has proved so dear that the choice must be
 * made again. */
bool kt_review_selection(kt_selection *selection, const kt_job *job);

/* The seconds that an iteration of the engine in the job's cache should take. */
double kt_predict_iteration(const kt_job *job);

void kt_note_lost_trial(kt_selection *selection, const kt_run_result *result);

#endif
