// Stands in for the CUDA runtime.
#include "capture.hpp"
#include "kt_architectures.h"
#include "machine.hpp"

#include <cuda.h>

#include <cstring>
#include <utility>

using namespace emulator;

namespace
{

// Host memory that the runtime knows of.
struct Pinned : Object {
    std::vector<char> bytes;
    bool is_managed = false;
};

void *allocate_pinned(size_t size, bool is_managed)
{
    forbid_during_capture();
    auto pinned = std::make_unique<Pinned>();
    pinned->bytes.assign(size, static_cast<char>(poison));
    pinned->is_managed = is_managed;
    void *start = pinned->bytes.data();
    machine().objects[start] = std::move(pinned);
    machine().counters.allocations++;
    return start;
}

// Null for pageable memory.
const Pinned *pinned_at(const void *address)
{
    auto after = machine().objects.upper_bound(address);
    if (after == machine().objects.begin()) return nullptr;
    const auto *pinned = dynamic_cast<const Pinned *>((--after)->second.get());
    const auto *byte = static_cast<const char *>(address);
    return pinned && overlap(byte, 1, pinned->bytes.data(), pinned->bytes.size()) ? pinned
                                                                                  : nullptr;
}

bool is_managed(const void *address)
{
    const Pinned *pinned = pinned_at(address);
    return pinned && pinned->is_managed;
}

// A device's context is known by its place here.
char contexts[64];

CUresult get_context(CUcontext *context)
{
    *context = has_context() ? reinterpret_cast<CUcontext>(&contexts[current_device()]) : nullptr;
    return CUDA_SUCCESS;
}

CUresult set_context(CUcontext context)
{
    has_context() = context;
    current_device() = context ? static_cast<int>(reinterpret_cast<char *>(context) - contexts) : 0;
    return CUDA_SUCCESS;
}

void require_number(int device)
{
    require(device >= 0 && device < machine().settings.devices, "there is no such device");
}

int capability_of(int device)
{
    require_number(device);
    const int built[] = {KT_MACHINE_CODE KT_PTX 75};
    const auto &chosen = machine().settings.capabilities;
    return chosen.count(device) ? chosen.at(device) : built[0];
}

void synchronise_all()
{
    for (const auto &entry : machine().objects) {
        auto *stream = dynamic_cast<Stream *>(entry.second.get());
        if (stream) drain(*stream);
    }
    drain(machine().default_stream);
}

void require_space(const void *array, size_t bytes, bool on_device, const char *name)
{
    on_device ? require_device_bytes(array, bytes, name) : require_host(array, name);
}

void capture_transfer(void *to, const void *from, size_t bytes, const void *host,
                      cudaStream_t stream)
{
    if (!pinned_at(host))
        invalidate_capture(find_stream(stream), "pageable memory is not captured");
    enqueue(stream, [=] {
        require(pinned_at(host), "a graph uses host memory that has been freed");
        machine().counters.bytes += static_cast<long>(bytes);
        std::memcpy(to, from, bytes);
    });
}

// Both ends are touched only when the stream gets to the copy.
void copy(void *to, const void *from, size_t bytes, cudaMemcpyKind kind, cudaStream_t stream)
{
    if (bytes == 0) return;
    const bool guess = kind == cudaMemcpyDefault;
    const bool within = kind == cudaMemcpyDeviceToDevice;
    const bool to_device =
        guess ? machine().memory.contains(to) : within || kind == cudaMemcpyHostToDevice;
    const bool from_device =
        guess ? machine().memory.contains(from) : within || kind == cudaMemcpyDeviceToHost;
    require_space(to, bytes, to_device, "the destination");
    require_space(from, bytes, from_device, "the source");
    require(!overlap(static_cast<const char *>(to), bytes, static_cast<const char *>(from), bytes),
            "the two ends overlap");
    if (to_device != from_device && is_capturing(find_stream(stream)))
        return capture_transfer(to, from, bytes, to_device ? from : to, stream);
    if (to_device != from_device) machine().counters.bytes += static_cast<long>(bytes);
    (to_device == from_device ? launch : enqueue)(stream, [=] { std::memcpy(to, from, bytes); });
}

} // namespace

// ---- Errors and devices ----

cudaError_t cudaGetLastError()
{
    return machine().faulted ? cudaErrorIllegalAddress : std::exchange(last_error(), cudaSuccess);
}

const char *cudaGetErrorString(cudaError_t error)
{
    if (error == cudaErrorMemoryAllocation) return "out of memory";
    return error == cudaErrorIllegalAddress ? "an emulated fault" : "the emulator refused the call";
}

cudaError_t cudaDriverGetVersion(int *driverVersion)
{
    *driverVersion = machine().settings.driver;
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int *count)
{
    return runtime_call(__func__, [&] { *count = machine().settings.devices; });
}

cudaError_t cudaGetDevice(int *device)
{
    return runtime_call(__func__, [&] { *device = current_device(); });
}

cudaError_t cudaSetDevice(int device)
{
    return runtime_call(
        __func__,
        [&] {
            require_number(device);
            current_device() = device;
            has_context() = true;
            machine().counters.devices_entered |= 1L << device;
        },
        Effect::always);
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp *prop, int device)
{
    return runtime_call(__func__, [&] {
        require_number(device);
        *prop = {"Emulator, not a GPU"};
        prop->major = capability_of(device) / 10;
        prop->minor = capability_of(device) % 10;
        prop->totalGlobalMem = machine().settings.memory;
    });
}

