/* Where a solve starts: at the user's guess, or at the solution from before a change. */
#include "api/solver.h"

#include "formats/solution_file.h"

static kt_error replace_start(kt_solver *solver, const double *primal, const double *row_dual)
{
    KT_TRY(kt_reserve_start(&solver->start, &solver->model, &solver->context));
    kt_store_point(&solver->start, &solver->model, primal, row_dual);
    solver->start.is_newer = true;
    return KT_OK;
}

static kt_error refuse_infinite(const double *values, kt_index count, const char *field,
                                kt_context *context)
{
    for (kt_index k = 0; values && k < count; k++)
        if (isinf(values[k]))
            return KT_FAIL(context, KT_ERROR_ARGUMENT, "%s[%d] is infinite", field, k);
    return KT_OK;
}

kt_error kt_set_start(kt_solver *solver, const double *primal, const double *row_dual)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    KT_TRY(kt_require_model_or_block(solver));
    KT_TRY(refuse_infinite(primal, solver->model.columns, "primal", &solver->context));
    KT_TRY(refuse_infinite(row_dual, solver->model.rows, "row_dual", &solver->context));
    return replace_start(solver, primal, row_dual);
}

static kt_error take_stated(kt_solver *solver, const char *path, const kt_stated_solution *stated)
{
    KT_TRY(replace_start(solver, stated->solution.vector[KT_PRIMAL],
                         stated->solution.vector[KT_ROW_DUAL]));
    if (stated->unknown_names)
        kt_log(&solver->context, KT_LOG_WARNING, "%s; such entries are passed over, %.0f in all",
               stated->first_unknown, (double)stated->unknown_names);
    if (!solver->start.point && kt_columns(solver) + kt_rows(solver) > 0)
        kt_log(&solver->context, KT_LOG_WARNING,
               "%s holds no value or dual of this model, so the solve starts cold", path);
    return KT_OK;
}

kt_error kt_read_start(kt_solver *solver, const char *path)
{
    KT_REQUIRE(solver, path);
    KT_TRY(kt_require_model(solver));
    kt_stated_solution stated;
    kt_error error = kt_read_start_file(path, &solver->model, &stated, &solver->context);
    if (error == KT_OK) error = take_stated(solver, path, &stated);
    kt_solution_free(&stated.solution);
    return error;
}

/* The solve has reserved the start's memory, so neither of these can fail. */

static void keep_basis(kt_solver *solver)
{
    if (solver->solution.basis && !solver->start.is_newer)
        kt_store_basis(&solver->start, &solver->model, solver->solution.basis);
}

void kt_discard_results(kt_solver *solver)
{
    kt_solution *solution = &solver->solution;
    if (solution->status == KT_UNSOLVED) return;
    const bool got_nowhere =
        !kt_status_is_certified(solution->status) && solution->statistics.iterations == 0;
    if (!solver->start.is_newer && !got_nowhere && kt_solution_has(solution, KT_ROW_DUAL))
        kt_store_point(&solver->start, &solver->model, solution->vector[KT_PRIMAL],
                       solution->vector[KT_ROW_DUAL]);
    keep_basis(solver);
    kt_solution_free(solution);
}

void kt_discard_results_but_basis(kt_solver *solver)
{
    keep_basis(solver);
    kt_solution_free(&solver->solution);
    solver->start.is_newer = false;
}
