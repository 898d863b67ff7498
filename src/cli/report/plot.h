/* The frame and the axes of a chart in SVG. Places are percentages of the frame, so that a chart
 * takes the width of any screen while its text keeps one size. */
#ifndef KT_CLI_REPORT_PLOT_H
#define KT_CLI_REPORT_PLOT_H

#include "cli/report/html.h"

typedef struct axis {
    bool is_vertical;
    double start; /* the value at the left, or at the top */
    double end;
} axis;

/* In percent. */
static inline double place_on(axis a, double value)
{
    return 100 * (value - a.start) / (a.end - a.start);
}

/* The height is in lines of text. */
void open_plot(FILE *out, const char *x_title, const char *y_title, double height);
void close_plot(FILE *out);

/* Inside a plot, for paths: a drawing of this many units, stretched over the frame. */
void open_drawing(FILE *out, int width, int height);
void close_drawing(FILE *out);

/* A label, and a line across the frame. */
void put_tick(FILE *out, axis a, double value, const char *label);

/* Ticks at round whole numbers, as 0, 20k and 40k. */
void put_linear_ticks(FILE *out, axis a);

/* For an axis of logarithms: about so many ticks at most, from 10^low to 10^high. */
void put_decade_ticks(FILE *out, axis a, int low, int high, int most);

#endif
