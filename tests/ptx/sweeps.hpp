// Each sweep has two kernels, and a solve launches only one of them. So both are launched here, on
// random vectors.
#pragma once

#include "cuda/engine_kernels.h"
#include "emulated/emulated.hpp"
#include "support/generate.hpp"

extern "C" {
#include "pdhg/kernels.h"
}

struct Swept {
    Vector vectors;
    Vector reductions; // by block
};

struct Sweep {
    const char *name;
    Swept (*run)(const char *name, bool is_repeated);
};

// Each thread of two blocks has five or six variables.
constexpr int sweep_blocks = 2;
constexpr size_t sweep_length = 2900;

// These point each type of arguments into consecutive vectors.

inline void point_into(kt_pdhg_vectors &args, double *v)
{
    const size_t n = sweep_length;
    args = {v, v + n, v + 2 * n, v + 3 * n, v + 4 * n, v + 5 * n, v + 6 * n, v + 7 * n};
}

inline void point_into(kt_trial_args &args, double *v)
{
    point_into(args.vectors, v);
    args.step_size = 0.3;
}

inline void point_into(kt_lanczos_args &args, double *v)
{
    args = {v + 3 * sweep_length, v, 0.3, 0.7};
}

// The fourth vector is of weights, which must be positive. The ninth is of products.
inline Vector random_sweep_vectors(Random &random)
{
    Vector values = random.vector(9 * sweep_length);
    for (size_t k = 0; k < sweep_length; k++) values[3 * sweep_length + k] = random.uniform(0.5, 2);
    return values;
}

template <typename Args> Swept run_sweep(const char *name, bool is_repeated)
{
    Random random(1);
    std::vector<uint8_t> host_kinds(sweep_length);
    for (uint8_t &kind : host_kinds) kind = random.below(KT_KINDS);
    const DeviceArray<uint8_t> kinds(host_kinds);
    const DeviceArray<double> vectors(random_sweep_vectors(random));
    const DeviceArray<kt_scalars> scalars{std::vector<kt_scalars>{{{0.3, 0.6, 0.2, 0.9}}}};
    const DeviceArray<double> partials{
        Vector(sweep_blocks * sizeof(kt_reductions) / sizeof(double))};

    Args args{};
    point_into(args, vectors);
    kt_grid grid{nullptr, sweep_blocks, sweep_length, kinds};
    grid.products = static_cast<double *>(vectors) + 8 * sweep_length;
    if (is_repeated)
        grid.scalars = scalars;
    else
        grid.partials = reinterpret_cast<kt_reductions *>(static_cast<double *>(partials));
    EXPECT_EQ(kt_find_launcher(name)(grid, &args), cudaSuccess);
    return {vectors.download(), partials.download()};
}

#define LIST_SWEEP(name, extent) {#name, run_sweep<kt_##name##_args>},
inline const Sweep all_sweeps[] = {KT_PDHG_SWEEPS(LIST_SWEEP)};
