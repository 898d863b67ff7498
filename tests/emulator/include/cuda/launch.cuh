// Stands in for kernels/cuda/launch.cuh.
#pragma once

#include "grid.hpp"

#include <cstring>
#include <type_traits>

#define KT_BACKEND_NAME "cuda-emulated"

#ifndef __launch_bounds__
#define __launch_bounds__(...) // NOLINT(bugprone-reserved-identifier)
#endif

namespace emulator
{

// Stale bytes in a struct's padding could look like a pointer, so without a way to clear them only
// plain pointers are listed.
template <typename T> void list_words(T argument, std::vector<uintptr_t> &words)
{
#if __has_builtin(__builtin_clear_padding)
    __builtin_clear_padding(&argument);
#else
    if (!std::is_pointer_v<T>) return;
#endif
    const size_t bytes = sizeof(T); // NOLINT(bugprone-sizeof-expression): T may be a pointer
    const size_t first = words.size();
    words.resize(first + bytes / sizeof(uintptr_t) + 1);
    std::memcpy(&words[first], &argument, bytes);
}

} // namespace emulator

template <typename... Parameters, typename... Arguments>
cudaError_t kt_launch(void (*kernel)(Parameters...), int blocks, int threads, cudaStream_t stream,
                      Arguments... arguments)
{
    std::vector<uintptr_t> words;
    (emulator::list_words<Parameters>(arguments, words), ...);
    emulator::launch_grid(blocks, threads, stream, words, [=] { kernel(arguments...); });
    return cudaGetLastError();
}
