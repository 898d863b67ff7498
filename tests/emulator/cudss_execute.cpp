// Stands in for the phases of cuDSS.
#include "cudss.hpp"

#include <metis.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>
#include <utility>

using namespace emulator;

namespace
{

void check_settings(const cudssContext &handle, const cudssConfig &config)
{
    require(config.matching == CUDSS_MATCHING_ALG_NONE,
            "matching keeps the values of the analysis");
    require(config.pivoting == CUDSS_PIVOT_NONE, "pivoting is not emulated");
    require(config.devices == handle.devices &&
                config.device_count == static_cast<int>(handle.devices.size()),
            "the settings must list the handle's devices");
    require(config.threads == 1 || !handle.threading_layer.empty(),
            "threads need a threading layer");
}

// An interrupt fails the call, and leaves the data as they were.
void watch_interrupt(const cudssData &data, int phase)
{
    const auto is_raised = [&] {
        return data.interrupt && __atomic_load_n(data.interrupt, __ATOMIC_RELAXED);
    };
    const auto &takes_for_ever = machine().settings.takes_for_ever;
    if (phase != CUDSS_PHASE_SOLVE && takes_for_ever && takes_for_ever(phase)) {
        for (int waited = 0; !is_raised(); waited++) {
            require(waited < 30000, "no interrupt has come");
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
    }
    if (is_raised()) throw Fault{};
}

double *vector_of(cudssMatrix_t handle, int64_t rows, const char *name)
{
    const cudssMatrix &vector = find(handle);
    require(vector.is_dense && vector.csr.rows == rows, "a vector does not match the matrix");
    require_device(vector.csr.value, rows * vector.csr.columns, name);
    return const_cast<double *>(vector.csr.value);
}

std::vector<int> nested_dissection(const Pattern &lower)
{
    std::vector<std::vector<idx_t>> neighbours(lower.rows());
    for (idx_t i = 0; i < lower.rows(); i++) {
        for (int64_t p = lower.start[i]; lower.index[p] < i; p++) {
            neighbours[i].push_back(static_cast<idx_t>(lower.index[p]));
            neighbours[lower.index[p]].push_back(i);
        }
    }
    std::vector<idx_t> start{0};
    std::vector<idx_t> index;
    for (const auto &list : neighbours) {
        index.insert(index.end(), list.begin(), list.end());
        start.push_back(static_cast<idx_t>(index.size()));
    }
    auto size = static_cast<idx_t>(lower.rows());
    std::vector<int> order(size);
    std::vector<int> position(size);
    std::iota(order.begin(), order.end(), 0);
    if (!index.empty())
        METIS_NodeND(&size, start.data(), index.data(), nullptr, nullptr, order.data(),
                     position.data());
    return order;
}

void analyse(cudssData &data, const cudssConfig &config, const Csr &csr)
{
    require(data.stage == cudssData::made, "only one analysis is emulated");
    access_now([&] { data.pattern = csr.read_pattern(); });
    const Pattern &pattern = data.pattern;
    for (int64_t i = 0; i < csr.rows; i++)
        require(pattern.has(i, i) && pattern.index[pattern.start[i + 1] - 1] == i,
                "each row must end at its diagonal entry");
    const bool has_users_order = !data.order.empty();
    if (!has_users_order) data.order = nested_dissection(pattern);
    std::vector<int> sorted = data.order;
    std::vector<int> natural(csr.rows);
    std::sort(sorted.begin(), sorted.end());
    std::iota(natural.begin(), natural.end(), 0);
    require(sorted == natural, "the order is not a permutation");
    data.factor = Factor(pattern, data.order);
    data.hybrid = config.hybrid;
    reserve(data, data.least_bytes());
    data.stage = cudssData::analysed;
    machine().analysis = {
        csr.rows,    csr.entries,    data.factor.sum_of_lengths(1), has_users_order,
        data.hybrid, config.threads, data.handle->threading_layer};
}

// A small pivot is replaced whatever its sign, a wrong sign is kept, and a NaN passes for either.
void compute(cudssData &data, const Csr &csr, double epsilon, bool spoil)
{
    csr.require_unchanged(data.pattern);
    data.replaced = data.inertia[0] = data.inertia[1] = 0;
    int pivots = 0;
    data.factor.compute(csr.value, [&](double pivot) {
        const bool small = std::abs(pivot) < epsilon;
        pivots++;
        data.replaced += small;
        data.inertia[!small && pivot < 0] += machine().settings.counts_inertia;
        if (std::isinf(pivot) && data.info == 0) data.info = pivots;
        if (spoil && pivots == csr.rows) return double{NAN};
        return small ? epsilon : pivot;
    });
    data.inertia[0] -= machine().settings.inertia_error;
    data.inertia[1] += machine().settings.inertia_error;
    if (machine().settings.refuses_every_factor) data.info = 1;
}

void factor(cudssData &data, const cudssConfig &config, const Csr &csr)
{
    require(data.stage >= cudssData::analysed, "the analysis must come first");
    require(data.info == 0, "INFO must be set back to 0 after a failure");
    require(data.hybrid == (config.hybrid != 0),
            "hybrid memory must be chosen before the analysis");
    int64_t bytes = data.peak_bytes() + static_cast<int64_t>(machine().settings.hidden_bytes);
    for (const int device : data.hybrid ? config.devices : std::vector<int>()) {
        const auto limit = config.hybrid_limit.find(device);
        require(limit != config.hybrid_limit.end() && limit->second >= data.least_bytes(),
                "a device's hybrid limit is missing or too low");
        bytes = std::min(bytes, limit->second);
    }
    if (data.stage == cudssData::analysed) reserve(data, bytes);
    data.stage = cudssData::factored;
    launch(data.handle->stream,
           [csr, handle = &data, epsilon = config.epsilon, spoil = count_factorization()] {
               compute(find(handle), csr, epsilon, spoil);
           });
}

void solve(const cudssData &data, const double *b, double *x, int64_t columns)
{
    require(data.stage == cudssData::vouched_for, "INFO has not passed this factor");
    const size_t rows = data.order.size();
    require(!overlap<double>(b, rows * columns, x, rows * columns), "x and b overlap");
    machine().analysis.solves[columns]++;
    launch(data.handle->stream, [=, handle = &data] {
        for (int64_t k = 0; k < columns; k++) find(handle).factor.solve(b + k * rows, x + k * rows);
    });
}

} // namespace

cudssStatus_t cudssExecute(cudssHandle_t handle, int phase, cudssConfig_t config, cudssData_t data,
                           cudssMatrix_t inputMatrix, cudssMatrix_t solution, cudssMatrix_t rhs)
{
    return cudss.call(__func__, [&] {
        if (std::exchange(last_error(), cudaSuccess) != cudaSuccess)
            throw Fault{}; // another's error
        check_settings(find_here(handle), find(config));
        require(find(data).handle == handle, "the data belong to another handle");
        require(!find(inputMatrix).is_dense, "the matrix is dense");
        const Csr &csr = inputMatrix->csr;
        csr.check_pointers();
        double *x = vector_of(solution, csr.rows, "x");
        const double *b = vector_of(rhs, csr.rows, "b");
        require(solution->csr.columns == rhs->csr.columns, "x and b differ in their columns");
        watch_interrupt(*data, phase);
        switch (phase) {
        case CUDSS_PHASE_ANALYSIS: return analyse(*data, *config, csr);
        case CUDSS_PHASE_FACTORIZATION: return factor(*data, *config, csr);
        case CUDSS_PHASE_SOLVE: return solve(*data, b, x, rhs->csr.columns);
        default: throw Misuse{"this phase is not emulated"};
        }
    });
}
