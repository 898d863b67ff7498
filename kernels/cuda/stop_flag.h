/* A flag that a thread of its own raises once the solve must stop, for a library to watch during a
 * long call. */
#ifndef KT_KERNELS_CUDA_STOP_FLAG_H
#define KT_KERNELS_CUDA_STOP_FLAG_H

#include "base/context.h"

#include <pthread.h>

typedef struct kt_stop_flag {
    int32_t *flag;
    const kt_context *context;
    bool has_thread;
    bool is_over;
    pthread_t thread;
    pthread_mutex_t mutex;
    pthread_cond_t ended;
} kt_stop_flag;

/* If there is no thread to be had, the flag stays down, and the call runs to its end. */
void kt_begin_stop_flag(kt_stop_flag *watch, int32_t *flag, const kt_context *context);

/* Lowers the flag, and tells whether it was up. */
bool kt_end_stop_flag(kt_stop_flag *watch);

#endif
