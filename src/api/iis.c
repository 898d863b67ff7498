/* Finding an irreducible infeasible subsystem, and writing one. The handle keeps nothing of it. */
#include "analysis/iis.h"
#include "api/solver.h"
#include "formats/model_file.h"
#include "model/rounding.h"

static void give_sides(const uint8_t *sides, kt_index count, kt_sides *given)
{
    for (kt_index k = 0; given && k < count; k++) given[k] = (kt_sides)sides[k];
}

kt_error kt_find_iis(kt_solver *solver, kt_sides *columns, kt_sides *rows, kt_iis_result *result)
{
    KT_REQUIRE(solver, result);
    KT_TRY(kt_require_model(solver));
    kt_context *context = &solver->context;
    const kt_options *options = &solver->options;
    kt_pool pool = {0};
    const kt_model *model =
        kt_without_rounding_errors(&pool, &solver->model, options->tolerance, context);
    const kt_solution *latest = &solver->solution;
    const kt_job job = {.model = model,
                        .options = options,
                        .device = {.settings = kt_device_settings_of(options, solver->stream),
                                   .starter = &solver->starter},
                        .context = context};
    kt_start_clock(context, options->time_limit);
    kt_team_watch watch;
    kt_begin_threads(solver, &watch);
    uint8_t *members = KT_NEW(&pool, uint8_t, kt_variable_count(model));
    const bool is_known = latest->status == KT_INFEASIBLE && !latest->is_remote;
    kt_error error = pool.failed
                         ? KT_OUT_OF_MEMORY(context)
                         : kt_search_for_iis(&job, is_known ? latest : NULL, members, result);
    error = kt_unwatch_team(&watch, error);
    kt_set_interrupted(context, false);
    if (!error) {
        give_sides(members, model->columns, columns);
        give_sides(members + model->columns, model->rows, rows);
    }
    kt_pool_free(&pool);
    return error;
}

static kt_error take_sides(kt_context *context, const kt_sides *given, kt_index count,
                           const char *field, uint8_t *sides)
{
    for (kt_index k = 0; given && k < count; k++) {
        if ((unsigned)given[k] > KT_SIDES_BOTH)
            return KT_FAIL(context, KT_ERROR_ARGUMENT, "%s[%d] is %d, which is not a kt_sides",
                           field, k, (int)given[k]);
        sides[k] = (uint8_t)given[k];
    }
    return KT_OK;
}

kt_error kt_write_subsystem(kt_solver *solver, const kt_sides *columns, const kt_sides *rows,
                            const char *path, kt_format format)
{
    KT_REQUIRE(solver, path);
    KT_TRY(kt_require_model(solver));
    kt_context *context = &solver->context;
    const kt_model *model = &solver->model;
    kt_pool pool = {0};
    uint8_t *sides = KT_NEW(&pool, uint8_t, kt_variable_count(model));
    if (!sides) return KT_OUT_OF_MEMORY(context);
    kt_subsystem subsystem = {0};
    kt_error error = take_sides(context, columns, model->columns, "columns", sides);
    if (!error) error = take_sides(context, rows, model->rows, "rows", sides + model->columns);
    if (!error) error = kt_cut_subsystem(&subsystem, model, sides, context);
    if (!error) error = kt_name_subsystem(&subsystem, context);
    if (!error) error = kt_write_model_file(path, format, &subsystem.model, context);
    kt_model_free(&subsystem.model);
    kt_pool_free(&pool);
    return error;
}
