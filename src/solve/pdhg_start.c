#include "solve/pdhg_start.h"

#include "pdhg/pdhg.h"
#include "solve/forecast.h"

#include <string.h>

/* PDHG gets the time of this many interior-point iterations. It runs if those are long enough to
 * matter, and buy enough of its own. */
static const double BUDGET = 5;
static const double LEAST_SECONDS = 0.5;
static const double LEAST_ITERATIONS = 1500;
static const double MOST_ITERATIONS = 20000;

/* Returns 0 for no run. */
static double iterations_for(const kt_job *job, const kt_run *run)
{
    const kt_backend *backend = &job->cache->backend;
    if (run->start || run->goal != KT_GOAL_OPTIMUM || job->statistics->attempts > 1 ||
        job->engine || run->options->method != KT_METHOD_HSD || !backend->kkt ||
        backend->device.plugin || backend->device.mumps ||
        job->options->iteration_limit != KT_AUTO_ITERATION_LIMIT ||
        kt_interior_point_option(job->options, 0))
        return 0;
    const kt_devices cpu = {.has_cpu = true, .cpu_gain = 1};
    const kt_factor_estimate factor = {.seconds = backend->kkt->summary.seconds};
    const double seconds = BUDGET * kt_forecast_ipm(backend->problem, cpu, factor).iteration;
    const double iterations = seconds / kt_forecast_pdhg(backend->problem, cpu, 1, 0).iteration;
    return seconds < LEAST_SECONDS || iterations < LEAST_ITERATIONS
               ? 0
               : floor(fmin(iterations, MOST_ITERATIONS));
}

bool kt_wants_pdhg_start(const kt_job *job, const kt_run *run)
{
    return iterations_for(job, run) > 0;
}

typedef struct start {
    double *point;
    kt_index variables;
    bool is_optimum;
} start;

static void keep(const start *s, const double *point)
{
    memcpy(s->point, point, (size_t)s->variables * sizeof *point);
}

/* What looks like an optimum ends the run, but only as a start: the answer must come from the
 * method that was chosen. */
static bool takes_optimum(void *state, kt_candidate candidate)
{
    start *s = state;
    s->is_optimum = candidate.certificate == KT_OPTIMAL_PAIR;
    if (s->is_optimum) keep(s, candidate.point);
    return s->is_optimum;
}

/* The engine and its vectors are gone before the factor is first written. */
static kt_error run_pdhg(const kt_job *job, kt_run run, double iterations, start *found)
{
    const double left = fmax(0, iterations - (run.resume ? run.resume->iterations : 0));
    kt_options options = *run.options;
    options.iteration_limit = (int)(job->statistics->iterations + left);
    options.memory_limit = INFINITY;
    run.options = &options;
    run.checker = (kt_checker){takes_optimum, found};
    kt_backend backend = {.problem = job->cache->backend.problem, .context = job->context};
    kt_pool pool = {0};
    kt_engine *engine = NULL;
    kt_run_result result = {0};
    kt_error error = kt_pdhg_engine.setup(&engine, &backend, &options, &pool);
    if (!error) error = kt_pdhg_engine.run(engine, &run, &result);
    if (!error && result.best.point) keep(found, result.best.point);
    kt_close_backend(&backend);
    kt_pool_free(&pool);
    return error;
}

kt_error kt_start_by_pdhg(const kt_job *job, kt_run *run)
{
    const double iterations = iterations_for(job, run);
    if (iterations == 0 || (run->resume && run->resume->kind != KT_PDHG_STATE)) return KT_OK;
    KT_SAY(job->context, "Start     by at most %.0f iterations of pdhg, since a factor is dear",
           iterations);
    start found = {job->cache->presolved.crushed, job->cache->backend.problem->variables, false};
    KT_TRY(run_pdhg(job, *run, iterations, &found));
    /* A start that is not finished must not replace the state that PDHG has saved. */
    if (kt_must_stop(job->context) && !found.is_optimum) run->saver = (kt_saver){0};
    run->resume = NULL;
    run->start = found.point;
    run->start_is_by_pdhg = true;
    return KT_OK;
}
