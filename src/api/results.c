/* Reading the solution off the handle. */
#include "api/solver.h"

#include "formats/solution_file.h"
#include "io/output.h"
#include "verify/verify.h"

kt_status kt_get_status(const kt_solver *solver)
{
    return solver ? solver->solution.status : KT_UNSOLVED;
}

double kt_get_objective(const kt_solver *solver)
{
    return kt_get_status(solver) == KT_UNSOLVED ? NAN : solver->solution.objective;
}

const char *kt_get_backend(const kt_solver *solver)
{
    return kt_get_status(solver) == KT_UNSOLVED ? NULL : solver->solution.backend;
}

const char *kt_get_kkt(const kt_solver *solver)
{
    return kt_get_status(solver) == KT_UNSOLVED ? NULL : solver->solution.kkt;
}

const char *kt_get_method(const kt_solver *solver)
{
    return kt_get_status(solver) == KT_UNSOLVED ? NULL : solver->solution.method;
}

const char *kt_get_recovered_by(const kt_solver *solver)
{
    return kt_get_status(solver) == KT_UNSOLVED ? NULL : solver->solution.recovered_by;
}

kt_error kt_require_solution(kt_solver *solver)
{
    if (solver->solution.is_remote)
        return KT_FAIL(&solver->context, KT_ERROR_UNAVAILABLE, "only rank 0 has the results");
    if (solver->solution.status != KT_UNSOLVED) return KT_OK;
    return KT_FAIL(&solver->context, KT_ERROR_UNAVAILABLE, "there are no results: call kt_solve");
}

kt_error kt_find_vector(kt_solver *solver, kt_vector which, kt_index length, const double **vector)
{
    kt_context *context = &solver->context;
    const kt_solution *solution = &solver->solution;
    if ((unsigned)which >= KT_VECTOR_KINDS)
        return KT_FAIL(context, KT_ERROR_ARGUMENT, "%d is not a kt_vector", (int)which);
    KT_TRY(kt_require_solution(solver));
    if (!kt_solution_has(solution, which))
        return KT_FAIL(context, KT_ERROR_UNAVAILABLE, "there is no %s: the status is %s%s",
                       kt_vector_name(which), kt_status_name(solution->status),
                       solution->crossed_bounds ? ", by crossed bounds" : "");
    if (length != kt_vector_length(&solver->model, which))
        return KT_FAIL(context, KT_ERROR_ARGUMENT, "%s has %d entries, not %d",
                       kt_vector_name(which), kt_vector_length(&solver->model, which), length);
    *vector = solution->vector[which];
    return KT_OK;
}

kt_error kt_get_vector(kt_solver *solver, kt_vector which, double *values, kt_index length)
{
    if (length != 0 || !solver) KT_REQUIRE(solver, values);
    const double *vector = NULL;
    KT_TRY(kt_find_vector(solver, which, length, &vector));
    if (length > 0) memcpy(values, vector, (size_t)length * sizeof *values);
    return KT_OK;
}

kt_error kt_get_partition(kt_solver *solver, kt_partition_class *columns, kt_partition_class *rows)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    KT_TRY(kt_require_solution(solver));
    const kt_model *model = &solver->model;
    const kt_partition_class *partition = solver->solution.partition;
    if (!partition)
        return KT_FAIL(&solver->context, KT_ERROR_UNAVAILABLE,
                       "there is no partition: it needs the option 'partition', and an optimum");
    if (columns) memcpy(columns, partition, (size_t)model->columns * sizeof *columns);
    if (rows) memcpy(rows, partition + model->columns, (size_t)model->rows * sizeof *rows);
    return KT_OK;
}

kt_error kt_get_statistic(kt_solver *solver, const char *name, double *value)
{
    KT_REQUIRE(solver, name);
    KT_REQUIRE(solver, value);
    KT_TRY(kt_require_solution(solver));
    double figure = 0;
    const char *known = NULL;
    for (int k = 0; (known = kt_solution_statistic(&solver->solution, k, &figure)); k++) {
        if (strcmp(known, name) != 0) continue;
        *value = figure;
        return KT_OK;
    }
    return KT_FAIL(&solver->context, KT_ERROR_ARGUMENT, "unknown statistic '%s'", name);
}

kt_error kt_write_json(kt_solver *solver, const char *path)
{
    KT_REQUIRE(solver, path);
    KT_TRY(kt_refuse_block(solver));
    KT_TRY(kt_require_solution(solver));
    const kt_file_kind kind = {KT_FORMAT_JSON, &kt_plain};
    return kt_write_solution_file(path, kind, &solver->model, &solver->solution, &solver->context);
}

kt_error kt_write_solution(kt_solver *solver, const char *path, kt_format format)
{
    KT_REQUIRE(solver, path);
    KT_TRY(kt_refuse_block(solver));
    KT_TRY(kt_require_solution(solver));
    return kt_write_solution_file(path, kt_kind_of_path(path, format), &solver->model,
                                  &solver->solution, &solver->context);
}

kt_error kt_check_writable(kt_solver *solver, const char *path)
{
    KT_REQUIRE(solver, path);
    return kt_probe_file(path, &solver->context);
}

kt_error kt_verify(kt_solver *solver, const char *path, double tolerance, kt_verification *result)
{
    KT_REQUIRE(solver, path);
    KT_REQUIRE(solver, result);
    KT_TRY(kt_require_model(solver));
    if (!(tolerance >= 0 && tolerance < 1))
        return KT_FAIL(&solver->context, KT_ERROR_ARGUMENT,
                       "the tolerance must lie between 0 and 1, not at %g", tolerance);
    kt_team_watch watch;
    kt_begin_threads(solver, &watch);
    const kt_error error =
        kt_verify_file(path, &solver->model, tolerance, result, &solver->context);
    return kt_unwatch_team(&watch, error);
}
