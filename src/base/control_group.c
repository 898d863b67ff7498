#include "base/control_group.h"

#include <limits.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef double limit_reader(const char *folder);

static FILE *open_in(const char *folder, const char *name)
{
    char path[PATH_MAX];
    return snprintf(path, sizeof path, "%s/%s", folder, name) < PATH_MAX ? fopen(path, "re") : NULL;
}

/* A word of a file's first line, counted from 0. It is infinite if missing, "max" or -1. */
static double number_in(const char *folder, const char *name, int position)
{
    FILE *file = open_in(folder, name);
    if (!file) return INFINITY;
    char line[64];
    const char *word = fgets(line, sizeof line, file);
    (void)fclose(file);
    for (int k = 0; word && k < position; k++) word = strchr(word + 1, ' ');
    const double number = word ? (double)strtoll(word, NULL, 10) : 0;
    return number > 0 ? number : INFINITY;
}

static double bytes_v1(const char *folder)
{
    return number_in(folder, "memory.limit_in_bytes", 0);
}

static double bytes_v2(const char *folder)
{
    return number_in(folder, "memory.max", 0);
}

static double cores_v1(const char *folder)
{
    const double quota = number_in(folder, "cpu.cfs_quota_us", 0);
    return isinf(quota) ? quota : quota / number_in(folder, "cpu.cfs_period_us", 0);
}

static double cores_v2(const char *folder)
{
    const double quota = number_in(folder, "cpu.max", 0);
    return isinf(quota) ? quota : quota / number_in(folder, "cpu.max", 1);
}

/* A container may mount its own group as the top, and so lack the first names of the path. */
static double least_along(const char *mount, const char *group, limit_reader *limit_of)
{
    char folder[PATH_MAX];
    for (; group; group = strchr(group + 1, '/'))
        if (snprintf(folder, sizeof folder, "%s%s", mount, group) < PATH_MAX &&
            access(folder, F_OK) == 0)
            break;
    double least = limit_of(mount);
    if (!group || !group[1]) return least;
    for (; strlen(folder) > strlen(mount); *strrchr(folder, '/') = '\0')
        least = fmin(least, limit_of(folder));
    return least;
}

/* The list has commas between its names, as "cpu,cpuacct". */
static bool is_listed(const char *name, const char *list)
{
    const size_t length = strlen(name);
    for (const char *at = strstr(list, name); at; at = strstr(at + 1, name))
        if ((at == list || at[-1] == ',') && (!at[length] || at[length] == ',')) return true;
    return false;
}

/* Each line is "number:controllers:/group", and version 2 names no controller. */
static double least_limit(const char *root, const char *controller, limit_reader *v1,
                          limit_reader *v2)
{
    FILE *groups = open_in(root, "proc/self/cgroup");
    if (!groups) return INFINITY;
    double least = INFINITY;
    for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
        line[strcspn(line, "\n")] = '\0';
        char *controllers = strchr(line, ':');
        char *group = controllers ? strstr(++controllers, ":/") : NULL;
        if (!group) continue;
        *group++ = '\0';
        const bool is_v1 = *controllers;
        if (is_v1 && !is_listed(controller, controllers)) continue;
        char mount[PATH_MAX];
        (void)snprintf(mount, sizeof mount, "%s/sys/fs/cgroup/%s", root, is_v1 ? controller : "");
        least = fmin(least, least_along(mount, group, is_v1 ? v1 : v2));
    }
    (void)fclose(groups);
    return least;
}

double kt_control_group_bytes(const char *root)
{
    return least_limit(root, "memory", bytes_v1, bytes_v2);
}

double kt_control_group_cores(const char *root)
{
    return least_limit(root, "cpu", cores_v1, cores_v2);
}
