// Each planted fault is caught and its kernel named, while the same kernel passes without it.
#include "cuda/engine_kernels.h"
#include "cuda/launch.cuh"
#include "on_ptx.hpp"
#include "specimens.hpp"

#include <cmath>

namespace
{

using Parts = std::initializer_list<const char *>;

// Each barrier gets a guard that never holds.
void drop_barriers(ptx::Kernel &kernel)
{
    const int never = kernel.registers++;
    kernel.constants.push_back({never, 0});
    for (ptx::Instruction &instruction : kernel.code)
        if (kernel.operations[instruction.operation].flow == ptx::Flow::barrier)
            instruction.guard = never;
}

class PtxFault : public Ptx
{
protected:
    static constexpr size_t length = 256;

    // Runs a kernel whose first parameter is an array, on a new machine.
    template <typename T, typename... Parameters, typename... Arguments>
    static std::vector<T> run(void (*kernel)(T *, Parameters...), int blocks, int threads,
                              Arguments... arguments)
    {
        emulator::reset();
        const DeviceArray<T> array{std::vector<T>(length)};
        EXPECT_EQ(
            kt_launch(kernel, blocks, threads, nullptr, static_cast<T *>(array), arguments...),
            cudaSuccess);
        return wait() == cudaSuccess ? array.download() : std::vector<T>(length);
    }

