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

template <typename T> std::vector<char> bytes_of(T argument)
{
    return {reinterpret_cast<const char *>(&argument),
            reinterpret_cast<const char *>(&argument + 1)};
}

// call is the kernel itself, or a function that calls it.
template <typename... Parameters, typename Call, typename... Arguments>
cudaError_t launch_kernel(void (*kernel)(Parameters...), Call call, int blocks, int threads,
                          cudaStream_t stream, Arguments... arguments)
{
    std::vector<uintptr_t> words;
    (list_words<Parameters>(arguments, words), ...);
    Grid grid{reinterpret_cast<void (*)()>(kernel),
              blocks,
              threads,
              {bytes_of<Parameters>(arguments)...}};
    launch_grid(std::move(grid), stream, words, [=] { run_threads([=] { call(arguments...); }); });
    return cudaGetLastError();
}

} // namespace emulator

template <typename... Parameters, typename... Arguments>
cudaError_t kt_launch(void (*kernel)(Parameters...), int blocks, int threads, cudaStream_t stream,
                      Arguments... arguments)
{
    return emulator::launch_kernel(kernel, kernel, blocks, threads, stream, arguments...);
}

template <auto kernel, typename... Arguments>
cudaError_t kt_launch(int blocks, int threads, cudaStream_t stream, Arguments... arguments)
{
    const auto call = [](const Arguments &...copied) { kernel(copied...); };
    return emulator::launch_kernel(kernel, call, blocks, threads, stream, arguments...);
}
