// Stands in for the runtime's graphs. Each call was checked when it was captured, so a launch only
// checks that the arrays are still there.
#include "capture.hpp"

using namespace emulator;

struct CUgraph_st : Object {
    Recording recording;
};

struct CUgraphExec_st : Object {
    std::shared_ptr<const Recording> recording; // shared with each launch that has yet to run
};

namespace
{

void require_live_arrays(const Recording &recording)
{
    for (const auto &[serial, start] : recording.arrays) {
        const Block *block = machine().memory.block_at(start);
        require(block && block->serial == serial, "the graph uses memory that has been freed");
    }
}

} // namespace

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode mode)
{
    return runtime_call(__func__, [&] { begin_capture(find_stream(stream), mode); });
}

// A capture ends even if this call is made to fail, and then gives no graph.
cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t *pGraph)
{
    *pGraph = nullptr;
    const std::lock_guard lock(machine().mutex);
    Recording recording;
    const cudaError_t status = runtime_call(
        __func__, [&] { recording = end_capture(find_stream(stream)); }, Effect::always);
    if (status != cudaSuccess) return status;
    *pGraph = &make<CUgraph_st>();
    (*pGraph)->recording = std::move(recording);
    return status;
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph)
{
    return runtime_call(
        __func__, [&] { machine().objects.erase(&find(graph)); }, Effect::always);
}

cudaError_t cudaGraphInstantiate(cudaGraphExec_t *pGraphExec, cudaGraph_t graph,
                                 unsigned long long flags)
{
    return runtime_call(__func__, [&] {
        forbid_during_capture();
        require(flags == 0, "no flag is emulated");
        const Recording &recording = find_here(graph).recording;
        require_live_arrays(recording);
        *pGraphExec = &make<CUgraphExec_st>();
        (*pGraphExec)->recording = std::make_shared<const Recording>(recording);
    });
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t graphExec, cudaStream_t stream)
{
    return runtime_call(__func__, [&] {
        require_outside_capture(find_stream(stream));
        require_live_arrays(*find_here(graphExec).recording);
        launch(stream, [recording = graphExec->recording] {
            for (const Job &job : recording->jobs) job.run();
        });
    });
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t graphExec)
{
    return runtime_call(
        __func__,
        [&] {
            require(find(graphExec).recording.use_count() == 1, "a launch of it has yet to finish");
            machine().objects.erase(graphExec);
        },
        Effect::always);
}
