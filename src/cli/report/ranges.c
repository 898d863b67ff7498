/* The magnitudes of the model's numbers: by decade, and within each row and column. */
#include "cli/report/plot.h"
#include "cli/report/sections.h"

#include "check/largest_terms.h"

/* Every finite double but 0 lies in one of these decades. */
enum { LOWEST_DECADE = -324, DECADES = 633, MOST_BARS = 40 };

enum { MATRIX, COSTS, RIGHT_HAND_SIDES, BOUNDS, KINDS };
static const char *const KIND_NAMES[KINDS] = {"matrix", "costs", "right-hand sides", "bounds"};

/* Of magnitudes that are finite and not 0. All zeros is an empty range. */
typedef struct range {
    double smallest;
    double largest;
} range;

typedef struct histogram {
    range extent;
    double total;
    double count[DECADES];
    double latest; /* Models repeat their numbers, so its decade saves most of the logarithms. */
    int latest_decade;
} histogram;

static void widen(range *r, double size)
{
    if (r->smallest == 0 || size < r->smallest) r->smallest = size;
    if (size > r->largest) r->largest = size;
}

/* NaN for an empty range. */
static double ratio_of(range r)
{
    return r.largest > 0 ? r.largest / r.smallest : NAN;
}

static int decade_of(double size)
{
    return (int)floor(log10(size));
}

static void count_number(histogram *h, double value)
{
    const double size = fabs(value);
    if (size == 0 || !isfinite(size)) return;
    if (size != h->latest) h->latest_decade = decade_of(size);
    h->latest = size;
    h->count[h->latest_decade - LOWEST_DECADE]++;
    h->total++;
    widen(&h->extent, size);
}

/* An equation has one right-hand side, and a fixed column one bound. */
static void count_bounds(histogram *h, const double *lower, const double *upper, kt_index count)
{
    for (kt_index k = 0; k < count; k++) {
        count_number(h, lower[k]);
        if (upper[k] != lower[k]) count_number(h, upper[k]);
    }
}

/* ---- By decade ---- */

static void put_range_cells(FILE *out, range r)
{
    put_number_cell(out, r.largest > 0 ? r.smallest : NAN, 4);
    put_number_cell(out, r.largest > 0 ? r.largest : NAN, 4);
    put_number_cell(out, ratio_of(r), 3);
}

static void put_summary(FILE *out, const histogram *of)
{
    put(out,
        "<p>These are the magnitudes of the numbers that are finite and not 0, before presolve "
        "and scaling.</p>\n<div class=\"scroll\"><table>\n<thead><tr><th></th><th>count</th>"
        "<th>smallest</th><th>largest</th><th>ratio</th></tr></thead>\n");
    for (int kind = 0; kind < KINDS; kind++) {
        put(out, "<tr><th>%s</th><td>", KIND_NAMES[kind]);
        put_count(out, of[kind].total);
        put(out, "</td>");
        put_range_cells(out, of[kind].extent);
        put(out, "</tr>\n");
    }
    put(out, "</table></div>\n");
}

/* The bar of the decades from low up to high. */
static void put_bar(FILE *out, const histogram *h, axis x, axis y, int low, int high)
{
    double count = 0;
    for (int d = low; d < high; d++) count += h->count[d - LOWEST_DECADE];
    if (count == 0) return;
    const double width = place_on(x, high) - place_on(x, low);
    const double top = place_on(y, log10(count));
    put(out,
        "<rect class=\"bar\" x=\"%.2f%%\" y=\"%.2f%%\" width=\"%.2f%%\" height=\"%.2f%%\"><title>",
        place_on(x, low) + 0.06 * width, fabs(top), 0.88 * width, 100 - top);
    put_count(out, count);
    put(out, " in [1e%d, 1e%d)</title></rect>\n", low, high);
}

