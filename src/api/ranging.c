/* Ranges of costs and right-hand sides, on demand. */
#include "analysis/analysis.h"
#include "api/solver.h"
#include "model/rounding.h"

static kt_error get_ranges(kt_solver *solver, bool of_rows, kt_index count, const kt_index *index,
                           double *low, double *high)
{
    if (count != 0 || !solver) {
        KT_REQUIRE(solver, low);
        KT_REQUIRE(solver, high);
    }
    KT_TRY(kt_require_basis(solver));
    KT_TRY(kt_check_indices(solver, of_rows, count, index));
    kt_pool pool = {0};
    const kt_job job = {
        .model = kt_without_rounding_errors(&pool, &solver->model, solver->options.tolerance, NULL),
        .context = &solver->context,
        .cache = &solver->cache};
    const kt_error error = pool.failed ? KT_OUT_OF_MEMORY(job.context)
                                       : kt_find_ranges(&job, solver->solution.basis, of_rows,
                                                        count, index, (kt_bounds){low, high});
    kt_pool_free(&pool);
    return error;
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
