#include "ipm/report.h"

void kt_log_progress_heading(const kt_context *context)
{
    KT_SAY(context, "%s", "");
    KT_SAY(context, "%4s %16s %16s %8s %8s %8s %8s %5s %7s", "iter", "primal obj", "dual obj",
           "p resid", "d resid", "mu", "kap/tau", "step", "seconds");
}

static void log_progress(const kt_context *context, const kt_progress *p)
{
    KT_SAY(context, "%4d %16.8e %16.8e %8.1e %8.1e %8.1e %8.1e %5.2f %7.2f", p->iteration,
           p->primal_objective, p->dual_objective, p->primal_residual, p->dual_residual, p->mu,
           p->kappa / p->tau, p->step, p->seconds);
}

/* The objectives are in the user's units. */
static kt_progress progress_of(const kt_ipm *ipm)
{
    const kt_embedding *embedding = &ipm->embedding;
    const kt_problem *problem = ipm->problem;
    const kt_measures *measures = &embedding->measures;
    const double scale = problem->objective_scale / embedding->it.tau;
    return (kt_progress){.iteration = (int)ipm->run->statistics->iterations,
                         .seconds = kt_elapsed(ipm->context),
                         .primal_objective = scale * measures->primal_objective + problem->offset,
                         .dual_objective = scale * measures->dual_objective + problem->offset,
                         .primal_residual = measures->primal_residual,
                         .dual_residual = measures->dual_residual,
                         .mu = measures->mu,
                         .tau = embedding->it.tau,
                         .kappa = embedding->it.kappa,
                         .step = ipm->step.alpha,
                         .sigma = ipm->step.sigma,
                         .centrality = measures->mu > 0 ? measures->deviation / measures->mu : 0,
                         .least_product =
                             measures->mu > 0 ? measures->least_product / measures->mu : 1,
                         .pairs = embedding->pairs,
                         .method = kt_method_name(ipm->method->name)};
}

static kt_error copy_iterate(const void *engine, double *x)
{
    const kt_embedding *embedding = engine;
    return embedding->executor->ops->download(embedding->executor, KT_COLUMNS, x,
                                              embedding->it.point);
}

void kt_report_iterate(const kt_ipm *ipm, bool logs)
{
    const kt_progress progress = progress_of(ipm);
    if (logs) log_progress(ipm->context, &progress);
    kt_report_progress(ipm->context, &progress,
                       (kt_lazy_iterate){copy_iterate, &ipm->embedding, progress.tau});
}
