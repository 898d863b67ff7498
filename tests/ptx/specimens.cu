#include "specimens.hpp"

#include <cub/block/block_reduce.cuh>

#include <cmath>

#ifndef __CUDACC__
// The host's copies of the kernels that use these are never run.
static void __syncthreads() {}
#define __shfl_up_sync(mask, value, ...) (value)
#define __shfl_down_sync(mask, value, ...) (value)
#define __shfl_xor_sync(mask, value, ...) (value)
#define __shfl_sync(mask, value, ...) (value)
#endif

static __device__ unsigned grid_thread()
{
    return blockIdx.x * blockDim.x + threadIdx.x;
}

__global__ void write_in_groups(double *out, unsigned sharers)
{
    out[grid_thread() / sharers] = threadIdx.x;
}

__global__ void read_then_write(double *data, int from, unsigned writer, bool has_barrier)
{
    data[1 + grid_thread()] = data[from];
    if (has_barrier) __syncthreads();
    if (grid_thread() == writer) data[0] = 7;
}

__global__ void gather_bytes(uint32_t *out, bool has_barrier)
{
    reinterpret_cast<uint8_t *>(out)[threadIdx.x] = threadIdx.x + 1;
    if (has_barrier) __syncthreads();
    if (threadIdx.x == 0) out[1] = out[0];
}

__global__ void read_shared(double *out, unsigned writers, int from)
{
    __shared__ double places[4];
    if (grid_thread() < writers) places[threadIdx.x] = 10 + threadIdx.x;
    __syncthreads();
    out[grid_thread()] = places[from];
}

__global__ void copy_double(double *out, const char *from)
{
    *out = *reinterpret_cast<const double *>(from);
}

__global__ void join_barrier(double *out, unsigned joiners)
{
    if (threadIdx.x < joiners) __syncthreads();
    out[threadIdx.x] = 1;
}

__global__ void join_shuffle(double *out, unsigned joiners, unsigned mask)
{
    if (threadIdx.x < joiners) out[threadIdx.x] = __shfl_down_sync(mask, 1.0 * threadIdx.x, 1);
}

__global__ void shuffle_each_way(int (*out)[4], int offset, int width)
{
    const int mine = threadIdx.x;
    out[mine][0] = __shfl_up_sync(~0U, mine, offset, width);
    out[mine][1] = __shfl_down_sync(~0U, mine, offset, width);
    out[mine][2] = __shfl_xor_sync(~0U, mine, offset, width);
    out[mine][3] = __shfl_sync(~0U, mine, offset, width);
}

struct Plus {
    __device__ double operator()(double a, double b) const { return a + b; }
};

// CUB has its own assembly for a sum of doubles, which the plug-in's reduction does not use.
__global__ void sum_partial_block(double *by_block)
{
    using Reduction = cub::BlockReduce<double, partial_block>;
    __shared__ Reduction::TempStorage storage;
    const double sum = Reduction(storage).Reduce(1.0 + grid_thread(), Plus{});
    if (threadIdx.x == 0) by_block[blockIdx.x] = sum;
}

__global__ void take_lopsided(Lopsided lopsided)
{
    *lopsided.out = 1;
}

template <typename Result, typename... Values>
static __device__ __forceinline__ void append(Result *&next, Values... values)
{
    ((*next++ = static_cast<Result>(values)), ...);
}

// Sums and products are unsigned, since a signed one may not overflow.
template <typename T>
static __device__ __forceinline__ void append_integers(int64_t *&next, T a, T b)
{
    using U = std::make_unsigned_t<T>;
    const int shift = b & (8 * sizeof(T) - 1);
    const T divisor = b == 0 || b == T(-1) ? 3 : b;
    append(next, T(U(a) + U(b)), T(U(a) - U(b)), T(U(a) * U(b) + 5), T(-U(a)), a / divisor,
           b % divisor + a % 10, a / 7, a < b ? a : b, a > b ? a : b, a & b, a | ~b, a ^ b,
           T(U(a) << shift), a >> shift, a >> 5 & 0x3FF, a <= b, a >= b && a != 1,
           static_cast<double>(a) / 4);
}

__global__ void integer_operations(int64_t (*out)[max_results], const int64_t *in)
{
    int64_t *next = out[grid_thread()];
    const int64_t a = in[blockIdx.x];
    const int64_t b = in[threadIdx.x];
    append_integers<int32_t>(next, a, b);
    append_integers<uint32_t>(next, a, b);
    append_integers<int64_t>(next, a, b);
    append_integers<uint64_t>(next, a, b);
    append(next, int8_t(a), uint8_t(a), int16_t(a), uint16_t(b), int64_t{int32_t(a)} * int32_t(b),
           uint64_t{uint32_t(a)} * uint32_t(b), uint64_t(a) << 32 | uint32_t(b),
           uint32_t(a) << 7 | uint32_t(a) >> 25, (a & 0xFF) << 8 | (b & 0xFF),
           int32_t(uint32_t(a) << 9) >> 20);
}

__global__ void double_operations(double (*out)[max_results], const double *in)
{
    double *next = out[grid_thread()];
    const double a = in[blockIdx.x];
    const double b = in[threadIdx.x];
    const double small = fabs(a) < 1e9 ? a : 0;
    append(next, a + b, a - b, a * b, a / b, 1 / a, -a, fabs(a), sqrt(a), fma(a, a, b), fmin(a, b),
           fmax(a, b), copysign(a, b), floor(a), ceil(a), trunc(a), rint(a), float(a));
    append(next, a == b, a != b, (a < b), a <= b, (a > b), a >= b, !(a < b), !(a <= b), !(a > b),
           !(a >= b), a < b || a > b, a != a || b != b);
    append(next, int32_t(small), int64_t(small), uint32_t(fabs(small)), uint64_t(fabs(small)),
           llrint(small));
}
