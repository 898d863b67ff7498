#include "api/placement.h"

#include "api/loader.h"

/* Below this the CPU has usually finished in the second or so that CUDA needs to start. */
enum { LEAST_NONZEROS_FOR_DEVICE = 100000 };

kt_device_settings kt_device_settings_of(const kt_solver *solver)
{
    const kt_options *options = &solver->options;
    return (kt_device_settings){.device = options->device,
                                .gpus = options->gpus,
                                .stream = solver->stream,
                                .kkt = (kt_device_kkt)options->kkt,
                                .plan = kt_plan_new};
}

void kt_warn_of_fallback(const kt_context *context)
{
    kt_log(context, KT_LOG_WARNING, "solving on the CPU instead: %s", context->message);
}

static bool asks_for_device_solver(const kt_options *options)
{
    return options->kkt != KT_KKT_AUTO || options->gpus > 1;
}

static kt_error refuse_conflicts(const kt_options *options, kt_context *context)
{
    const bool cholesky = options->kkt == KT_KKT_CUSOLVER;
    if (options->backend == KT_BACKEND_CPU && asks_for_device_solver(options))
        return KT_FAIL(context, KT_ERROR_OPTION, "option '%s' needs a GPU, but 'backend' is cpu",
                       options->gpus > 1 ? "gpus" : "kkt");
    if (cholesky && options->gpus > 1)
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "option 'gpus' needs cudss, but 'kkt' is cusolver");
    if (cholesky && options->form == KT_FORM_WHOLE)
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "the whole 'form' needs cudss, but 'kkt' is cusolver");
    return KT_OK;
}

static kt_error find_device(const kt_plugin **plugin, kt_context *context)
{
    const kt_plugin *loaded = NULL;
    int devices = 0;
    KT_TRY(kt_load_plugin(&loaded, context));
    KT_TRY(loaded->count_devices(&devices, context));
    *plugin = loaded;
    return KT_OK;
}

kt_error kt_choose_plugin(kt_solver *solver, const kt_plugin **plugin)
{
    const kt_options *options = &solver->options;
    kt_context *context = &solver->context;
    *plugin = NULL;
    KT_TRY(refuse_conflicts(options, context));
    if (options->backend == KT_BACKEND_CPU) return KT_OK;
    if (options->backend == KT_BACKEND_CUDA) return find_device(plugin, context);

    if (asks_for_device_solver(options)) {
        if (find_device(plugin, context) != KT_OK) kt_warn_of_fallback(context);
    } else if (kt_nonzeros(solver) >= LEAST_NONZEROS_FOR_DEVICE && kt_plugin_is_worth_loading()) {
        if (find_device(plugin, context) != KT_OK)
            kt_log(context, KT_LOG_INFO, "GPU       not used: %s", context->message);
    }
    return KT_OK;
}
