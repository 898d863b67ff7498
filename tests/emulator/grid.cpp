#include "grid.hpp"

#include "machine.hpp"

#include <sys/mman.h>
#include <unistd.h>

namespace emulator
{

namespace
{

unsigned joined = 0;
GridRunner *grid_runner = nullptr;

// Kernels here could read host memory unharmed, so their pointers are checked instead.
void require_no_host_pointer(uintptr_t word)
{
    const auto page = static_cast<uintptr_t>(getpagesize());
    auto *address = reinterpret_cast<char *>(word); // NOLINT(performance-no-int-to-ptr)
    const Memory &memory = machine().memory;
    // An empty part of an array starts at its end.
    if (memory.contains(address))
        return require_device_bytes(memory.block_at(address) ? address : address - 1, 0,
                                    "an argument");
    // Below 2^45 lies ASan's shadow, into which a pair of small integers would seem to point.
    const bool is_a_number = word >> 45 == 0 || word >> 47 != 0;
    if (is_a_number) return;
    unsigned char resident = 0;
    require(mincore(address - word % page, 1, &resident) != 0, "an argument points to host memory");
}

void run_grid(unsigned blocks, unsigned threads, const std::function<void()> &run_block)
{
    gridDim = dim3(blocks);
    blockDim = dim3(threads);
    for (unsigned block = 0; block < blocks; block++) {
        blockIdx.x = machine().settings.blocks_ascend ? block : blocks - 1 - block;
        joined = 0;
        run_block();
        require(joined == 0 || joined == threads, "some threads of a block missed its reduction");
    }
}

} // namespace

void join_collective(unsigned block_threads)
{
    require(block_threads == blockDim.x, "the reduction is for a block of another size");
    require(++joined == blockDim.x - threadIdx.x, "each thread must join a block's reduction once");
}

void set_grid_runner(GridRunner *runner)
{
    grid_runner = runner;
}

void launch_grid(Grid grid, cudaStream_t stream, const std::vector<uintptr_t> &words,
                 std::function<void()> run_block)
{
    static constexpr Library<cudaError_t> launcher{{cudaSuccess, cudaErrorInvalidConfiguration,
                                                    cudaErrorMemoryAllocation,
                                                    cudaErrorIllegalAddress}};
    const cudaError_t status = launcher.call("kt_launch", [&] {
        const int blocks = grid.blocks;
        const int threads = grid.threads;
        require(blocks > 0, "the grid has no block");
        require(threads > 0 && threads <= 1024, "a block has from 1 to 1024 threads");
        for (const uintptr_t word : words) require_no_host_pointer(word);
        if (grid_runner)
            return launch(stream, [run = grid_runner, queued = std::move(grid)] { run(queued); });
        launch(stream,
               [blocks, threads, run = std::move(run_block)] { run_grid(blocks, threads, run); });
    });
    report(status);
}

} // namespace emulator
