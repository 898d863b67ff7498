#include "plugin.hpp"

#include "cuda/grid.h"
#include "machine.hpp"
#include "scheduler.hpp"

#include <algorithm>

namespace ptx
{

namespace
{

int max_blocks = 0;

void run_from_ptx(const emulator::Grid &grid)
{
    const auto is_launched = [&](const Kernel &each) { return each.host_function == grid.kernel; };
    const auto kernel = std::find_if(kernels().begin(), kernels().end(), is_launched);
    emulator::require(kernel != kernels().end(), "the kernel has no PTX");
    kernel->runs++;
    try {
        run_grid(*kernel, grid);
    } catch (const emulator::Misuse &misuse) {
        throw emulator::Misuse{"kernel " + kernel->name + ": " + misuse.what};
    }
}

[[gnu::constructor]] void start()
{
    choose_code(Code::ptx);
}

} // namespace

std::vector<Kernel> &kernels()
{
    static std::vector<Kernel> all;
    return all;
}

bool add_kernel(Kernel kernel)
{
    kernels().push_back(std::move(kernel));
    return true;
}

void choose_code(Code code)
{
    emulator::set_grid_runner(code == Code::ptx ? run_from_ptx : nullptr);
}

void limit_blocks(int blocks)
{
    max_blocks = blocks;
}

} // namespace ptx

int kt_limited_blocks(int blocks)
{
    return ptx::max_blocks ? std::min(blocks, ptx::max_blocks) : blocks;
}
