// Runs a grid from its kernel's PTX: block after block, and in each, warp after warp up to a
// barrier.
#pragma once

#include "grid.hpp"
#include "kernel.hpp"

namespace ptx
{

// Throws a Misuse at the first breach of CUDA's rules.
void run_grid(const Kernel &kernel, const emulator::Grid &grid);

} // namespace ptx
