// The stand-ins for stream capture and graphs keep to the real ones' rules.
#include "cuda/launch.cuh"
#include "stand_in.hpp"

#include <cusparse.h>

#include <thread>

namespace
{

void add_amount(double *total, double amount)
{
    *total += amount;
}

class Graph : public StandIn
{
protected:
    Graph() { cudaStreamCreate(&stream); }

    cudaError_t begin(cudaStreamCaptureMode mode = cudaStreamCaptureModeThreadLocal) const
    {
        return cudaStreamBeginCapture(stream, mode);
    }

    cudaError_t end() { return cudaStreamEndCapture(stream, &graph); }

    cudaError_t add(double *to, double amount) const
    {
        return kt_launch(add_amount, 1, 1, stream, to, amount);
    }

    cudaGraphExec_t end_and_instantiate()
    {
        cudaGraphExec_t executable = nullptr;
        EXPECT_EQ(end(), cudaSuccess);
        EXPECT_EQ(cudaGraphInstantiate(&executable, graph, 0), cudaSuccess);
        return executable;
    }

    // The call must fail for this reason, and so must all that follows it in the capture.
    template <typename Call> void expect_to_invalidate(const char *reason, Call call)
    {
        ASSERT_EQ(begin(), cudaSuccess);
        expect_refused(call(), reason);
        EXPECT_EQ(add(total, 1), cudaErrorStreamCaptureInvalidated);
        EXPECT_EQ(end(), cudaErrorStreamCaptureInvalidated);
        EXPECT_EQ(graph, nullptr);
    }

    template <typename Call> static cudaError_t on_another_thread(Call call)
    {
        cudaError_t status = cudaSuccess;
        std::thread([&] { status = call(); }).join();
        return status;
    }

    static cudaError_t allocate()
    {
        void *array = nullptr;
        return cudaMalloc(&array, 8);
    }

