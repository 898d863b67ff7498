#include "simplex/round_duals.h"

#include "check/thresholds.h"
#include "model/compensated_sum.h"

/* In each of a few sweeps, pairs of duals move by up to so many units in their last places. Pairs
 * give finer steps than single ones. */
enum { SWEEPS = 6, MAX_ULPS = 2 };

/* How far the dual objective is off: exactly, and as plain products add to that. */
typedef struct errors {
    double exact;
    double products;
} errors;

/* The dual objective's slope in a row's dual is the row's activity from the basic columns. */
static double slope_in(const kt_simplex *s, kt_index row)
{
    const kt_sparse *a = &s->form.by_row;
    double slope = 0;
    for (kt_count p = a->start[row]; p < a->start[row + 1]; p++)
        if (s->status[a->index[p]] == KT_BASIS_BASIC)
            slope += a->value[p] * s->vertex.high[a->index[p]];
    return slope;
}

typedef struct row {
    double slope;
    double bound;
    double *y;
} row;

static errors with_move(errors e, row r, double to)
{
    return (errors){e.exact + r.slope * (to - *r.y), e.products + kt_product_rounding(to, r.bound) -
                                                         kt_product_rounding(*r.y, r.bound)};
}

/* As the check weighs the two. */
static double size_of(errors e)
{
    return fabs(e.exact) + fabs(e.products) / KT_SAFETY_FACTOR;
}

static double moved_by(double y, int ulps)
{
    return y + ulps * (nextafter(fabs(y), INFINITY) - fabs(y));
}

static void improve(errors *e, row one, row other)
{
    const double from[] = {*one.y, *other.y};
    for (int k = -MAX_ULPS; k <= MAX_ULPS; k++) {
        for (int l = -MAX_ULPS; l <= MAX_ULPS; l++) {
            const double to[] = {moved_by(from[0], k), moved_by(from[1], l)};
            const errors moved = with_move(with_move(*e, one, to[0]), other, to[1]);
            if (size_of(moved) >= size_of(*e)) continue;
            *e = moved;
            *one.y = to[0];
            *other.y = to[1];
        }
    }
}

const double *kt_round_duals(kt_simplex *s)
{
    const kt_index n = s->form.columns;
    double *z = memcpy(s->refined.high, s->reduced_cost, (size_t)s->form.variables * sizeof *z);
    const double *bound = s->vertex.high + n;
    double *y = z + n;
    double *slope = s->dual.high;
    kt_index *movable = s->row.index;
    kt_index count = 0;
    errors e = {0};
    for (kt_index i = 0; i < s->form.rows; i++) {
        slope[i] = y[i] == 0 ? 0 : slope_in(s, i);
        if (slope[i] != 0) movable[count++] = i;
        e.exact -= slope[i] * s->dual.low[i];
        e.products += kt_product_rounding(y[i], bound[i]);
    }
    for (kt_index apart = 1; apart <= SWEEPS && apart < count; apart++) {
        for (kt_index place = 0; place < count; place++) {
            const kt_index i = movable[place];
            const kt_index k = movable[(place + apart) % count];
            improve(&e, (row){slope[i], bound[i], &y[i]}, (row){slope[k], bound[k], &y[k]});
        }
    }
    return z;
}
