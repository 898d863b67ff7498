/* Ranges of costs and right-hand sides, on demand. */
#include "analysis/analysis.h"
#include "api/solver.h"

static kt_error get_ranges(kt_solver *solver, bool of_rows, kt_index count, const kt_index *index,
                           double *low, double *high)
{
    if (count != 0 || !solver) {
        KT_REQUIRE(solver, low);
        KT_REQUIRE(solver, high);
    }
    kt_context *context = &solver->context;
    if (!solver->solution.is_vertex)
        return KT_FAIL(context, KT_ERROR_UNAVAILABLE,
                       "ranging needs an optimal basis: solve with the option 'crossover' on");
    const char *const kind = of_rows ? "rows" : "columns";
    const kt_index size = of_rows ? solver->model.rows : solver->model.columns;
    if (count < 0 || (!index && count > size))
        return KT_FAIL(context, KT_ERROR_ARGUMENT, "count is %d, out of range for %d %s", count,
                       size, kind);
    for (kt_index k = 0; index && k < count; k++)
        if (index[k] < 0 || index[k] >= size)
            return KT_FAIL(context, KT_ERROR_ARGUMENT, "%s[%d] is %d, out of range for %d %s", kind,
                           k, index[k], size, kind);
    const kt_job job = {.model = &solver->model, .context = context, .cache = &solver->cache};
    return kt_find_ranges(&job, solver->solution.basis, of_rows, count, index,
                          (kt_bounds){low, high});
}

kt_error kt_get_cost_ranges(kt_solver *solver, kt_index count, const kt_index *columns, double *low,
                            double *high)
{
    return get_ranges(solver, false, count, columns, low, high);
}

kt_error kt_get_rhs_ranges(kt_solver *solver, kt_index count, const kt_index *rows, double *low,
                           double *high)
{
    return get_ranges(solver, true, count, rows, low, high);
}
