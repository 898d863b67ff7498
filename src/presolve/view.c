#include "presolve/view.h"

#include "model/sizes.h"
#include "model/tally.h"
#include "presolve/dust.h"

#include <string.h>

/* A cost is dear if it is this many times the next smaller one. */
static const double DEAR = 1e4;

/* A column is measured from a new origin only if it is this large. */
static const double WORTH_A_SHIFT = 1e4;

/* A shifted row gives way by this share of its huge terms, so that their rounding, which the shift
 * lays bare, is no contradiction. */
static const double GIVE = 1e-15;

static kt_limits copy_of_limits(kt_pool *pool, kt_limits limits, kt_index count)
{
    return (kt_limits){KT_COPY(pool, limits.lower, count), KT_COPY(pool, limits.upper, count)};
}

/* A row whose entries are huge too, as a big-M row's are, means its limit. Bounds have no peaks. */
static bool drop_huge_limits(kt_limits limits, kt_index count, const double *peak)
{
    bool has_changed = false;
    for (kt_index k = 0; k < count; k++) {
        if (peak && kt_is_huge(peak[k])) continue;
        const bool low = kt_is_huge(limits.lower[k]);
        const bool high = kt_is_huge(limits.upper[k]);
        if (low) limits.lower[k] = -INFINITY;
        if (high) limits.upper[k] = INFINITY;
        has_changed |= low || high;
    }
    return has_changed;
}

/* The first power of two that lies above a wide gap between the costs, counting down from the
 * largest; infinite if there is no such gap. Costs that are all dear have a gap down to 1. */
static double least_dear_cost(const kt_model *model)
{
    enum { EXPONENTS = 1024 };
    bool occurs[EXPONENTS] = {true};
    for (kt_index j = 0; j < model->columns; j++)
        if (fabs(model->cost[j]) >= 1) occurs[ilogb(model->cost[j])] = true;
    double least = INFINITY;
    for (int exponent = EXPONENTS - 1; exponent >= 0; exponent--) {
        if (!occurs[exponent]) continue;
        if (isfinite(least) && least >= DEAR * ldexp(1, exponent)) return least;
        least = ldexp(1, exponent);
    }
    return INFINITY;
}

static bool fix_dear_columns(const kt_model *model)
{
    const double dear = least_dear_cost(model);
    bool has_changed = false;
    for (kt_index j = 0; j < model->columns; j++) {
        const double cost = model->sense * model->cost[j];
        const double bound = cost > 0 ? model->column.lower[j] : model->column.upper[j];
        if (fabs(cost) < dear || isinf(bound)) continue;
        model->column.lower[j] = model->column.upper[j] = bound;
        has_changed = true;
    }
    return has_changed;
}

static void shift(kt_limits limits, kt_index k, kt_tally by, double give)
{
    limits.lower[k] = kt_less_total(limits.lower[k], by) - give;
    limits.upper[k] = kt_less_total(limits.upper[k], by) + give;
}

/* Returns the origin, with 0 for the columns that stay as they are; NULL if all do. */
static const double *move_origin(kt_pool *pool, kt_model *model, const double *point)
{
    double *origin = KT_NEW(pool, double, model->columns);
    kt_tally *activity = KT_NEW(pool, kt_tally, model->rows);
    if (pool->failed) return NULL;
    const kt_sparse *a = &model->matrix;
    kt_tally offset = {.sum = model->offset};
    bool has_moved = false;
    for (kt_index j = 0; j < model->columns; j++) {
        if (!(fabs(point[j]) >= WORTH_A_SHIFT && isfinite(point[j]))) continue;
        has_moved = true;
        origin[j] = point[j];
        shift(model->column, j, (kt_tally){.sum = origin[j]}, 0);
        kt_add_product(&offset, model->cost[j], origin[j]);
        for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
            kt_add_product(&activity[a->index[p]], a->value[p], origin[j]);
    }
    for (kt_index i = 0; i < model->rows; i++)
        shift(model->row, i, activity[i], GIVE * activity[i].size);
    model->offset = kt_total(offset);
    return has_moved ? origin : NULL;
}

kt_model kt_model_in_view(kt_pool *pool, const kt_model *model, kt_view *view)
{
    kt_model seen = *model;
    seen.pool = (kt_pool){0};
    if (!view->keeps_dust) view->keeps_dust = !kt_drop_dust(pool, &seen);
    if (!view->drops_huge_limits && !view->fixes_dear_columns && !view->origin) return seen;
    seen.row = copy_of_limits(pool, seen.row, seen.rows);
    seen.column = copy_of_limits(pool, seen.column, seen.columns);
    if (pool->failed) return seen;
    if (view->origin) view->origin = move_origin(pool, &seen, view->origin);
    if (view->drops_huge_limits) {
        const double *peak = kt_sparse_peaks(pool, &seen.matrix);
        const bool in_rows = drop_huge_limits(seen.row, seen.rows, peak);
        view->drops_huge_limits = drop_huge_limits(seen.column, seen.columns, NULL) || in_rows;
    }
    if (view->fixes_dear_columns) view->fixes_dear_columns = fix_dear_columns(&seen);
    return seen;
}
