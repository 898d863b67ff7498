// What a test can see and change of the plug-in that runs PTX. See docs/internals/ptx.md.
#pragma once

#include "kernel.hpp"

namespace ptx
{

std::vector<Kernel> &kernels();

// The plug-in runs the PTX unless told otherwise. It also holds the kernels compiled for the host,
// as the emulated plug-in does.
enum class Code { ptx, host };
void choose_code(Code code);

// Gives no later grid more blocks than this, so that a thread has many items on a small model.
// 0 lifts the limit.
void limit_blocks(int blocks);

} // namespace ptx
