#include "ipm/report.h"

#include <stdio.h>

void kt_log_factor(const kt_context *context, const kt_kkt_summary *summary)
{
    static const char *const forms[] = {[KT_FORM_ROWS] = "normal equations on the rows",
                                        [KT_FORM_COLUMNS] = "normal equations on the columns",
                                        [KT_FORM_WHOLE] = "the whole KKT matrix"};
    char dense[64] = "";
    if (summary->dense_nodes)
        (void)snprintf(dense, sizeof dense, " (dense %s kept apart: %d)",
                       summary->form == KT_FORM_ROWS ? "columns" : "rows", summary->dense_nodes);
    kt_log(context, KT_LOG_INFO, "Form      %s%s, ordered by %s", forms[summary->form], dense,
           summary->ordering == KT_ORDERING_METIS ? "METIS" : "AMD");
    kt_log(context, KT_LOG_INFO, "Factor    order %d, %.0f entries, %.2e flops", summary->pivots,
           summary->entries, summary->flops);
}

void kt_log_progress_heading(const kt_context *context)
{
    kt_log(context, KT_LOG_INFO, "%s", "");
    kt_log(context, KT_LOG_INFO, "%4s %16s %16s %8s %8s %8s %8s %5s %7s", "iter", "primal obj",
           "dual obj", "p resid", "d resid", "mu", "kap/tau", "step", "seconds");
}

void kt_log_progress(const kt_context *context, const kt_progress *p)
{
    kt_log(context, KT_LOG_INFO, "%4d %16.8e %16.8e %8.1e %8.1e %8.1e %8.1e %5.2f %7.2f",
           p->iteration, p->primal_objective, p->dual_objective, p->primal_residual,
           p->dual_residual, p->mu, p->kappa / p->tau, p->step, p->seconds);
}

kt_progress kt_progress_of(const kt_embedding *embedding, const kt_problem *problem)
{
    const kt_measures *measures = &embedding->measures;
    const double scale = problem->objective_scale / embedding->it.tau;
    return (kt_progress){.primal_objective = scale * measures->cost + problem->offset,
                         .dual_objective = scale * measures->bound + problem->offset,
                         .primal_residual = measures->primal_residual,
                         .dual_residual = measures->dual_residual,
                         .mu = measures->mu,
                         .tau = embedding->it.tau,
                         .kappa = embedding->it.kappa};
}
