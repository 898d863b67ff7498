// Kernels that test the interpreter: some with planted faults, and some with many instructions.
#pragma once

#include <cuda_runtime_api.h>

#include <cstdint>

// Each thread of the grid writes out[thread / sharers].
__global__ void write_in_groups(double *out, unsigned sharers);

// Each thread reads data[from], and then the writer alone writes data[0].
__global__ void read_then_write(double *data, int from, unsigned writer, bool has_barrier);

// The threads of a block each write a byte, and then the first reads them as one word.
__global__ void gather_bytes(uint32_t *out, bool has_barrier);

// The first writers threads of the grid each fill their place in shared memory. All then read from.
__global__ void read_shared(double *out, unsigned writers, int from);

__global__ void copy_double(double *out, const char *from);

// Only the first joiners threads come to the barrier, or to the shuffle.
__global__ void join_barrier(double *out, unsigned joiners);
__global__ void join_shuffle(double *out, unsigned joiners, unsigned mask);

// Each thread writes what it gets of the threads' numbers by a shuffle up, down, across and by
// index.
__global__ void shuffle_each_way(int (*out)[4], int offset, int width);

// CUB's sum of 1 + thread over a block whose last warp is partial.
constexpr int partial_block = 70;
__global__ void sum_partial_block(double *by_block);

struct Lopsided {
    double *out;
#ifdef __CUDA_ARCH__
    double only_on_the_device;
#endif
};

__global__ void take_lopsided(Lopsided lopsided);

// Thread j of block i writes the results of many operations on in[i] and in[j].
constexpr int max_results = 96;
__global__ void integer_operations(int64_t (*out)[max_results], const int64_t *in);
__global__ void double_operations(double (*out)[max_results], const double *in);
