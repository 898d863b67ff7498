/* --report: one HTML page about a solve, with no script and nothing to load. Its size has a bound
 * that no model changes. The command never leaves the C locale, so neither do its numbers. */
#ifndef KT_CLI_REPORT_REPORT_H
#define KT_CLI_REPORT_REPORT_H

#include "cli/report/excerpts.h"
#include "cli/report/history.h"

/* What the page needs that the solver does not keep. */
typedef struct report {
    const char *model; /* its path */
    double reading_seconds;
    excerpts log;
    history iterates;
} report;

/* An estimate of what write_page takes. */
double seconds_to_write_page(const kt_solver *solver);

/* The solver must have results. */
exit_status write_page(const char *path, kt_solver *solver, const report *gathered);

#endif
