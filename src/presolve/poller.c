#include "presolve/poller.h"

enum { STEPS_PER_POLL = 1 << 16 };

kt_poller kt_poller_new(const kt_context *context)
{
    return (kt_poller){.heartbeat = kt_heartbeat_new(context), .task = "begins"};
}

bool kt_begin_task(kt_poller *poller, const char *task)
{
    poller->task = task;
    poller->has_stopped = kt_must_stop(poller->heartbeat.context);
    poller->steps_left = poller->has_stopped ? 0 : STEPS_PER_POLL;
    if (!poller->has_stopped) kt_show_progress(&poller->heartbeat, "Presolve  %s", task);
    return !poller->has_stopped;
}

void kt_prefault(kt_poller *poller, void *array, size_t bytes)
{
    enum { PAGE = 4096, STEPS_PER_PAGE = 64 };
    for (size_t k = 0; k < bytes && kt_poll(poller, STEPS_PER_PAGE); k += PAGE)
        ((char *)array)[k] = 0;
}
