#include "solve/job.h"

#include "ipm/ipm.h"
#include "pdhg/pdhg.h"
#include "solve/summary.h"
#include "solve/vertex.h"
#include "workers/worker.h"

const kt_engine_ops *kt_engine_for(const kt_job *job, const kt_options *options)
{
    if (job->engine) return job->engine;
    if (job->device.worker) return &kt_engine_on_workers;
    return options->method == KT_METHOD_PDHG ? &kt_pdhg_engine : &kt_ipm_engine;
}

kt_options kt_settled_options(const kt_job *job)
{
    kt_options options = *job->options;
    if (options.method == KT_METHOD_AUTO) options.method = KT_METHOD_HSD;
    return options;
}

kt_error kt_begin_solve(kt_job *job, kt_solution *solution)
{
    const kt_model *model = job->model;
    kt_log_model(job->context, model);
    kt_solution_init(solution, model);
    if (solution->pool.failed) return KT_OUT_OF_MEMORY(job->context);
    const kt_options options = kt_settled_options(job);
    /* These names stand if no engine has to run. */
    solution->method = kt_method_name((kt_method_choice)options.method);
    solution->backend = job->device.petsc ? "petsc" : "cpu";
    const bool is_simplex = options.method == KT_METHOD_SIMPLEX;
    solution->kkt = options.method == KT_METHOD_PDHG || is_simplex ? "none" : "ldl";
    job->statistics = &solution->statistics;
    KT_TRY(kt_check_vertex_options(&options, job->context));
    if (is_simplex) return KT_OK;
    const kt_engine_ops *engine = kt_engine_for(job, &options);
    if (engine->check_options) KT_TRY(engine->check_options(&options, model, job->context));
    KT_TRY(kt_choose_device(&job->device, job->options, job->context));
    if (job->device.is_undecided && job->device.starter && !job->basis &&
        kt_expects_gpu(job->options, kt_sparse_entries(&model->matrix)))
        kt_begin_cuda_start(job->device.starter, job->options->device);
    return KT_OK;
}

void kt_end_solve(const kt_job *job, kt_solution *solution)
{
    kt_statistics *statistics = job->statistics;
    kt_context *context = job->context;
    kt_enter_phase(context, KT_PHASE_PRESOLVE); /* This ends the last phase. */
    memcpy(statistics->phase_seconds, context->phase_seconds, sizeof context->phase_seconds);
    statistics->threads = context->threads;
    statistics->ranks = kt_ranks_of(&job->device);
    statistics->peak_memory = kt_refresh_peak_memory(&context->peak_memory);
    statistics->seconds = context->phase_began - context->started;
    solution->relaxation = kt_relaxation_at(
        job->model, kt_solution_has(solution, KT_PRIMAL) ? solution->vector[KT_PRIMAL] : NULL);
    kt_log_result(context, job->model, solution, job->options);
}
