/* The parts of the page, in its order. */
#ifndef KT_CLI_REPORT_SECTIONS_H
#define KT_CLI_REPORT_SECTIONS_H

#include "cli/report/html.h"
#include "cli/report/report.h"

#include "base/pool.h"

#include <math.h>

typedef struct page {
    FILE *out;
    kt_solver *solver;
    kt_lp lp;
    const report *gathered;
    kt_pool *pool; /* once it has failed, the page is not written */
} page;

/* NaN if the solver has no such figure. */
static inline double statistic(const page *p, const char *name)
{
    double value = NAN;
    return kt_get_statistic(p->solver, name, &value) == KT_OK ? value : NAN;
}

extern const char PAGE_STYLE[];

void put_headline(const page *p);
void put_verdict(const page *p);
void put_warnings(const page *p);
void put_conflict(const page *p);
void put_primal_ray(const page *p);
void put_figures(const page *p);
void put_pattern(const page *p);
void put_ranges(const page *p);
void put_convergence(const page *p);
void put_phases(const page *p);

#endif
