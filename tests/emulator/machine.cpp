#include "machine.hpp"

#include "capture.hpp"

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace emulator
{

namespace
{

using Lock = std::lock_guard<std::recursive_mutex>;

template <typename T> void read_environment(const char *name, T &value)
{
    const char *text = std::getenv(name);
    char *end = nullptr;
    const double number = text ? std::strtod(text, &end) : 0;
    if (text && !*end && number >= 0)
        value = static_cast<T>(number);
    else if (text)
        (void)std::fprintf(stderr, "emulator: %s is not a plain number, and is ignored\n", name);
}

Machine *new_machine()
{
    auto *m = new Machine;
    read_environment("KAPPATAU_EMULATOR_DEVICES", m->settings.devices);
    read_environment("KAPPATAU_EMULATOR_MEMORY", m->settings.memory);
    read_environment("KAPPATAU_EMULATOR_FAULT_AT", m->settings.failing_call);
    read_environment("KAPPATAU_EMULATOR_TIMES", m->settings.prints_times);
    return m;
}

void note_misuse(const char *call, const Misuse &misuse)
{
    machine().misuses.push_back(std::string(call) + ": " + misuse.what);
    (void)std::fprintf(stderr, "emulator: %s\n", machine().misuses.back().c_str());
}

Outcome run(const char *name, const std::function<void()> &body)
{
    try {
        machine().running = name;
        machine().given.clear();
        body();
        return Outcome::success;
    } catch (const Misuse &misuse) {
        note_misuse(name, misuse);
        return Outcome::misuse;
    } catch (const InvalidatedCapture &) {
        capture_error() = cudaErrorStreamCaptureInvalidated;
        return Outcome::misuse;
    } catch (const OutOfMemory &) {
        return Outcome::out_of_memory;
    } catch (const Fault &) {
        return Outcome::fault;
    }
}

// A benchmark subtracts these times, and is left with the host's.
Outcome run_and_time(const char *name, const std::function<void()> &body)
{
    const auto start = std::chrono::steady_clock::now();
    const Outcome outcome = run(name, body);
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    if (machine().settings.prints_times && time > std::chrono::microseconds(100))
        (void)std::fprintf(stderr, "emulator: %s took %.4f s\n", name, time.count());
    return outcome;
}

void drop_all_jobs()
{
    machine().default_stream.jobs.clear();
    for (const auto &entry : machine().objects)
        if (auto *stream = dynamic_cast<Stream *>(entry.second.get())) stream->jobs.clear();
}

// Whether this call is to fail, and how.
Outcome next_fate(const char *name)
{
    Machine &m = machine();
    if (++m.counters.calls != m.settings.failing_call)
        return m.faulted ? Outcome::fault : Outcome::success;
    m.failed_call = name;
    if (m.settings.failure == Failure::out_of_memory) return Outcome::out_of_memory;
    m.faulted = true;
    drop_all_jobs();
    return Outcome::fault;
}

} // namespace

Machine &machine()
{
    static Machine *const the_machine = new_machine(); // outlives every static object
    return *the_machine;
}

int &current_device()
{
    thread_local int device = 0;
    return device;
}

bool &has_context()
{
    thread_local bool has_one = false;
    return has_one;
}

cudaError_t &last_error()
{
    thread_local cudaError_t error = cudaSuccess;
    return error;
}

cudaError_t &capture_error()
{
    thread_local cudaError_t error = cudaSuccess;
    return error;
}

Outcome attempt(const char *name, Effect effect, const std::function<void()> &body)
{
    const Lock lock(machine().mutex);
    machine().calls[name]++;
    capture_error() = cudaSuccess;
    const Outcome fate = next_fate(name);
    if (fate == Outcome::success) return run_and_time(name, body);
    if (effect == Effect::always) run(name, body);
    return fate;
}

cudaError_t report(cudaError_t status)
{
    if (status == cudaSuccess) return status;
    return last_error() = capture_error() != cudaSuccess ? capture_error() : status;
}

cudaError_t runtime_call(const char *name, const std::function<void()> &body, Effect effect)
{
    static constexpr Library<cudaError_t> runtime{
        {cudaSuccess, cudaErrorInvalidValue, cudaErrorMemoryAllocation, cudaErrorIllegalAddress}};
    const Settings &settings = machine().settings;
    if (settings.driver / 1000 < CUDART_VERSION / 1000) return cudaErrorInsufficientDriver;
    if (settings.driver_error != cudaSuccess) return settings.driver_error;
    if (settings.devices == 0) return cudaErrorNoDevice;
    return report(runtime.call(name, body, effect));
}

bool count_factorization()
{
    return ++machine().counters.factorizations == machine().settings.spoiled_factorization;
}

// ---- Device memory ----

size_t free_memory()
{
    size_t used = machine().memory.used(current_device());
    for (const auto &entry : machine().objects)
        if (entry.second->device == current_device()) used += entry.second->own_bytes;
    return machine().settings.memory - used;
}

void reserve(Object &object, size_t bytes)
{
    forbid_during_capture();
    if (bytes > object.own_bytes + free_memory()) throw OutOfMemory{};
    object.own_bytes = bytes;
    machine().counters.device_arrays++;
    machine().counters.allocations++;
}

void require_device_bytes(const void *array, size_t bytes, const char *name)
{
    const Block *block = machine().memory.block_at(array);
    if (!block) throw Misuse{std::string(name) + " is not in device memory"};
    if (block->device != current_device())
        throw Misuse{std::string(name) + " is on another device"};
    if (static_cast<const char *>(array) + bytes > block->start + block->bytes)
        throw Misuse{std::string(name) + " is too small"};
    machine().given.push_back(block);
}

void require_host(const void *pointer, const char *name)
{
    if (!pointer || machine().memory.contains(pointer))
        throw Misuse{std::string(name) + " is not in host memory"};
}

void access_now(const std::function<void()> &access)
{
    forbid_during_capture();
    const Memory::Access open(machine().memory);
    access();
}

// ---- Streams ----

Stream &find_stream(cudaStream_t stream)
{
    const bool is_default = !stream || stream == cudaStreamLegacy || stream == cudaStreamPerThread;
    return is_default ? machine().default_stream : find(stream);
}

void enqueue(cudaStream_t stream, std::function<void()> job)
{
    Stream &queue = find_stream(stream);
    if (&queue != &machine().default_stream) find_here(stream);
    if (is_capturing(queue)) return record(queue, {machine().running, std::move(job)});
    require_outside_capture(queue);
    queue.jobs.push_back({machine().running, std::move(job)});
}

void launch(cudaStream_t stream, std::function<void()> job)
{
    enqueue(stream, std::move(job));
    if (!is_capturing(find_stream(stream))) machine().counters.launches++;
}

void synchronise(Stream &stream)
{
    require_outside_capture(stream);
    drain(stream);
}

// A job that goes wrong is a fault inside a kernel: it ends CUDA for the process.
void drain(Stream &stream)
{
    Machine &m = machine();
    const std::vector<Job> jobs = std::exchange(stream.jobs, {});
    if (jobs.empty()) return;
    m.counters.waits++;
    const Memory::Access open(m.memory);
    for (const Job &job : jobs) {
        m.jobs_begun++;
        m.faulted = m.faulted || run(job.name, job.run) != Outcome::success;
    }
    if (!m.memory.fences_hold()) {
        note_misuse("a kernel", {"it wrote outside its array"});
        m.faulted = true;
    }
    if (!m.faulted) return;
    drop_all_jobs();
    throw Fault{};
}

int version_part(const char *library, libraryPropertyType part, std::array<int, 3> built)
{
    const auto &versions = machine().settings.versions;
    return (versions.count(library) ? versions.at(library) : built).at(part);
}

// ---- Control ----

void reset(const Settings &settings)
{
    Machine &m = machine();
    const Lock lock(m.mutex);
    drop_all_jobs();
    m.captures.clear();
    m.objects.clear();
    m.memory.release_all();
    m.settings = settings;
    m.counters = {};
    m.analysis = {};
    m.calls.clear();
    m.misuses.clear();
    m.failed_call.clear();
    m.faulted = false;
    m.resets++;
    current_device() = 0;
    has_context() = false;
    last_error() = cudaSuccess;
}

Counters counters()
{
    const Lock lock(machine().mutex);
    return machine().counters;
}

Analysis analysis()
{
    const Lock lock(machine().mutex);
    return machine().analysis;
}

std::map<std::string, long> calls_by_name()
{
    const Lock lock(machine().mutex);
    std::map<std::string, long> calls;
    for (const auto &[name, count] : machine().calls) calls[name] += count;
    return calls;
}

std::vector<std::string> misuses()
{
    const Lock lock(machine().mutex);
    return machine().misuses;
}

std::string failed_call()
{
    const Lock lock(machine().mutex);
    return machine().failed_call;
}

size_t live_objects()
{
    const Lock lock(machine().mutex);
    return machine().objects.size() + machine().memory.blocks() + machine().captures.size();
}

} // namespace emulator

// The linker sends the plug-in's host allocations through here, so that they count and can fail.
// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
extern "C" {
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);

static bool may_allocate()
{
    const emulator::Lock lock(emulator::machine().mutex);
    emulator::machine().counters.allocations++;
    return emulator::next_fate("calloc") != emulator::Outcome::out_of_memory;
}

[[gnu::visibility("hidden")]] void *__wrap_calloc(size_t count, size_t size)
{
    return may_allocate() ? __real_calloc(count, size) : nullptr;
}

[[gnu::visibility("hidden")]] void *__wrap_realloc(void *block, size_t size)
{
    return may_allocate() ? __real_realloc(block, size) : nullptr;
}
}
// NOLINTEND(bugprone-reserved-identifier)
