/* Starts CUDA on a thread of its own. That takes a second or so, in which the host can read and
 * presolve. The solve finds out for itself whether it has worked. */
#ifndef KT_DEVICE_STARTER_H
#define KT_DEVICE_STARTER_H

#include <pthread.h>
#include <stdbool.h>

/* All zeros is one that has not started. */
typedef struct kt_cuda_starter {
    bool has_started;
    bool is_running; /* or has ended, and is still to be joined */
    int device;
    pthread_t thread;
} kt_cuda_starter;

/* Does nothing the second time, or on a machine with no driver. */
void kt_begin_cuda_start(kt_cuda_starter *starter, int device);

/* It must come before the starter is freed. The starter may be NULL. */
void kt_await_cuda_start(kt_cuda_starter *starter);

#endif
