/* Finds and loads the CUDA plug-in. */
#ifndef KT_API_LOADER_H
#define KT_API_LOADER_H

#include "kkt/plugin.h"

#include <limits.h>

/* The file that KAPPATAU_CUDA_PLUGIN names; else libkappatau_cuda.so, beside this code or else on
 * the system's search path. */
void kt_locate_plugin(char path[PATH_MAX]);

/* It stays loaded for as long as the process lives, as the CUDA runtime must. Gives
 * KT_ERROR_UNAVAILABLE if there is none, and KT_ERROR_DEVICE for one that cannot be used. */
kt_error kt_load_plugin(const kt_plugin **plugin, kt_context *context);

/* False if the plug-in would surely find no device. This takes no time, unlike loading it. */
bool kt_plugin_is_worth_loading(void);

#endif
