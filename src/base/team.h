/* OpenMP's team of threads, started so that it harms no host. Left to itself, GCC's OpenMP exits if
 * it cannot make a thread, and hangs in the child of a fork. */
#ifndef KT_BASE_TEAM_H
#define KT_BASE_TEAM_H

#include "base/context.h"

/* The count for a num_threads clause, which must come from here: `threads` once they are running,
 * or 1 if they cannot be made. So a call that never needs threads starts none. */
int kt_team(int threads);

typedef struct kt_team_watch {
    kt_context *context;
    int refused;                 /* the size of a team that could not be started, or 0 */
    struct kt_team_watch *outer; /* that of the call whose callback has made this one */
} kt_team_watch;

/* Between these two, a team that this thread cannot start interrupts the context. The second then
 * gives KT_ERROR_MEMORY, and otherwise the error that it is given. */
void kt_watch_team(kt_team_watch *watch, kt_context *context);
kt_error kt_unwatch_team(const kt_team_watch *watch, kt_error error);

/* Sets the message for threads that could not be made, and gives KT_ERROR_MEMORY. */
kt_error kt_refuse_threads(kt_context *context, int threads);

#endif
