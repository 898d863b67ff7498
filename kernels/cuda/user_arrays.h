/* Device arrays that belong to the user: copies to and from them, and their allocation. Each of
 * these is a member of kt_plugin, and waits for its own work. */
#ifndef KT_KERNELS_CUDA_USER_ARRAYS_H
#define KT_KERNELS_CUDA_USER_ARRAYS_H

#include "device/plugin.h"

kt_error kt_transfer_user_array(kt_transfer transfer, kt_device_settings settings,
                                kt_context *context);
kt_error kt_allocate_user_array(size_t bytes, kt_device_settings settings, kt_context *context,
                                void **array);
kt_error kt_free_user_array(void *array, kt_device_settings settings, kt_context *context);

#endif
