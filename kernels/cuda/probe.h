/* What this machine has: the driver, the libraries and the devices. See device/plugin.h. */
#ifndef KT_KERNELS_CUDA_PROBE_H
#define KT_KERNELS_CUDA_PROBE_H

#include "device/plugin.h"

/* Must come before any handle is made, since the libraries misbehave without a driver. It fails
 * unless the driver and the libraries fit the plug-in, and at least one device can run its code. */
kt_error kt_count_devices(int *count, kt_context *context);

/* Refuses settings that name a device which cannot run the plug-in's code. */
kt_error kt_check_devices(kt_device_settings settings, kt_context *context);

/* Says in the context's message why cuDSS cannot be used, if it cannot. */
kt_error kt_find_cudss(kt_context *context);

void kt_describe_machine(const kt_context *context);

#endif
