/* The CUDA back end is a plug-in, because its libraries weigh a gigabyte and most machines lack
 * them. This is all that it exports. It shares no symbol with the library, and keeps no state. */
#ifndef KT_KKT_PLUGIN_H
#define KT_KKT_PLUGIN_H

#include "kkt/backend.h"
#include "kkt/plan.h"

typedef enum kt_device_kkt { KT_KKT_AUTO, KT_KKT_CUSOLVER, KT_KKT_CUDSS } kt_device_kkt;

enum { KT_CURRENT_DEVICE = -1, KT_MAX_GPUS = 16 };

typedef struct kt_device_settings {
    int device;
    int gpus;
    void *stream; /* NULL for one of its own */
    kt_device_kkt kkt;
    bool wide_indices; /* 64 bits even where 32 would do, so that small models can test them */
    kt_planner *plan;  /* the library's, since all calls of METIS must take turns */
} kt_device_settings;

/* A copy between the host and one of the user's device arrays. */
typedef struct kt_transfer {
    const char *name; /* of that array */
    bool to_device;
    void *to;
    const void *from;
    size_t bytes;
} kt_transfer;

typedef struct kt_plugin {
    uint64_t seam; /* KT_SEAM, a hash of the headers that both sides were built from */
    bool (*has_cudss)(void);

    /* With none, gives KT_ERROR_UNAVAILABLE; with a driver that does not work, KT_ERROR_DEVICE. */
    kt_error (*count_devices)(int *count, kt_context *context);

    /* Logs the libraries' versions and each device, as far as they can be found. */
    void (*describe)(const kt_context *context);

    /* As kt_open_cpu_backend. The thread stays on the device until the back end is closed. */
    kt_error (*open)(kt_backend *backend, const kt_problem *problem, kt_device_settings settings,
                     kt_context *context);

    kt_error (*transfer)(kt_transfer transfer, kt_device_settings settings, kt_context *context);
} kt_plugin;

#endif
