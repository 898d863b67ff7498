#include "ipm/report.h"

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
                         .kappa = embedding->it.kappa,
                         .centrality = measures->mu > 0 ? measures->deviation / measures->mu : 0,
                         .least_product =
                             measures->mu > 0 ? measures->least_product / measures->mu : 1,
                         .pairs = embedding->pairs};
}
