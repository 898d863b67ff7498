/* How long each engine should take, and on which device it would be quickest. */
#ifndef KT_SOLVE_FORECAST_H
#define KT_SOLVE_FORECAST_H

#include "device/speeds.h"

/* The devices that an engine may take. */
typedef struct kt_devices {
    bool has_cpu;
    const kt_speeds *gpu; /* or NULL */
    bool has_started;     /* the GPU has, so that costs no more */
    double cpu_gain;      /* over the table's two cores */
} kt_devices;

typedef struct kt_forecast {
    bool is_on_gpu;
    double iteration; /* in seconds, as the rest */
    double seconds;   /* with a GPU's start, and its set-up */

    /* These times of a typical run chose the device. They are 0 if there was no choice. */
    double on_cpu;
    double on_gpu;

    /* These are for the interior-point method. */
    kt_factor_estimate factor;
    bool is_rough; /* no ordering has counted the fill */
} kt_forecast;

/* For a lucky run, or one of least_work iterations if that is more. The device is the one that
 * suits a typical run, which is longer. */
kt_forecast kt_forecast_pdhg(const kt_problem *problem, kt_devices devices, double tolerance,
                             double least_work);

/* For a factor that is known. */
kt_forecast kt_forecast_ipm(const kt_problem *problem, kt_devices devices,
                            kt_factor_estimate factor);

/* For one that is not. It orders only if the CPU may win, and then no further than kt_plan_within
 * for a solve of max_seconds. A plan that was completed on the way is left for the KKT solver; free
 * it even after an error. The forecast means nothing once the context says to stop. */
kt_error kt_estimate_ipm(const kt_problem *problem, kt_devices devices, kt_kkt_settings settings,
                         double max_seconds, kt_plan *plan, kt_forecast *forecast,
                         kt_context *context);

/* The host's time to order that factor for the GPU. */
double kt_gpu_ordering_seconds(kt_devices devices, kt_factor_estimate factor);

/* False if the CPU is the quicker for that engine, whatever the fill. This takes no time. */
bool kt_gpu_could_win(const kt_problem *problem, double tolerance, bool is_for_pdhg);

#endif
