#include "check/conflict.h"

#include "check/bound_list.h"

enum { LINES = 8 };

/* What weighs less than this share of the heaviest is the noise of an interior point. */
static const double NOISE = 1e-6;

static double multiplier_of(const kt_model *model, const double *ray, kt_term term)
{
    return term.is_row ? ray[term.k] : -kt_sparse_dot(&model->matrix, term.k, ray);
}

static double bound_of(const kt_model *model, kt_term term, double multiplier)
{
    return kt_active_bound(term.is_row ? model->row : model->column, term.k, multiplier);
}

/* The weight is the largest term that the bound brings to the certificate: its own, or one of its
 * entries'. So a bound of 0 counts too, and a row's units do not. */
static kt_listed_bound weigh_bound(const kt_model *model, const double *ray, kt_term term)
{
    const double multiplier = multiplier_of(model, ray, term);
    const double bound = bound_of(model, term, multiplier);
    term.weight = isfinite(bound) ? fabs(multiplier) * fmax(fabs(bound), term.weight) : 0;
    return (kt_listed_bound){term, .is_upper = multiplier < 0};
}

/* Returns how many bounds weigh more than noise, and leaves those at the front. */
static kt_index weigh_bounds(const kt_model *model, const double *ray, const double *largest_entry,
                             kt_listed_bound *bounds)
{
    for (kt_index i = 0; i < model->rows; i++)
        bounds[i] = weigh_bound(model, ray, (kt_term){largest_entry[i], true, i});
    for (kt_index j = 0; j < model->columns; j++)
        bounds[model->rows + j] = weigh_bound(model, ray, (kt_term){1, false, j});
    double heaviest = 0;
    for (kt_index k = 0; k < model->rows + model->columns; k++)
        heaviest = fmax(heaviest, bounds[k].term.weight);
    kt_index count = 0;
    for (kt_index k = 0; k < model->rows + model->columns; k++)
        if (bounds[k].term.weight > NOISE * fmin(heaviest, 1)) bounds[count++] = bounds[k];
    return count;
}

void kt_log_conflict(const kt_context *context, const kt_model *model, const double *ray)
{
    if (!kt_is_logged(context, KT_LOG_INFO)) return;
    kt_pool pool = {0};
    const double *largest_entry = kt_sparse_inner_max(&pool, &model->matrix);
    kt_listed_bound *bounds = KT_NEW(&pool, kt_listed_bound, model->rows + model->columns);
    if (!pool.failed) { /* The solution stands without the list. */
        const kt_index count = weigh_bounds(model, ray, largest_entry, bounds);
        if (count > LINES)
            KT_SAY(
                context,
                "Conflict  of the %d bounds in the certificate, the heaviest of each kind:", count);
        else
            KT_SAY(context, "Conflict  the certificate rests on these bounds, the heaviest first:");
        kt_log_bounds(context, model, bounds, count, LINES);
    }
    kt_pool_free(&pool);
}

bool kt_log_crossed(const kt_context *context, const kt_model *model)
{
    kt_term term = {.k = kt_find_crossed(model->column, model->columns)};
    if (term.k < 0) term = (kt_term){.is_row = true, .k = kt_find_crossed(model->row, model->rows)};
    if (term.k < 0) return false;
    char title[KT_TITLE_SIZE];
    KT_SAY(context, "Infeasible: %s must be at least %.15g and at most %.15g",
           kt_title(model, term, title), bound_of(model, term, 1), bound_of(model, term, -1));
    return true;
}
