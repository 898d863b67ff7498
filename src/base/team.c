#include "base/team.h"

#include "base/thread.h"

#include <ctype.h>
#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* OpenMP keeps a team for each thread that calls it, so this record is by thread too. */
static _Thread_local struct {
    int size;             /* of the team that is running */
    kt_team_watch *watch; /* or NULL */
} team;

/* ---- A trial with POSIX threads, whose failure is harmless ---- */

/* OpenMP's stack size is a number of kilobytes, or has a unit B, K, M or G. It is 0 if not set. */
static size_t stack_bytes_in(const char *variable)
{
    static const char units[] = "bkmg";
    const char *text = getenv(variable);
    if (!text) return 0;
    char *rest = NULL;
    const size_t number = strtoul(text, &rest, 10);
    rest += strspn(rest, " \t");
    const char *unit = strchr(units, *rest ? tolower((unsigned char)*rest++) : 'k');
    return unit && !rest[strspn(rest, " \t")] ? number << 10 * (unit - units) : 0;
}

static void *pass_gate(void *gate)
{
    (void)pthread_mutex_lock(gate);
    (void)pthread_mutex_unlock(gate);
    return NULL;
}

typedef struct trial_thread {
    pthread_t thread;
    clockid_t clock;
    bool has_clock;
} trial_thread;

/* A thread counts against the limits for a moment after it is joined, as long as it has a clock. */
static void await_release(const trial_thread *t)
{
    (void)pthread_join(t->thread, NULL);
    const double deadline = kt_now() + 1;
    struct timespec used;
    while (t->has_clock && clock_gettime(t->clock, &used) == 0 && kt_now() < deadline)
        (void)sched_yield();
}

static bool can_make_threads(int count)
{
    trial_thread *threads = malloc(count * sizeof *threads);
    if (!threads) return false;
    pthread_attr_t attributes;
    (void)pthread_attr_init(&attributes);
    size_t stack = stack_bytes_in("OMP_STACKSIZE");
    if (!stack) stack = stack_bytes_in("GOMP_STACKSIZE");
    if (stack) (void)pthread_attr_setstacksize(&attributes, stack);
    pthread_mutex_t gate = PTHREAD_MUTEX_INITIALIZER;
    (void)pthread_mutex_lock(&gate);
    int made = 0;
    for (; made < count; made++) {
        trial_thread *t = &threads[made];
        if (!kt_start_thread_with(&t->thread, &attributes, pass_gate, &gate)) break;
        t->has_clock = pthread_getcpuclockid(t->thread, &t->clock) == 0;
    }
    (void)pthread_mutex_unlock(&gate);
    for (int k = 0; k < made; k++) await_release(&threads[k]);
    (void)pthread_attr_destroy(&attributes);
    free(threads);
    return made == count;
}

/* ---- The team ---- */

/* The next parallel region makes the threads again. */
static void end_team(void)
{
    if (omp_pause_resource_all(omp_pause_soft) == 0) team.size = 1;
}

/* A child has only the thread that forked, so only that one's team must end first. */
static void prepare_fork(void)
{
    if (team.size > 1) end_team();
}

static void end_team_at_fork(void)
{
    (void)pthread_atfork(prepare_fork, NULL, NULL);
}

/* The host's own parallel regions may have left idle threads, which are what fills the limit. */
static bool has_room_for(int threads)
{
    const int running = team.size > 1 ? team.size : 1;
    if (threads <= running || can_make_threads(threads - running)) return true;
    end_team();
    (void)nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL); /* The kernel releases them. */
    return can_make_threads(threads - 1);
}

/* The threads start at once, before an allocation can take the room for their stacks. */
static bool start_team(int threads)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    (void)pthread_once(&once, end_team_at_fork);
    if (!has_room_for(threads)) return false;
    team.size = threads;
#pragma omp parallel num_threads(threads)
    (void)sched_yield(); /* An empty region would be optimised away. */
    return true;
}

int kt_team(int threads)
{
    if (threads <= 1 || threads == team.size) return threads;
    if (omp_get_active_level() >= omp_get_max_active_levels()) return threads; /* It makes none. */
    kt_team_watch *watch = team.watch;
    if (watch && watch->refused) return 1;
    if (start_team(threads)) return threads;
    if (watch) {
        watch->refused = threads;
        kt_set_interrupted(watch->context, true);
    }
    return 1;
}

void kt_watch_team(kt_team_watch *watch, kt_context *context)
{
    *watch = (kt_team_watch){.context = context, .outer = team.watch};
    team.watch = watch;
}

kt_error kt_unwatch_team(const kt_team_watch *watch, kt_error error)
{
    team.watch = watch->outer;
    if (!watch->refused) return error;
    kt_set_interrupted(watch->context, false);
    return kt_refuse_threads(watch->context, watch->refused);
}

kt_error kt_refuse_threads(kt_context *context, int threads)
{
    return KT_FAIL(context, KT_ERROR_MEMORY,
                   "cannot start %d threads: lower 'threads', or raise the limit on processes or "
                   "on memory",
                   threads);
}
