// The one place with nvcc's launch syntax. The emulated plug-in swaps this header for its own.
#ifndef KT_KERNELS_CUDA_LAUNCH_CUH
#define KT_KERNELS_CUDA_LAUNCH_CUH

#include <cuda_runtime_api.h>

#define KT_BACKEND_NAME "cuda"

template <typename... Parameters, typename... Arguments>
cudaError_t kt_launch(void (*kernel)(Parameters...), int blocks, int threads, cudaStream_t stream,
                      Arguments... arguments)
{
    kernel<<<blocks, threads, 0, stream>>>(arguments...);
    return cudaGetLastError();
}

// With the kernel as a constant, the emulator can compile it into its loop over the threads.
template <auto kernel, typename... Arguments>
cudaError_t kt_launch(int blocks, int threads, cudaStream_t stream, Arguments... arguments)
{
    return kt_launch(kernel, blocks, threads, stream, arguments...);
}

#endif