/* The counts have a log scale too, or the few outliers that matter would not show. */
static void put_histogram(FILE *out, const histogram *h, range all)
{
    const int low = decade_of(all.smallest);
    const int high = decade_of(all.largest) + 1;
    const int decades_per_bar = (high - low + MOST_BARS - 1) / MOST_BARS;
    const int top = decade_of(h->total) + 1;
    const axis x = {false, low, high};
    const axis y = {true, top, -0.12 * top};
    open_plot(out, "magnitude", "count (log scale)", 6);
    put_decade_ticks(out, x, low, high, 6);
    put_decade_ticks(out, y, 0, top, 4);
    for (int d = low; d < high; d += decades_per_bar)
        put_bar(out, h, x, y, d, d + decades_per_bar < high ? d + decades_per_bar : high);
    close_plot(out);
}

/* They share the axis of magnitudes. */
static void put_histograms(FILE *out, const histogram *of)
{
    range all = {0};
    for (int kind = 0; kind < KINDS; kind++) {
        if (of[kind].total == 0) continue;
        widen(&all, of[kind].extent.smallest);
        widen(&all, of[kind].extent.largest);
    }
    put(out, "<div class=\"columns\">\n");
    for (int kind = 0; kind < KINDS; kind++) {
        if (of[kind].total == 0) continue;
        put(out, "<figure><h3>%s</h3>\n", KIND_NAMES[kind]);
        put_histogram(out, &of[kind], all);
        put(out, "</figure>\n");
    }
    put(out, "</div>\n");
}

/* ---- By row and column ---- */

static range range_of_column(const kt_lp *lp, kt_index j)
{
    range r = {0};
    for (kt_count e = lp->start[j]; e < lp->start[j + 1]; e++) widen(&r, fabs(lp->value[e]));
    return r;
}

/* Lists rows if it is given their ranges, and else columns. */
static void put_widest(const page *p, const range *of_rows)
{
    const char *noun = of_rows ? "row" : "column";
    kt_largest_terms widest = {0};
    for (kt_index k = 0; k < (of_rows ? p->lp.rows : p->lp.columns); k++) {
        const double ratio = ratio_of(of_rows ? of_rows[k] : range_of_column(&p->lp, k));
        if (ratio > 1) kt_add_term(&widest, (kt_term){ratio, .k = k});
    }
    put(p->out, "<div id=\"worst-%ss\"><h3>%ss with the widest range</h3>\n", noun, noun);
    if (widest.count == 0) {
        put(p->out, "<p>No %s has entries of two magnitudes.</p></div>\n", noun);
        return;
    }
    put(p->out,
        "<table class=\"named\">\n<thead><tr><th>%s</th><th>smallest</th><th>largest</th>"
        "<th>ratio</th></tr></thead>\n",
        noun);
    for (int place = 0; place < widest.count; place++) {
        const kt_index k = widest.top[place].k;
        put(p->out, "<tr><th>");
        put_name(p->out, p->solver, of_rows != NULL, k, NAME_LENGTH);
        put(p->out, "</th>");
        put_range_cells(p->out, of_rows ? of_rows[k] : range_of_column(&p->lp, k));
        put(p->out, "</tr>\n");
    }
    put(p->out, "</table></div>\n");
}

void put_ranges(const page *p)
{
    const kt_lp *lp = &p->lp;
    const kt_count nonzeros = kt_nonzeros(p->solver);
    histogram *of = KT_NEW(p->pool, histogram, KINDS);
    range *of_rows = KT_NEW(p->pool, range, lp->rows);
    if (!of || !of_rows) return;
    for (kt_count e = 0; e < nonzeros; e++) {
        count_number(&of[MATRIX], lp->value[e]);
        widen(&of_rows[lp->index[e]], fabs(lp->value[e]));
    }
    for (kt_index j = 0; j < lp->columns; j++) count_number(&of[COSTS], lp->cost[j]);
    count_bounds(&of[RIGHT_HAND_SIDES], lp->row_lower, lp->row_upper, lp->rows);
    count_bounds(&of[BOUNDS], lp->column_lower, lp->column_upper, lp->columns);
    open_section(p->out, "ranges", "Coefficient ranges");
    put_summary(p->out, of);
    put_histograms(p->out, of);
    if (nonzeros > 0) {
        put_widest(p, of_rows);
        put_widest(p, NULL);
    }
    close_section(p->out);
}
