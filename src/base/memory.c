#include "base/memory.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Infinite if there is no such file, or it says "max". */
static double limit_in(const char *root, const char *group, const char *name)
{
    char text[PATH_MAX + 64];
    (void)snprintf(text, sizeof text, "%s%s/%s", root, group, name);
    FILE *file = fopen(text, "r");
    if (!file) return INFINITY;
    const double limit = fgets(text, sizeof text, file) ? (double)strtoull(text, NULL, 10) : 0;
    (void)fclose(file);
    return limit > 0 ? limit : INFINITY;
}

/* The least limit of a control group and all its ancestors. */
static double limit_along(const char *root, char *group, const char *name)
{
    double limit = limit_in(root, group, name);
    for (char *slash = strrchr(group, '/'); slash; slash = strrchr(group, '/')) {
        *slash = '\0';
        limit = fmin(limit, limit_in(root, group, name));
    }
    return limit;
}

static double control_group_limit(void)
{
    FILE *groups = fopen("/proc/self/cgroup", "r");
    if (!groups) return INFINITY;
    double limit = INFINITY;
    for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
        line[strcspn(line, "\n")] = '\0';
        char *group = strchr(line, '/');
        if (group && strncmp(line, "0::", 3) == 0)
            limit = fmin(limit, limit_along("/sys/fs/cgroup", group, "memory.max"));
        else if (group && strstr(line, ":memory:"))
            limit =
                fmin(limit, limit_along("/sys/fs/cgroup/memory", group, "memory.limit_in_bytes"));
    }
    (void)fclose(groups);
    return limit;
}

double kt_machine_memory(void)
{
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    return fmin(physical > 0 ? physical : INFINITY, control_group_limit());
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
    static const char *const units[] = {"bytes", "kB", "MB", "GB", "TB"};
    int unit = 0;
    for (; bytes >= 999.5 && unit < 4; unit++) bytes /= 1000;
    (void)snprintf(buffer, KT_BYTES_TEXT_SIZE, "%.3g %s", bytes, units[unit]);
    return buffer;
}
