#include "simplex/simplex.h"

#include "options/options.h"

#include <limits.h>

/* A line is due once the iterations have grown by this factor, or after so many seconds. */
static const double GROWTH_PER_LINE = 1.5;
static const double SECONDS_PER_LINE = 5;

/* The objective is in the user's units, and the residuals are the working LP's sums of violations.
 */
static kt_progress progress_of(const kt_simplex *s)
{
    double objective = 0;
    kt_progress progress = {.iteration = (int)fmin(s->run.statistics->iterations, INT_MAX),
                            .seconds = kt_elapsed(s->run.context),
                            .tau = 1,
                            .method = kt_method_name(KT_METHOD_SIMPLEX)};
    for (kt_index p = 0; p < s->form.rows; p++) {
        objective += s->target.cost[s->basic_variable[p]] * s->basic[p].value;
        progress.primal_residual += fmax(kt_primal_violation(&s->basic[p]), 0);
    }
    for (kt_index k = 0; k < s->form.variables; k++) {
        if (s->status[k] != KT_BASIS_BASIC) objective += s->target.cost[k] * s->x[k];
        progress.dual_residual += fmax(kt_dual_violation(s->status[k], s->z[k]), 0);
    }
    progress.primal_objective = progress.dual_objective =
        s->run.objective + s->run.objective_scale * objective;
    return progress;
}

static kt_error copy_values(const void *engine, double *x)
{
    const kt_simplex *s = engine;
    const double zoom = s->run.primal_zoom;
    for (kt_index j = 0; j < s->form.columns; j++) {
        const double value =
            s->status[j] == KT_BASIS_BASIC ? s->basic[s->position[j]].value : s->x[j];
        x[j] = s->form.unit[j] * (zoom > 0 ? s->vertex.high[j] + value / zoom : value);
    }
    return KT_OK;
}

void kt_report_simplex(kt_simplex *s, const char *phase)
{
    kt_simplex_run *run = &s->run;
    kt_context *context = run->context;
    const double iteration = run->statistics->simplex_iterations;
    const bool is_due = kt_is_logged(context, KT_LOG_INFO) &&
                        (iteration > GROWTH_PER_LINE * run->line_iteration ||
                         kt_elapsed(context) > run->line_seconds + SECONDS_PER_LINE);
    if (!is_due && !context->progress) return;
    const kt_progress p = progress_of(s);
    if (is_due && run->line_iteration < 0) {
        KT_SAY(context, "%s", "");
        KT_SAY(context, "%8s %-7s %17s %9s %9s %7s", "iter", "simplex", "objective", "p infeas",
               "d infeas", "seconds");
    }
    if (is_due) {
        KT_SAY(context, "%8d %-7s %17.9e %9.1e %9.1e %7.2f", p.iteration,
               run->is_in_first_phase ? "phase 1" : phase, p.primal_objective, p.primal_residual,
               p.dual_residual, p.seconds);
        run->line_iteration = iteration;
        run->line_seconds = p.seconds;
    }
    kt_report_progress(context, &p, (kt_lazy_iterate){copy_values, s, 1});
}

kt_simplex_end kt_count_iteration(const kt_simplex *s)
{
    kt_statistics *statistics = s->run.statistics;
    if (statistics->iterations >= s->run.iteration_limit || kt_must_stop(s->run.context))
        return KT_SIMPLEX_STOPPED;
    if (statistics->iterations >= s->run.budget) return KT_SIMPLEX_STALLED;
    statistics->iterations++;
    statistics->simplex_iterations++;
    return KT_SIMPLEX_GOES_ON;
}
