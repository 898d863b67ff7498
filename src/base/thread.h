/* A thread for work in the background. */
#ifndef KT_BASE_THREAD_H
#define KT_BASE_THREAD_H

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>

/* It blocks every signal, so that those still reach the program's own threads. Tells whether it has
 * started, and so must be joined. */
static inline bool kt_start_thread_with(pthread_t *thread, const pthread_attr_t *attributes,
                                        void *(*work)(void *), void *data)
{
    sigset_t all;
    sigset_t before;
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_SETMASK, &all, &before);
    const bool has_started = pthread_create(thread, attributes, work, data) == 0;
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    return has_started;
}

static inline bool kt_start_thread(pthread_t *thread, void *(*work)(void *), void *data)
{
    return kt_start_thread_with(thread, NULL, work, data);
}

#endif
