/* The matrix's pattern: a table of the entries if they are few, and else a map of their density. */
#include "cli/report/plot.h"
#include "cli/report/sections.h"

enum { MOST_NAMED_ROWS = 48, MOST_NAMED_COLUMNS = 32, MOST_COLUMNS_WITH_VALUES = 12 };
enum { MOST_BINS = 160, SHADES = 5 };

/* ---- Entry by entry ---- */

static double entry_at(const kt_lp *lp, kt_index i, kt_index j)
{
    for (kt_count e = lp->start[j]; e < lp->start[j + 1]; e++)
        if (lp->index[e] == i) return lp->value[e];
    return 0;
}

static void put_entry(FILE *out, double value, bool shows_value)
{
    if (value == 0) {
        put(out, "<td></td>");
        return;
    }
    put(out, "<td class=\"%s\" title=\"%.15g\">", value > 0 ? "plus" : "minus", value);
    if (shows_value)
        put_number(out, value, 3);
    else
        put(out, "%s", value > 0 ? "+" : "&#8722;");
    put(out, "</td>");
}

static void put_entries(const page *p)
{
    const bool shows_values = p->lp.columns <= MOST_COLUMNS_WITH_VALUES;
    put(p->out, "<div class=\"scroll\"><table class=\"matrix%s\">\n<thead><tr><td></td>",
        shows_values ? " values" : "");
    for (kt_index j = 0; j < p->lp.columns; j++) {
        put(p->out, "<th>");
        put_name(p->out, p->solver, false, j, LABEL_LENGTH);
        put(p->out, "</th>");
    }
    put(p->out, "</tr></thead>\n");
    for (kt_index i = 0; i < p->lp.rows; i++) {
        put(p->out, "<tr><th>");
        put_name(p->out, p->solver, true, i, LABEL_LENGTH);
        put(p->out, "</th>");
        for (kt_index j = 0; j < p->lp.columns; j++)
            put_entry(p->out, entry_at(&p->lp, i, j), shows_values);
        put(p->out, "</tr>\n");
    }
    put(p->out, "</table></div>\n");
    if (p->lp.columns > 4)
        put(p->out, "<p class=\"note narrow\">A wide matrix scrolls sideways.</p>\n");
}

/* ---- By density ---- */

/* Of n rows or columns in b bins, number k is in bin floor(k b / n). */
typedef struct bins {
    kt_count members;
    kt_count count;
} bins;

typedef struct density_map {
    bins rows;
    bins columns;
    double *density; /* by bin of rows, then of columns */
    double least;    /* of those above 0 */
    double most;
} density_map;

static bins bins_for(kt_index members)
{
    return (bins){members, members < MOST_BINS ? members : MOST_BINS};
}

static kt_count bin_of(bins b, kt_index k)
{
    return k * b.count / b.members;
}

static kt_count first_in_bin(bins b, kt_count bin)
{
    return (bin * b.members + b.count - 1) / b.count;
}

static double size_of_bin(bins b, kt_count bin)
{
    return (double)(first_in_bin(b, bin + 1) - first_in_bin(b, bin));
}

static void fill_map(density_map *map, const kt_lp *lp)
{
    const kt_count width = map->columns.count;
    for (kt_index j = 0; j < lp->columns; j++) {
        double *column = map->density + bin_of(map->columns, j);
        for (kt_count e = lp->start[j]; e < lp->start[j + 1]; e++)
            column[width * bin_of(map->rows, lp->index[e])]++;
    }
    for (kt_count k = 0; k < map->rows.count * width; k++) {
        if (map->density[k] == 0) continue;
        map->density[k] /= size_of_bin(map->rows, k / width) * size_of_bin(map->columns, k % width);
        map->least = fmin(map->least, map->density[k]);
        map->most = fmax(map->most, map->density[k]);
    }
}

/* The shades from 1 to SHADES cut the range of densities evenly, on a log scale. */
static int shade_of(const density_map *map, double density)
{
    if (density == 0) return 0;
    if (density == map->most) return SHADES;
    const double share = log(density / map->least) / log(map->most / map->least);
    return 1 + (int)fmin(SHADES * share, SHADES - 1);
}

/* Each run of blocks is a stroke as thick as a block. Moves within a line are relative, and so
 * short. */
static void put_shade(FILE *out, const density_map *map, int shade)
{
    const int width = (int)map->columns.count;
    put(out, "<path class=\"blocks shade%d\" d=\"", shade);
    for (int y = 0; y < map->rows.count; y++) {
        const double *line = map->density + map->columns.count * y;
        for (int x = 0, pen = 0; x < width; x++) {
            const int start = x;
            while (x < width && shade_of(map, line[x]) == shade) x++;
            if (x == start) continue;
            if (pen == 0)
                put(out, "M%d %d.5h%d", start, y, x - start);
            else
                put(out, "m%d 0h%d", start - pen, x - start);
            pen = x;
        }
    }
    put(out, "\"/>\n");
}

static void put_percentage(FILE *out, double share)
{
    put_number(out, 100 * share, 2);
    put(out, "%%");
}

static void put_shade_legend(FILE *out, const density_map *map)
{
    if (map->rows.members <= MOST_BINS && map->columns.members <= MOST_BINS) {
        put(out, "<p class=\"note\">Each mark is one entry.</p>\n");
        return;
    }
    put(out, "<p class=\"ramp\">density ");
    put_percentage(out, map->least);
    if (map->least < map->most) {
        put(out, " <span>");
        for (int shade = 1; shade <= SHADES; shade++) put(out, "<i class=\"shade%d\"></i>", shade);
        put(out, "</span> ");
        put_percentage(out, map->most);
    }
    put(out, "</p>\n<p class=\"note\">Each mark is a block of up to ");
    put_counted(out, size_of_bin(map->rows, 0), "row");
    put(out, " by ");
    put_counted(out, size_of_bin(map->columns, 0), "column");
    put(out, ", shaded by its share of nonzeros on a log scale. A blank has none.</p>\n");
}

static void put_density(const page *p)
{
    density_map map = {bins_for(p->lp.rows), bins_for(p->lp.columns), .least = 1};
    const kt_count blocks = map.rows.count * map.columns.count;
    map.density = KT_NEW(p->pool, double, blocks);
    if (!map.density) return;
    fill_map(&map, &p->lp);
    const double height = fmin(fmax(48.0 * p->lp.rows / p->lp.columns, 18), 32);
    open_plot(p->out, "column", "row", height);
    put_linear_ticks(p->out, (axis){false, 0, p->lp.columns});
    put_linear_ticks(p->out, (axis){true, 0, p->lp.rows});
    open_drawing(p->out, (int)map.columns.count, (int)map.rows.count);
    for (int shade = 1; shade <= SHADES; shade++) put_shade(p->out, &map, shade);
    close_drawing(p->out);
    close_plot(p->out);
    put_shade_legend(p->out, &map);
}

void put_pattern(const page *p)
{
    const double nonzeros = (double)kt_nonzeros(p->solver);
    open_section(p->out, "pattern", "Matrix pattern");
    if (nonzeros == 0) {
        put(p->out, "<p>The matrix has no entries.</p>\n");
    } else {
        put(p->out, "<p>The matrix as it was read has ");
        put_counted(p->out, nonzeros, "nonzero");
        put(p->out, ", a density of ");
        put_percentage(p->out, nonzeros / p->lp.rows / p->lp.columns);
        put(p->out, ".</p>\n");
        if (p->lp.rows <= MOST_NAMED_ROWS && p->lp.columns <= MOST_NAMED_COLUMNS)
            put_entries(p);
        else
            put_density(p);
    }
    close_section(p->out);
}
