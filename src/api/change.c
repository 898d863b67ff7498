/* Changes to a solver's model. Each is checked whole before any of it is made. */
#include "api/solver.h"

#include "model/entries.h"
#include "model/rename.h"
#include "model/validate.h"

#include <inttypes.h>

/* Some rows or columns, as the user lists them. */
typedef struct selection {
    kt_count count;
    const kt_index *index; /* NULL for the first ones */
    bool of_rows;
} selection;

static kt_index selected(selection s, kt_count k)
{
    return s.index ? s.index[k] : (kt_index)k;
}

static kt_error check_selection(kt_solver *solver, selection s)
{
    kt_context *context = &solver->context;
    KT_TRY(kt_require_editable_model(solver));
    const char *const kind = s.of_rows ? "rows" : "columns";
    const kt_index size = s.of_rows ? kt_rows(solver) : kt_columns(solver);
    if (s.count < 0 || (!s.index && s.count > size))
        return KT_FAIL(context, KT_ERROR_ARGUMENT, "count is %" PRId64 ", out of range for %d %s",
                       s.count, size, kind);
    for (kt_count k = 0; s.index && k < s.count; k++)
        if (s.index[k] < 0 || s.index[k] >= size)
            return KT_FAIL(context, KT_ERROR_ARGUMENT,
                           "%s[%" PRId64 "] is %d, out of range for %d %s", kind, k, s.index[k],
                           size, kind);
    return KT_OK;
}

kt_error kt_check_indices(kt_solver *solver, bool of_rows, kt_count count, const kt_index *index)
{
    return check_selection(solver, (selection){count, index, of_rows});
}

/* For a selection of a whole model, in which none may come twice. */
static kt_error check_distinct_selection(kt_solver *solver, selection s)
{
    kt_context *context = &solver->context;
    KT_TRY(check_selection(solver, s));
    KT_TRY(kt_refuse_block(solver));
    kt_index repeated = -1;
    if (s.index) KT_TRY(kt_find_repeat(s.index, s.count, &repeated, context));
    if (repeated < 0) return KT_OK;
    return KT_FAIL(context, KT_ERROR_ARGUMENT, "%s %d is listed twice",
                   s.of_rows ? "row" : "column", repeated);
}

static kt_error require_whole_editable_model(kt_solver *solver)
{
    KT_TRY(kt_require_editable_model(solver));
    return kt_refuse_block(solver);
}

static kt_error discard_results(kt_solver *solver)
{
    kt_discard_results(solver);
    return KT_OK;
}

/* ---- Numbers ---- */

static kt_numbers numbers_of(kt_solver *solver, selection s, kt_index k)
{
    return kt_edited_numbers(&solver->edits, &solver->model, s.of_rows, selected(s, k));
}

kt_error kt_change_costs(kt_solver *solver, kt_index count, const kt_index *columns,
                         const double *cost)
{
    if (count != 0 || !solver) KT_REQUIRE(solver, cost);
    const selection s = {count, columns, false};
    KT_TRY(check_selection(solver, s));
    KT_TRY(kt_validate_finite(cost, count, "cost", &solver->context));
    for (kt_index k = 0; k < count; k++) *numbers_of(solver, s, k).cost = cost[k];
    return discard_results(solver);
}

static kt_error change_bounds(kt_solver *solver, selection s, const double *lower,
                              const double *upper)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    KT_TRY(check_selection(solver, s));
    KT_TRY(kt_validate_bounds(lower, (kt_index)s.count, 1, "lower", &solver->context));
    KT_TRY(kt_validate_bounds(upper, (kt_index)s.count, -1, "upper", &solver->context));
    for (kt_index k = 0; k < s.count; k++) {
        const kt_numbers numbers = numbers_of(solver, s, k);
        if (lower) *numbers.lower = kt_bound(lower[k]);
        if (upper) *numbers.upper = kt_bound(upper[k]);
    }
    return discard_results(solver);
}

kt_error kt_change_column_bounds(kt_solver *solver, kt_index count, const kt_index *columns,
                                 const double *lower, const double *upper)
{
    return change_bounds(solver, (selection){count, columns, false}, lower, upper);
}

kt_error kt_change_row_bounds(kt_solver *solver, kt_index count, const kt_index *rows,
                              const double *lower, const double *upper)
{
    return change_bounds(solver, (selection){count, rows, true}, lower, upper);
}

kt_error kt_change_entries(kt_solver *solver, kt_count count, const kt_index *rows,
                           const kt_index *columns, const double *value)
{
    if (count != 0 || !solver) {
        KT_REQUIRE(solver, rows);
        KT_REQUIRE(solver, columns);
        KT_REQUIRE(solver, value);
    }
    KT_TRY(check_selection(solver, (selection){count, rows, true}));
    KT_TRY(check_selection(solver, (selection){count, columns, false}));
    KT_TRY(kt_validate_finite(value, count, "value", &solver->context));
    KT_TRY(kt_require_model(solver));
    if (!kt_set_entries(&solver->model, (kt_entries){count, rows, columns, value}))
        return KT_OUT_OF_MEMORY(&solver->context);
    return discard_results(solver);
}

