/* Where a solve runs: on a GPU, or on the CPU. */
#ifndef KT_API_PLACEMENT_H
#define KT_API_PLACEMENT_H

#include "api/solver.h"
#include "kkt/plugin.h"

/* Gives a plug-in that has found a device, or NULL for the CPU. */
kt_error kt_choose_plugin(kt_solver *solver, const kt_plugin **plugin);

/* Likewise, but a lack of either is KT_ERROR_DEVICE. */
kt_error kt_require_device(const kt_plugin **plugin, kt_context *context);

kt_device_settings kt_device_settings_of(const kt_solver *solver);

/* Turns the context's latest error into a warning that the CPU takes over. */
void kt_warn_of_fallback(const kt_context *context);

#endif
