#include "solve/selection.h"

#include "base/memory.h"
#include "device/loader.h"

#include <stdio.h>
#include <string.h>

/* PDHG gets a trial if it may need only this share of the interior-point method's time, and if that
 * is long enough to matter. */
static const double TRIAL_THRESHOLD = 0.3;
static const double LEAST_SECONDS = 1;

/* A trial drops a GPU's analysis, so it must be for a solve of this many times that. */
static const double SOLVE_OVER_ANALYSIS = 10;

/* A rate says no more than that PDHG would need this many times its rival's work. */
static const double LONGEST_FORECAST = 10;

/* A lower iteration limit was meant for the interior-point method. */
static const double LEAST_LIMIT_FOR_PDHG = 1e6;

typedef struct choice {
    kt_method_choice method;
    bool has_compared; /* the engines */
    bool is_final;     /* PDHG would have no rival */
    kt_forecast ipm;
    kt_forecast pdhg;
} choice;

static const kt_forecast *chosen(const choice *c)
{
    return c->method == KT_METHOD_PDHG ? &c->pdhg : &c->ipm;
}

static const kt_problem *problem_of(const kt_job *job)
{
    return &job->cache->presolved.problem;
}

/* ---- The log ---- */

typedef struct time_text {
    char text[32];
} time_text;

static time_text format_time(double seconds)
{
    const char *unit = seconds < 90 ? "s" : seconds < 5400 ? "min" : "h";
    const double amount = seconds < 90 ? seconds : seconds < 5400 ? seconds / 60 : seconds / 3600;
    time_text time;
    (void)snprintf(time.text, sizeof time.text, "%.*f %s", (amount < 1) + (amount < 10),
                   fmax(amount, 0.01), unit);
    return time;
}

static void say_method(const kt_context *context, const choice *c)
{
    const kt_factor_estimate *factor = &c->ipm.factor;
    const char *name = c->method == KT_METHOD_HSD ? "hsd" : factor->fits ? "pdhg on trial" : "pdhg";
    char text[KT_BYTES_TEXT_SIZE] = "or more";
    if (!factor->fits) {
        KT_SAY(context, "Method    %s: a factor may need %s or more; pdhg should take %s or more",
               name, kt_format_bytes(factor->bytes, text), format_time(c->pdhg.seconds).text);
        return;
    }
    if (factor->flops > 0 || !c->ipm.is_rough)
        (void)snprintf(text, sizeof text, "(%.0e flops a factor)", factor->flops);
    KT_SAY(context, "Method    %s: hsd should take %s %s, pdhg %s or more", name,
           format_time(c->ipm.seconds).text, text, format_time(c->pdhg.seconds).text);
}

static void say_device(const kt_context *context, const choice *c)
{
    const kt_forecast *f = chosen(c);
    if (f->on_gpu == 0) return;
    const char *basis = c->method == KT_METHOD_PDHG ? "a typical run"
                        : f->is_rough               ? "the solve, with its fill only guessed,"
                                                    : "the solve";
    KT_SAY(context, "Device    %s: by our estimates %s takes %s on the GPU, and %s on the CPU",
           f->is_on_gpu ? "gpu" : "cpu", basis, format_time(f->on_gpu).text,
           format_time(f->on_cpu).text);
}

/* ---- The devices ---- */

static const kt_plugin *known_gpu(const kt_selection *s, const kt_job *job)
{
    return job->device.is_undecided ? s->gpu : job->device.plugin;
}

/* Until CUDA is worth starting, a machine with a driver is taken to have a GPU, and cuDSS. */
static kt_devices devices_for(const kt_selection *s, const kt_job *job, bool is_for_pdhg)
{
    const kt_device *device = &job->device;
    const kt_plugin *gpu = known_gpu(s, job);
    const bool may_have_gpu =
        gpu || (device->is_undecided && !s->has_probed &&
                kt_gpu_could_win(problem_of(job), job->options->tolerance, is_for_pdhg) &&
                kt_cuda_is_worth_loading());
    if (!may_have_gpu) return (kt_devices){.has_cpu = true, .cpu_gain = 1};
    kt_devices devices = {true, NULL, gpu != NULL, kt_thread_gain(job->context->threads)};
    if (s->gpu_refuses_factor && !is_for_pdhg) return devices;
    const kt_device_kkt kkt = device->settings.kkt;
    const bool has_cudss =
        is_for_pdhg || (kkt == KT_KKT_AUTO ? !gpu || gpu->has_cudss() : kkt == KT_KKT_CUDSS);
    devices.has_cpu = device->is_undecided;
    devices.gpu = has_cudss ? &kt_cudss_speeds : &kt_cusolver_speeds;
    return devices;
}

