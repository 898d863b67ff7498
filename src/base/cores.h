/* How many threads a call uses: those it wants, but no more than the cores it may have. */
#ifndef KT_BASE_CORES_H
#define KT_BASE_CORES_H

#include "base/context.h"

typedef struct kt_thread_cap {
    int threads;       /* to use */
    int wanted;        /* by the user, or else the machine's cores */
    bool is_asked;     /* whether the user wanted that many */
    const char *cause; /* of there being fewer, or NULL */
} kt_thread_cap;

/* Takes the value of the option threads. */
kt_thread_cap kt_cap_threads(int option);

/* The same, where the process may use so many cores and the machine has so many. */
typedef struct kt_cores {
    int machine;
    int affinity;
    double quota;
} kt_cores;
kt_thread_cap kt_cap_threads_by(int option, kt_cores cores);

/* The MPI ranks that a process shares with, itself included. */
typedef struct kt_local_ranks {
    int on_machine;
    int on_cores; /* whose affinity begins at the same core */
} kt_local_ranks;

/* These two lower a cap to one rank's share. */
kt_thread_cap kt_cap_threads_among(int option, kt_local_ranks ranks);
kt_thread_cap kt_share_cores(kt_thread_cap cap, kt_cores cores, kt_local_ranks ranks);

/* As kt_cap_threads, but quicker for a caller that asks often. All zeros is no cap yet. */
typedef struct kt_kept_cap {
    kt_thread_cap cap;
    int request; /* the option, or minus OpenMP's default */
    double expiry;
} kt_kept_cap;
kt_thread_cap kt_refresh_cap(kt_kept_cap *kept, int option);

/* Logs why there are fewer threads than wanted, if so. A context gets each warning only once. */
void kt_log_thread_cap(kt_context *context, kt_thread_cap cap);

#endif
