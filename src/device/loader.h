/* Finds and loads the plug-ins. Each is the file that its variable in the environment names; else
 * its usual file, beside this code or else on the system's search path. */
#ifndef KT_DEVICE_LOADER_H
#define KT_DEVICE_LOADER_H

#include "device/plugin.h"
#include "kkt/shared_factor.h"
#include "ranks/petsc.h"

#include <limits.h>

/* One stays loaded for as long as the process lives, as the CUDA runtime must. They give
 * KT_ERROR_UNAVAILABLE if there is none, and KT_ERROR_DEVICE for one that cannot be used. */
kt_error kt_load_cuda_plugin(const kt_plugin **plugin, kt_context *context);
kt_error kt_load_mumps_plugin(const kt_mumps_plugin_table **plugin, kt_context *context);
kt_error kt_load_petsc_plugin(const kt_petsc_plugin_table **plugin, kt_context *context);

/* By its variable in the environment. */
bool kt_mumps_plugin_is_named(void);

void kt_locate_cuda_plugin(char path[PATH_MAX]);

/* False if the CUDA plug-in would surely find no device. This takes no time, unlike loading it. */
bool kt_cuda_is_worth_loading(void);

#endif