/* Tells whether the GPU is as the forecasts took it to be. */
static bool confirms_gpu(kt_selection *s, const kt_job *job, const choice *c)
{
    if (!chosen(c)->is_on_gpu || known_gpu(s, job)) return true;
    s->has_probed = true;
    s->gpu = kt_look_for_gpu(&job->device, job->context);
    return s->gpu && s->gpu->has_cudss();
}

/* A solve that takes cuSOLVER says this itself. */
static void explain_lack_of_cudss(const kt_selection *s, const kt_job *job, const choice *c)
{
    kt_context quiet = {0};
    if (s->gpu && c->method != KT_METHOD_PDHG && !c->ipm.is_on_gpu && s->gpu->find_cudss(&quiet))
        KT_SAY(job->context, "cuDSS     not used: %s", quiet.message);
}

/* ---- The engines ---- */

static kt_forecast forecast_pdhg(const kt_selection *s, const kt_job *job)
{
    return kt_forecast_pdhg(problem_of(job), devices_for(s, job, true), job->options->tolerance,
                            s->pdhg_work);
}

static kt_error forecast_ipm(const kt_selection *s, const kt_job *job, double max_seconds,
                             kt_plan *plan, kt_forecast *forecast)
{
    kt_devices devices = devices_for(s, job, false);
    if (!s->is_analysed || !devices.gpu)
        return kt_estimate_ipm(problem_of(job), devices, kt_kkt_settings_of(job->options),
                               max_seconds, plan, forecast, job->context);
    devices.has_cpu = false;
    *forecast = kt_forecast_ipm(problem_of(job), devices, s->factor);
    return KT_OK;
}

/* The interior-point method's time, above which PDHG gets a trial. */
static double break_even(const kt_selection *s, kt_forecast pdhg)
{
    if (s->trials >= (s->may_not_fit ? 1 : KT_MAX_TRIALS)) return INFINITY;
    return fmax(LEAST_SECONDS, pdhg.seconds / TRIAL_THRESHOLD);
}

static kt_error compare_engines(const kt_selection *s, const kt_job *job, kt_plan *plan, choice *c)
{
    c->pdhg = forecast_pdhg(s, job);
    const double most = break_even(s, c->pdhg);
    KT_TRY(forecast_ipm(s, job, most, plan, &c->ipm));
    c->has_compared = true;
    c->method = c->ipm.factor.fits && c->ipm.seconds <= most ? KT_METHOD_HSD : KT_METHOD_PDHG;
    /* That a factor does not fit is only a guess until the planner has had no limit. */
    c->is_final = isinf(most);
    return KT_OK;
}

/* For a method that is settled, only a choice of devices needs a forecast. */
static kt_error choose(const kt_selection *s, const kt_job *job, kt_plan *plan, choice *c)
{
    if (c->method == KT_METHOD_AUTO) return compare_engines(s, job, plan, c);
    if (c->method == KT_METHOD_PDHG) {
        c->pdhg = forecast_pdhg(s, job);
        return KT_OK;
    }
    const kt_devices devices = devices_for(s, job, false);
    c->ipm.is_on_gpu = devices.gpu != NULL;
    return devices.gpu && devices.has_cpu ? forecast_ipm(s, job, INFINITY, plan, &c->ipm) : KT_OK;
}

/* The name of an option that was set for the interior-point method, or NULL. */
static const char *option_for_factor(const kt_job *job)
{
    const int limit = job->options->iteration_limit;
    if (limit != KT_AUTO_ITERATION_LIMIT && limit < LEAST_LIMIT_FOR_PDHG) return "iteration_limit";
    return kt_interior_point_option(job->options, 0);
}

/* The method that auto takes with no forecast, or else auto. */
static kt_method_choice settled_method(const kt_selection *s, const kt_job *job)
{
    if (s->factor_is_refused) return KT_METHOD_PDHG;
    if (s->has_chosen_factor) return KT_METHOD_HSD;
    if (s->resumed_method) return s->resumed_method;
    if (job->cache->backend.kkt && !s->is_analysed)
        KT_SAY(job->context, "Method    hsd: the last solve's analysis still serves");
    else if (job->device.mumps)
        KT_SAY(job->context, "Method    hsd: the ranks are there to share a factor");
    else if (option_for_factor(job))
        KT_SAY(job->context, "Method    hsd: this value of '%s' is meant for it",
               option_for_factor(job));
    else
        return KT_METHOD_AUTO;
    return KT_METHOD_HSD;
}

