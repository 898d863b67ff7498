// Stands in for the calls of cuDSS that make, set and read its objects.
#include "cudss.hpp"

#include <dlfcn.h>

#include <algorithm>
#include <cstring>

using namespace emulator;

namespace
{

template <typename T> void take(T &field, const void *value, size_t bytes)
{
    require_host(value, "the value");
    require(bytes == sizeof field, "the value has the wrong size");
    std::memcpy(&field, value, bytes);
}

void take(std::vector<int> &list, const void *values, size_t bytes)
{
    require_host(values, "the list");
    require(bytes % sizeof(int) == 0, "the list has the wrong size");
    const auto *first = static_cast<const int *>(values);
    list.assign(first, first + bytes / sizeof(int));
}

template <typename T> size_t give(const T &field, void *value, size_t bytes)
{
    require_host(value, "the value");
    require(bytes == sizeof field, "the value has the wrong size");
    std::memcpy(value, &field, bytes);
    machine().counters.bytes += static_cast<long>(bytes);
    return bytes;
}

// Repeats a call on the real library, if a test has given one.
#define ON_REAL_CUDSS(name, ...) on_real_cudss<decltype(name)>(#name, __VA_ARGS__)
template <typename Function, typename... Arguments>
void on_real_cudss(const char *name, Arguments... arguments)
{
    void *library = machine().settings.real_cudss;
    if (!library) return;
    auto *function = reinterpret_cast<Function *>(dlsym(library, name));
    require(function, "the real cuDSS lacks it");
    // With no driver, a list of devices fails once its size has passed.
    const cudssStatus_t status = function(arguments...);
    require(status == CUDSS_STATUS_SUCCESS || status == CUDSS_STATUS_EXECUTION_FAILED,
            "the real cuDSS refuses it");
}

cudssData &find_data(cudssHandle_t handle, cudssData_t data)
{
    require(find(data).handle == &find(handle), "the data belong to another handle");
    return *data;
}

size_t query(cudssData &data, cudssDataParam_t param, void *value, size_t bytes)
{
    const bool of_analysis = param == CUDSS_DATA_PERM_REORDER_ROW || param == CUDSS_DATA_LU_NNZ ||
                             param == CUDSS_DATA_FLOPS || param == CUDSS_DATA_MEMORY_ESTIMATES ||
                             param == CUDSS_DATA_HYBRID_DEVICE_MEMORY_MIN;
    require(data.stage >= (of_analysis ? cudssData::analysed : cudssData::factored),
            "it is too early to ask");
    const int64_t estimates[16] = {data.peak_bytes(),  data.peak_bytes(),  0, 0,
                                   data.least_bytes(), data.factor_bytes()};
    switch (param) {
    case CUDSS_DATA_INFO:
        if (data.info == 0) data.stage = cudssData::vouched_for;
        return give(data.info, value, bytes);
    case CUDSS_DATA_PERM_REORDER_ROW:
        require_host(value, "the list");
        require(bytes == data.order.size() * sizeof(int), "the list has the wrong size");
        std::memcpy(value, data.order.data(), bytes);
        return bytes;
    case CUDSS_DATA_LU_NNZ: return give(2 * data.factor.sum_of_lengths(1), value, bytes);
    case CUDSS_DATA_FLOPS:
        return give(data.factor.sum_of_lengths(2) +
                        static_cast<int64_t>(machine().settings.extra_flops),
                    value, bytes);
    case CUDSS_DATA_NPIVOTS: return give(data.replaced, value, bytes);
    case CUDSS_DATA_INERTIA: return give(data.inertia, value, bytes);
    case CUDSS_DATA_MEMORY_ESTIMATES: return give(estimates, value, bytes);
    case CUDSS_DATA_HYBRID_DEVICE_MEMORY_MIN:
        require(data.hybrid, "the analysis was not for hybrid memory");
        return give(data.least_bytes(), value, bytes);
    default: throw Misuse{"this parameter is not emulated"};
    }
}

} // namespace

cudssStatus_t cudssGetProperty(libraryPropertyType propertyType, int *value)
{
    *value = version_part("cuDSS", propertyType,
                          {CUDSS_VERSION_MAJOR, CUDSS_VERSION_MINOR, CUDSS_VERSION_PATCH});
    return CUDSS_STATUS_SUCCESS;
}

// ---- The handle ----

