/* Newton's method finds a central point if there is one, but cannot tell why there is none.
 * Auxiliary LPs can. With no costs every point is optimal, so the partition shows the bounds that
 * are tight at all of them. With every bound at 0, the optima are the rays that cost nothing. */
#include "analysis/analysis.h"

typedef struct auxiliary_lp {
    const char *purpose;
    kt_status status; /* that its partition may certify, or KT_UNSOLVED for the model itself */
} auxiliary_lp;

static const auxiliary_lp AUXILIARY_LPS[] = {
    {"for an optimum", KT_UNSOLVED},
    {"without the costs, for a bound that is always tight", KT_NO_INTERIOR},
    {"with all bounds at 0, for a ray that costs nothing", KT_NO_DUAL_INTERIOR}};

static kt_bounds at_zero(kt_pool *pool, kt_bounds bounds, kt_index count)
{
    const kt_bounds zeroed = {KT_NEW(pool, double, count), KT_NEW(pool, double, count)};
    for (kt_index k = 0; k < count && !pool->failed; k++) {
        if (isinf(bounds.lower[k])) zeroed.lower[k] = -INFINITY;
        if (isinf(bounds.upper[k])) zeroed.upper[k] = INFINITY;
    }
    return zeroed;
}

/* Shares the arrays that do not change. */
static kt_model model_for(kt_pool *pool, const kt_model *model, auxiliary_lp lp)
{
    kt_model changed = *model;
    if (lp.status != KT_UNSOLVED) changed.offset = 0;
    if (lp.status == KT_NO_INTERIOR) changed.cost = KT_NEW(pool, double, model->columns);
    if (lp.status == KT_NO_DUAL_INTERIOR) {
        changed.row = at_zero(pool, model->row, model->rows);
        changed.column = at_zero(pool, model->column, model->columns);
    }
    return changed;
}

/* Whether the partition has a bound that is tight with no costs, or slack along a ray. */
static bool shows_no_path(const kt_model *model, const kt_partition_class *partition,
                          auxiliary_lp lp)
{
    for (kt_index k = 0; k < model->columns + model->rows; k++) {
        const kt_bounds bounds = k < model->columns ? model->column : model->row;
        const kt_index own = k < model->columns ? k : k - model->columns;
        const bool has_bound = isfinite(bounds.lower[own]) || isfinite(bounds.upper[own]);
        const bool is_tight =
            partition[k] == KT_PARTITION_LOWER || partition[k] == KT_PARTITION_UPPER;
        if (lp.status == KT_NO_INTERIOR ? is_tight
                                        : partition[k] == KT_PARTITION_SLACK && has_bound)
            return true;
    }
    return false;
}

/* The ray is the auxiliary optimum, without the entries that its partition shows to be 0. */
static void take_ray(const kt_model *model, kt_solution *found, auxiliary_lp lp)
{
    double *const *vector = found->vector;
    for (kt_index i = 0; lp.status == KT_NO_INTERIOR && i < model->rows; i++) {
        const bool is_noise = found->partition[model->columns + i] == KT_PARTITION_SLACK;
        vector[KT_DUAL_RAY][i] = is_noise ? 0 : model->sense * vector[KT_ROW_DUAL][i];
    }
    for (kt_index j = 0; lp.status == KT_NO_DUAL_INTERIOR && j < model->columns; j++) {
        const bool is_noise = found->partition[j] >= KT_PARTITION_LOWER;
        vector[KT_PRIMAL_RAY][j] = is_noise ? 0 : vector[KT_PRIMAL][j];
    }
}

/* The partition says nothing of equalities and free columns, so their noise is found by trial. */
static bool certify_no_path(const kt_check *check, kt_solution *found, auxiliary_lp lp)
{
    const kt_certificate certificate =
        lp.status == KT_NO_INTERIOR ? KT_NO_INTERIOR_RAY : KT_NO_DUAL_INTERIOR_RAY;
    const kt_vector which = kt_first_vector(certificate);
    double *ray = found->vector[which];
    take_ray(check->model, found, lp);
    for (int level = KT_LENGTH(KT_NOISE_LEVELS) - 1; level >= 0; level--) {
        for (kt_index k = 0; k < kt_vector_length(check->model, which); k++)
            if (fabs(ray[k]) < KT_NOISE_LEVELS[level]) ray[k] = 0;
        if (!kt_normalise_ray(check, certificate, ray)) continue;
        const kt_check_result result = kt_check_certificate(check, certificate, found);
        if (result.defect) continue;
        found->errors = result.errors;
        kt_solution_conclude(found, lp.status);
        return true;
    }
    return false;
}

/* Replaces the stalled solution if what was found settles the matter, and passes on a limit. */
static void conclude(const kt_check *check, const kt_model *model, auxiliary_lp lp,
                     kt_solution *found, kt_solution *solution)
{
    const bool is_ray_of_model = lp.status != KT_NO_DUAL_INTERIOR &&
                                 (found->status == KT_INFEASIBLE || found->status == KT_UNBOUNDED);
    if (!kt_status_is_certified(found->status)) solution->status = found->status;
    if (is_ray_of_model || (found->partition && shows_no_path(model, found->partition, lp) &&
                            certify_no_path(check, found, lp)))
        kt_solution_replace(solution, found);
}

kt_error kt_find_central_point(const kt_job *job, kt_solution *solution)
{
    kt_job next = *job;
    next.goal = KT_GOAL_CENTRAL_POINT;
    kt_error error = kt_run_job(&next, solution);
    if (error || solution->status != KT_STALLED) return error;
    strcpy(solution->stall_reason,
           "rounding hides the central point at this mu, and nothing shows that "
           "there is none; the interior may be very thin, or mu very small or large");
    kt_options options = *job->options;
    options.method = KT_METHOD_HSD;
    options.step.mu = 0;
    next.options = &options;
    next.goal = KT_GOAL_OPTIMUM;
    next.checkpoint = NULL;
    next.start = NULL;
    next.basis = NULL;
    next.basis_is_given = false;
    for (int k = 0; k < KT_LENGTH(AUXILIARY_LPS) && !error && solution->status == KT_STALLED; k++) {
        const auxiliary_lp lp = AUXILIARY_LPS[k];
        KT_SAY(job->context, "No central point so far; solving %s", lp.purpose);
        kt_solution found;
        kt_solution_init(&found, job->model);
        const kt_model model = model_for(&found.pool, job->model, lp);
        const kt_check check =
            kt_check_new(&found.pool, job->model, options.tolerance, job->context->threads);
        next.model = &model;
        kt_clear_cache(job->cache); /* It serves one model at a time. */
        error = found.pool.failed          ? KT_OUT_OF_MEMORY(job->context)
                : lp.status == KT_UNSOLVED ? kt_run_job(&next, &found)
                                           : kt_find_partition(&next, &found);
        kt_clear_cache(job->cache);
        if (!error) conclude(&check, &model, lp, &found, solution);
        kt_solution_free(&found);
    }
    return error;
}
