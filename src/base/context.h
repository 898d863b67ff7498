/* What every layer needs from its caller: the callbacks, the error message, the clock, the threads.
 */
#ifndef KT_BASE_CONTEXT_H
#define KT_BASE_CONTEXT_H

#include "base/memory.h"
#include "kappatau.h"

#include <stdbool.h>

/* Returns any error to the caller. */
#define KT_TRY(call)                                                                               \
    do {                                                                                           \
        const kt_error try_error = (call);                                                         \
        if (try_error != KT_OK) return try_error;                                                  \
    } while (0)

/* Records the cause of an error, printf style, and yields its code. */
#define KT_FAIL(context, code, ...) (kt_set_message(context, __VA_ARGS__), (code))

#define KT_OUT_OF_MEMORY(context) KT_FAIL(context, KT_ERROR_MEMORY, "out of memory")

/* Logs a line of information, printf style. */
#define KT_SAY(context, ...) kt_log(context, KT_LOG_INFO, __VA_ARGS__)

#define KT_PRINTF(format_position)                                                                 \
    __attribute__((format(printf, format_position, (format_position) + 1)))

#define KT_LENGTH(array) ((int)(sizeof(array) / sizeof((array)[0])))

enum { KT_MESSAGE_SIZE = 2048 };

/* Every moment of a solve is counted in one of these. */
typedef enum kt_phase {
    KT_PHASE_PRESOLVE, /* and scaling */
    KT_PHASE_ANALYSIS, /* the ordering, and the set-up of the back end */
    KT_PHASE_ASSEMBLY, /* of the matrix that is factored */
    KT_PHASE_FACTOR,
    KT_PHASE_SUBSTITUTION, /* the solves with the factor */
    KT_PHASE_VECTOR,       /* the rest of each iteration */
    KT_PHASE_CHECK,        /* and postsolve */
    KT_PHASE_CROSSOVER,    /* the first basis, and the pushes */
    KT_PHASE_SIMPLEX,
    KT_PHASES
} kt_phase;

/* An engine's iterate, which is only copied if the progress callback asks for it. */
typedef struct kt_lazy_iterate {
    kt_error (*copy)(const void *engine, double *x); /* tau times x, by the engine's column */
    const void *engine;
    double tau;
} kt_lazy_iterate;

typedef struct kt_context {
    kt_log_callback log;
    void *log_data;
    kt_log_level log_level; /* the least that is logged */
    kt_progress_callback progress;
    void *progress_data;
    const kt_lazy_iterate *iterate;       /* NULL but while the progress callback runs */
    const struct kt_incumbent *incumbent; /* of the innermost job that is running, or NULL */
    int threads;
    int refused_threads;          /* the count that the latest warning of a cap was about */
    double started;               /* on the clock of kt_now */
    double deadline;              /* on the same clock */
    int interrupted;              /* shared between threads: use the functions below */
    const kt_status *agreed_stop; /* unless NULL, the kt_stop_reason of all ranks */
    kt_phase phase;
    double phase_began;
    double phase_seconds[KT_PHASES];
    kt_peak_reading peak_memory;
    char message[KT_MESSAGE_SIZE];
} kt_context;

/* A silent context with one thread and no deadline. */
void kt_context_init(kt_context *context);

static inline bool kt_is_logged(const kt_context *context, kt_log_level level)
{
    return context->log && level >= context->log_level;
}

/* Both give UTF-8 with no control character, so that a name from a file cannot steer a terminal. */
void kt_log(const kt_context *context, kt_log_level level, const char *format, ...) KT_PRINTF(3);
void kt_set_message(kt_context *context, const char *format, ...) KT_PRINTF(2);

static inline const char *kt_plural(double count)
{
    return count == 1 ? "" : "s";
}

/* Seconds on a clock that never steps back. */
double kt_now(void);
void kt_start_clock(kt_context *context, double time_limit);
double kt_elapsed(const kt_context *context);

/* Returns the phase that ends, for a caller that will go back to it. */
kt_phase kt_enter_phase(kt_context *context, kt_phase phase);

/* Calls the user's progress callback, which may interrupt the solve. */
void kt_report_progress(kt_context *context, const kt_progress *progress, kt_lazy_iterate iterate);

void kt_set_interrupted(kt_context *context, bool interrupted);

/* Takes on the kt_stop_reason of another context. */
void kt_stop_for(kt_context *context, kt_status reason);

/* KT_INTERRUPTED or KT_TIME_LIMIT if the solve must end, else KT_UNSOLVED. Once it gives a reason
 * it keeps giving one, so a long phase may just return early and leave its caller to ask again. */
kt_status kt_stop_reason(const kt_context *context);

/* The same by this process's own clock and interrupts, whatever the ranks have agreed. */
kt_status kt_own_stop_reason(const kt_context *context);

static inline bool kt_must_stop(const kt_context *context)
{
    return kt_stop_reason(context) != KT_UNSOLVED;
}

#endif