// One that fails still leaves a handle to destroy.
cudssStatus_t cudssCreate(cudssHandle_t *handle)
{
    return cudss.call(
        __func__, [&] { *handle = &make<cudssContext>(); }, Effect::always);
}

cudssStatus_t cudssCreateMg(cudssHandle_t *handle, int device_count, const int *device_indices)
{
    return cudss.call(
        __func__,
        [&] {
            require(device_count > 0 && device_indices[0] == current_device(),
                    "call from the first device");
            for (int k = 0; k < device_count; k++)
                require(device_indices[k] < machine().settings.devices, "there is no such device");
            *handle = &make<cudssContext>();
            (*handle)->devices.assign(device_indices, device_indices + device_count);
        },
        Effect::always);
}

cudssStatus_t cudssDestroy(cudssHandle_t handle)
{
    return cudss.destroy(__func__, handle);
}

cudssStatus_t cudssSetStream(cudssHandle_t handle, cudaStream_t stream)
{
    return cudss.set_stream(__func__, handle, stream);
}

cudssStatus_t cudssSetMgStreams(cudssHandle_t handle, const cudaStream_t *streams, int stream_count)
{
    return cudss.call(__func__, [&] {
        std::vector<int> devices(stream_count);
        for (int k = 0; k < stream_count; k++) devices[k] = find(streams[k]).device;
        require(devices == find(handle).devices, "each device needs a stream of its own");
        handle->stream = streams[0];
    });
}

// The layer is not loaded, so the stand-in still orders on one thread.
cudssStatus_t cudssSetThreadingLayer(cudssHandle_t handle, const char *thrLibFileName)
{
    if (!machine().settings.loads_threading_layer) return CUDSS_STATUS_INVALID_VALUE;
    return cudss.call(__func__, [&] { find(handle).threading_layer = thrLibFileName; });
}

// ---- Settings and data ----

cudssStatus_t cudssConfigCreate(cudssConfig_t *config)
{
    const cudssStatus_t status = cudss.create(__func__, config);
    if (status == CUDSS_STATUS_SUCCESS) ON_REAL_CUDSS(cudssConfigCreate, &(*config)->real);
    return status;
}

cudssStatus_t cudssConfigDestroy(cudssConfig_t config)
{
    return cudss.call(
        __func__,
        [&] {
            ON_REAL_CUDSS(cudssConfigDestroy, find(config).real);
            machine().objects.erase(config);
        },
        Effect::always);
}

cudssStatus_t cudssConfigSet(cudssConfig_t config, cudssConfigParam_t param, const void *value,
                             size_t sizeInBytes)
{
    return cudss.call(__func__, [&] {
        cudssConfig &c = find(config);
        ON_REAL_CUDSS(cudssConfigSet, c.real, param, value, sizeInBytes);
        const auto set = [&](auto &field) { take(field, value, sizeInBytes); };
        switch (param) {
        case CUDSS_CONFIG_MATCHING_ALG: return set(c.matching);
        case CUDSS_CONFIG_PIVOT_TYPE: return set(c.pivoting);
        case CUDSS_CONFIG_PIVOT_EPSILON: return set(c.epsilon);
        case CUDSS_CONFIG_HYBRID_MEMORY_MODE: return set(c.hybrid);
        case CUDSS_CONFIG_HYBRID_DEVICE_MEMORY_LIMIT: return set(c.hybrid_limit[current_device()]);
        case CUDSS_CONFIG_HOST_NTHREADS: return set(c.threads);
        case CUDSS_CONFIG_DEVICE_COUNT: return set(c.device_count);
        case CUDSS_CONFIG_DEVICE_INDICES: return set(c.devices);
        default: throw Misuse{"this parameter is not emulated"};
        }
    });
}

cudssStatus_t cudssDataCreate(cudssHandle_t handle, cudssData_t *data)
{
    return cudss.call(__func__, [&] {
        find_here(handle);
        *data = &make<cudssData>();
        (*data)->handle = handle;
    });
}

cudssStatus_t cudssDataDestroy(cudssHandle_t handle, cudssData_t data)
{
    return cudss.call(
        __func__, [&] { machine().objects.erase(&find_data(handle, data)); }, Effect::always);
}

