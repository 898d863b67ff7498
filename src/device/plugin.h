/* The CUDA back end is a plug-in, because its libraries weigh a gigabyte and most machines lack
 * them. This is all that it exports. It shares no symbol with the library, and keeps no state. */
#ifndef KT_DEVICE_PLUGIN_H
#define KT_DEVICE_PLUGIN_H

#include "executor.h"
#include "kkt/plan.h"
#include "options/options.h"

typedef enum kt_device_kkt { KT_KKT_AUTO, KT_KKT_CUSOLVER, KT_KKT_CUDSS } kt_device_kkt;

typedef struct kt_device_settings {
    int device;
    int gpus;
    kt_hybrid_choice hybrid_memory;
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
    bool on_any_gpu; /* or else the array must be on the chosen one */
} kt_transfer;

typedef struct kt_plugin {
    uint64_t seam; /* KT_SEAM, a hash of the headers that both sides were built from */
    bool (*has_cudss)(void);

    /* Logs nothing. If cuDSS cannot be used, the context's message says why, and what to do. */
    kt_error (*find_cudss)(kt_context *context);

    /* With none, gives KT_ERROR_UNAVAILABLE; if the driver, a library or every device does not fit
     * the plug-in, KT_ERROR_DEVICE. */
    kt_error (*count_devices)(int *count, kt_context *context);

    /* Does on any thread what takes long only the first time. It reports nothing. */
    void (*start)(int device);

    /* Logs the libraries' versions and each device, as far as they can be found. */
    void (*describe)(const kt_context *context);

    /* The thread stays on the device until the executor rests or is freed. Free any result even
     * after an error. */
    kt_error (*new_executor)(const kt_problem *problem, kt_device_settings settings,
                             kt_context *context, kt_executor **result);

    /* A KKT solver that shares the executor's memory, and must be freed before it. */
    kt_error (*new_kkt)(kt_executor *executor, kt_kkt **result);

    kt_error (*transfer)(kt_transfer transfer, kt_device_settings settings, kt_context *context);

    /* These arrays are the user's, and outlive every solver. */
    kt_error (*allocate)(size_t bytes, kt_device_settings settings, kt_context *context,
                         void **array);
    kt_error (*free_array)(void *array, kt_device_settings settings, kt_context *context);
} kt_plugin;

#endif
