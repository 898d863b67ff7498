// The emulated machine, as the stand-ins for NVIDIA's libraries use it.
//
// Nothing runs when it is asked for. Work waits in its stream until something synchronises that
// stream, and only then can device memory be touched. No stream waits for another.
#pragma once

#include "control.hpp"
#include "memory.hpp"

#include <cuda_runtime_api.h>
#include <library_types.h>

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <thread>

namespace emulator
{

// A stand-in throws one of these, and its caller gets the library's own status for it.
struct Misuse {
    std::string what;
};
struct OutOfMemory {
};
struct Fault {
};
struct InvalidatedCapture { // by an earlier call, so this one is no misuse
};

inline void require(bool condition, const char *otherwise)
{
    if (!condition) throw Misuse{otherwise};
}

bool &has_context();
cudaError_t &last_error();

// If the thread's latest call broke a rule of stream capture, the runtime's word for that.
cudaError_t &capture_error();

// Whatever a handle stands for.
struct Object {
    virtual ~Object() = default;
    int device = current_device();
    size_t own_bytes = 0; // that it takes of the device's memory
};

struct Job {
    const char *name;
    std::function<void()> run;
};

// What a stream has captured.
struct Recording {
    std::vector<Job> jobs;
    std::map<size_t, const void *> arrays; // that the jobs were given, by their blocks' serials
};

struct Capture {
    cudaStreamCaptureMode mode;
    std::thread::id thread;
    bool is_invalidated;
    Recording recording;
};

struct Stream : Object {
    std::vector<Job> jobs;
    bool is_blocking = true; // so it is ordered with the legacy stream
};

// A library's handle, which starts on the default stream.
struct Handle : Object {
    cudaStream_t stream = nullptr;
};

struct Machine {
    std::recursive_mutex mutex;
    Settings settings;
    Counters counters;
    Analysis analysis;
    Memory memory;
    std::map<const void *, std::unique_ptr<Object>> objects;
    Stream default_stream;
    std::map<const Stream *, Capture> captures; // in progress
    std::vector<const Block *> given;           // to the call in progress
    long jobs_begun = 0;                        // of which a whole graph is one
    std::map<const char *, long> calls;         // by name
    std::vector<std::string> misuses;
    std::string failed_call;
    bool faulted = false;
    unsigned resets = 0;
    const char *running = ""; // the call in progress
};

Machine &machine();

// ---- Calls ----

enum class Outcome { success, misuse, out_of_memory, fault };

// Some calls, such as releases, do their work even when they are then reported to have failed.
enum class Effect { on_success, always };

Outcome attempt(const char *name, Effect effect, const std::function<void()> &body);

// A library's words for the outcomes, in their order.
template <typename Status> struct Library {
    Status statuses[4];

    Status call(const char *name, const std::function<void()> &body,
                Effect effect = Effect::on_success) const
    {
        return statuses[static_cast<int>(attempt(name, effect, body))];
    }

    template <typename T> Status create(const char *name, T **handle) const;
    template <typename T> Status destroy(const char *name, const T *handle) const;
    template <typename T> Status set_stream(const char *name, T *handle, cudaStream_t stream) const;
};

// Keeps a failure of the runtime for cudaGetLastError, and returns it.
cudaError_t report(cudaError_t status);

cudaError_t runtime_call(const char *name, const std::function<void()> &body,
                         Effect effect = Effect::on_success);

// Returns whether this one is to be spoiled.
bool count_factorization();

// ---- Objects ----

template <typename T> T &make()
{
    auto object = std::make_unique<T>();
    T &made = *object;
    machine().objects[&made] = std::move(object);
    machine().counters.allocations++;
    return made;
}

template <typename T> T &find(const T *handle)
{
    const auto found = machine().objects.find(handle);
    T *object = found == machine().objects.end() ? nullptr : dynamic_cast<T *>(found->second.get());
    require(object, "the handle was never made, or has been destroyed");
    return *object;
}

// For a handle that works only on the device where it was made.
template <typename T> T &find_here(const T *handle)
{
    T &object = find(handle);
    require(object.device == current_device(), "the handle belongs to another device");
    return object;
}

size_t free_memory();

// Has an object hold this much device memory in all.
void reserve(Object &object, size_t bytes);

// ---- Streams ----

Stream &find_stream(cudaStream_t stream);
void enqueue(cudaStream_t stream, std::function<void()> job);
void launch(cudaStream_t stream, std::function<void()> job);
void synchronise(Stream &stream);

// The same for the runtime's own waits, which the rules of capture do not cover.
void drain(Stream &stream);

// For a call that allocates, frees or reads device memory at once.
void forbid_during_capture();

// For a library that reads device memory at once, whatever still waits in the streams.
void access_now(const std::function<void()> &access);

// ---- Pointers ----

void require_device_bytes(const void *array, size_t bytes, const char *name);
void require_host(const void *pointer, const char *name);

template <typename T> void require_device(const T *array, size_t count, const char *name)
{
    require_device_bytes(array, count * sizeof(T), name);
}

template <typename T> bool overlap(const T *x, size_t x_count, const T *y, size_t y_count)
{
    return std::less<>()(x, y + y_count) && std::less<>()(y, x + x_count);
}

// A part of the version that the library claims, given its header's.
int version_part(const char *library, libraryPropertyType part, std::array<int, 3> built);

// ---- The calls that every library has ----

template <typename Status>
template <typename T>
Status Library<Status>::create(const char *name, T **handle) const
{
    static char junk;
    *handle = reinterpret_cast<T *>(&junk); // as a failed cusolverSpCreate leaves it
    return call(name, [&] {
        require(machine().settings.driver != 0, "there is no driver, so probe first");
        forbid_during_capture();
        *handle = &make<T>();
    });
}

template <typename Status>
template <typename T>
Status Library<Status>::destroy(const char *name, const T *handle) const
{
    return call(
        name, [&] { machine().objects.erase(&find(handle)); }, Effect::always);
}

template <typename Status>
template <typename T>
Status Library<Status>::set_stream(const char *name, T *handle, cudaStream_t stream) const
{
    return call(name, [&] {
        find_stream(stream);
        find(handle).stream = stream;
    });
}

} // namespace emulator

struct CUstream_st : emulator::Stream {
};
