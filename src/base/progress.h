/* A line in the log every few seconds, so that a long phase is never silent. */
#ifndef KT_BASE_PROGRESS_H
#define KT_BASE_PROGRESS_H

#include "base/context.h"

#include <pthread.h>

typedef struct kt_heartbeat {
    const kt_context *context;
    pthread_t caller; /* the only thread that may run the log callback */
    double due;       /* on the clock of kt_now */
} kt_heartbeat;

/* Call it as the phase begins, on the thread that called the library. */
kt_heartbeat kt_heartbeat_new(const kt_context *context);

/* Logs the line, printf style, followed by the time since the solve began, if 5 s have passed since
 * the last one. It reads the clock, so call it about as often as kt_must_stop. On any other thread
 * than the caller's it does nothing. */
void kt_show_progress(kt_heartbeat *heartbeat, const char *format, ...) KT_PRINTF(2);

#endif
