/* Where a solve runs: on the CPU, on a GPU, or on MPI ranks that share the factor or the model. */
#ifndef KT_DEVICE_DEVICE_H
#define KT_DEVICE_DEVICE_H

#include "device/plugin.h"
#include "device/starter.h"
#include "kkt/shared_factor.h"
#include "ranks/petsc.h"

/* All zeros is the CPU alone. */
typedef struct kt_device {
    const kt_plugin *plugin; /* for a GPU */
    bool is_undecided;       /* each job chooses between the CPU and a GPU that it may find */
    kt_device_settings settings;
    kt_cuda_starter *starter; /* or NULL */
    kt_shared_factor *mumps;  /* for ranks that share the factor */
    kt_petsc *petsc;          /* for ranks that share the problem */
    struct kt_worker *worker; /* if rank 0 must first hand that out */
} kt_device;

static inline int kt_ranks_of(const kt_device *device)
{
    return device->petsc   ? device->petsc->communicator->ranks
           : device->mumps ? device->mumps->ranks
                           : 1;
}

/* The stream is the user's cudaStream_t, or NULL. */
kt_device_settings kt_device_settings_of(const kt_options *options, void *stream);

/* Given the rest of the device, sets its plug-in if the options ask for a GPU, or leaves it
 * undecided if they do not say. Refuses options that contradict each other. */
kt_error kt_choose_device(kt_device *device, const kt_options *options, kt_context *context);

/* For an undecided device: a plug-in that has found a GPU, or NULL. One that is broken gets a
 * warning. */
const kt_plugin *kt_look_for_gpu(const kt_device *device, kt_context *context);

/* Whether CUDA is worth starting early, for a model of about so many nonzeros. */
bool kt_expects_gpu(const kt_options *options, kt_count nonzeros);

/* Gives a plug-in that has found a GPU, or else KT_ERROR_DEVICE. */
kt_error kt_require_gpu(const kt_plugin **plugin, kt_context *context);

/* Turns the context's latest error into a warning that the CPU takes over. */
void kt_warn_of_fallback(const kt_context *context);

#endif