cudaError_t cudaDeviceGetAttribute(int *value, cudaDeviceAttr attr, int device)
{
    return runtime_call(__func__, [&] {
        const std::map<cudaDeviceAttr, int> known{
            {cudaDevAttrComputeCapabilityMajor, capability_of(device) / 10},
            {cudaDevAttrComputeCapabilityMinor, capability_of(device) % 10}};
        require(known.count(attr), "this attribute is not emulated");
        *value = known.at(attr);
    });
}

cudaError_t cudaGetDriverEntryPointByVersion(const char *symbol, void **funcPtr,
                                             unsigned /*cudaVersion*/, unsigned long long /*flags*/,
                                             cudaDriverEntryPointQueryResult * /*driverStatus*/)
{
    return runtime_call(__func__, [&] {
        const std::map<std::string, void *> known{
            {"cuCtxGetCurrent", reinterpret_cast<void *>(get_context)},
            {"cuCtxSetCurrent", reinterpret_cast<void *>(set_context)}};
        require(known.count(symbol), "this function of the driver is not emulated");
        *funcPtr = known.at(symbol);
    });
}

// ---- Streams ----

cudaError_t cudaStreamCreate(cudaStream_t *pStream)
{
    return runtime_call(__func__, [&] { *pStream = &make<CUstream_st>(); });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t *pStream, unsigned flags)
{
    return runtime_call(__func__, [&] {
        *pStream = &make<CUstream_st>();
        (*pStream)->is_blocking = flags != cudaStreamNonBlocking;
    });
}

cudaError_t cudaDeviceSynchronize()
{
    return runtime_call(__func__, [&] {
        require_no_capture_on_device();
        synchronise_all();
    });
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream)
{
    return runtime_call(
        __func__, [&] { synchronise(find_stream(stream)); }, Effect::always);
}

cudaError_t cudaStreamGetId(cudaStream_t hStream, unsigned long long *streamId)
{
    return runtime_call(__func__, [&] {
        require(hStream == cudaStreamLegacy, "only the legacy stream has an id here");
        *streamId = machine().resets;
    });
}

cudaError_t cudaStreamDestroy(cudaStream_t stream)
{
    return runtime_call(
        __func__,
        [&] {
            synchronise(find(stream));
            machine().objects.erase(stream);
        },
        Effect::always);
}

// ---- Memory ----

cudaError_t cudaMalloc(void **devPtr, size_t size)
{
    return runtime_call(__func__, [&] {
        forbid_during_capture();
        if (size > free_memory()) throw OutOfMemory{};
        machine().counters.allocations++;
        machine().counters.device_arrays++;
        *devPtr = size ? machine().memory.allocate(size, current_device()) : nullptr;
    });
}

cudaError_t cudaFree(void *devPtr)
{
    return runtime_call(
        __func__,
        [&] {
            if (!devPtr) return;
            forbid_during_capture();
            synchronise_all();
            if (is_managed(devPtr)) return static_cast<void>(machine().objects.erase(devPtr));
            const Block *block = machine().memory.block_at(devPtr);
            require(block && block->start == devPtr,
                    "cudaMalloc did not give this, or it is already free");
            machine().memory.release(*block);
        },
        Effect::always);
}

cudaError_t cudaMallocHost(void **ptr, size_t size)
{
    return runtime_call(__func__, [&] { *ptr = allocate_pinned(size, false); });
}

// Good for copies, but not for kernels.
cudaError_t cudaMallocManaged(void **devPtr, size_t size, unsigned /*flags*/)
{
    return runtime_call(__func__, [&] { *devPtr = allocate_pinned(size, true); });
}

cudaError_t cudaFreeHost(void *ptr)
{
    return runtime_call(
        __func__,
        [&] {
            forbid_during_capture();
            synchronise_all();
            machine().objects.erase(find(static_cast<const Pinned *>(ptr)).bytes.data());
        },
        Effect::always);
}

cudaError_t cudaMemGetInfo(size_t *free, size_t *total)
{
    return runtime_call(__func__, [&] {
        *free = free_memory();
        *total = machine().settings.memory;
    });
}

cudaError_t cudaPointerGetAttributes(cudaPointerAttributes *attributes, const void *ptr)
{
    return runtime_call(__func__, [&] {
        const Block *block = machine().memory.block_at(ptr);
        *attributes = {block ? cudaMemoryTypeDevice : cudaMemoryTypeUnregistered,
                       block ? block->device : cudaInvalidDeviceId};
        if (is_managed(ptr)) attributes->type = cudaMemoryTypeManaged;
    });
}

cudaError_t cudaMemcpyAsync(void *dst, const void *src, size_t count, cudaMemcpyKind kind,
                            cudaStream_t stream)
{
    return runtime_call(__func__, [&] { copy(dst, src, count, kind, stream); });
}

cudaError_t cudaMemcpy(void *dst, const void *src, size_t count, cudaMemcpyKind kind)
{
    return runtime_call(__func__, [&] {
        copy(dst, src, count, kind, nullptr);
        synchronise(machine().default_stream);
    });
}

cudaError_t cudaMemsetAsync(void *devPtr, int value, size_t count, cudaStream_t stream)
{
    return runtime_call(__func__, [&] {
        require_device_bytes(devPtr, count, "the array");
        launch(stream, [=] { std::memset(devPtr, value, count); });
    });
}
