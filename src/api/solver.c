/* The handle: its life, its model, its options and its callbacks. */
#include "api/solver.h"

#include "formats/model_file.h"
#include "formats/nl.h"
#include "io/text.h"
#include "ranks/block.h"

#include <stdlib.h>

#define QUOTED(number) #number
#define DOTTED(major, minor, patch) QUOTED(major) "." QUOTED(minor) "." QUOTED(patch)

const char *kt_version(void)
{
    return DOTTED(KT_VERSION_MAJOR, KT_VERSION_MINOR, KT_VERSION_PATCH);
}

kt_solver *kt_create(void)
{
    kt_solver *solver = calloc(1, sizeof *solver);
    if (!solver) return NULL;
    kt_context_init(&solver->context);
    solver->options = kt_default_options();
    return solver;
}

void kt_release_workspace(kt_solver *solver)
{
    if (solver) kt_clear_cache(&solver->cache);
}

static void forget_model(kt_solver *solver)
{
    kt_release_workspace(solver);
    kt_start_free(&solver->start);
    kt_edits_free(&solver->edits);
    kt_solution_free(&solver->solution);
    kt_model_free(&solver->model);
}

void kt_free(kt_solver *solver)
{
    if (!solver) return;
    kt_await_cuda_start(&solver->starter);
    forget_model(solver);
    free(solver);
}

const char *kt_error_message(const kt_solver *solver)
{
    return solver ? solver->context.message : "the solver is NULL";
}

static kt_error adopt_model(kt_solver *solver, const kt_model *model)
{
    forget_model(solver);
    solver->model = *model;
    solver->has_model = true;
    return KT_OK;
}

kt_error kt_load(kt_solver *solver, const kt_lp *lp)
{
    KT_REQUIRE(solver, lp);
    kt_model model;
    KT_TRY(kt_model_from_arrays(&model, lp, &solver->context));
    return adopt_model(solver, &model);
}

kt_error kt_load_block(kt_solver *solver, const kt_lp *block)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    const kt_ranks *ranks = &solver->ranks;
    if (!ranks->mpi)
        return KT_FAIL(&solver->context, KT_ERROR_UNAVAILABLE,
                       "a block needs a communicator: call kt_set_mpi_communicator");
    kt_communicator *communicator = NULL;
    KT_TRY(ranks->mpi->open(&communicator, ranks->fortran_comm, &solver->context));
    kt_model model;
    const kt_error error = kt_model_from_block(&model, block, communicator);
    communicator->ops->free(communicator);
    return error ? error : adopt_model(solver, &model);
}

kt_error kt_read(kt_solver *solver, const char *path)
{
    KT_REQUIRE(solver, path);
    kt_model model;
    solver->context.threads = kt_thread_count(&solver->options);
    KT_TRY(kt_read_model_file(path, &model, &solver->context));
    kt_start start = {0};
    if (model.nl && model.nl->basis) {
        if (kt_reserve_start(&start, &model, &solver->context) != KT_OK) {
            kt_model_free(&model);
            return KT_ERROR_MEMORY;
        }
        kt_store_basis(&start, &model, model.nl->basis);
    }
    KT_TRY(adopt_model(solver, &model));
    solver->start = start;
    return KT_OK;
}

kt_error kt_require_editable_model(kt_solver *solver)
{
    if (solver->has_model) return KT_OK;
    return KT_FAIL(&solver->context, KT_ERROR_UNAVAILABLE,
                   "there is no model: call kt_load or kt_read");
}

kt_error kt_refuse_block(kt_solver *solver)
{
    if (!solver->model.block) return KT_OK;
    return KT_FAIL(&solver->context, KT_ERROR_UNAVAILABLE,
                   "this call needs the whole model, but the solver holds one rank's block");
}

kt_error kt_require_model(kt_solver *solver)
{
    KT_TRY(kt_refuse_block(solver));
    return kt_require_model_or_block(solver);
}

kt_error kt_require_model_or_block(kt_solver *solver)
{
    KT_TRY(kt_require_editable_model(solver));
    if (!solver->edits.is_open) return KT_OK;
    KT_TRY(kt_apply_edits(&solver->edits, &solver->model, &solver->start, &solver->context));
    kt_drop_problem(&solver->cache); /* It is tied to the old numbering. */
    return KT_OK;
}

kt_error kt_write_model(kt_solver *solver, const char *path, kt_format format)
{
    KT_REQUIRE(solver, path);
    KT_TRY(kt_require_model(solver));
    return kt_write_model_file(path, format, &solver->model, &solver->context);
}

kt_index kt_rows(const kt_solver *solver)
{
    return solver ? kt_edited_count(&solver->edits, &solver->model, true) : 0;
}

kt_index kt_columns(const kt_solver *solver)
{
    return solver ? kt_edited_count(&solver->edits, &solver->model, false) : 0;
}

kt_count kt_nonzeros(const kt_solver *solver)
{
    if (!solver || !solver->has_model) return 0;
    if (solver->model.block) return solver->model.block->nonzeros;
    return solver->edits.is_open ? solver->edits.nonzeros
                                 : kt_sparse_entries(&solver->model.matrix);
}

const char *kt_row_name(const kt_solver *solver, kt_index row)
{
    return solver ? kt_edited_name(&solver->edits, &solver->model, true, row) : NULL;
}

const char *kt_column_name(const kt_solver *solver, kt_index column)
{
    return solver ? kt_edited_name(&solver->edits, &solver->model, false, column) : NULL;
}

kt_index kt_find_row(const kt_solver *solver, const char *name)
{
    return solver && name ? kt_find_edited(&solver->edits, &solver->model, true, name) : KT_NO_NAME;
}

kt_index kt_find_column(const kt_solver *solver, const char *name)
{
    return solver && name ? kt_find_edited(&solver->edits, &solver->model, false, name)
                          : KT_NO_NAME;
}

kt_error kt_get_model(kt_solver *solver, kt_lp *lp)
{
    KT_REQUIRE(solver, lp);
    KT_TRY(kt_require_model(solver));
    *lp = kt_arrays_of(&solver->model);
    return KT_OK;
}

kt_error kt_get_integrality(kt_solver *solver, int *columns)
{
    if (kt_columns(solver) != 0 || !solver) KT_REQUIRE(solver, columns);
    KT_TRY(kt_require_model(solver));
    for (kt_index j = 0; j < solver->model.columns; j++)
        columns[j] = kt_is_integer(&solver->model, j);
    return KT_OK;
}

kt_error kt_set_option(kt_solver *solver, const char *name, const char *value)
{
    KT_REQUIRE(solver, name);
    KT_REQUIRE(solver, value);
    return kt_options_set(&solver->options, name, value, &solver->context);
}

kt_error kt_set_option_number(kt_solver *solver, const char *name, double value)
{
    char buffer[KT_NUMBER_SIZE];
    return kt_set_option(solver, name, kt_format_number(value, buffer));
}

void kt_set_log_callback(kt_solver *solver, kt_log_callback callback, void *user_data)
{
    if (!solver) return;
    solver->context.log = callback;
    solver->context.log_data = user_data;
}

void kt_set_log_level(kt_solver *solver, kt_log_level level)
{
    if (solver) solver->context.log_level = level;
}

void kt_set_progress_callback(kt_solver *solver, kt_progress_callback callback, void *user_data)
{
    if (!solver) return;
    solver->context.progress = callback;
    solver->context.progress_data = user_data;
}

void kt_interrupt(kt_solver *solver)
{
    if (solver) kt_set_interrupted(&solver->context, true);
}
