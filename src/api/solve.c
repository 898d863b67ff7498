/* kt_solve: makes a job of the handle, and forwards it. */
#include "analysis/analysis.h"
#include "api/solver.h"
#include "model/rounding.h"
#include "solve/checkpoint.h"
#include "solve/iterate.h"

static kt_error run_job(kt_job job, const kt_options *given, kt_solution *solution)
{
    kt_checkpoint checkpoint = {.options = given};
    kt_error error = kt_open_checkpoint(&checkpoint, &job);
    if (!error)
        error = job.options->step.mu > 0 ? kt_find_central_point(&job, solution)
                : job.options->partition ? kt_find_partition(&job, solution)
                                         : kt_run_job(&job, solution);
    kt_close_checkpoint(&checkpoint);
    return error;
}

static kt_error solve_as_job(kt_solver *solver, const kt_model *model, const kt_options *options)
{
    kt_solution *solution = &solver->solution;
    if (options->step.mu > 0 && options->partition)
        return KT_FAIL(&solver->context, KT_ERROR_OPTION,
                       "'partition' is of the optima, but 'mu' asks for a central point");
    KT_TRY(kt_reserve_start(&solver->start, &solver->model, &solver->context));
    if (kt_on_any_rank(kt_holders_of(&solver->model), solver->start.point) &&
        !solver->start.point) {
        /* Blocks start warm together, even if only another was given a start. */
        kt_store_point(&solver->start, &solver->model, NULL, NULL);
        solver->start.point = solver->start.point_room;
    }
    kt_job job = {.model = model,
                  .options = options,
                  .start = solver->start.point,
                  .basis = solver->start.basis,
                  .basis_is_given = solver->start.basis_is_given,
                  .engine = solver->engine,
                  .device = {.settings = kt_device_settings_of(options, solver->stream),
                             .starter = &solver->starter},
                  .context = &solver->context,
                  .cache = &solver->cache};
    kt_add_ranks(&job.device, &solver->ranks);
    /* What ranks share cannot be kept, since freeing it would need them all again. */
    const bool is_shared = job.device.mumps || job.device.petsc;
    if (is_shared) kt_clear_cache(job.cache);
    KT_TRY(kt_begin_solve(&job, solution));
    kt_team_watch watch;
    kt_begin_threads(solver, &watch);
    kt_error error = run_job(job, &solver->options, solution);
    if (!error && options->ranging && solution->is_vertex)
        error = kt_find_all_ranges(&job, solution);
    error = kt_unwatch_team(&watch, error);
    if (is_shared) kt_clear_cache(job.cache);
    if (error == KT_OK) kt_end_solve(&job, solution);
    return error;
}

static kt_error solve_model(kt_solver *solver, const kt_options *options)
{
    kt_context *context = &solver->context;
    KT_TRY(kt_require_model_or_block(solver));
    kt_pool pool = {0};
    const kt_model *model =
        kt_without_rounding_errors(&pool, &solver->model, options->tolerance, context);
    kt_error error =
        kt_agree(kt_holders_of(model), pool.failed ? KT_OUT_OF_MEMORY(context) : KT_OK);
    solver->solved_model = model;
    if (!error) error = solve_as_job(solver, model, options);
    solver->solved_model = NULL;
    if (model != &solver->model) kt_drop_problem(&solver->cache); /* It points to that model. */
    kt_pool_free(&pool);
    return error;
}

kt_error kt_solve(kt_solver *solver)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    kt_ranks *ranks = &solver->ranks;
    kt_context *context = &solver->context;
    if (!ranks->mpi) KT_TRY(kt_require_model_or_block(solver)); /* An interrupt still waits. */
    kt_start_clock(context, solver->options.time_limit);
    context->threads = kt_solver_threads(solver);
    kt_options options = solver->options;
    kt_error error =
        kt_join_ranks(ranks, solver->has_model ? &solver->model : NULL, &options, context);
    /* A change to one block is a change to the model, so all keep their solutions as the start. */
    if (error == KT_OK && ranks->has_blocks &&
        kt_on_any_rank(ranks->communicator, solver->solution.status == KT_UNSOLVED))
        kt_discard_results(solver);
    kt_discard_results_but_basis(solver);
    if (error == KT_OK && kt_runs_pipeline(ranks)) error = solve_model(solver, &options);
    error = kt_leave_ranks(ranks, error, &solver->solution);
    kt_set_interrupted(context, false);
    if (error != KT_OK) kt_solution_free(&solver->solution);
    return error;
}

kt_error kt_get_iterate(kt_solver *solver, double *primal, kt_index length)
{
    if (length != 0 || !solver) KT_REQUIRE(solver, primal);
    if (length != kt_columns(solver))
        return KT_FAIL(&solver->context, KT_ERROR_ARGUMENT,
                       "length is %d, but there are %d columns", length, kt_columns(solver));
    return kt_postsolve_iterate(solver->solved_model, primal, &solver->context);
}

kt_error kt_set_mpi_communicator(kt_solver *solver, int communicator)
{
    return solver ? kt_set_ranks(&solver->ranks, communicator, &solver->context)
                  : KT_ERROR_ARGUMENT;
}
