// The rules of stream capture. A call that breaks one fails, and invalidates the capture.
#pragma once

#include "machine.hpp"

namespace emulator
{

bool is_capturing(const Stream &stream);

void begin_capture(const Stream &stream, cudaStreamCaptureMode mode);
Recording end_capture(const Stream &stream);

// Keeps a job of a capturing stream, with the arrays that the call in progress was given.
void record(const Stream &stream, Job job);

// For work that is to run, and for a wait. The legacy stream joins every blocking one.
void require_outside_capture(const Stream &stream);

// For a wait for the whole device, which no mode and no thread escapes.
void require_no_capture_on_device();

[[noreturn]] void invalidate_capture(const Stream &stream, const char *reason,
                                     cudaError_t error = cudaErrorStreamCaptureUnsupported);

} // namespace emulator
