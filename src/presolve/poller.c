#include "presolve/poller.h"

#include "base/pages.h"
#include "base/team.h"

enum { STEPS_PER_POLL = 1 << 16 };

kt_poller kt_poller_new(const kt_context *context)
{
    return (kt_poller){
        .heartbeat = kt_heartbeat_new(context), .task = "begins", .threads = context->threads};
}

bool kt_begin_task(kt_poller *poller, const char *task)
{
    poller->task = task;
    poller->has_stopped = kt_must_stop(poller->heartbeat.context);
    poller->steps_left = poller->has_stopped ? 0 : STEPS_PER_POLL;
    if (!poller->has_stopped) kt_show_progress(&poller->heartbeat, "Presolve  %s", task);
    return !poller->has_stopped;
}

bool kt_poll_shared(kt_poller *poller)
{
    if (!kt_must_stop(poller->heartbeat.context)) {
        kt_show_progress(&poller->heartbeat, "Presolve  %s", poller->task);
        return true;
    }
    __atomic_store_n(&poller->has_stopped, true, __ATOMIC_RELAXED);
    __atomic_store_n(&poller->steps_left, 0, __ATOMIC_RELAXED);
    return false;
}

void kt_prefault(kt_poller *poller, void *array, size_t bytes)
{
    enum { PAGE = 4096, BLOCK = 256 * PAGE };
    if (!kt_is_worth_mapping(bytes)) return;
#pragma omp parallel for schedule(static) num_threads(kt_team(poller->threads))
    for (size_t block = 0; block < bytes; block += BLOCK) {
        if (!kt_poll_shared(poller)) continue;
        for (size_t k = block; k < bytes && k < block + BLOCK; k += PAGE) ((char *)array)[k] = 0;
    }
}
