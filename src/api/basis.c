/* Bases on the handle: that of the results, and one to start from. */
#include "api/solver.h"

#include "formats/basis_file.h"

int kt_has_basis(const kt_solver *solver)
{
    return solver && solver->solution.is_vertex;
}

kt_error kt_require_basis(kt_solver *solver)
{
    kt_context *context = &solver->context;
    const kt_status status = solver->solution.status;
    KT_TRY(kt_require_solution(solver));
    if (solver->solution.is_vertex) return KT_OK;
    if (status != KT_OPTIMAL)
        return KT_FAIL(context, KT_ERROR_UNAVAILABLE, "there is no basis: the status is %s",
                       kt_status_name(status));
    return KT_FAIL(context, KT_ERROR_UNAVAILABLE,
                   "there is no basis: it needs the option 'crossover' on, or the method simplex, "
                   "to run to its end");
}

kt_error kt_get_basis(kt_solver *solver, kt_basis_status *columns, kt_basis_status *rows)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    KT_TRY(kt_require_basis(solver));
    const kt_model *model = &solver->model;
    const uint8_t *basis = solver->solution.basis;
    for (kt_index j = 0; columns && j < model->columns; j++) columns[j] = basis[j];
    for (kt_index i = 0; rows && i < model->rows; i++) rows[i] = basis[model->columns + i];
    return KT_OK;
}

kt_error kt_write_basis(kt_solver *solver, const char *path, kt_format format)
{
    KT_REQUIRE(solver, path);
    KT_TRY(kt_require_basis(solver));
    return kt_write_basis_file(path, kt_kind_of_path(path, format), &solver->model,
                               solver->solution.basis, &solver->context);
}

/* ---- Starts ---- */

static kt_error check_statuses(const kt_basis_status *statuses, kt_index count, kt_index wanted,
                               const char *field, kt_context *context)
{
    if (count != wanted)
        return KT_FAIL(context, KT_ERROR_ARGUMENT, "the basis has %d %s, and the model has %d",
                       count, field, wanted);
    for (kt_index k = 0; k < count; k++)
        if ((unsigned)statuses[k] > KT_BASIS_FREE)
            return KT_FAIL(context, KT_ERROR_ARGUMENT, "%s[%d] is %d, not a kt_basis_status", field,
                           k, (int)statuses[k]);
    return KT_OK;
}

/* Makes the basis in the start's room the whole start. */
static void adopt_given_basis(kt_start *start)
{
    start->point = NULL;
    start->basis = start->basis_room;
    start->basis_is_given = start->is_newer = true;
}

kt_error kt_set_basis(kt_solver *solver, const kt_basis_status *columns, kt_index column_count,
                      const kt_basis_status *rows, kt_index row_count)
{
    if (column_count != 0 || !solver) KT_REQUIRE(solver, columns);
    if (row_count != 0) KT_REQUIRE(solver, rows);
    kt_context *context = &solver->context;
    KT_TRY(kt_require_model(solver));
    KT_TRY(check_statuses(columns, column_count, solver->model.columns, "columns", context));
    KT_TRY(check_statuses(rows, row_count, solver->model.rows, "rows", context));
    KT_TRY(kt_reserve_start(&solver->start, &solver->model, context));
    uint8_t *basis = solver->start.basis_room;
    for (kt_index j = 0; j < column_count; j++) basis[j] = (uint8_t)columns[j];
    for (kt_index i = 0; i < row_count; i++) basis[column_count + i] = (uint8_t)rows[i];
    adopt_given_basis(&solver->start);
    return KT_OK;
}

kt_error kt_read_basis(kt_solver *solver, const char *path)
{
    KT_REQUIRE(solver, path);
    KT_TRY(kt_require_model(solver));
    KT_TRY(kt_reserve_start(&solver->start, &solver->model, &solver->context));
    KT_TRY(kt_read_basis_file(path, &solver->model, solver->start.basis_room, &solver->context));
    adopt_given_basis(&solver->start);
    return KT_OK;
}
