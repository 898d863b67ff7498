/* The residuals by iteration. Each method has a chart of its own, since twenty interior-point
 * iterations would vanish beside a million of PDHG. */
#include "cli/report/plot.h"
#include "cli/report/sections.h"

/* The units of a drawing, each way. */
enum { UNITS = 1000 };

static const char *const SERIES_NAMES[SERIES] = {"primal residual", "dual residual", "relative gap",
                                                 "mu", "kappa / tau"};
static const char *const SIMPLEX_NAMES[SERIES] = {"primal infeasibility", "dual infeasibility"};

typedef struct chart {
    const stage *stage;
    const iterate *newest;
    int series; /* it shows those below this */
    int low;    /* the decades that hold the values above 0 */
    int high;
    bool has_zero; /* which is drawn at the foot, below the decades */
    axis x;
    axis y;
} chart;

/* kappa / tau tells something only where it grows, as it does when there is no optimum. */
static int series_of(const stage *s)
{
    if (is_stage_of(s, "simplex")) return GAP;
    if (is_stage_of(s, "pdhg")) return MU;
    for (int k = 0; k < s->count; k++)
        if ((k + 1 == s->count || s->points[k + 1].run != s->points[k].run) &&
            s->points[k].value[KAPPA_OVER_TAU] > 1)
            return SERIES;
    return KAPPA_OVER_TAU;
}

static bool can_be_drawn(double value)
{
    return isfinite(value) && value >= 0;
}

static chart chart_of(const stage *s)
{
    chart c = {s, &s->points[s->count - 1], .series = series_of(s)};
    double least = INFINITY;
    double most = 0;
    for (int k = 0; k <= s->count; k++)
        for (int which = 0; which < c.series; which++) {
            const double value = (k < s->count ? s->points[k] : s->last).value[which];
            if (value == 0) c.has_zero = true;
            if (value == 0 || !can_be_drawn(value)) continue;
            least = fmin(least, value);
            most = fmax(most, value);
        }
    c.low = most > 0 ? (int)floor(log10(least)) : 0;
    c.high = most > 0 ? (int)floor(log10(most)) + 1 : 1;
    c.x = (axis){false, s->points[0].iteration, c.newest->iteration};
    c.y = (axis){true, c.high, c.low - (c.has_zero ? 0.1 * (c.high - c.low) : 0)};
    return c;
}

static double height_of(const chart *c, double value)
{
    return value == 0 ? 100 : fabs(place_on(c->y, log10(value)));
}

/* A line breaks between runs, and at a value that is no number. */
static void put_series(FILE *out, const chart *c, int which)
{
    const iterate *previous = NULL;
    put(out, "<path class=\"series series%d\" d=\"", which);
    for (const iterate *point = c->stage->points; point <= c->newest; point++) {
        const bool is_drawn = can_be_drawn(point->value[which]);
        if (is_drawn)
            put(out, "%c%.0f %.0f", previous && previous->run == point->run ? 'L' : 'M',
                place_on(c->x, point->iteration) * UNITS / 100,
                height_of(c, point->value[which]) * UNITS / 100);
        previous = is_drawn ? point : NULL;
    }
    put(out, "\"/>\n");
}

static void put_new_runs(FILE *out, const chart *c)
{
    put(out, "<path class=\"run\" d=\"");
    for (const iterate *point = c->stage->points + 1; point <= c->newest; point++)
        if (point->run != point[-1].run)
            put(out, "M%.0f 0V%d", place_on(c->x, point->iteration) * UNITS / 100, UNITS);
    put(out, "\"/>\n");
}

