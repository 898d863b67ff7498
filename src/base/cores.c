#include "base/cores.h"

#include "base/control_group.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Even the system call for the affinity would show in a loop of tiny re-solves. */
static const double SECONDS_TO_KEEP_CAP = 1e-3;

/* Each thread keeps its latest reading. Unlike the thread's own mask, omp_get_num_procs is not
 * narrowed by OMP_PROC_BIND. */
static kt_cores find_cores(void)
{
    static _Thread_local kt_cores cores;
    static _Thread_local double expiry;
    const double now = kt_now();
    if (now >= expiry) {
        cores.machine = (int)sysconf(_SC_NPROCESSORS_ONLN);
        cores.quota = kt_control_group_cores("");
        expiry = now + KT_SECONDS_BETWEEN_READINGS;
    }
    cores.affinity = omp_get_num_procs();
    return cores;
}

static bool may_oversubscribe(void)
{
    const char *value = getenv("KAPPATAU_OVERSUBSCRIBE");
    return value && strcmp(value, "1") == 0;
}

static void lower(kt_thread_cap *cap, double most, const char *cause)
{
    if (most >= cap->threads || most < 1) return;
    cap->threads = (int)most;
    cap->cause = cause;
}

kt_thread_cap kt_cap_threads_by(int option, kt_cores cores)
{
    const int wanted = option ? option : omp_get_max_threads();
    kt_thread_cap cap = {wanted, wanted, option || getenv("OMP_NUM_THREADS"), NULL};
    /* OpenMP's default follows the affinity already, which the log should tell too. */
    if (!cap.is_asked && wanted == cores.affinity && cores.machine > wanted)
        cap.threads = cap.wanted = cores.machine;
    if (!cap.is_asked || !may_oversubscribe()) {
        const bool has_all = cores.affinity >= cores.machine;
        lower(&cap, cores.affinity, has_all ? "the machine" : "the CPU affinity");
    }
    if (!may_oversubscribe()) lower(&cap, ceil(cores.quota), "the control group's CPU quota");
    lower(&cap, omp_get_thread_limit(), "OMP_THREAD_LIMIT");
    return cap;
}

kt_thread_cap kt_cap_threads(int option)
{
    if (option == 1) return (kt_thread_cap){.threads = 1, .wanted = 1, .is_asked = true};
    return kt_cap_threads_by(option, find_cores());
}

kt_thread_cap kt_share_cores(kt_thread_cap cap, kt_cores cores, kt_local_ranks ranks)
{
    lower(&cap, fmax(1, fmin(cores.machine, cores.quota) / ranks.on_machine),
          "a rank's share of the machine");
    lower(&cap, fmax(1, (double)cores.affinity / ranks.on_cores),
          "a rank's share of the CPU affinity");
    return cap;
}

kt_thread_cap kt_cap_threads_among(int option, kt_local_ranks ranks)
{
    const kt_thread_cap cap = kt_cap_threads(option);
    return ranks.on_machine == 1 || may_oversubscribe() ? cap
                                                        : kt_share_cores(cap, find_cores(), ranks);
}

kt_thread_cap kt_refresh_cap(kt_kept_cap *kept, int option)
{
    const int request = option ? option : -omp_get_max_threads();
    const double now = kt_now();
    if (request != kept->request || now >= kept->expiry)
        *kept = (kt_kept_cap){kt_cap_threads(option), request, now + SECONDS_TO_KEEP_CAP};
    return kept->cap;
}

void kt_log_thread_cap(kt_context *context, kt_thread_cap cap)
{
    if (!cap.cause) return;
    if (cap.is_asked && cap.wanted != context->refused_threads) {
        kt_log(context, KT_LOG_WARNING, "using %d thread%s, not %d: %s allows no more", cap.threads,
               kt_plural(cap.threads), cap.wanted, cap.cause);
        context->refused_threads = cap.wanted;
    } else {
        KT_SAY(context, "Threads   %d, not %d: %s allows no more", cap.threads, cap.wanted,
               cap.cause);
    }
}
