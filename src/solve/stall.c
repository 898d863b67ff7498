/* Why a job has ended as `stalled`, in one sentence. */
#include "solve/recovery.h"

#include <stdio.h>

/* NULL if only the best point can tell. */
static const char *known_cause(const kt_recovery *r)
{
    const bool is_infeasible = r->suspected == KT_INFEASIBLE;
    if (r->incumbent->status == KT_UNBOUNDED)
        return "the model has an improving ray and so no optimum, but double precision cannot "
               "tell whether it has a feasible point";
    if (r->options.method == KT_METHOD_PDHG)
        return "pdhg stopped gaining, as it may on an ill-conditioned model; hsd may solve it";
    if (r->suspected && r->suspects_by_tiny)
        return is_infeasible ? "the model looks infeasible, but only if its tiniest entries are "
                               "rounding errors that were meant to be 0"
                             : "the model looks unbounded, but only if its tiniest entries are "
                               "rounding errors that were meant to be 0";
    if (is_infeasible)
        return "the model looks infeasible, but the contradiction is too small beside its largest "
               "numbers to be certified in double precision";
    if (r->incumbent->status == KT_OPTIMAL)
        return "the best point meets a row only to within the rounding of its huge terms, which "
               "could hide a contradiction";
    if (r->suspected && kt_point_error(r->incumbent->solution->errors) > sqrt(r->options.tolerance))
        return "the objective improves over so long a way that double precision cannot tell "
               "whether it ever stops";
    if (r->incumbent->best.defect == KT_NO_DEFECT)
        return "the best point is within the tolerance, but the method did not converge there, so "
               "a better one or a ray may exist";
    return NULL;
}

void kt_explain_stall(const kt_recovery *recovery, kt_solution *solution)
{
    const char *cause = known_cause(recovery);
    if (!cause && recovery->failed_kkt) {
        (void)snprintf(solution->stall_reason, sizeof solution->stall_reason,
                       "%s could not factor the KKT matrix, even with the largest shift; the back "
                       "end cpu can repair pivots",
                       recovery->failed_kkt);
        return;
    }
    (void)snprintf(solution->stall_reason, sizeof solution->stall_reason, "%s%s",
                   cause ? "" : "rounding stopped the method, and at its best point ",
                   cause ? cause : kt_defect_text(recovery->incumbent->best.defect));
}
