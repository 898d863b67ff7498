#include "api/ranks.h"

#include "base/cores.h"
#include "device/loader.h"
#include "ranks/block.h"

/* ---- The communicator ---- */

static kt_error set_by_mumps(kt_ranks *ranks, int *count, kt_context *context)
{
    const kt_mumps_plugin_table *plugin = NULL;
    if (kt_load_mumps_plugin(&plugin, context) != KT_OK) return KT_ERROR_DEVICE;
    ranks->mpi = plugin->mpi;
    ranks->has_mumps = true;
    return ranks->mpi->count_ranks(ranks->fortran_comm, count, context);
}

static kt_error set_by_petsc(kt_ranks *ranks, int *count, kt_context *context)
{
    const kt_petsc_plugin_table *plugin = NULL;
    KT_TRY(kt_load_petsc_plugin(&plugin, context));
    ranks->mpi = plugin->mpi;
    ranks->has_mumps = false;
    return ranks->mpi->count_ranks(ranks->fortran_comm, count, context);
}

/* Either plug-in can reach MPI. If both fail, the message is from the first that is installed. */
kt_error kt_set_ranks(kt_ranks *ranks, int fortran_comm, kt_context *context)
{
    kt_ranks made = {.fortran_comm = fortran_comm};
    int count = 0;
    kt_error error = set_by_mumps(&made, &count, context);
    if (error && !kt_mumps_plugin_is_named()) {
        const bool has_cause = made.mpi != NULL;
        kt_context second = {0};
        const kt_error other = set_by_petsc(&made, &count, &second);
        if (!other || (!has_cause && other != KT_ERROR_UNAVAILABLE)) {
            error = other;
            if (other) kt_set_message(context, "%s", second.message);
        }
    }
    KT_TRY(error);
    *ranks = count ? made : (kt_ranks){0};
    return KT_OK;
}

/* ---- Options ---- */

/* Rank 0's options hold for all, but each rank keeps its limits and threads. */
static kt_error share_options(const kt_ranks *ranks, kt_options *options)
{
    const kt_options own = *options;
    if (kt_rank_of(ranks->communicator) == 0 && own.backend == KT_BACKEND_AUTO)
        options->backend =
            ranks->has_mumps && !ranks->has_blocks ? KT_BACKEND_AUTO : KT_BACKEND_PETSC;
    KT_TRY(kt_broadcast(ranks->communicator, options, sizeof *options));
    options->time_limit = own.time_limit;
    options->memory_limit = fmin(options->memory_limit, own.memory_limit);
    options->threads = own.threads;
    return KT_OK;
}

static const char *option_against_blocks(const kt_options *options)
{
    if (options->backend != KT_BACKEND_PETSC) return "backend";
    if (options->crossover == KT_CROSSOVER_ON) return "crossover";
    return options->ranging ? "ranging" : NULL;
}

static kt_error settle_options(const kt_ranks *ranks, kt_options *options, kt_context *context)
{
    const char *against = ranks->has_blocks ? option_against_blocks(options) : NULL;
    if (against)
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "this value of '%s' needs the whole model, but the ranks hold blocks",
                       against);
    if (options->backend != KT_BACKEND_PETSC) return KT_OK;
    if (options->method != KT_METHOD_AUTO && options->method != KT_METHOD_PDHG)
        return KT_FAIL(context, KT_ERROR_OPTION, "the back end petsc runs only pdhg, not %s",
                       kt_method_name((kt_method_choice)options->method));
    if (options->step.mu > 0 || options->partition)
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "'%s' needs an interior-point method, but the back end petsc runs only pdhg",
                       options->partition ? "partition" : "mu");
    options->method = KT_METHOD_PDHG;
    if (!ranks->has_blocks) return KT_OK;
    options->presolve = false;
    options->crossover = KT_CROSSOVER_OFF;
    return KT_OK;
}

/* ---- Joining ---- */

static int fair_threads(const kt_ranks *ranks, const kt_options *options)
{
    return kt_cap_threads_among(options->threads, ranks->communicator->local).threads;
}

static kt_error join_mumps(kt_ranks *ranks, const kt_options *options, kt_context *context)
{
    const kt_mumps_plugin_table *plugin = NULL;
    int count = 0;
    if (kt_load_mumps_plugin(&plugin, context) != KT_OK) return KT_ERROR_DEVICE;
    KT_TRY(plugin->mpi->count_ranks(ranks->fortran_comm, &count, context));
    return plugin->join(&ranks->mumps, ranks->communicator, options->memory_limit,
                        fair_threads(ranks, options));
}

