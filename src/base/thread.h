/* A thread for work in the background. */
#ifndef KT_BASE_THREAD_H
#define KT_BASE_THREAD_H

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>

/* It blocks every signal, so that those still reach the program's own threads. Tells whether it has
 * started, and so must be joined. */
static inline bool kt_start_thread(pthread_t *thread, void *(*work)(void *), void *data)
{
    sigset_t all;
    sigset_t before;
    (void)sigfillset(&all);
    (void)pthread_sigmask(SIG_SETMASK, &all, &before);
    const bool has_started = pthread_create(thread, NULL, work, data) == 0;
    (void)pthread_sigmask(SIG_SETMASK, &before, NULL);
    return has_started;
}

#endif
