#include "presolve/modify.h"

/* A cost is a penalty if it is this many times the next smaller one. */
static const double PENALTY_RATIO = 1e4;

/* The first power of two that lies above a wide gap between the costs, counting down from the
 * largest; infinite if there is no such gap. Costs that are all penalties have a gap down to 1. */
static double least_penalty_cost(const kt_model *model)
{
    enum { EXPONENTS = 1024 };
    bool occurs[EXPONENTS] = {true};
    for (kt_index j = 0; j < model->columns; j++)
        if (fabs(model->cost[j]) >= 1) occurs[ilogb(model->cost[j])] = true;
    double least = INFINITY;
    for (int exponent = EXPONENTS - 1; exponent >= 0; exponent--) {
        if (!occurs[exponent]) continue;
        if (isfinite(least) && least >= PENALTY_RATIO * ldexp(1, exponent)) return least;
        least = ldexp(1, exponent);
    }
    return INFINITY;
}

bool kt_has_penalty_costs(const kt_model *model)
{
    return isfinite(least_penalty_cost(model));
}

static void fix_penalty_columns(const kt_model *model)
{
    const double penalty = least_penalty_cost(model);
    for (kt_index j = 0; j < model->columns; j++) {
        const double cost = model->sense * model->cost[j];
        const double bound = cost > 0 ? model->column.lower[j] : model->column.upper[j];
        if (fabs(cost) < penalty || isinf(bound)) continue;
        model->column.lower[j] = model->column.upper[j] = bound;
    }
}

void kt_modify_model(kt_pool *pool, kt_model *copy, unsigned changes)
{
    if (changes & KT_DROP_COSTS) {
        copy->cost = KT_NEW(pool, double, copy->columns);
        copy->offset = 0;
    }
    if (!(changes & KT_FIX_PENALTY_COLUMNS)) return;
    copy->column = (kt_bounds){KT_COPY(pool, copy->column.lower, copy->columns),
                               KT_COPY(pool, copy->column.upper, copy->columns)};
    if (!pool->failed) fix_penalty_columns(copy);
}
