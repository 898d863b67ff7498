// The objects of the stand-in for cuDSS.
#pragma once

#include "factor.hpp"
#include "machine.hpp"

#include <cudss.h>

constexpr emulator::Library<cudssStatus_t> cudss{{CUDSS_STATUS_SUCCESS, CUDSS_STATUS_INVALID_VALUE,
                                                  CUDSS_STATUS_ALLOC_FAILED,
                                                  CUDSS_STATUS_EXECUTION_FAILED}};

struct cudssContext : emulator::Handle {
    std::vector<int> devices{device};
    std::string threading_layer;
};

// Starts with the defaults of cuDSS 1.0.
struct cudssConfig : emulator::Object {
    cudssMatchingAlg_t matching = CUDSS_MATCHING_ALG_AUTO;
    cudssPivotType_t pivoting = CUDSS_PIVOT_AUTO;
    double epsilon = 1e-13;
    int hybrid = 0;
    std::map<int, int64_t> hybrid_limit; // by device
    int threads = 1;
    cudssConfig_t real = nullptr;
    int device_count = 1;
    std::vector<int> devices{device};
};

// A dense one has only its sizes and values.
struct cudssMatrix : emulator::Object {
    emulator::Csr csr;
    bool is_dense = false;
};

struct cudssData : emulator::Object {
    enum Stage { made, analysed, factored, vouched_for } stage = made;
    cudssHandle_t handle = nullptr;
    std::vector<int> order;
    emulator::Pattern pattern;
    emulator::Factor factor;
    const int32_t *interrupt = nullptr;
    bool hybrid = false;
    int info = 0;
    int replaced = 0;
    int inertia[2] = {};

    int64_t factor_bytes() const { return static_cast<int64_t>(12 * factor.entries()); }

    // Of each device's memory. The analysis holds the least, and the peak includes that.
    int64_t least_bytes() const
    {
        return 16 * pattern.rows() +
               static_cast<int64_t>(emulator::machine().settings.analysis_bytes);
    }
    int64_t peak_bytes() const
    {
        return least_bytes() + factor_bytes() / static_cast<int64_t>(handle->devices.size());
    }
};
