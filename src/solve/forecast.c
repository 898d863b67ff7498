#include "solve/forecast.h"

#include "kkt/ordering.h"
#include "pdhg/cost.h"

static const double IPM_ITERATIONS = 20;

/* A lucky run takes the first figure in iterations on the whole problem. At a tolerance of 1e-6 it
 * takes the second more on a working set, and that changes by the third with each digit. */
static const double ITERATIONS_ON_WHOLE = 150;
static const double ITERATIONS_ON_SET = 350;
static const double FACTOR_PER_DIGIT = 1.7;
static const double SET_COLUMNS_PER_ROW = 4;
static const double TYPICAL_OVER_LUCKY = 10;

/* cuDSS gains more than this on any fill. So once the CPU would take this many times the GPU's time
 * without fill, no ordering can tip the choice. */
static const double HOPELESS_FOR_CPU = 1.5;

/* The screen's clique may have this many times the flops of the true factor. */
static const double MAX_OVERSHOOT = 8;

static double gpu_setup_seconds(const kt_problem *problem, kt_devices devices)
{
    return (devices.has_started ? 0 : devices.gpu->start) +
           devices.gpu->setup_step * kt_steps_on(problem) / devices.cpu_gain;
}

/* The one on a device that may be taken. If both may, the seconds of a typical run decide. */
static kt_forecast either(kt_devices devices, kt_forecast cpu, kt_forecast gpu, double on_cpu,
                          double on_gpu)
{
    if (!devices.gpu || !devices.has_cpu) return devices.gpu ? gpu : cpu;
    kt_forecast quicker = on_gpu < on_cpu ? gpu : cpu;
    quicker.on_cpu = on_cpu;
    quicker.on_gpu = on_gpu;
    return quicker;
}

/* ---- PDHG ---- */

static double lucky_work(double tolerance, double share_in_set)
{
    const double digits = -log10(tolerance);
    return ITERATIONS_ON_WHOLE +
           share_in_set * ITERATIONS_ON_SET * pow(FACTOR_PER_DIGIT, digits - 6);
}

static double pdhg_iteration(const kt_problem *problem, const kt_speeds *speeds)
{
    return speeds->pdhg_iteration + speeds->pdhg_step * kt_steps_on(problem);
}

/* Only the CPU has a working set. */
kt_forecast kt_forecast_pdhg(const kt_problem *problem, kt_devices devices, double tolerance,
                             double least_work)
{
    const double rows = kt_extent_length(problem, KT_ROWS);
    const double share = fmin(1, SET_COLUMNS_PER_ROW * rows / (1 + problem->columns));
    kt_forecast cpu = {.iteration = pdhg_iteration(problem, &kt_cpu_speeds) / devices.cpu_gain};
    cpu.seconds = cpu.iteration * fmax(least_work, lucky_work(tolerance, share));
    if (!devices.gpu) return cpu;
    kt_forecast gpu = {.is_on_gpu = true, .iteration = pdhg_iteration(problem, devices.gpu)};
    const double setup = gpu_setup_seconds(problem, devices);
    const double iterating = gpu.iteration * fmax(least_work, lucky_work(tolerance, 1));
    gpu.seconds = setup + iterating;
    return either(devices, cpu, gpu, TYPICAL_OVER_LUCKY * cpu.seconds,
                  setup + TYPICAL_OVER_LUCKY * iterating);
}

/* ---- The interior-point method ---- */

static double ipm_iteration(const kt_problem *problem, const kt_speeds *speeds,
                            kt_factor_estimate factor)
{
    return speeds->ipm_iteration + speeds->ipm_step * kt_steps_on(problem) +
           speeds->plan_second * factor.seconds + speeds->factor_entry * factor.entries +
           speeds->factor_flop * factor.flops;
}

static double ordering_seconds(const kt_speeds *speeds, kt_factor_estimate factor)
{
    return kt_cpu_speeds.plan_second *
           kt_ordering_seconds(speeds->ordering, factor.vertices, factor.graph_entries);
}

/* cuDSS's ordering is threaded, and AMD is not. */
double kt_gpu_ordering_seconds(kt_devices devices, kt_factor_estimate factor)
{
    const bool is_threaded = devices.gpu->ordering == KT_ORDERING_METIS;
    return ordering_seconds(devices.gpu, factor) / (is_threaded ? devices.cpu_gain : 1);
}

