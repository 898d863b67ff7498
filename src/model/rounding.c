#include "model/rounding.h"

#include "model/sizes.h"

/* Two bounds of the same sign count as equal if they differ by this share, up to a size of 1. */
static const double LOST_DIGITS = 1e-12;

/* Beyond that size they may differ by a few units in the last place. */
static const double LAST_PLACES = 2e-15;

typedef struct repair {
    kt_pool *pool;
    kt_model *model;
    bool is_copied[2]; /* by of_row */
    double tolerance;
    kt_index count;
    kt_index first;
    bool first_is_row;
} repair;

/* Nothing tells how large the terms were that cancelled to about 0, so the limit there is absolute.
 * Either way the bounds as they were given still hold within the tolerance. */
static bool crosses_by_rounding(double lower, double upper, double tolerance)
{
    if (!(lower > upper)) return false;
    const double size = fmax(fabs(lower), fabs(upper));
    const double small = upper <= 0 && lower >= 0 ? KT_CANCELLED : LOST_DIGITS * fmin(1, size);
    return lower - upper <= fmax(fmin(small, tolerance / 2), LAST_PLACES * size);
}

/* A block's bounds go on through its ghosts, which must change as they do on their own ranks. */
static kt_index count_with_ghosts(const kt_model *model, bool of_rows)
{
    return of_rows ? model->matrix.inner : model->matrix.outer;
}

static void set_bounds(repair *r, bool of_row, kt_index k, double lower, double upper)
{
    kt_bounds *bounds = of_row ? &r->model->row : &r->model->column;
    if (!r->is_copied[of_row]) {
        const kt_index count = count_with_ghosts(r->model, of_row);
        const kt_bounds copy = {KT_COPY(r->pool, bounds->lower, count),
                                KT_COPY(r->pool, bounds->upper, count)};
        if (r->pool->failed) return;
        *bounds = copy;
        r->is_copied[of_row] = true;
    }
    bounds->lower[k] = lower;
    bounds->upper[k] = upper;
    if (k >= (of_row ? r->model->rows : r->model->columns) || r->count++) return;
    r->first = k;
    r->first_is_row = of_row;
}

static void meet_crossed_bounds(repair *r, bool of_row)
{
    const kt_bounds given = of_row ? r->model->row : r->model->column;
    for (kt_index k = 0; k < count_with_ghosts(r->model, of_row); k++) {
        const double lower = given.lower[k];
        const double upper = given.upper[k];
        if (!crosses_by_rounding(lower, upper, r->tolerance)) continue;
        const double nearest_zero = fmax(upper, fmin(lower, 0));
        set_bounds(r, of_row, k, nearest_zero, nearest_zero);
    }
}

static bool just_excludes_zero(const repair *r, kt_index i)
{
    const kt_bounds row = r->model->row;
    return row.lower[i] <= row.upper[i] && (crosses_by_rounding(row.lower[i], 0, r->tolerance) ||
                                            crosses_by_rounding(0, row.upper[i], r->tolerance));
}

static void admit_empty_rows(repair *r)
{
    const kt_model *model = r->model;
    kt_index i = 0;
    while (i < model->rows && !just_excludes_zero(r, i)) i++;
    if (i == model->rows) return;
    double *largest_entry = kt_sparse_inner_max(r->pool, &model->matrix);
    for (; largest_entry && i < model->rows; i++)
        if (largest_entry[i] == 0 && just_excludes_zero(r, i))
            set_bounds(r, true, i, fmin(model->row.lower[i], 0), fmax(model->row.upper[i], 0));
    if (largest_entry) kt_pool_release(r->pool, largest_entry);
}

static void warn(repair *r, const char *what, const kt_context *context)
{
    char made_up[KT_LABEL_SIZE];
    if (r->count && context)
        kt_log(context, KT_LOG_WARNING, "%s (%s '%.200s'%s)", what,
               r->first_is_row ? "row" : "column",
               (r->first_is_row ? kt_row_label : kt_column_label)(r->model, r->first, made_up),
               r->count > 1 ? ", and others" : "");
    r->count = 0;
}

const kt_model *kt_without_rounding_errors(kt_pool *pool, const kt_model *model, double tolerance,
                                           const kt_context *context)
{
    kt_model solved = *model;
    repair r = {.pool = pool, .model = &solved, .tolerance = tolerance};
    meet_crossed_bounds(&r, false);
    meet_crossed_bounds(&r, true);
    warn(&r, "bounds that cross by a rounding error are taken to meet", context);
    admit_empty_rows(&r);
    warn(&r, "an empty row that misses its bound by a rounding error is taken to hold", context);
    const kt_model *copy =
        r.is_copied[false] || r.is_copied[true] ? KT_COPY(pool, &solved, 1) : NULL;
    return copy ? copy : model;
}
