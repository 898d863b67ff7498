/* A back end is what a device makes for one problem: an executor, and a KKT solver that shares its
 * memory. Each exists only once an engine has asked for it. */
#ifndef KT_DEVICE_BACKEND_H
#define KT_DEVICE_BACKEND_H

#include "device/device.h"

/* Set the first three, and close it even after an error. The problem must outlive it. */
typedef struct kt_backend {
    kt_device device;
    const kt_problem *problem;
    kt_context *context;
    kt_plan *plan; /* unless NULL, as in kt_kkt_settings */
    kt_executor *executor;
    kt_kkt *kkt;
    bool is_resting;
} kt_backend;

kt_kkt_settings kt_kkt_settings_of(const kt_options *options);

kt_error kt_open_executor(kt_backend *backend);

/* After the executor. Orders the KKT matrix and allocates its factor, so it takes the most time and
 * memory of any set-up. Leaves nothing usable once kt_must_stop holds. */
kt_error kt_open_kkt(kt_backend *backend, const kt_options *options);

/* Between two runs a back end rests, and leaves the thread as its caller had it. Waking tells
 * whether it rested, and is still where a new one would be made. */
kt_error kt_rest_backend(kt_backend *backend);
bool kt_wake_backend(kt_backend *backend);

/* The problem has the same pattern with other costs and bounds, and perhaps other entries. */
kt_error kt_reload_backend(kt_backend *backend, bool has_new_entries);

/* Between runs: gives back the host memory of the vectors and the factor, but keeps the analysis.
 */
void kt_discard_numbers(const kt_backend *backend);

void kt_close_backend(kt_backend *backend);

#endif
