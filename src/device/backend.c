#include "device/backend.h"

#include "base/memory.h"
#include "cpu/cpu_executor.h"
#include "cpu/rank_executor.h"
#include "kkt/budget.h"
#include "kkt/ldl_kkt.h"
#include "kkt/mumps_kkt.h"

#include <stdio.h>

/* ---- The log ---- */

static void log_executor(const kt_backend *backend)
{
    const int count = kt_ranks_of(&backend->device);
    const int threads = backend->context->threads;
    char ranks[32] = "";
    if (backend->device.mumps || backend->device.petsc)
        (void)snprintf(ranks, sizeof ranks, " on %d rank%s", count, kt_plural(count));
    KT_SAY(backend->context, "Back end  %s%s, %d thread%s", backend->executor->name, ranks, threads,
           kt_plural(threads));
}

static void log_analysis(const kt_kkt *kkt, const kt_context *context)
{
    static const char *const forms[] = {[KT_FORM_ROWS] = "normal equations on the rows",
                                        [KT_FORM_COLUMNS] = "normal equations on the columns",
                                        [KT_FORM_AUGMENTED] = "the augmented system"};
    static const char *const orderings[] = {[KT_ORDERING_AMD] = "AMD",
                                            [KT_ORDERING_METIS] = "METIS",
                                            [KT_ORDERING_CUDSS] = "cuDSS",
                                            [KT_ORDERING_AMF] = "AMF",
                                            [KT_ORDERING_DISSECTION] = "nested dissection"};
    const kt_kkt_summary *summary = &kkt->summary;
    char bytes[KT_BYTES_TEXT_SIZE];
    char dense[64] = "";
    if (summary->dense_variables)
        (void)snprintf(dense, sizeof dense, " (dense %s: %d)",
                       summary->form == KT_FORM_ROWS ? "columns" : "rows",
                       summary->dense_variables);
    KT_SAY(context, "KKT       %s, for %s%s, ordered by %s", kkt->name, forms[summary->form], dense,
           orderings[summary->ordering]);
    KT_SAY(context, "Factor    order %d, %.0f entries, %.2e flops%s%s", summary->pivots,
           summary->entries, summary->flops, summary->bytes > 0 ? ", " : "",
           summary->bytes > 0 ? kt_format_bytes(summary->bytes, bytes) : "");
}

/* Elsewhere the memory is divided between the host and a device, or among ranks. */
static void log_memory(const kt_backend *backend)
{
    if (backend->device.plugin || backend->device.mumps) return;
    char text[KT_BYTES_TEXT_SIZE];
    KT_SAY(backend->context, "Memory    about %s in all",
           kt_format_bytes(kt_solve_bytes(backend->problem, backend->kkt->summary.bytes), text));
}

/* ---- Opening ---- */

static kt_error new_executor(kt_backend *backend)
{
    const kt_device *device = &backend->device;
    if (device->petsc)
        return kt_rank_executor_new(backend->problem, device->petsc, &backend->executor);
    if (device->plugin)
        return device->plugin->new_executor(backend->problem, device->settings, backend->context,
                                            &backend->executor);
    return kt_cpu_executor_new(backend->problem, backend->context, &backend->executor);
}

kt_error kt_open_executor(kt_backend *backend)
{
    KT_TRY(new_executor(backend));
    /* Users know a back end by its executor's name. */
    if (backend->device.mumps) backend->executor->name = "mumps";
    log_executor(backend);
    return KT_OK;
}

static kt_error new_kkt(kt_backend *backend)
{
    const kt_device *device = &backend->device;
    if (device->mumps)
        return kt_mumps_kkt_new(backend->executor, device->mumps, backend->context, &backend->kkt);
    if (device->plugin) return device->plugin->new_kkt(backend->executor, &backend->kkt);
    return kt_ldl_kkt_new(backend->executor, backend->context, &backend->kkt);
}

kt_kkt_settings kt_kkt_settings_of(const kt_options *options)
{
    return (kt_kkt_settings){.form = (kt_form)options->form,
                             .ordering = (kt_ordering)options->ordering,
                             .memory_limit = options->memory_limit,
                             .machine_memory = kt_machine_memory()};
}

kt_error kt_open_kkt(kt_backend *backend, const kt_options *options)
{
    kt_kkt_settings settings = kt_kkt_settings_of(options);
    settings.plan = backend->plan;
    KT_TRY(new_kkt(backend));
    KT_TRY(backend->kkt->ops->analyse(backend->kkt, backend->problem, settings));
    if (kt_must_stop(backend->context)) return KT_OK;
    log_analysis(backend->kkt, backend->context);
    log_memory(backend);
    return KT_OK;
}

/* ---- Between runs ---- */

kt_error kt_rest_backend(kt_backend *backend)
{
    backend->is_resting = true;
    return backend->executor ? backend->executor->ops->rest(backend->executor) : KT_OK;
}

void kt_discard_numbers(const kt_backend *backend)
{
    if (backend->executor && backend->executor->vectors)
        kt_pool_discard(backend->executor->vectors);
    if (backend->kkt && backend->kkt->values) kt_pool_discard(backend->kkt->values);
}

bool kt_wake_backend(kt_backend *backend)
{
    if (!backend->is_resting) return false;
    backend->is_resting = false;
    return !backend->executor || backend->executor->ops->wake(backend->executor);
}

kt_error kt_reload_backend(kt_backend *backend, bool has_new_entries)
{
    if (!backend->executor) return KT_OK;
    log_executor(backend);
    KT_TRY(backend->executor->ops->reload(backend->executor, has_new_entries));
    if (!backend->kkt) return KT_OK;
    KT_SAY(backend->context, "KKT       %s keeps its ordering and its memory", backend->kkt->name);
    return has_new_entries ? backend->kkt->ops->reload(backend->kkt) : KT_OK;
}

void kt_close_backend(kt_backend *backend)
{
    (void)kt_wake_backend(backend);
    if (backend->kkt) backend->kkt->ops->free(backend->kkt);
    if (backend->executor) backend->executor->ops->free(backend->executor);
    *backend = (kt_backend){0};
}