static kt_error join_petsc(kt_ranks *ranks, const kt_options *options, kt_context *context)
{
    const kt_petsc_plugin_table *plugin = NULL;
    int count = 0;
    if (kt_load_petsc_plugin(&plugin, context) != KT_OK) return KT_ERROR_DEVICE;
    KT_TRY(plugin->mpi->count_ranks(ranks->fortran_comm, &count, context));
    context->threads = fair_threads(ranks, options);
    return plugin->join(&ranks->worker.petsc, ranks->communicator);
}

static kt_error join_back_end(kt_ranks *ranks, const kt_model *model, kt_options *options)
{
    kt_communicator *communicator = ranks->communicator;
    KT_TRY(kt_attach_block(model, communicator));
    ranks->has_blocks = model && model->block;
    KT_TRY(share_options(ranks, options));
    KT_TRY(settle_options(ranks, options, communicator->context));
    ranks->worker.memory_limit = options->memory_limit;
    if (options->backend == KT_BACKEND_CPU || options->backend == KT_BACKEND_CUDA) return KT_OK;
    return options->backend == KT_BACKEND_PETSC ? join_petsc(ranks, options, communicator->context)
                                                : join_mumps(ranks, options, communicator->context);
}

kt_error kt_join_ranks(kt_ranks *ranks, const kt_model *model, kt_options *options,
                       kt_context *context)
{
    if (!ranks->mpi && model && model->block)
        return KT_FAIL(context, KT_ERROR_MODEL,
                       "the model is one rank's block, but there is no communicator any more");
    if (!ranks->mpi) return KT_OK;
    KT_TRY(ranks->mpi->open(&ranks->communicator, ranks->fortran_comm, context));
    kt_communicator *communicator = ranks->communicator;
    ranks->worker = (kt_worker){.communicator = communicator};
    ranks->log = context->log;
    ranks->progress = context->progress;
    KT_TRY(kt_agree(communicator, join_back_end(ranks, model, options)));
    kt_start_clock(context, options->time_limit); /* Some ranks may have waited long. */
    if (communicator->rank > 0) context->log = NULL;
    if (!kt_runs_pipeline(ranks)) context->progress = NULL;
    communicator->shares_stop = ranks->mumps || ranks->worker.petsc;
    kt_stop_together(communicator, ranks->has_blocks);
    return KT_OK;
}

void kt_add_ranks(kt_device *device, kt_ranks *ranks)
{
    device->mumps = ranks->mumps;
    device->petsc = ranks->worker.petsc;
    device->worker = device->petsc && !ranks->has_blocks ? &ranks->worker : NULL;
}

/* ---- Leaving ---- */

static void log_peak_memory(kt_communicator *communicator)
{
    char text[KT_BYTES_TEXT_SIZE];
    const double most = kt_max_over_ranks(communicator, kt_peak_memory());
    KT_SAY(communicator->context, "Ranks     peak memory at most %s each",
           kt_format_bytes(most, text));
}

static kt_error share_ending(const kt_ranks *ranks, kt_solution *solution)
{
    double ending[] = {solution->status, solution->objective};
    KT_TRY(kt_broadcast(ranks->communicator, ending, sizeof ending));
    if (!kt_runs_pipeline(ranks))
        *solution = (kt_solution){
            .status = (kt_status)ending[0], .objective = ending[1], .is_remote = true};
    if (ranks->worker.petsc) log_peak_memory(ranks->communicator);
    return ranks->communicator->error;
}

kt_error kt_leave_ranks(kt_ranks *ranks, kt_error error, kt_solution *solution)
{
    kt_communicator *communicator = ranks->communicator;
    if (!communicator) return error;
    if (ranks->mumps) ranks->mumps->ops->leave(ranks->mumps);
    error = ranks->has_blocks ? kt_agree(communicator, error)
                              : kt_dismiss_workers(&ranks->worker, error);
    if (!error) error = share_ending(ranks, solution);
    if (ranks->worker.petsc) ranks->worker.petsc->ops->leave(ranks->worker.petsc);
    kt_stop_together(communicator, false);
    communicator->context->log = ranks->log;
    communicator->context->progress = ranks->progress;
    communicator->ops->free(communicator);
    *ranks = (kt_ranks){ranks->mpi, ranks->has_mumps, .fortran_comm = ranks->fortran_comm};
    return error;
}