static void put_chart(FILE *out, const chart *c)
{
    const bool is_simplex = is_stage_of(c->stage, "simplex");
    open_plot(out, "iteration", is_simplex ? "sum of violations (log scale)" : "value (log scale)",
              16);
    put_linear_ticks(out, c->x);
    put_decade_ticks(out, c->y, c->low, c->high, 10);
    if (c->has_zero) put_tick(out, c->y, c->y.end, "0");
    open_drawing(out, UNITS, UNITS);
    if (c->newest->run > 0) put_new_runs(out, c);
    for (int which = 0; which < c->series; which++) put_series(out, c, which);
    close_drawing(out);
    for (int which = 0; which < c->series; which++)
        if (can_be_drawn(c->stage->last.value[which]))
            put(out, "<circle class=\"series%d\" cx=\"%.1f%%\" cy=\"%.1f%%\" r=\"3\"/>\n", which,
                place_on(c->x, c->stage->last.iteration),
                height_of(c, c->stage->last.value[which]));
    close_plot(out);
}

static void put_legend(FILE *out, const chart *c)
{
    const char *const *names = is_stage_of(c->stage, "simplex") ? SIMPLEX_NAMES : SERIES_NAMES;
    put(out, "<ul class=\"legend\">\n");
    for (int which = 0; which < c->series; which++) {
        put(out,
            "<li><svg aria-hidden=\"true\"><path class=\"series series%d\" d=\"M0 5h32\"/></svg>"
            "%s <b>",
            which, names[which]);
        put_number(out, c->stage->last.value[which], 2);
        put(out, "</b></li>\n");
    }
    put(out, "</ul>\n<p class=\"note\">The figures are at iteration ");
    put_count(out, c->stage->last.iteration);
    put(out, "; residuals are of the scaled model.");
    if (c->series == SERIES) put(out, " When kappa / tau grows, the iterates are nearing a ray.");
    if (c->newest->run > 0)
        put(out, " Upright lines part its %d runs, of which some may be on an auxiliary LP.",
            c->newest->run + 1);
    if (c->stage->stride > 1) {
        put(out, " Of ");
        put_count(out, (double)c->stage->records);
        put(out, " records, %d are drawn; <code>--trace</code> writes them all.", c->stage->count);
    }
    put(out, "</p>\n");
}

static void put_stage(FILE *out, const stage *s)
{
    const chart c = chart_of(s);
    const bool has_iterations = c.x.end > c.x.start;
    put(out, "<figure><h3><code>%s</code>: %s ", s->method,
        has_iterations ? "iterations" : "only iteration");
    put_count(out, c.x.start);
    if (has_iterations) {
        put(out, " to ");
        put_count(out, c.x.end);
    }
    put(out, "</h3>\n");
    if (has_iterations) put_chart(out, &c);
    put_legend(out, &c);
    put(out, "</figure>\n");
}

static const char *why_no_iteration(const page *p)
{
    if (!kt_status_is_certified(kt_get_status(p->solver)))
        return "The solve stopped before its first iteration.";
    if (p->gathered->log.has_presolved && statistic(p, "presolved_columns") == 0)
        return "Presolve solved the model, so no iteration was needed.";
    return "No iteration was needed.";
}

/* The simplex reports only at its factorizations, so its chart may end far from the optimum. */
static void put_unreported(const page *p, const stage *s)
{
    const double unreported = statistic(p, "iterations") - s->last.iteration;
    if (!(unreported > 0)) return;
    put(p->out, "<p>The solve ended ");
    put_counted(p->out, unreported, "iteration");
    put(p->out, " after this last record, with <a href=\"#figures\">the errors above</a>.</p>\n");
}

void put_convergence(const page *p)
{
    const history *h = &p->gathered->iterates;
    open_section(p->out, "convergence", "Convergence");
    if (statistic(p, "iterations") == 0) {
        put(p->out, "<p>%s</p>\n", why_no_iteration(p));
    } else if (h->count == 0) {
        put(p->out, "<p>The solve reported no iterate.</p>\n");
    } else {
        for (int k = 0; k < h->count; k++) {
            if (k + 1 == h->count && h->omitted)
                put(p->out, "<p>Charts left out here: %d.</p>\n", h->omitted);
            put_stage(p->out, &h->stages[k]);
        }
        put_unreported(p, &h->stages[h->count - 1]);
    }
    close_section(p->out);
}
