#include "base/memory.h"

#include "base/context.h"
#include "base/control_group.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* As with the cores, each thread keeps its latest reading. */
double kt_machine_memory(void)
{
    static _Thread_local double bytes;
    static _Thread_local double expiry;
    const double now = kt_now();
    if (now < expiry) return bytes;
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    bytes = fmin(physical > 0 ? physical : INFINITY, kt_control_group_bytes(""));
    expiry = now + KT_SECONDS_BETWEEN_READINGS;
    return bytes;
}

/* getrusage would count what the parent held when it started this process. */
double kt_peak_memory(void)
{
    FILE *status = fopen("/proc/self/status", "r");
    if (!status) return NAN;
    static const char key[] = "VmHWM:";
    double peak = NAN;
    for (char line[256]; isnan(peak) && fgets(line, sizeof line, status);)
        if (strncmp(line, key, strlen(key)) == 0)
            peak = 1024 * (double)strtoull(line + strlen(key), NULL, 10);
    (void)fclose(status);
    return peak;
}

/* The peak cannot have risen without a page fault. */
double kt_refresh_peak_memory(kt_peak_reading *reading)
{
    struct rusage usage;
    const long faults = getrusage(RUSAGE_SELF, &usage) ? 0 : usage.ru_minflt + usage.ru_majflt;
    if (faults == 0 || faults != reading->page_faults)
        *reading = (kt_peak_reading){kt_peak_memory(), faults};
    return reading->bytes;
}

const char *kt_format_bytes(double bytes, char buffer[KT_BYTES_TEXT_SIZE])
{
    if (isnan(bytes)) return "unknown";
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB"};
    int unit = 0;
    for (; bytes >= 999.5 && unit < 4; unit++) bytes /= 1000;
    (void)snprintf(buffer, KT_BYTES_TEXT_SIZE, "%.3g %s", bytes, units[unit]);
    return buffer;
}
