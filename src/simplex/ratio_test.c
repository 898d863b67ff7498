#include "simplex/ratio_test.h"

/* Groups of breakpoints that the bound-flipping test may pass. */
enum { MAX_GROUPS = 64 };

/* It goes back to an earlier group for a pivot of this share of the largest, or of 1. */
static const double GOOD_PIVOT_SHARE = 0.1;

/* The entry that has set a step must not be lost to rounding when it is held against that. */
static const double ROUND_UP = 1 + 1e-15;

/* Both sides are worked out, since a branch on the sign could not be predicted. */
KT_INLINE double room_of(const kt_basic *b, double rate)
{
    const double room[] = {b->upper - b->value, b->value - b->lower};
    return room[rate > 0];
}

/* The first pass lists those that block within the step so far, which soon are few. */
kt_blocking kt_primal_ratio_test(const kt_simplex *s, kt_ratio_rule rule)
{
    const kt_sparse_vector *column = &s->column;
    kt_index *listed = s->breakpoints.index;
    kt_index count = 0;
    double longest = rule.max_step;
    for (kt_index k = 0; k < column->count; k++) {
        const kt_index p = column->index[k];
        const double size = fabs(column->value[p]);
        const double room = room_of(&s->basic[p], rule.sign * column->value[p]);
        if (room > longest * size * ROUND_UP || size <= rule.least_pivot) continue;
        listed[count++] = p;
        const double step = (room + rule.tolerance) / size;
        if (step < longest) longest = step > 0 ? step : 0;
    }
    kt_blocking chosen = {-1, 0, rule.max_step};
    for (kt_index k = 0; k < count && longest < rule.max_step; k++) {
        const double entry = column->value[listed[k]];
        if (fabs(entry) <= fabs(chosen.pivot)) continue;
        const double step = room_of(&s->basic[listed[k]], rule.sign * entry) / fabs(entry);
        if (step <= longest * ROUND_UP) chosen = (kt_blocking){listed[k], entry, step};
    }
    return chosen;
}

/* ---- The dual tests. A breakpoint is a variable whose reduced cost falls, with its rate. ---- */

/* A free variable blocks at once, in either direction. */
KT_INLINE double slack_of(const kt_simplex *s, kt_index k)
{
    return KT_MOVE[s->status[k]] * s->z[k];
}

static void list_breakpoints(kt_simplex *s, kt_ratio_rule rule)
{
    const kt_pivot_row *row = &s->row;
    kt_index *index = s->breakpoints.index;
    double *value = s->breakpoints.value;
    kt_index count = 0;
    for (kt_index place = 0; place < row->count; place++) {
        const kt_index k = row->index[place];
        const double entry = row->value[place];
        const uint8_t status = s->status[k];
        const double rate =
            status == KT_BASIS_FREE ? fabs(entry) : rule.sign * KT_MOVE[status] * entry;
        index[count] = k;
        value[count] = entry;
        count += rate > rule.least_pivot;
    }
    s->breakpoints.count = count;
}

/* The longest step for the breakpoints from `first` up to `end`. */
static double longest_step(const kt_simplex *s, kt_index first, kt_index end, kt_ratio_rule rule)
{
    const kt_pivot_row *b = &s->breakpoints;
    double longest = rule.max_step;
    for (kt_index place = first; place < end; place++) {
        const double room = slack_of(s, b->index[place]) + rule.tolerance;
        const double size = fabs(b->value[place]);
        if (room < longest * size) longest = fmax(room / size, 0);
    }
    return longest;
}

/* Moves those that block within the step to the front. Returns where they end. */
static kt_index take_group(const kt_simplex *s, kt_index first, kt_index end, double step)
{
    const kt_pivot_row *b = &s->breakpoints;
    step *= ROUND_UP;
    for (kt_index place = first; place < end; place++) {
        const kt_index k = b->index[place];
        const double entry = b->value[place];
        if (slack_of(s, k) > step * fabs(entry)) continue;
        b->index[place] = b->index[first];
        b->value[place] = b->value[first];
        b->index[first] = k;
        b->value[first++] = entry;
    }
    return first;
}

static kt_blocking largest_pivot(const kt_simplex *s, kt_index first, kt_index end)
{
    const kt_pivot_row *b = &s->breakpoints;
    kt_blocking chosen = {-1, 0, 0};
    for (kt_index place = first; place < end; place++)
        if (fabs(b->value[place]) > fabs(chosen.pivot))
            chosen = (kt_blocking){b->index[place], b->value[place], 0};
    if (chosen.index >= 0) chosen.step = slack_of(s, chosen.index) / fabs(chosen.pivot);
    return chosen;
}

kt_blocking kt_dual_ratio_test(kt_simplex *s, kt_ratio_rule rule)
{
    list_breakpoints(s, rule);
    const kt_index count = s->breakpoints.count;
    const double longest = longest_step(s, 0, count, rule);
    if (longest == rule.max_step) return (kt_blocking){-1, 0, longest};
    return largest_pivot(s, 0, take_group(s, 0, count, longest));
}

/* What the flips of these breakpoints take from the slope. */
static double change_of_slope(const kt_simplex *s, kt_index first, kt_index end)
{
    const kt_pivot_row *b = &s->breakpoints;
    double change = 0;
    for (kt_index place = first; place < end; place++) {
        const kt_index k = b->index[place];
        change += fabs(b->value[place]) * (s->working.upper[k] - s->working.lower[k]);
    }
    return change;
}

/* Tenfold steps find the few breakpoints that matter among many. Returns where they end. */
static kt_index nearest_breakpoints(const kt_simplex *s, double step, double slope)
{
    const kt_index count = s->breakpoints.count;
    kt_index end = 0;
    step = fmax(step, 1e-12);
    while (end < count && slope > 0 && isfinite(step)) {
        const kt_index first = end;
        end = take_group(s, first, count, step);
        slope -= change_of_slope(s, first, end);
        step *= 10;
    }
    return end;
}

kt_blocking kt_bound_flipping_test(kt_simplex *s, kt_ratio_rule rule, double slope, kt_index *flips)
{
    list_breakpoints(s, rule);
    const kt_index count =
        nearest_breakpoints(s, longest_step(s, 0, s->breakpoints.count, rule), slope);
    kt_index start[MAX_GROUPS + 1] = {0};
    kt_blocking best[MAX_GROUPS];
    double largest = 0;
    int groups = 0;
    for (; groups < MAX_GROUPS && start[groups] < count && slope > 0; groups++) {
        const kt_index first = start[groups];
        start[groups + 1] = take_group(s, first, count, longest_step(s, first, count, rule));
        slope -= change_of_slope(s, first, start[groups + 1]);
        best[groups] = largest_pivot(s, first, start[groups + 1]);
        largest = fmax(largest, fabs(best[groups].pivot));
    }
    while (groups-- > 0) {
        *flips = start[groups];
        if (fabs(best[groups].pivot) >= fmin(1, GOOD_PIVOT_SHARE * largest)) return best[groups];
    }
    return (kt_blocking){-1, 0, 0};
}
