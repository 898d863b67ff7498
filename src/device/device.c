#include "device/device.h"

#include "device/loader.h"

/* With so many the CPU needs longer than CUDA's start, however sparse the factor. */
enum { NONZEROS_FOR_EARLY_START = 1000000 };

/* The name of an option whose value only cuDSS can follow, or NULL. */
static const char *option_for_cudss(const kt_options *options)
{
    if (options->gpus > 1) return "gpus";
    if (options->hybrid_memory == KT_HYBRID_ON) return "hybrid_memory";
    return options->ordering == KT_ORDERING_CUDSS ? "ordering" : NULL;
}

static const char *option_for_gpu(const kt_options *options)
{
    return options->kkt != KT_KKT_AUTO ? "kkt" : option_for_cudss(options);
}

kt_device_settings kt_device_settings_of(const kt_options *options, void *stream)
{
    return (kt_device_settings){.device = options->device,
                                .gpus = options->gpus,
                                .hybrid_memory = (kt_hybrid_choice)options->hybrid_memory,
                                .stream = stream,
                                .kkt = option_for_cudss(options) ? KT_KKT_CUDSS
                                                                 : (kt_device_kkt)options->kkt,
                                .plan = kt_plan_new};
}

void kt_warn_of_fallback(const kt_context *context)
{
    kt_log(context, KT_LOG_WARNING, "solving on the CPU instead: %s", context->message);
}

#define REFUSE(...) KT_FAIL(context, KT_ERROR_OPTION, __VA_ARGS__)

static kt_error refuse_conflicts(const kt_options *options, bool has_ranks, kt_context *context)
{
    const char *for_cudss = options->form == KT_FORM_AUGMENTED ? "form" : option_for_cudss(options);
    if (options->backend == KT_BACKEND_CPU && option_for_gpu(options))
        return REFUSE("this value of '%s' needs a GPU, but 'backend' is cpu",
                      option_for_gpu(options));
    const char *on_ranks = options->backend == KT_BACKEND_PETSC ? "petsc" : "mumps";
    if (options->backend >= KT_BACKEND_MUMPS && !has_ranks)
        return REFUSE("'backend' is %s, but no MPI communicator has been set", on_ranks);
    if (has_ranks && option_for_gpu(options))
        return REFUSE("this value of '%s' needs a GPU, but the back end is %s",
                      option_for_gpu(options), on_ranks);
    if (options->kkt == KT_KKT_CUSOLVER && for_cudss)
        return REFUSE("this value of '%s' needs cudss, but 'kkt' is cusolver", for_cudss);
    return KT_OK;
}

static kt_error find_gpu(const kt_plugin **plugin, kt_context *context)
{
    const kt_plugin *loaded = NULL;
    int devices = 0;
    KT_TRY(kt_load_cuda_plugin(&loaded, context));
    KT_TRY(loaded->count_devices(&devices, context));
    *plugin = loaded;
    return KT_OK;
}

kt_error kt_require_gpu(const kt_plugin **plugin, kt_context *context)
{
    return find_gpu(plugin, context) == KT_OK ? KT_OK : KT_ERROR_DEVICE;
}

static bool asks_for_gpu(const kt_options *options)
{
    return options->backend == KT_BACKEND_CUDA || option_for_gpu(options) ||
           options->device != KT_CURRENT_DEVICE;
}

bool kt_expects_gpu(const kt_options *options, kt_count nonzeros)
{
    const bool allows_gpu =
        options->backend == KT_BACKEND_AUTO || options->backend == KT_BACKEND_CUDA;
    return allows_gpu && (asks_for_gpu(options) || nonzeros >= NONZEROS_FOR_EARLY_START);
}

kt_error kt_choose_device(kt_device *device, const kt_options *options, kt_context *context)
{
    const bool has_ranks = device->mumps || device->petsc;
    KT_TRY(refuse_conflicts(options, has_ranks, context));
    if (options->backend == KT_BACKEND_CPU || has_ranks) return KT_OK;
    device->is_undecided = !asks_for_gpu(options);
    if (device->is_undecided) return KT_OK;
    kt_await_cuda_start(device->starter);
    if (options->backend == KT_BACKEND_CUDA) return kt_require_gpu(&device->plugin, context);
    if (find_gpu(&device->plugin, context) != KT_OK) kt_warn_of_fallback(context);
    return KT_OK;
}

/* Having no GPU is worth a warning only to a user who has asked for one. */
const kt_plugin *kt_look_for_gpu(const kt_device *device, kt_context *context)
{
    const kt_plugin *plugin = NULL;
    kt_await_cuda_start(device->starter);
    if (find_gpu(&plugin, context) == KT_ERROR_DEVICE) kt_warn_of_fallback(context);
    return plugin;
}
