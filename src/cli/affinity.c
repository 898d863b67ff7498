#define _GNU_SOURCE // NOLINT(bugprone-reserved-identifier): for sched_setaffinity
#include "cli/affinity.h"

#include <omp.h>
#include <sched.h>
#include <unistd.h>

/* With OMP_PROC_BIND, OpenMP binds this thread to the first of its places as it is loaded. The next
 * program would inherit that mask, and take it for all that it may use. */
void execute_unbound(const char *program, char **words)
{
    cpu_set_t all;
    CPU_ZERO(&all);
    for (int place = 0; place < omp_get_num_places(); place++) {
        int processors[CPU_SETSIZE];
        const int count = omp_get_place_num_procs(place);
        if (count > CPU_SETSIZE) continue;
        omp_get_place_proc_ids(place, processors);
        for (int k = 0; k < count; k++) CPU_SET(processors[k], &all);
    }
    if (CPU_COUNT(&all) > 0) (void)sched_setaffinity(0, sizeof all, &all);
    (void)execv(program, words);
}
