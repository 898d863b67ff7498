#include "cli/clock.h"

#include <time.h>

static double origin;

void start_clock(void)
{
    origin += seconds_now();
}

double seconds_now(void)
{
    struct timespec time;
    (void)clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec - origin;
}
