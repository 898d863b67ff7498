/* cuDSS is loaded when it is wanted, so that the plug-in works on a machine that lacks it. The
 * types of its functions come from its own header. */
#ifndef KT_KERNELS_CUDA_CUDSS_LIBRARY_H
#define KT_KERNELS_CUDA_CUDSS_LIBRARY_H

#include "base/context.h"

#include <cudss.h>

#if CUDSS_VERSION < 800
#error "kappatau needs cuDSS 0.8 or later"
#endif

#define KT_CUDSS_FUNCTIONS(X)                                                                      \
    X(cudssGetProperty)                                                                            \
    X(cudssCreate)                                                                                 \
    X(cudssCreateMg)                                                                               \
    X(cudssDestroy)                                                                                \
    X(cudssSetStream)                                                                              \
    X(cudssSetMgStreams)                                                                           \
    X(cudssSetThreadingLayer)                                                                      \
    X(cudssConfigCreate)                                                                           \
    X(cudssConfigSet)                                                                              \
    X(cudssConfigDestroy)                                                                          \
    X(cudssDataCreate)                                                                             \
    X(cudssDataSet)                                                                                \
    X(cudssDataGet)                                                                                \
    X(cudssDataDestroy)                                                                            \
    X(cudssMatrixCreateCsr)                                                                        \
    X(cudssMatrixCreateDn)                                                                         \
    X(cudssMatrixDestroy)                                                                          \
    X(cudssExecute)

#define KT_DECLARE_CUDSS_FUNCTION(name) __typeof__(name) *name;

typedef struct kt_cudss_library {
    KT_CUDSS_FUNCTIONS(KT_DECLARE_CUDSS_FUNCTION)
} kt_cudss_library;

/* Takes the one that the program already has, else the one that we were built with, else one on the
 * system's search path. It then stays loaded. */
kt_error kt_load_cudss(kt_cudss_library *library, kt_context *context);

#endif
