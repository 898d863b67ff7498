// What a test can see and change of the emulated machine. See docs/internals/cuda.md.
#pragma once

#include <cuda_runtime_api.h>

#include <array>
#include <cstddef>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace emulator
{

struct Counters {
    long calls = 0;         // that can fail, the plug-in's host allocations included
    long launches = 0;      // kernels, graphs, library operations, fills and copies on the device
    long waits = 0;         // synchronisations that had work to wait for
    long bytes = 0;         // between host and device
    long allocations = 0;   // of memory of any kind, and of handles
    long device_arrays = 0; // those allocations that take memory on the device
    long factorizations = 0;
    long captures = 0;
    long devices_entered = 0; // a bit for each, as entering one makes a context there
};

// What cuSOLVER or cuDSS was last given, and made of it.
struct Analysis {
    long order = 0;
    long entries = 0; // of the matrix, as it was stored
    long factor_entries = 0;
    bool has_users_order = false;
    bool is_hybrid = false;
    int threads = 1;
    std::string threading_layer;
    std::map<long, long> solves; // calls, by their right-hand sides
};

enum class Failure {
    out_of_memory, // that call alone
    fault          // that call and every later one, as after an illegal address
};

enum class Cudss {
    loaded,    // by the program
    installed, // where dlopen finds it
    absent
};

// The environment can set the first four for a whole program: KAPPATAU_EMULATOR_DEVICES,
// KAPPATAU_EMULATOR_MEMORY, KAPPATAU_EMULATOR_FAULT_AT and KAPPATAU_EMULATOR_TIMES.
struct Settings {
    int devices = 1;
    size_t memory = size_t{16} << 30; // of each
    long failing_call = 0;            // counted from 1
    bool prints_times = false;        // of the calls that take any, on standard error
    Failure failure = Failure::fault;
    int driver = CUDART_VERSION;    // its CUDA version, or 0 for none
    long spoiled_factorization = 0; // counted from 1: it holds a NaN that no check reports
    long spoiled_capture = 0;       // likewise: it is invalidated, as another thread might do
    bool solves_give_zeros = false; // as a faulty library's might
    bool counts_inertia = true;
    int inertia_error = 0; // pivots that cuDSS counts as negative, though they are not
    bool refuses_every_factor = false;
    bool loads_threading_layer = true;
    double extra_flops = 0;     // that cuDSS reports for a factorization
    size_t analysis_bytes = 0;  // that its analysis holds beyond the least
    size_t hidden_bytes = 0;    // that cuDSS needs beyond its estimate
    bool blocks_ascend = false; // the order in which a grid runs

    cudaError_t driver_error = cudaSuccess; // that every call of the runtime gives
    std::map<int, int> capabilities; // by device, as 10 major + minor; else the plug-in's oldest
    std::map<std::string, std::array<int, 3>> versions; // such as "cuBLAS"'s; else its header's
    Cudss cudss = Cudss::loaded;
    std::string missing_function; // of cuDSS

    // Runs inside cuDSS's analysis and factorization, given their phase. If it returns true, the
    // call goes on until its interrupt flag is raised.
    std::function<bool(int)> takes_for_ever;

    // From dlopen. This cuDSS gets each call that needs no driver too, and must accept it.
    void *real_cudss = nullptr;
};

// Starts afresh, dropping all that the machine holds, as cudaDeviceReset does.
void reset(const Settings &settings = {});

Counters counters();

Analysis analysis();

// How often each function has been called.
std::map<std::string, long> calls_by_name();

// Each breach of a contract so far. They also go to standard error.
std::vector<std::string> misuses();

// The name of the call that was made to fail, once it has.
std::string failed_call();

// The calling thread's, which cudaGetDevice cannot tell after a fault.
int &current_device();

// Allocations, streams, graphs and handles that have not been released.
size_t live_objects();

} // namespace emulator
