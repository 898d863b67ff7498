/* From a Farkas ray to an irreducible infeasible subsystem: the ray's support, then a vertex of the
 * set of rays, then a deletion filter for any member that the vertex leaves in doubt. */
#include "analysis/iis.h"

#include <inttypes.h>

kt_error kt_cut_to_members(kt_iis_search *search)
{
    kt_clear_cache(&search->cache);
    kt_model_free(&search->subsystem.model);
    return kt_cut_subsystem(&search->subsystem, search->job->model, search->members,
                            search->job->context);
}

void kt_count_members(const kt_iis_search *search)
{
    kt_iis_result *result = search->result;
    result->members = result->unproved = 0;
    for (kt_index k = 0; k < kt_variable_count(search->job->model); k++) {
        result->members += kt_side_count(search->members[k]);
        result->unproved += kt_side_count(search->members[k] & ~search->needed[k]);
    }
}

/* A limit on one solve ends the search. */
static void note_solve(kt_iis_result *result, const kt_solution *solution)
{
    result->solves++;
    if (!kt_status_is_certified(solution->status) && solution->status != KT_STALLED)
        result->stop = solution->status;
}

kt_error kt_run_iis_job(kt_iis_search *search, kt_job job, kt_solution *solution)
{
    kt_context *context = job.context = search->job->context;
    kt_options options = *job.options;
    options.backend = KT_BACKEND_CPU;
    job.options = &options;
    job.cache = &search->cache;
    job.statistics = &solution->statistics;
    kt_solution_init(solution, job.model);
    if (solution->pool.failed) return KT_OUT_OF_MEMORY(context);
    const kt_log_callback log = context->log;
    context->log = NULL;
    const kt_error error = kt_run_job(&job, solution);
    context->log = log;
    note_solve(search->result, solution);
    return error;
}

/* The costs stay, so that a model on the edge of feasibility gets the status that a solve gives. */
static kt_error solve_model(kt_iis_search *search, kt_solution *solution)
{
    kt_job job = *search->job;
    job.cache = &search->cache;
    KT_TRY(kt_begin_solve(&job, solution));
    KT_TRY(kt_run_job(&job, solution));
    note_solve(search->result, solution);
    kt_clear_cache(job.cache);
    KT_SAY(job.context, "%s", "");
    return KT_OK;
}

static void take_crossed_bounds(const kt_iis_search *search)
{
    const kt_model *model = search->job->model;
    kt_index k = kt_find_crossed(model->column, model->columns);
    if (k < 0) k = model->columns + kt_find_crossed(model->row, model->rows);
    search->members[k] = search->needed[k] = KT_SIDES_BOTH;
}

/* The members start as all the bounds of the ray's rows, and of the columns. */
static kt_error take_support(kt_iis_search *search, const double *ray)
{
    const kt_model *model = search->job->model;
    for (kt_index k = 0; k < kt_variable_count(model); k++)
        if (k < model->columns || ray[k - model->columns] != 0)
            search->members[k] = kt_finite_sides(model, k);
    KT_TRY(kt_cut_to_members(search));
    kt_model *cut = &search->subsystem.model;
    double *cut_ray = KT_NEW(&cut->pool, double, cut->rows);
    if (!cut_ray) return KT_OUT_OF_MEMORY(search->job->context);
    for (kt_index i = 0; i < cut->rows; i++)
        cut_ray[i] = ray[search->subsystem.origin[cut->columns + i] - model->columns];
    return kt_shrink_to_ray(search, cut_ray, NULL);
}

/* Logs what a stage has left, and tells whether the next is to run. */
static bool goes_on_after(const kt_iis_search *search, const char *stage)
{
    const kt_context *context = search->job->context;
    kt_iis_result *result = search->result;
    kt_count_members(search);
    KT_SAY(context, "%-9s leaves %" PRId64 " bound%s, %" PRId64 " known to be needed", stage,
           result->members, kt_plural((double)result->members), result->members - result->unproved);
    if (!result->stop) result->stop = kt_stop_reason(context);
    return result->unproved > 0 && !result->stop;
}

static kt_error reduce(kt_iis_search *search, const double *ray)
{
    KT_TRY(take_support(search, ray));
    if (!goes_on_after(search, "Ray")) return KT_OK;
    KT_TRY(kt_shrink_to_vertex(search));
    if (!goes_on_after(search, "Vertex")) return KT_OK;
    return kt_run_deletion_filter(search);
}

static void conclude(const kt_iis_search *search, kt_status status)
{
    kt_iis_result *result = search->result;
    kt_count_members(search);
    if (status == KT_OPTIMAL || status == KT_UNBOUNDED) result->outcome = KT_IIS_FEASIBLE;
    if (status == KT_INFEASIBLE)
        result->outcome = result->unproved ? KT_IIS_UNPROVED : KT_IIS_IRREDUCIBLE;
    if (result->outcome == KT_IIS_FEASIBLE || result->outcome == KT_IIS_IRREDUCIBLE)
        result->stop = KT_UNSOLVED;
    else if (!result->stop)
        result->stop = KT_STALLED;
    result->seconds = kt_elapsed(search->job->context);
    kt_log_iis(search);
}

static kt_error run_search(kt_iis_search *search, const kt_solution *known, kt_solution *solved)
{
    if (!known) KT_TRY(solve_model(search, solved));
    const kt_solution *first = known ? known : solved;
    if (first->crossed_bounds)
        take_crossed_bounds(search);
    else if (first->status == KT_INFEASIBLE)
        KT_TRY(reduce(search, first->vector[KT_DUAL_RAY]));
    conclude(search, first->status);
    return KT_OK;
}

/* Only the status matters, so what asks for more is turned off. */
static kt_options options_for_feasibility(kt_options options)
{
    options.step.mu = 0;
    options.partition = options.ranging = 0;
    if (options.crossover == KT_CROSSOVER_ON) options.crossover = KT_CROSSOVER_AUTO;
    if (options.backend == KT_BACKEND_MUMPS) options.backend = KT_BACKEND_CPU;
    return options;
}

kt_error kt_search_for_iis(const kt_job *job, const kt_solution *known, uint8_t *members,
                           kt_iis_result *result)
{
    const kt_options options = options_for_feasibility(*job->options);
    kt_job own = *job;
    own.options = &options;
    *result = (kt_iis_result){0};
    kt_pool pool = {0};
    kt_iis_search search = {.job = &own,
                            .needed = KT_NEW(&pool, uint8_t, kt_variable_count(job->model)),
                            .clear = KT_NEW(&pool, uint8_t, kt_variable_count(job->model)),
                            .result = result};
    search.members = members;
    kt_solution solved = {0};
    const kt_error error =
        pool.failed ? KT_OUT_OF_MEMORY(job->context) : run_search(&search, known, &solved);
    kt_solution_free(&solved);
    kt_clear_cache(&search.cache);
    kt_model_free(&search.subsystem.model);
    kt_pool_free(&pool);
    return error;
}
