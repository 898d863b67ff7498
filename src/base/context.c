#include "base/context.h"

#include "base/unicode.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>

void kt_context_init(kt_context *context)
{
    *context = (kt_context){.threads = 1};
    kt_start_clock(context, INFINITY);
}

__attribute__((format(printf, 2, 0))) static void format_line(char line[KT_MESSAGE_SIZE],
                                                              const char *format, va_list arguments)
{
    char raw[KT_MESSAGE_SIZE];
    (void)vsnprintf(raw, sizeof raw, format, arguments);
    kt_copy_printable(line, KT_MESSAGE_SIZE, raw);
}

void kt_log(const kt_context *context, kt_log_level level, const char *format, ...)
{
    if (!kt_is_logged(context, level)) return;
    char line[KT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    format_line(line, format, arguments);
    va_end(arguments);
    context->log(context->log_data, level, line);
}

void kt_set_message(kt_context *context, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    format_line(context->message, format, arguments);
    va_end(arguments);
}

double kt_now(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void kt_start_clock(kt_context *context, double time_limit)
{
    context->started = kt_now();
    context->deadline = context->started + time_limit;
    context->phase = KT_PHASE_PRESOLVE;
    context->phase_began = context->started;
    for (kt_phase phase = 0; phase < KT_PHASES; phase++) context->phase_seconds[phase] = 0;
}

kt_phase kt_enter_phase(kt_context *context, kt_phase phase)
{
    const kt_phase ended = context->phase;
    const double now = kt_now();
    context->phase_seconds[ended] += now - context->phase_began;
    context->phase = phase;
    context->phase_began = now;
    return ended;
}

double kt_elapsed(const kt_context *context)
{
    return kt_now() - context->started;
}

/* Builtins rather than _Atomic, because C++ and CUDA sources include the struct. */
void kt_set_interrupted(kt_context *context, bool interrupted)
{
    __atomic_store_n(&context->interrupted, interrupted, __ATOMIC_RELAXED);
}

void kt_report_progress(kt_context *context, const kt_progress *progress, kt_lazy_iterate iterate)
{
    if (!context->progress) return;
    context->iterate = &iterate;
    if (context->progress(context->progress_data, progress)) kt_set_interrupted(context, true);
    context->iterate = NULL;
}

void kt_stop_for(kt_context *context, kt_status reason)
{
    if (reason == KT_INTERRUPTED) kt_set_interrupted(context, true);
    if (reason == KT_TIME_LIMIT) context->deadline = context->started;
}

kt_status kt_stop_reason(const kt_context *context)
{
    return context->agreed_stop ? *context->agreed_stop : kt_own_stop_reason(context);
}

kt_status kt_own_stop_reason(const kt_context *context)
{
    if (__atomic_load_n(&context->interrupted, __ATOMIC_RELAXED)) return KT_INTERRUPTED;
    if (isfinite(context->deadline) && kt_now() >= context->deadline) return KT_TIME_LIMIT;
    return KT_UNSOLVED;
}
