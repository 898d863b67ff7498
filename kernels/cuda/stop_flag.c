#include "cuda/stop_flag.h"

#include "base/thread.h"

#include <time.h>

static const long NANOSECONDS_PER_POLL = 20000000;
static const long NANOSECONDS_PER_SECOND = 1000000000;

static struct timespec next_poll(void)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    const long nanoseconds = now.tv_nsec + NANOSECONDS_PER_POLL;
    return (struct timespec){now.tv_sec + nanoseconds / NANOSECONDS_PER_SECOND,
                             nanoseconds % NANOSECONDS_PER_SECOND};
}

static void *poll_context(void *data)
{
    kt_stop_flag *watch = data;
    pthread_mutex_lock(&watch->mutex);
    while (!watch->is_over) {
        if (kt_must_stop(watch->context)) __atomic_store_n(watch->flag, 1, __ATOMIC_RELAXED);
        const struct timespec due = next_poll();
        (void)pthread_cond_timedwait(&watch->ended, &watch->mutex, &due);
    }
    pthread_mutex_unlock(&watch->mutex);
    return NULL;
}

void kt_begin_stop_flag(kt_stop_flag *watch, int32_t *flag, const kt_context *context)
{
    *watch = (kt_stop_flag){
        .context = context, .mutex = PTHREAD_MUTEX_INITIALIZER, .ended = PTHREAD_COND_INITIALIZER};
    watch->flag = flag;
    watch->has_thread = kt_start_thread(&watch->thread, poll_context, watch);
}

bool kt_end_stop_flag(kt_stop_flag *watch)
{
    pthread_mutex_lock(&watch->mutex);
    watch->is_over = true;
    pthread_cond_signal(&watch->ended);
    pthread_mutex_unlock(&watch->mutex);
    if (watch->has_thread) pthread_join(watch->thread, NULL);
    pthread_cond_destroy(&watch->ended);
    pthread_mutex_destroy(&watch->mutex);
    return __atomic_exchange_n(watch->flag, 0, __ATOMIC_RELAXED);
}
