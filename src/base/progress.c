#include "base/progress.h"

#include <stdarg.h>
#include <stdio.h>

static const double SECONDS_BETWEEN_LINES = 5;

kt_heartbeat kt_heartbeat_new(const kt_context *context)
{
    return (kt_heartbeat){context, pthread_self(), kt_now() + SECONDS_BETWEEN_LINES};
}

void kt_show_progress(kt_heartbeat *heartbeat, const char *format, ...)
{
    if (!pthread_equal(pthread_self(), heartbeat->caller) || kt_now() < heartbeat->due) return;
    heartbeat->due = kt_now() + SECONDS_BETWEEN_LINES;
    char line[KT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    KT_SAY(heartbeat->context, "%s (%.0f s)", line, kt_elapsed(heartbeat->context));
}
