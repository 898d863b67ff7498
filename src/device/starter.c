#include "device/starter.h"

#include "base/thread.h"
#include "device/loader.h"

static void *start_cuda(void *starter)
{
    kt_context unheard = {0};
    const kt_plugin *plugin = NULL;
    if (kt_load_cuda_plugin(&plugin, &unheard) == KT_OK)
        plugin->start(((const kt_cuda_starter *)starter)->device);
    return NULL;
}

void kt_begin_cuda_start(kt_cuda_starter *starter, int device)
{
    if (starter->has_started || !kt_cuda_is_worth_loading()) return;
    starter->has_started = true;
    starter->device = device;
    starter->is_running = kt_start_thread(&starter->thread, start_cuda, starter);
}

void kt_await_cuda_start(kt_cuda_starter *starter)
{
    if (!starter || !starter->is_running) return;
    pthread_join(starter->thread, NULL);
    starter->is_running = false;
}
