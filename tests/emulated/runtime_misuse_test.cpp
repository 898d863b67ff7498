// The stand-ins for the runtime, the launch and CUB catch what a GPU would punish.
#include "cuda/launch.cuh"
#include "stand_in.hpp"

#include <cub/block/block_reduce.cuh>

#include <cmath>

namespace
{

using Runtime = StandIn;

void count_visits(double *visits)
{
    visits[blockIdx.x * blockDim.x + threadIdx.x]++;
}

void sum_of_threads(double *by_thread, unsigned first_to_join)
{
    using Reduction = cub::BlockReduce<double, 4>;
    Reduction::TempStorage storage;
    if (threadIdx.x < first_to_join) return;
    by_thread[threadIdx.x] = Reduction(storage).Reduce(threadIdx.x, std::plus<>());
}

TEST_F(Runtime, HostCodeCannotTouchDeviceMemory)
{
    GTEST_FLAG_SET(death_test_style, "threadsafe");
    const DeviceArray<double> array({1, 2});
    volatile double *const on_device = array;
    EXPECT_DEATH(on_device[1] = 3, "");
    EXPECT_DEATH(std::exit(on_device[0] == 1), "");
}

TEST_F(Runtime, NewMemoryIsPoisonAndCopiesLandOnlyAtAWait)
{
    void *fresh = nullptr;
    ASSERT_EQ(cudaMalloc(&fresh, sizeof(double)), cudaSuccess);
    double sent = 1;
    double before = 0;
    double after = 0;
    cudaMemcpyAsync(&before, fresh, sizeof sent, cudaMemcpyDeviceToHost, nullptr);
    cudaMemcpyAsync(fresh, &sent, sizeof sent, cudaMemcpyHostToDevice, nullptr);
    cudaMemcpyAsync(&after, fresh, sizeof sent, cudaMemcpyDeviceToHost, nullptr);
    sent = 2; // too early
    cudaStream_t other = nullptr;
    cudaStreamCreate(&other);
    cudaStreamSynchronize(other);
    EXPECT_EQ(before + after, 0);
    ASSERT_EQ(wait(), cudaSuccess);
    EXPECT_TRUE(std::isnan(before));
    EXPECT_EQ(after, 2);
    EXPECT_EQ(emulator::counters().bytes, 24);
    EXPECT_EQ(emulator::counters().waits, 1);
    EXPECT_EQ(emulator::live_objects(), 2U);
}

TEST_F(Runtime, CopiesAndFreesNeedTheRightSpaceAndSize)
{
    const DeviceArray<double> array({1, 2});
    double host[3] = {};
    expect_refused(cudaMemcpyAsync(host, array, 16, cudaMemcpyHostToDevice, nullptr),
                   "destination is not in device");
    expect_refused(cudaMemcpyAsync(array, array + 1, 8, cudaMemcpyHostToDevice, nullptr),
                   "source is not in host");
    expect_refused(cudaMemcpyAsync(host, array, 24, cudaMemcpyDeviceToHost, nullptr),
                   "source is too small");
    expect_refused(cudaFree(array + 1), "cudaMalloc did not give this");
    expect_refused(cudaStreamDestroy(reinterpret_cast<cudaStream_t>(host)), "never made");
}

TEST_F(Runtime, AKernelRunsOnceForEachThreadOfItsGrid)
{
    const DeviceArray<double> visits(Vector(15));
    ASSERT_EQ(kt_launch(count_visits, 3, 5, nullptr, static_cast<double *>(visits)), cudaSuccess);
    EXPECT_EQ(visits.download(), Vector(15, 1));
    EXPECT_EQ(emulator::counters().launches, 1);
}

TEST_F(Runtime, AnEmptyGridOrAHostPointerIsRefused)
{
    const DeviceArray<double> visits(Vector(1));
    double host = 0;
    expect_refused(kt_launch(count_visits, 0, 1, nullptr, static_cast<double *>(visits)),
                   "no block");
    expect_refused(kt_launch(count_visits, 1, 1, nullptr, &host), "points to host memory");
}

TEST_F(Runtime, AWritePastAnArrayIsAFaultThatSticks)
{
    const DeviceArray<double> visits(Vector(14));
    const auto overrun = [](double *array) { array[14] = 0; };
    ASSERT_EQ(kt_launch(+overrun, 1, 1, nullptr, static_cast<double *>(visits)), cudaSuccess);
#ifdef __SANITIZE_ADDRESS__
    EXPECT_DEATH(wait(), "use-after-poison");
    emulator::reset();
#else
    expect_refused(wait(), "wrote outside its array");
    cudaGetLastError();
    int count = 0;
    EXPECT_EQ(cudaGetDeviceCount(&count), cudaErrorIllegalAddress);
#endif
}

TEST_F(Runtime, AReductionNeedsTheWholeBlockAndServesOnlyItsFirstThread)
{
    const DeviceArray<double> sums(Vector(4));
    kt_launch(sum_of_threads, 1, 4, nullptr, static_cast<double *>(sums), 0U);
    EXPECT_EQ(sums.download()[0], 6);
    EXPECT_TRUE(std::isnan(sums.download()[1]));
    kt_launch(sum_of_threads, 1, 4, nullptr, static_cast<double *>(sums), 1U);
    expect_refused(wait(), "missed its reduction");
}

} // namespace
