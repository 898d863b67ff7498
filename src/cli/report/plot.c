#include "cli/report/plot.h"

#include <math.h>

void open_plot(FILE *out, const char *x_title, const char *y_title, double height)
{
    put(out,
        "<div class=\"plot\"><svg role=\"img\" aria-label=\"%s by %s\" style=\"height:%.3grem\">\n"
        "<text class=\"title\" x=\"-44\" y=\"-12\">%s</text>\n"
        "<text class=\"title x\" x=\"50%%\" y=\"100%%\" dy=\"36\">%s</text>\n",
        y_title, x_title, height, y_title, x_title);
}

void close_plot(FILE *out)
{
    put(out, "<rect class=\"frame\" width=\"100%%\" height=\"100%%\"/></svg></div>\n");
}

void open_drawing(FILE *out, int width, int height)
{
    put(out, "<svg viewBox=\"0 0 %d %d\" preserveAspectRatio=\"none\">\n", width, height);
}

void close_drawing(FILE *out)
{
    put(out, "</svg>\n");
}

void put_tick(FILE *out, axis a, double value, const char *label)
{
    const double at = fabs(place_on(a, value));
    if (a.is_vertical)
        put(out,
            "<line class=\"grid\" x2=\"100%%\" y1=\"%.2f%%\" y2=\"%.2f%%\"/>"
            "<text class=\"y\" x=\"-6\" y=\"%.2f%%\" dy=\"4\">%s</text>\n",
            at, at, at, label);
    else
        put(out,
            "<line class=\"grid\" y2=\"100%%\" x1=\"%.2f%%\" x2=\"%.2f%%\"/>"
            "<text class=\"x\" x=\"%.2f%%\" y=\"100%%\" dy=\"17\">%s</text>\n",
            at, at, at, label);
}

/* The least of 1, 2, 5, 10, 20, ... that cuts the span into at most so many parts. */
static kt_count round_step(double span, int most)
{
    static const int FACTORS[] = {1, 2, 5};
    for (kt_count power = 1;; power *= 10)
        for (size_t k = 0; k < sizeof FACTORS / sizeof *FACTORS; k++)
            if ((double)(FACTORS[k] * power * most) >= span) return FACTORS[k] * power;
}

void put_linear_ticks(FILE *out, axis a)
{
    const kt_count step = round_step(a.end - a.start, a.end - a.start < a.end / 1e3 ? 3 : 6);
    const double unit = step >= 100000 && a.end >= 1e6 ? 1e6 : step >= 1000 ? 1e3 : 1;
    const char *suffix = unit == 1e6 ? "M" : unit == 1e3 ? "k" : "";
    for (kt_count k = (kt_count)ceil(a.start / (double)step); k * step <= (kt_count)a.end; k++) {
        const double value = (double)(k * step);
        char label[32];
        SET_TEXT(label, "%.10g%s", value / unit, k ? suffix : "");
        put_tick(out, a, value, label);
    }
}

void put_decade_ticks(FILE *out, axis a, int low, int high, int most)
{
    const kt_count step = round_step(high - low, most);
    for (int decade = low; decade <= high; decade++) {
        if (decade % step != 0) continue;
        char label[32];
        if (decade >= -2 && decade <= 3)
            SET_TEXT(label, "%g", pow(10, decade));
        else
            SET_TEXT(label, "1e%d", decade);
        put_tick(out, a, decade, label);
    }
}
