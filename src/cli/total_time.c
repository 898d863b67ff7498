#include "cli/total_time.h"

#include "cli/clock.h"

#include <float.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* These are about twice what a core of a server takes, for a line of a solution. */
static const double SECONDS_PER_LINE = 0.9e-6;
static const struct compression {
    const char *suffix;
    double seconds_per_line;
} COMPRESSIONS[] = {{".zst", 2e-6}, {".gz", 7e-6}, {".bz2", 9e-6}, {".xz", 25e-6}, {0}};

/* A solve needs time to notice its limit, to postsolve and check its point, and to free memory. */
static const double SECONDS_TO_STOP = 0.1;
static const double SECONDS_TO_STOP_PER_NONZERO = 0.1e-6;
static const double SECONDS_TO_STOP_PER_VARIABLE = 0.3e-6;

/* A long solve can afford a margin for a step that is slow to stop, or for a busy disk. */
static const double MARGIN_SHARE = 0.01;
static const double MAX_MARGIN_SECONDS = 5;

exit_status parse_total_time(const arguments *parsed, double *total_time)
{
    const char *limit = option_value(parsed, "time_limit");
    if (!limit) return usage_error("--total-time needs --time-limit");
    *total_time = fmax(number_in(limit), DBL_MIN);
    return EXIT_DONE;
}

double seconds_to_write(const char *path, double lines)
{
    if (!path) return 0;
    const char *suffix = strrchr(path, '.');
    for (const struct compression *c = COMPRESSIONS; suffix && c->suffix; c++)
        if (strcasecmp(suffix, c->suffix) == 0) return lines * c->seconds_per_line;
    return lines * SECONDS_PER_LINE;
}

kt_error leave_time_to_write(kt_solver *solver, double total_time, double writing, FILE *log)
{
    if (total_time == 0 || isinf(total_time)) return KT_OK;
    const double variables = (double)kt_rows(solver) + kt_columns(solver);
    const double margin = fmin(MARGIN_SHARE * total_time, MAX_MARGIN_SECONDS);
    const double reserve = writing + margin + SECONDS_TO_STOP +
                           SECONDS_TO_STOP_PER_VARIABLE * variables +
                           SECONDS_TO_STOP_PER_NONZERO * (double)kt_nonzeros(solver);
    const double spent = seconds_now();
    const double left = fmax(0, total_time - spent - reserve);
    if (log)
        (void)fprintf(log,
                      "Limit     %.1f s to solve, after %.1f s to read and %.1f s kept to finish\n",
                      left, spent, reserve);
    return kt_set_option_number(solver, "time_limit", left);
}