    static void expect_caught(Parts parts)
    {
        for (const char *part : parts) expect_refused(wait(), part);
    }
};

TEST_F(PtxFault, TwoWritersRaceInAWarpInABlockAndAcrossBlocks)
{
    EXPECT_EQ(run(write_in_groups, 3, 40, 1U)[119], 39);
    expect_tidy();
    run(write_in_groups, 1, 40, 2U);
    expect_caught(
        {"kernel write_in_groups: st.global.f64 on line",
         "thread 1 of block 0 writes, but it races with thread 0 of block 0, which wrote"});
    run(write_in_groups, 2, 1, 2U);
    expect_caught({"thread 0 of block 1 writes, but it races with thread 0 of block 0"});
}

TEST_F(PtxFault, AReaderRacesWithAWriterWhicheverRunsFirst)
{
    for (const unsigned writer : {0, 5, 31, 32}) {
        EXPECT_EQ(run(read_then_write, 1, 33, 0, writer, true)[0], 7);
        expect_tidy();
        run(read_then_write, 1, 33, 0, writer, false);
        expect_caught({"kernel read_then_write", "races with"});
    }
}

TEST_F(PtxFault, ABarrierDoesNotOrderBlocks)
{
    run(read_then_write, 2, 33, 0, 0U, true);
    expect_caught({"of block 1 reads, but it races with thread 0 of block 0, which wrote"});
    run(read_then_write, 2, 33, 0, 33U, true);
    expect_caught({"of block 1 writes, but it races with thread 0 of block 0, which read"});
}

TEST_F(PtxFault, AccessesOfDifferentSizesRaceOnlyWhereTheyOverlap)
{
    EXPECT_EQ(run(gather_bytes, 1, 4, true)[1], 0x04030201U);
    expect_tidy();
    run(gather_bytes, 1, 4, false);
    expect_caught({"kernel gather_bytes", "races with thread 1 of block 0"});
}

TEST_F(PtxFault, TheRealReductionFailsWithoutItsBarrier)
{
    const auto merge = [] {
        const DeviceArray<kt_reductions> partials{std::vector<kt_reductions>(3, {{2}, {}})};
        const DeviceArray<kt_reductions> merged{std::vector<kt_reductions>(1)};
        const kt_pending pending{1, {0, 3}};
        kt_launch_merge(nullptr, &pending, partials, merged);
        return wait() == cudaSuccess ? merged.download()[0].sum[0] : NAN;
    };
    EXPECT_EQ(merge(), 6);

    const std::vector<ptx::Kernel> intact = ptx::kernels();
    for (ptx::Kernel &kernel : ptx::kernels()) drop_barriers(kernel);
    merge();
    ptx::kernels() = intact;
    expect_caught({"kernel merge_kernel: ld.shared", "no thread has written"});
}

TEST_F(PtxFault, SharedMemoryMustBeWrittenInEachBlock)
{
    EXPECT_EQ(run(read_shared, 2, 4, 8U, 3)[7], 13);
    expect_tidy();
    run(read_shared, 1, 4, 3U, 3);
    expect_caught({"kernel read_shared", "no thread has written that shared memory"});
    run(read_shared, 2, 4, 4U, 3);
    expect_caught({"of block 1 reads, but no thread has written"});
}

TEST_F(PtxFault, AnAccessMustBeInBounds)
{
    for (const int from : {-1, 4}) {
        run(read_shared, 1, 4, 4U, from);
        expect_caught({"kernel read_shared: ld.shared", "out of bounds"});
    }
    for (const int from : {-1, int{length}}) {
        run(read_then_write, 1, 1, from, 0U, false);
        expect_caught({"kernel read_then_write: ld.global", "out of bounds"});
    }
    run(write_in_groups, 1, length + 1, 1U);
    expect_caught(
        {"kernel write_in_groups", "thread 256 of block 0 writes, but it is out of bounds"});
}

TEST_F(PtxFault, AnAccessMustBeAlignedAndEndInsideItsArray)
{
    const auto copy_from = [](int offset) {
        emulator::reset();
        const DeviceArray<double> out{Vector(1)};
        const DeviceArray<char> in{std::vector<char>(20)};
        kt_launch(copy_double, 1, 1, nullptr, static_cast<double *>(out),
                  static_cast<char *>(in) + offset);
        return wait();
    };
    EXPECT_EQ(copy_from(8), cudaSuccess);
    copy_from(4);
    expect_caught({"kernel copy_double", "misaligned"});
    copy_from(16);
    expect_caught({"kernel copy_double", "out of bounds"});
}

TEST_F(PtxFault, ABarrierNeedsTheWholeBlock)
{
    EXPECT_EQ(run(join_barrier, 1, 70, 70U)[69], 1);
    expect_tidy();
    for (const unsigned joiners : {5, 32, 69}) {
        run(join_barrier, 1, 70, joiners);
        const std::string absent = "thread " + std::to_string(joiners) + " is at the kernel's end";
        expect_caught(
            {"kernel join_barrier: divergence: thread 0 of block 0 waits at bar", absent.c_str()});
    }
}

TEST_F(PtxFault, AShuffleNeedsEachLaneOfItsMask)
{
    const Vector shuffled = run(join_shuffle, 1, 32, 4U, 0xFU);
    expect_tidy();
    EXPECT_EQ(shuffled[2], 3);
    EXPECT_TRUE(std::isnan(shuffled[3])); // from a lane outside the mask
    run(join_shuffle, 1, 32, 4U, ~0U);
    expect_caught({"kernel join_shuffle: divergence: thread 0 of block 0 waits at shfl.sync.down",
                   "thread 4 is at the kernel's end"});
    run(join_shuffle, 1, 32, 4U, 0x7U);
    expect_caught({"kernel join_shuffle", "not in its own mask"});
}

TEST_F(PtxFault, AParameterMustHaveOneSizeOnHostAndDevice)
{
    kt_launch(take_lopsided, 1, 1, nullptr, Lopsided{nullptr});
    expect_caught(
        {"kernel take_lopsided: parameter 0 has 8 bytes on the host and 16 on the device"});
}

TEST_F(PtxFault, AnIntegerMayNotBeDividedByZero)
{
    run(write_in_groups, 1, 1, 0U);
    expect_caught({"kernel write_in_groups: div.u32", "divided by zero"});
}

TEST_F(PtxFault, AKernelWithoutPtxIsNotRunOnTheHostInstead)
{
    run(
        +[](double *out) { *out = 1; }, 1, 1);
    expect_caught({"the kernel has no PTX"});
}

} // namespace