/* A block refuses a new sense or offset, since all the ranks would have to agree on it. */

kt_error kt_change_sense(kt_solver *solver, kt_sense sense)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    KT_TRY(require_whole_editable_model(solver));
    KT_TRY(kt_validate_sense(sense, &solver->context));
    solver->model.sense = kt_sign_of_sense(sense);
    return discard_results(solver);
}

kt_error kt_change_offset(kt_solver *solver, double offset)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    KT_TRY(require_whole_editable_model(solver));
    KT_TRY(kt_validate_offset(offset, &solver->context));
    solver->model.offset = offset;
    return discard_results(solver);
}

/* ---- Rows and columns ---- */

static kt_error check_addition(kt_solver *solver, const kt_addition *added)
{
    kt_context *context = &solver->context;
    KT_TRY(require_whole_editable_model(solver));
    if (added->count < 0)
        return KT_FAIL(context, KT_ERROR_ARGUMENT, "count is %d, which is negative", added->count);
    if ((kt_count)added->count + kt_rows(solver) + kt_columns(solver) >= INT32_MAX)
        return KT_FAIL(context, KT_ERROR_MODEL,
                       "rows and columns together must number less than %d", INT32_MAX);
    KT_TRY(kt_validate_finite(added->cost, added->count, "cost", context));
    KT_TRY(kt_validate_bounds(added->lower, added->count, 1, "lower", context));
    KT_TRY(kt_validate_bounds(added->upper, added->count, -1, "upper", context));
    const kt_lp block = {.rows = added->of_rows ? added->count : kt_rows(solver),
                         .columns = added->of_rows ? kt_columns(solver) : added->count,
                         .layout = added->of_rows ? KT_CSR : KT_CSC,
                         .start = added->start,
                         .index = added->index,
                         .value = added->value};
    return kt_validate_matrix(&block, context);
}

static kt_error add(kt_solver *solver, kt_addition added)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    KT_TRY(check_addition(solver, &added));
    if (kt_edits_are_mostly_waste(&solver->edits, &solver->model)) KT_TRY(kt_require_model(solver));
    if (added.count) KT_TRY(kt_edit_add(&solver->edits, &solver->model, &added, &solver->context));
    return discard_results(solver);
}

kt_error kt_add_rows(kt_solver *solver, kt_index count, const double *lower, const double *upper,
                     const kt_count *start, const kt_index *index, const double *value,
                     const char *const *names)
{
    return add(solver, (kt_addition){true, count, NULL, lower, upper, start, index, value, names});
}

kt_error kt_add_columns(kt_solver *solver, kt_index count, const double *cost, const double *lower,
                        const double *upper, const kt_count *start, const kt_index *index,
                        const double *value, const char *const *names)
{
    return add(solver, (kt_addition){false, count, cost, lower, upper, start, index, value, names});
}

static kt_error delete_selection(kt_solver *solver, selection s)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    KT_TRY(check_distinct_selection(solver, s));
    if (s.count &&
        !kt_edit_delete(&solver->edits, &solver->model, s.of_rows, (kt_index)s.count, s.index))
        return KT_OUT_OF_MEMORY(&solver->context);
    return discard_results(solver);
}

kt_error kt_delete_rows(kt_solver *solver, kt_index count, const kt_index *rows)
{
    return delete_selection(solver, (selection){count, rows, true});
}

kt_error kt_delete_columns(kt_solver *solver, kt_index count, const kt_index *columns)
{
    return delete_selection(solver, (selection){count, columns, false});
}

/* ---- Names ---- */

static kt_error rename_selection(kt_solver *solver, selection s, const char *const *names)
{
    KT_TRY(check_distinct_selection(solver, s));
    if (s.count == 0) return KT_OK;
    KT_TRY(kt_require_model(solver));
    return kt_rename(&solver->model, (kt_renaming){s.of_rows, (kt_index)s.count, s.index, names},
                     &solver->context);
}

kt_error kt_rename_rows(kt_solver *solver, kt_index count, const kt_index *rows,
                        const char *const *names)
{
    if (count != 0 || !solver) KT_REQUIRE(solver, names);
    return rename_selection(solver, (selection){count, rows, true}, names);
}

kt_error kt_rename_columns(kt_solver *solver, kt_index count, const kt_index *columns,
                           const char *const *names)
{
    if (count != 0 || !solver) KT_REQUIRE(solver, names);
    return rename_selection(solver, (selection){count, columns, false}, names);
}
