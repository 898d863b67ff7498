/* The calls for programs that keep their data on a GPU. */
#include "api/solver.h"
#include "device/fetch.h"
#include "device/loader.h"
#include "model/validate.h"

kt_error kt_probe_cuda(kt_solver *solver, int *devices, int *has_cudss)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    kt_context *context = &solver->context;
    const kt_plugin *plugin = NULL;
    int count = 0;
    kt_error error = kt_load_cuda_plugin(&plugin, context);
    if (error == KT_OK) {
        char path[PATH_MAX];
        kt_locate_cuda_plugin(path);
        kt_log(context, KT_LOG_INFO, "Plug-in   %s", path);
        plugin->describe(context);
        error = plugin->count_devices(&count, context);
    }
    if (devices) *devices = count;
    if (has_cudss) *has_cudss = plugin && plugin->has_cudss();
    return error;
}

void kt_start_cuda(kt_solver *solver, kt_count nonzeros)
{
    if (solver && !solver->ranks.mpi && kt_expects_gpu(&solver->options, nonzeros))
        kt_begin_cuda_start(&solver->starter, solver->options.device);
}

void kt_set_cuda_stream(kt_solver *solver, void *stream)
{
    if (!solver || solver->stream == stream) return;
    if (solver->cache.backend.device.plugin)
        kt_release_workspace(solver); /* while its stream still lives */
    solver->stream = stream;
}

static kt_device_settings settings_of(const kt_solver *solver)
{
    return kt_device_settings_of(&solver->options, solver->stream);
}

kt_error kt_load_from_device(kt_solver *solver, const kt_lp *lp)
{
    KT_REQUIRE(solver, lp);
    KT_TRY(kt_validate_shape(lp, &solver->context));
    kt_device gpu = {.settings = settings_of(solver)};
    KT_TRY(kt_require_gpu(&gpu.plugin, &solver->context));
    kt_pool pool = {0};
    kt_lp on_host = *lp;
    kt_error error = kt_fetch_arrays(&on_host, &pool, gpu, &solver->context);
    if (error == KT_OK) error = kt_load(solver, &on_host);
    kt_pool_free(&pool);
    return error;
}

static kt_error transfer(kt_solver *solver, kt_transfer copy)
{
    const kt_plugin *plugin = NULL;
    KT_TRY(kt_require_gpu(&plugin, &solver->context));
    return plugin->transfer(copy, settings_of(solver), &solver->context);
}

kt_error kt_get_vector_to_device(kt_solver *solver, kt_vector which, double *values,
                                 kt_index length)
{
    if (length != 0 || !solver) KT_REQUIRE(solver, values);
    const double *vector = NULL;
    KT_TRY(kt_find_vector(solver, which, length, &vector));
    const size_t bytes = (size_t)length * sizeof *values;
    return transfer(solver, (kt_transfer){"values", true, values, vector, bytes, false});
}

static kt_error check_size(kt_solver *solver, kt_count bytes)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    if (bytes >= 0) return KT_OK;
    return KT_FAIL(&solver->context, KT_ERROR_ARGUMENT, "bytes must not be negative");
}

static kt_error copy_bytes(kt_solver *solver, bool to_device, void *to, const void *from,
                           kt_count bytes)
{
    KT_TRY(check_size(solver, bytes));
    if (bytes == 0) return KT_OK;
    if (!to || !from) return KT_FAIL(&solver->context, KT_ERROR_ARGUMENT, "the array is NULL");
    return transfer(solver, (kt_transfer){"the array", to_device, to, from, (size_t)bytes, true});
}

kt_error kt_copy_from_device(kt_solver *solver, void *to, const void *from, kt_count bytes)
{
    return copy_bytes(solver, false, to, from, bytes);
}

kt_error kt_copy_to_device(kt_solver *solver, void *to, const void *from, kt_count bytes)
{
    return copy_bytes(solver, true, to, from, bytes);
}

kt_error kt_allocate_on_device(kt_solver *solver, kt_count bytes, void **array)
{
    KT_REQUIRE(solver, array);
    *array = NULL;
    KT_TRY(check_size(solver, bytes));
    if (bytes == 0) return KT_OK;
    const kt_plugin *plugin = NULL;
    KT_TRY(kt_require_gpu(&plugin, &solver->context));
    return plugin->allocate((size_t)bytes, settings_of(solver), &solver->context, array);
}

kt_error kt_free_on_device(kt_solver *solver, void *array)
{
    if (!solver) return KT_ERROR_ARGUMENT;
    if (!array) return KT_OK;
    const kt_plugin *plugin = NULL;
    KT_TRY(kt_require_gpu(&plugin, &solver->context));
    return plugin->free_array(array, settings_of(solver), &solver->context);
}
