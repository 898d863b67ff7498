/* CUDA graphs by stream capture. */
#ifndef KT_KERNELS_CUDA_GRAPH_H
#define KT_KERNELS_CUDA_GRAPH_H

#include "cuda/gpu.h"

/* Queues kernels and products in gpu->stream. It must not wait, transfer or allocate. */
typedef kt_error kt_enqueue(kt_gpu *gpu, const void *work);

/* All zeros is a new one. */
typedef struct kt_capturer {
    cudaStream_t stream;
    int failures;
} kt_capturer;

/* Returns the work as a graph, without running it. A capture may fail through no fault of ours, as
 * when another thread synchronises the device. The result is then NULL, with a warning but no
 * error, and the caller queues the work itself. */
cudaGraphExec_t kt_capture(kt_capturer *capturer, kt_gpu *gpu, kt_enqueue *enqueue,
                           const void *work);

void kt_capturer_free(const kt_capturer *capturer);

#endif
