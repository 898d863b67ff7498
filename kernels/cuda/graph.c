#include "cuda/graph.h"

enum { MAX_FAILURES = 3 }; /* after which no capture is tried */

static void point_cusparse_at_stream(kt_gpu *gpu)
{
    if (gpu->cusparse) KT_CALL(gpu, cusparseSetStream(gpu->cusparse, gpu->stream));
}

/* In the thread-local mode, other threads may go on allocating. A capture that has begun is ended
 * even after an error, or this thread could never allocate or free again. */
static cudaGraph_t record(kt_gpu *gpu, kt_enqueue *enqueue, const void *work)
{
    point_cusparse_at_stream(gpu);
    if (KT_CALL(gpu, cudaStreamBeginCapture(gpu->stream, cudaStreamCaptureModeThreadLocal)))
        return NULL;
    enqueue(gpu, work);
    cudaGraph_t graph = NULL;
    const cudaError_t status = cudaStreamEndCapture(gpu->stream, &graph);
    KT_CALL_WITH(kt_diagnose_runtime, gpu, status, "cudaStreamEndCapture");
    return graph;
}

/* The capture has a stream of its own. The user's may be the legacy stream, which cannot be
 * captured, or get work from other threads. A blocking one would bar them from the legacy stream.
 */
static cudaGraphExec_t instantiate(kt_capturer *capturer, kt_gpu *gpu, kt_enqueue *enqueue,
                                   const void *work)
{
    if (!capturer->stream)
        KT_CREATE(gpu, capturer->stream,
                  cudaStreamCreateWithFlags(&capturer->stream, cudaStreamNonBlocking));
    gpu->stream = capturer->stream;
    cudaGraph_t graph = record(gpu, enqueue, work);
    cudaGraphExec_t executable = NULL;
    KT_CREATE(gpu, executable, cudaGraphInstantiate(&executable, graph, 0));
    if (graph) (void)cudaGraphDestroy(graph);
    return executable;
}

cudaGraphExec_t kt_capture(kt_capturer *capturer, kt_gpu *gpu, kt_enqueue *enqueue,
                           const void *work)
{
    if (gpu->error || capturer->failures == MAX_FAILURES) return NULL;
    /* Copies, so that an error stays with them. */
    kt_context context = *gpu->context;
    kt_gpu trial = *gpu;
    trial.context = &context;
    cudaGraphExec_t executable = instantiate(capturer, &trial, enqueue, work);
    (void)cudaGetLastError(); /* or our next launch would report it */
    point_cusparse_at_stream(gpu);
    if (!executable && !gpu->error && capturer->failures++ == 0)
        kt_log(gpu->context, KT_LOG_WARNING, "launching kernels without a CUDA graph: %s",
               context.message);
    return executable;
}

void kt_capturer_free(const kt_capturer *capturer)
{
    if (capturer->stream) (void)cudaStreamDestroy(capturer->stream);
}