    const DeviceArray<double> total{Vector(1)};
    cudaStream_t stream = nullptr;
    cudaGraph_t graph = nullptr;
};

TEST_F(Graph, ACaptureRunsNothingAndEachLaunchRunsItsArgumentsAsTheyWere)
{
    ASSERT_EQ(begin(), cudaSuccess);
    for (const double amount : {1, 2}) ASSERT_EQ(add(total, amount), cudaSuccess);
    cudaGraphExec_t executable = end_and_instantiate();
    ASSERT_EQ(cudaGraphDestroy(graph), cudaSuccess);
    ASSERT_EQ(cudaStreamSynchronize(stream), cudaSuccess);
    EXPECT_EQ(total.download()[0], 0);
    ASSERT_EQ(cudaGraphLaunch(executable, nullptr), cudaSuccess);
    ASSERT_EQ(cudaGraphLaunch(executable, stream), cudaSuccess);
    EXPECT_EQ(total.download()[0], 3);
    ASSERT_EQ(cudaStreamSynchronize(stream), cudaSuccess);
    EXPECT_EQ(total.download()[0], 6);
    EXPECT_EQ(emulator::counters().launches, 2);
}

TEST_F(Graph, AnUnsafeCallInvalidatesTheCapture)
{
    double host = 0;
    void *pinned = nullptr;
    cusparseHandle_t handle = nullptr;
    expect_to_invalidate("is capturing", [&] { return cudaStreamSynchronize(stream); });
    expect_to_invalidate("of the device", cudaDeviceSynchronize);
    expect_to_invalidate("legacy stream", wait);
    expect_to_invalidate("unsafe", allocate);
    expect_to_invalidate("unsafe", [&] { return cudaFree(total); });
    expect_to_invalidate("unsafe", [&] { return cudaMallocHost(&pinned, 8); });
    expect_to_invalidate("unsafe", [&] { return cusparseCreate(&handle); });
    expect_to_invalidate("legacy stream",
                         [&] { return cudaMemcpy(&host, total, 8, cudaMemcpyDefault); });
    expect_to_invalidate(
        "pageable", [&] { return cudaMemcpyAsync(total, &host, 8, cudaMemcpyDefault, stream); });
}

TEST_F(Graph, ACaptureBeginsAndEndsOnceOnOneThreadAndNotInTheLegacyStream)
{
    expect_refused(cudaStreamBeginCapture(cudaStreamLegacy, cudaStreamCaptureModeRelaxed),
                   "cannot be captured");
    expect_refused(end(), "not capturing");
    ASSERT_EQ(begin(), cudaSuccess);
    expect_refused(begin(), "already capturing");
    EXPECT_EQ(on_another_thread([&] { return end(); }), cudaErrorStreamCaptureWrongThread);
}

TEST_F(Graph, TheModeSaysWhichThreadsMayAllocate)
{
    ASSERT_EQ(begin(cudaStreamCaptureModeRelaxed), cudaSuccess);
    EXPECT_EQ(allocate(), cudaSuccess);
    EXPECT_EQ(end(), cudaSuccess);
    ASSERT_EQ(begin(cudaStreamCaptureModeThreadLocal), cudaSuccess);
    EXPECT_EQ(on_another_thread(allocate), cudaSuccess);
    EXPECT_EQ(end(), cudaSuccess);
    ASSERT_EQ(begin(cudaStreamCaptureModeGlobal), cudaSuccess);
    EXPECT_EQ(on_another_thread(allocate), cudaErrorStreamCaptureUnsupported);
    EXPECT_EQ(end(), cudaErrorStreamCaptureInvalidated);
}

TEST_F(Graph, OnlyANonBlockingStreamLeavesTheLegacyStreamToOtherThreads)
{
    ASSERT_EQ(begin(), cudaSuccess);
    EXPECT_EQ(on_another_thread(wait), cudaErrorStreamCaptureImplicit);
    EXPECT_EQ(end(), cudaErrorStreamCaptureInvalidated);
    ASSERT_EQ(cudaStreamCreateWithFlags(&stream, cudaStreamNonBlocking), cudaSuccess);
    ASSERT_EQ(begin(), cudaSuccess);
    EXPECT_EQ(on_another_thread(wait), cudaSuccess);
    EXPECT_EQ(end(), cudaSuccess);
}

TEST_F(Graph, ACopyFromPinnedMemoryReadsItInEachLaunch)
{
    double *pinned = nullptr;
    ASSERT_EQ(cudaMallocHost(reinterpret_cast<void **>(&pinned), 8), cudaSuccess);
    ASSERT_EQ(begin(), cudaSuccess);
    ASSERT_EQ(cudaMemcpyAsync(total, pinned, 8, cudaMemcpyDefault, stream), cudaSuccess);
    cudaGraphExec_t executable = end_and_instantiate();
    *pinned = 7;
    ASSERT_EQ(cudaGraphLaunch(executable, nullptr), cudaSuccess);
    EXPECT_EQ(total.download()[0], 7);
    ASSERT_EQ(cudaFreeHost(pinned), cudaSuccess);
    ASSERT_EQ(cudaGraphLaunch(executable, nullptr), cudaSuccess);
    expect_refused(wait(), "host memory that has been freed");
}

TEST_F(Graph, FreedMemoryIsCaughtEvenIfItsAddressIsInUseAgain)
{
    void *first = nullptr;
    void *second = nullptr;
    ASSERT_EQ(cudaMalloc(&first, 8), cudaSuccess);
    ASSERT_EQ(begin(), cudaSuccess);
    ASSERT_EQ(add(static_cast<double *>(first), 1), cudaSuccess);
    cudaGraphExec_t executable = end_and_instantiate();
    ASSERT_EQ(cudaFree(first), cudaSuccess);
    ASSERT_EQ(cudaMalloc(&second, 8), cudaSuccess);
    ASSERT_EQ(second, first);
    expect_refused(cudaGraphLaunch(executable, stream), "has been freed");
}

TEST_F(Graph, LeaksAreCountedAndAGraphMustOutliveItsLaunches)
{
    const size_t objects = emulator::live_objects();
    ASSERT_EQ(begin(), cudaSuccess);
    EXPECT_EQ(emulator::live_objects(), objects + 1);
    cudaGraphExec_t executable = end_and_instantiate();
    EXPECT_EQ(emulator::live_objects(), objects + 2);
    ASSERT_EQ(cudaGraphLaunch(executable, nullptr), cudaSuccess);
    expect_refused(cudaGraphExecDestroy(executable), "yet to finish");
    ASSERT_EQ(wait(), cudaSuccess);
    ASSERT_EQ(cudaGraphExecDestroy(executable), cudaSuccess);
    ASSERT_EQ(cudaGraphDestroy(graph), cudaSuccess);
    EXPECT_EQ(emulator::live_objects(), objects);
    expect_refused(cudaGraphLaunch(executable, nullptr), "has been destroyed");
}

} // namespace
