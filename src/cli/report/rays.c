/* Where to look in a model that is infeasible or unbounded. */
#include "cli/report/sections.h"

#include "check/largest_terms.h"

#include <ctype.h>

/* What weighs less than this share of the heaviest is the noise of an interior point. */
static const double NOISE = 1e-6;

static void put_sentence(FILE *out, const char *clause, const char *end)
{
    put(out, "<p>%c", toupper((unsigned char)clause[0]));
    put_log_line(out, clause + 1);
    put(out, "%s</p>\n", end);
}

static void put_bounds(FILE *out, const excerpt *conflict)
{
    put_sentence(out, conflict->lines[0], "");
    put(out, "<ul class=\"lines\">\n");
    for (int k = 1; k < conflict->count; k++) {
        put(out, "<li>");
        put_log_line(out, conflict->lines[k]);
        put(out, "</li>\n");
    }
    put(out, "</ul>\n");
}

void put_conflict(const page *p)
{
    const excerpts *log = &p->gathered->log;
    const bool is_infeasible = kt_get_status(p->solver) == KT_INFEASIBLE;
    if (log->conflict.count == 0 && !(is_infeasible && *log->infeasibility)) return;
    open_section(p->out, "conflict", is_infeasible ? "Conflict" : "Bounds that are always tight");
    if (log->conflict.count == 0)
        put_sentence(p->out, log->infeasibility, ".");
    else
        put_bounds(p->out, &log->conflict);
    if (is_infeasible && log->conflict.count > 0)
        put(p->out, "<p class=\"note\">The model may hold other conflicts. <code>kappatau iis"
                    "</code> narrows one down until every bound in it is needed.</p>\n");
    close_section(p->out);
}

/* A column weighs |d_j| max(1, |c_j|), so that a small move at a great cost counts too. */
static kt_largest_terms heaviest_columns(const kt_lp *lp, const double *ray)
{
    double heaviest = 0;
    kt_largest_terms largest = {0};
    for (int pass = 0; pass < 2; pass++)
        for (kt_index j = 0; j < lp->columns; j++) {
            const double weight = fabs(ray[j]) * fmax(1, fabs(lp->cost[j]));
            heaviest = fmax(heaviest, weight);
            if (pass && weight > NOISE * heaviest) kt_add_term(&largest, (kt_term){weight, .k = j});
        }
    return largest;
}

void put_primal_ray(const page *p)
{
    const kt_status status = kt_get_status(p->solver);
    if (status != KT_UNBOUNDED && status != KT_NO_DUAL_INTERIOR) return;
    double *ray = KT_NEW(p->pool, double, p->lp.columns);
    if (!ray || kt_get_vector(p->solver, KT_PRIMAL_RAY, ray, p->lp.columns) != KT_OK) return;
    const kt_largest_terms largest = heaviest_columns(&p->lp, ray);
    open_section(p->out, "ray", status == KT_UNBOUNDED ? "Unbounded ray" : "Ray at no cost");
    put(p->out, "<p>No bound stops this direction, which moves ");
    put_counted(p->out, (double)largest.candidates, "column");
    put(p->out,
        ".%s</p>\n<table class=\"named\">\n<thead><tr><th>column</th><th>moves by</th>"
        "<th>cost</th><th>objective moves by</th></tr></thead>\n",
        largest.candidates > largest.count ? " These weigh most:" : "");
    for (int k = 0; k < largest.count; k++) {
        const kt_index j = largest.top[k].k;
        put(p->out, "<tr><th>");
        put_name(p->out, p->solver, false, j, NAME_LENGTH);
        put(p->out, "</th>");
        put_number_cell(p->out, ray[j], 4);
        put_number_cell(p->out, p->lp.cost[j], 6);
        put_number_cell(p->out, p->lp.cost[j] * ray[j], 4);
        put(p->out, "</tr>\n");
    }
    put(p->out, "</table>\n");
    close_section(p->out);
}