cudssStatus_t cudssDataSet(cudssHandle_t handle, cudssData_t data, cudssDataParam_t param,
                           const void *value, size_t sizeInBytes)
{
    return cudss.call(__func__, [&] {
        cudssData &d = find_data(handle, data);
        if (param == CUDSS_DATA_INFO) return take(d.info, value, sizeInBytes);
        if (param == CUDSS_DATA_USER_HOST_INTERRUPT) {
            require(handle->devices.size() == 1, "several GPUs take no interrupt flag");
            int32_t flag = 0;
            take(flag, value, sizeInBytes);
            d.interrupt = static_cast<const int32_t *>(value);
            return;
        }
        require(param == CUDSS_DATA_USER_PERM, "this parameter is not emulated");
        require(d.stage == cudssData::made, "the order must be set before the analysis");
        take(d.order, value, sizeInBytes);
    });
}

cudssStatus_t cudssDataGet(cudssHandle_t handle, cudssData_t data, cudssDataParam_t param,
                           void *value, size_t sizeInBytes, size_t *sizeWritten)
{
    return cudss.call(__func__, [&] {
        require_host(sizeWritten, "the size");
        synchronise(find_stream(find(handle).stream));
        require(std::count(handle->devices.begin(), handle->devices.end(), current_device()),
                "the current device is not one of the handle's");
        *sizeWritten = query(find_data(handle, data), param, value, sizeInBytes);
    });
}

// ---- Matrices ----

cudssStatus_t cudssMatrixCreateCsr(cudssMatrix_t *matrix, int64_t nrows, int64_t ncols, int64_t nnz,
                                   const void *rowStart, const void *rowEnd, const void *colIndices,
                                   const void *values, decltype(CUDSS_R_64F) offsetType,
                                   decltype(CUDSS_R_64F) indexType, decltype(CUDSS_R_64F) valueType,
                                   cudssMatrixType_t mtype, cudssMatrixViewType_t mview,
                                   cudssIndexBase_t indexBase)
{
    return cudss.call(__func__, [&] {
        require(!rowEnd && indexType == CUDSS_R_32I && valueType == CUDSS_R_64F &&
                    indexBase == CUDSS_BASE_ZERO,
                "only plain CSR of doubles, with 32-bit columns from 0, is emulated");
        require(nrows == ncols && mtype == CUDSS_MTYPE_SYMMETRIC && mview == CUDSS_MVIEW_LOWER,
                "only the lower triangle of a symmetric matrix is emulated");
        cudssMatrix_t real = nullptr;
        ON_REAL_CUDSS(cudssMatrixCreateCsr, &real, nrows, ncols, nnz, rowStart, rowEnd, colIndices,
                      values, offsetType, indexType, valueType, mtype, mview, indexBase);
        ON_REAL_CUDSS(cudssMatrixDestroy, real);
        *matrix = &make<cudssMatrix>();
        (*matrix)->csr = {nrows,
                          ncols,
                          nnz,
                          rowStart,
                          colIndices,
                          static_cast<const double *>(values),
                          offsetType == CUDSS_R_64I};
    });
}

cudssStatus_t cudssMatrixCreateDn(cudssMatrix_t *matrix, int64_t nrows, int64_t ncols, int64_t ld,
                                  const void *values, decltype(CUDSS_R_64F) valueType,
                                  cudssLayout_t layout)
{
    return cudss.call(__func__, [&] {
        require(layout == CUDSS_LAYOUT_COL_MAJOR && ld == nrows,
                "vectors must be stored by column, with no gaps");
        require(ncols > 0 && valueType == CUDSS_R_64F, "only vectors of doubles are emulated");
        cudssMatrix_t real = nullptr;
        ON_REAL_CUDSS(cudssMatrixCreateDn, &real, nrows, ncols, ld, values, valueType, layout);
        ON_REAL_CUDSS(cudssMatrixDestroy, real);
        *matrix = &make<cudssMatrix>();
        (*matrix)->is_dense = true;
        (*matrix)->csr.rows = nrows;
        (*matrix)->csr.columns = ncols;
        (*matrix)->csr.value = static_cast<const double *>(values);
    });
}

cudssStatus_t cudssMatrixSetValues(cudssMatrix_t matrix, const void *values)
{
    return cudss.call(__func__,
                      [&] { find(matrix).csr.value = static_cast<const double *>(values); });
}

cudssStatus_t cudssMatrixDestroy(cudssMatrix_t matrix)
{
    return cudss.destroy(__func__, matrix);
}
