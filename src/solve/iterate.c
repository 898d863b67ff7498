#include "solve/iterate.h"

#include "presolve/interval.h"
#include "solve/incumbent.h"
#include "solve/sifting_set.h"

/* The simplex may work on the job's model itself. */
static kt_error copy_within_bounds(const kt_model *model, double *x, const kt_lazy_iterate *iterate)
{
    KT_TRY(iterate->copy(iterate->engine, x));
    for (kt_index j = 0; j < model->columns; j++)
        x[j] = kt_clamp(x[j], (kt_interval){model->column.lower[j], model->column.upper[j]});
    return KT_OK;
}

static kt_error postsolve_to_job(const kt_incumbent *incumbent, double *x, kt_pool *pool)
{
    const kt_model *model = incumbent->job->model;
    kt_context *context = incumbent->job->context;
    const kt_lazy_iterate *iterate = context->iterate;
    if (!incumbent->presolved) return copy_within_bounds(model, x, iterate);
    kt_presolved presolved = *incumbent->presolved;
    presolved.postsolved = KT_NEW(pool, double, model->columns + model->rows);
    double *point = KT_NEW(pool, double, presolved.problem.columns);
    if (pool->failed) return KT_OUT_OF_MEMORY(context);
    KT_TRY(iterate->copy(iterate->engine, point));
    kt_postsolve_primal(&presolved, point, iterate->tau, x);
    return KT_OK;
}

static kt_error postsolve_to_user(const kt_incumbent *incumbent, double *x, kt_pool *pool)
{
    const kt_job *job = incumbent->job;
    if (!job->set) return postsolve_to_job(incumbent, x, pool);
    double *restricted = KT_NEW(pool, double, job->model->columns);
    if (pool->failed) return KT_OUT_OF_MEMORY(job->context);
    KT_TRY(postsolve_to_job(incumbent, restricted, pool));
    kt_spread_members(job->set, restricted, x);
    return KT_OK;
}

kt_error kt_postsolve_iterate(const kt_model *model, double *x, kt_context *context)
{
    if (!context->iterate)
        return KT_FAIL(context, KT_ERROR_UNAVAILABLE, "only a progress callback has an iterate");
    const kt_job *job = context->incumbent ? context->incumbent->job : NULL;
    if (!job || (job->set ? job->set->model : job->model) != model)
        return KT_FAIL(context, KT_ERROR_UNAVAILABLE, "this iterate is of an auxiliary LP");
    if (job->device.petsc)
        return KT_FAIL(context, KT_ERROR_UNAVAILABLE, "the iterate is spread over the ranks");
    kt_pool pool = {0};
    const kt_error error = postsolve_to_user(context->incumbent, x, &pool);
    kt_pool_free(&pool);
    return error;
}
