#include "capture.hpp"

#include <utility>

namespace emulator
{

namespace
{

[[noreturn]] void refuse(const char *reason, cudaError_t error)
{
    capture_error() = error;
    throw Misuse{reason};
}

// Invalidates every capture that the call in progress conflicts with.
template <typename Conflicts>
void require_no_conflict(const char *reason, cudaError_t error, Conflicts conflicts)
{
    bool has_conflict = false;
    for (auto &[stream, capture] : machine().captures)
        if (conflicts(*stream, capture)) has_conflict = capture.is_invalidated = true;
    if (has_conflict) refuse(reason, error);
}

} // namespace

bool is_capturing(const Stream &stream)
{
    return machine().captures.count(&stream);
}

void begin_capture(const Stream &stream, cudaStreamCaptureMode mode)
{
    Machine &m = machine();
    if (&stream == &m.default_stream)
        refuse("the legacy stream cannot be captured", cudaErrorStreamCaptureUnsupported);
    if (is_capturing(stream)) refuse("the stream is already capturing", cudaErrorIllegalState);
    const bool is_spoiled = ++m.counters.captures == m.settings.spoiled_capture;
    m.captures[&stream] = {mode, std::this_thread::get_id(), is_spoiled, {}};
}

Recording end_capture(const Stream &stream)
{
    if (!is_capturing(stream)) refuse("the stream is not capturing", cudaErrorIllegalState);
    Capture capture = std::move(machine().captures.extract(&stream).mapped());
    if (capture.mode != cudaStreamCaptureModeRelaxed &&
        capture.thread != std::this_thread::get_id())
        refuse("another thread began the capture", cudaErrorStreamCaptureWrongThread);
    if (capture.is_invalidated) throw InvalidatedCapture{};
    return std::move(capture.recording);
}

void record(const Stream &stream, Job job)
{
    Capture &capture = machine().captures.at(&stream);
    if (capture.is_invalidated) throw InvalidatedCapture{};
    capture.recording.jobs.push_back(std::move(job));
    for (const Block *block : machine().given)
        capture.recording.arrays[block->serial] = block->start;
}

void invalidate_capture(const Stream &stream, const char *reason, cudaError_t error)
{
    machine().captures.at(&stream).is_invalidated = true;
    refuse(reason, error);
}

void require_outside_capture(const Stream &stream)
{
    if (is_capturing(stream)) invalidate_capture(stream, "the stream is capturing");
    if (&stream != &machine().default_stream) return;
    require_no_conflict("the legacy stream is used while a blocking stream is capturing",
                        cudaErrorStreamCaptureImplicit, [](const Stream &other, const Capture &) {
                            return other.is_blocking && other.device == current_device();
                        });
}

void require_no_capture_on_device()
{
    require_no_conflict(
        "a stream of the device is capturing", cudaErrorStreamCaptureUnsupported,
        [](const Stream &stream, const Capture &) { return stream.device == current_device(); });
}

// Every thread here is in the global mode, as a new one is.
void forbid_during_capture()
{
    require_no_conflict("the call is unsafe during a capture", cudaErrorStreamCaptureUnsupported,
                        [](const Stream &, const Capture &capture) {
                            return capture.thread == std::this_thread::get_id()
                                       ? capture.mode != cudaStreamCaptureModeRelaxed
                                       : capture.mode == cudaStreamCaptureModeGlobal;
                        });
}

} // namespace emulator