kt_forecast kt_forecast_ipm(const kt_problem *problem, kt_devices devices,
                            kt_factor_estimate factor)
{
    const double iteration = ipm_iteration(problem, &kt_cpu_speeds, factor) / devices.cpu_gain;
    kt_forecast cpu = {false, iteration, IPM_ITERATIONS * iteration, .factor = factor};
    if (!devices.gpu) return cpu;
    kt_forecast gpu = {true, ipm_iteration(problem, devices.gpu, factor), .factor = factor};
    gpu.seconds = gpu_setup_seconds(problem, devices) + kt_gpu_ordering_seconds(devices, factor) +
                  IPM_ITERATIONS * gpu.iteration;
    if (!factor.is_complete) cpu.seconds += ordering_seconds(&kt_cpu_speeds, factor);
    return either(devices, cpu, gpu, cpu.seconds, gpu.seconds);
}

/* The time of an iteration's factor, on the planner's scale, in a CPU solve that takes so long. It
 * is above 0. */
static double plan_seconds_for(const kt_problem *problem, kt_devices devices, double seconds)
{
    const double iteration = seconds * devices.cpu_gain / IPM_ITERATIONS;
    if (isinf(iteration)) return INFINITY;
    const double rest = ipm_iteration(problem, &kt_cpu_speeds, (kt_factor_estimate){0});
    return fmax(iteration - rest, iteration / 10) / kt_cpu_speeds.plan_second;
}

/* Only the device's own analysis can tell that a factor is too large for it. */
static kt_kkt_settings with_memory_of(const kt_speeds *gpu, kt_kkt_settings settings)
{
    if (settings.memory_limit > 0) settings.memory_limit += gpu->memory;
    if (settings.machine_memory > 0) settings.machine_memory += gpu->memory;
    return settings;
}

/* An estimate with no flops has no fill, and so is a lower bound already. */
static kt_factor_estimate at_its_least(kt_factor_estimate rough)
{
    if (rough.flops == 0) return rough;
    rough.flops /= MAX_OVERSHOOT;
    rough.seconds /= MAX_OVERSHOOT;
    rough.entries /= pow(MAX_OVERSHOOT, 2.0 / 3);
    return rough;
}

static kt_forecast forecast_roughly(const kt_problem *problem, kt_devices devices,
                                    kt_factor_estimate rough)
{
    kt_forecast forecast = kt_forecast_ipm(problem, devices, rough);
    forecast.is_rough = true;
    return forecast;
}

kt_error kt_estimate_ipm(const kt_problem *problem, kt_devices devices, kt_kkt_settings settings,
                         double max_seconds, kt_plan *plan, kt_forecast *forecast,
                         kt_context *context)
{
    kt_factor_estimate rough = {0};
    if (devices.gpu) {
        KT_TRY(kt_estimate_without_ordering(problem, with_memory_of(devices.gpu, settings),
                                            isinf(max_seconds), &rough, context));
        *forecast = forecast_roughly(problem, devices, rough);
        if (!devices.has_cpu || !rough.fits) return KT_OK;
        if (devices.gpu == &kt_cudss_speeds) {
            if (kt_forecast_ipm(problem, devices, at_its_least(rough)).is_on_gpu) return KT_OK;
            max_seconds = fmin(max_seconds, HOPELESS_FOR_CPU * forecast->on_gpu);
        }
    }
    kt_factor_estimate factor;
    KT_TRY(kt_plan_within(plan, problem, settings, plan_seconds_for(problem, devices, max_seconds),
                          &factor, context));
    if (devices.gpu && !factor.fits) {
        devices.has_cpu = false;
        *forecast = forecast_roughly(problem, devices, rough);
        return KT_OK;
    }
    factor.vertices = rough.vertices;
    factor.graph_entries = rough.graph_entries;
    *forecast = kt_forecast_ipm(problem, devices, factor);
    return KT_OK;
}

/* ---- A bound ---- */

bool kt_gpu_could_win(const kt_problem *problem, double tolerance, bool is_for_pdhg)
{
    const kt_devices devices = {true, &kt_cudss_speeds, .cpu_gain = 1};
    if (is_for_pdhg) return kt_forecast_pdhg(problem, devices, tolerance, 0).is_on_gpu;
    const kt_factor_estimate dense = kt_estimate_of_dense(problem);
    return kt_forecast_ipm(problem, devices, dense).is_on_gpu;
}
