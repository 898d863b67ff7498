#include "pdhg/report.h"

#include "base/memory.h"
#include "pdhg/termination.h"

#include <limits.h>

/* A line is due once the iterations have grown by this factor, or after so many seconds. */
static const double GROWTH_PER_LINE = 1.5;
static const double SECONDS_PER_LINE = 5;

void kt_log_pdhg_heading(const kt_pdhg *pdhg)
{
    const kt_halpern *whole = pdhg->whole;
    char bytes[KT_BYTES_TEXT_SIZE];
    KT_SAY(pdhg->context, "PDHG      step size %.3g; an iteration moves %s", whole->step_size,
           kt_format_bytes(pdhg->run->statistics->iteration_bytes, bytes));
    if (kt_rank_count(whole->executor->communicator) > 1)
        KT_SAY(pdhg->context, "          and the ranks send %s",
               kt_format_bytes(pdhg->run->statistics->sent_bytes, bytes));
    KT_SAY(pdhg->context, "%s", "");
    KT_SAY(pdhg->context, "%8s %15s %15s %7s %7s %7s %7s %5s %7s", "iter", "primal obj", "dual obj",
           "p resid", "d resid", "gap", "weight", "set", "seconds");
}

/* The objectives are in the user's units. */
static kt_progress progress_of(const kt_pdhg *pdhg)
{
    const kt_problem *problem = pdhg->whole->problem;
    const kt_pdhg_measures *m = &pdhg->whole->measures;
    return (kt_progress){
        .iteration = (int)fmin(pdhg->run->statistics->iterations, INT_MAX),
        .seconds = kt_elapsed(pdhg->context),
        .primal_objective = problem->objective_scale * m->primal_objective + problem->offset,
        .dual_objective = problem->objective_scale * m->dual_objective + problem->offset,
        .primal_residual = m->primal_residual,
        .dual_residual = m->dual_residual,
        .tau = 1,
        .method = kt_method_name(KT_METHOD_PDHG)};
}

static void log_progress(kt_pdhg *pdhg, const kt_progress *p, bool must)
{
    const double iteration = pdhg->run->statistics->iterations;
    if (!must && iteration < GROWTH_PER_LINE * pdhg->line_iteration &&
        p->seconds < pdhg->line_seconds + SECONDS_PER_LINE)
        return;
    pdhg->heartbeat = kt_heartbeat_new(pdhg->context);
    pdhg->line_iteration = iteration;
    pdhg->line_seconds = p->seconds;
    KT_SAY(pdhg->context, "%8.0f %15.8e %15.8e %7.1e %7.1e %7.1e %7.1e %4.0f%% %7.2f", iteration,
           p->primal_objective, p->dual_objective, p->primal_residual, p->dual_residual,
           kt_pdhg_gap(pdhg, &pdhg->whole->measures), pdhg->whole->primal_weight,
           ceil(100 * kt_share_of_work(&pdhg->set)), p->seconds);
}

static kt_error copy_output(const void *engine, double *x)
{
    const kt_halpern *whole = engine;
    return whole->executor->ops->download(whole->executor, KT_COLUMNS, x, whole->vectors.output);
}

void kt_report_output(kt_pdhg *pdhg, bool must)
{
    const kt_progress progress = progress_of(pdhg);
    log_progress(pdhg, &progress, must);
    kt_report_progress(pdhg->context, &progress, (kt_lazy_iterate){copy_output, pdhg->whole, 1});
}