/* ---- The choice ---- */

static void drop_plan(kt_plan *plan)
{
    kt_plan_free(plan);
    *plan = (kt_plan){0};
}

static void adopt(kt_selection *s, const kt_job *job, const choice *c)
{
    s->plugin = chosen(c)->is_on_gpu ? known_gpu(s, job) : NULL;
    s->has_chosen_factor = c->method != KT_METHOD_PDHG;
    s->needs_review = c->has_compared && s->has_chosen_factor && s->plugin && !s->is_analysed;
    if (c->has_compared) {
        s->has_rival = true;
        s->factor = c->ipm.factor;
        s->may_not_fit = !c->ipm.factor.fits;
        if (!s->has_chosen_factor && !c->is_final)
            s->rival_work = c->ipm.seconds / c->pdhg.iteration;
        say_method(job->context, c);
    }
    say_device(job->context, c);
    explain_lack_of_cudss(s, job, c);
}

/* A retry stays on its device unless that has failed, and so does a factor that is kept. */
static bool keeps_device(kt_selection *s, const kt_job *job)
{
    const kt_backend *kept = &job->cache->backend;
    if (!s->has_chosen_factor && kept->kkt) s->plugin = kept->device.plugin;
    if (!job->device.plugin && !job->device.is_undecided) s->plugin = NULL;
    return s->has_chosen_factor |= kept->kkt != NULL;
}

kt_error kt_select(kt_selection *s, const kt_job *job, kt_plan *plan, kt_method_choice *method)
{
    if (s->resumed_method != KT_METHOD_PDHG) s->rival_work = 0;
    if (*method == KT_METHOD_AUTO) *method = settled_method(s, job);
    if (*method != KT_METHOD_AUTO && *method != KT_METHOD_PDHG && keeps_device(s, job))
        return KT_OK;
    choice c;
    do {
        c = (choice){.method = *method};
        drop_plan(plan);
        KT_TRY(choose(s, job, plan, &c));
        if (kt_must_stop(job->context)) return KT_OK;
    } while (!confirms_gpu(s, job, &c));
    adopt(s, job, &c);
    *method = c.method;
    if (!s->has_chosen_factor) drop_plan(plan);
    return KT_OK;
}

static kt_factor_estimate with_counts(kt_factor_estimate factor, const kt_kkt_summary *summary)
{
    factor.seconds = summary->seconds;
    factor.entries = summary->entries;
    factor.flops = summary->flops;
    return factor;
}

bool kt_review_selection(kt_selection *s, const kt_job *job)
{
    if (!s->needs_review || kt_must_stop(job->context)) return false;
    s->needs_review = false;
    s->factor = with_counts(s->factor, &job->cache->backend.kkt->summary);
    kt_devices devices = devices_for(s, job, false);
    devices.has_cpu = false;
    const double seconds = kt_forecast_ipm(problem_of(job), devices, s->factor).seconds;
    s->is_analysed = seconds > break_even(s, forecast_pdhg(s, job)) &&
                     seconds > SOLVE_OVER_ANALYSIS * kt_gpu_ordering_seconds(devices, s->factor);
    s->has_chosen_factor = !s->is_analysed;
    return s->is_analysed;
}

double kt_predict_iteration(const kt_job *job)
{
    const kt_backend *backend = &job->cache->backend;
    const kt_kkt *kkt = backend->kkt;
    const bool is_cusolver = kkt && strcmp(kkt->name, "cusolver") == 0;
    kt_devices devices = {.cpu_gain = kt_thread_gain(job->context->threads)};
    if (backend->device.plugin) devices.gpu = is_cusolver ? &kt_cusolver_speeds : &kt_cudss_speeds;
    if (!kkt) return kt_forecast_pdhg(problem_of(job), devices, 1, 0).iteration;
    const kt_factor_estimate factor = with_counts((kt_factor_estimate){0}, &kkt->summary);
    return kt_forecast_ipm(problem_of(job), devices, factor).iteration;
}

void kt_note_lost_trial(kt_selection *selection, const kt_run_result *result)
{
    selection->trials++;
    const double rival = selection->rival_work;
    selection->pdhg_work = fmin(fmax(result->work_needed, rival), LONGEST_FORECAST * rival);
}
