// How the stand-in headers run a kernel.
#pragma once

#include <cuda_runtime_api.h>

#include <cstdint>
#include <functional>
#include <vector>

// One grid runs at a time.
inline uint3 threadIdx;
inline uint3 blockIdx;
inline dim3 blockDim;
inline dim3 gridDim;

namespace emulator
{

struct Grid {
    void (*kernel)(); // only to tell which it is
    int blocks;
    int threads;
    std::vector<std::vector<char>> arguments; // each as the host's compiler lays it out
};

// Grids that are queued from now on go to the runner, or with none to the host-compiled kernels.
using GridRunner = void(const Grid &);
void set_grid_runner(GridRunner *runner);

// Queues a grid, for each of whose blocks run_block is called. words are the kernel's arguments, of
// which none may point into host memory.
void launch_grid(Grid grid, cudaStream_t stream, const std::vector<uintptr_t> &words,
                 std::function<void()> run_block);

// The threads of a block run from the last to the first.
template <typename Body> [[gnu::flatten]] void run_threads(Body body)
{
    for (unsigned thread = blockDim.x; thread-- > 0;) {
        threadIdx.x = thread;
        body();
    }
}

// Each thread of a block reports here in turn, or else on a GPU the block would hang.
void join_collective(unsigned block_threads);

} // namespace emulator
