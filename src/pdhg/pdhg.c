/* The loop over checks, and the engine's calls around it. */
#include "pdhg/pdhg.h"

#include "base/memory.h"
#include "pdhg/advance.h"
#include "pdhg/cost.h"
#include "pdhg/polish.h"
#include "pdhg/report.h"
#include "pdhg/step_size.h"
#include "pdhg/termination.h"

/* Beside a working set, the whole problem is measured only after this much work, or at a restart
 * after this much. */
static const double WORK_PER_WHOLE = 60;
static const double WORK_PER_WHOLE_AT_RESTART = 15;

/* With a rival, the rate is trusted from this share of the rival's work on, and a run gives up at
 * this share whatever its rate. */
static const double TRIAL_SHARE = 0.1;
static const double LAST_SHARE = 1.5;

/* The origin's relative residuals are about 1, so a start whose own exceed this is dropped. */
static const double HOPELESS_RESIDUAL = 100;

/* The output is backed up each time its error has halved. */
static const double BACKUP_SHARE = 0.5;

/* ---- The iteration ---- */

static kt_halpern *iterated(kt_pdhg *pdhg)
{
    return kt_has_working_set(&pdhg->set) ? &pdhg->set.halpern : pdhg->whole;
}

static bool whole_is_due(const kt_pdhg *pdhg)
{
    const double wait = pdhg->restarts.is_due ? WORK_PER_WHOLE_AT_RESTART : WORK_PER_WHOLE;
    return !kt_has_working_set(&pdhg->set) || pdhg->work >= pdhg->work_at_whole + wait ||
           kt_is_beyond_reach(&pdhg->set) || kt_pdhg_limit(pdhg);
}

static double work_needed(const kt_pdhg *pdhg)
{
    return kt_work_to_reach(&pdhg->rate, pdhg->run->options->tolerance);
}

static bool lags(const kt_pdhg *pdhg)
{
    const double rival = pdhg->run->rival_work;
    return rival > 0 && (pdhg->work > LAST_SHARE * rival ||
                         (pdhg->work > TRIAL_SHARE * rival && work_needed(pdhg) > rival));
}

static bool has_ended(const kt_pdhg *pdhg)
{
    const bool is_lost = !isfinite(pdhg->whole->measures.fixed_point_error);
    return pdhg->is_accepted || kt_pdhg_limit(pdhg) || is_lost || lags(pdhg) ||
           kt_has_stagnated(&pdhg->rate) || pdhg->is_empty;
}

static kt_error check_whole(kt_pdhg *pdhg, bool *is_outgrown)
{
    if (kt_has_working_set(&pdhg->set))
        KT_TRY(kt_measure_whole(&pdhg->set, pdhg->whole, is_outgrown));
    pdhg->work_at_whole = pdhg->work;
    const kt_halpern *whole = pdhg->whole;
    const double error = kt_pdhg_error(pdhg, &whole->measures);
    kt_note_error_at(&pdhg->rate, pdhg->work, error);
    KT_TRY(
        kt_back_up(&pdhg->backup, whole->executor, whole->vectors.output, 1, error, BACKUP_SHARE));
    KT_TRY(kt_offer_output(pdhg));
    KT_TRY(kt_offer_rays(pdhg));
    kt_report_output(pdhg, has_ended(pdhg));
    return KT_OK;
}

/* On a device, a working set would have to be built on the host and sent. */
static bool allows_working_set(const kt_pdhg *pdhg)
{
    return pdhg->whole->executor->is_on_host;
}

static kt_error restart(kt_pdhg *pdhg, bool has_whole, bool is_outgrown)
{
    /* A set that lacks a variable may be infeasible, and would drive the weight without limit. */
    if (pdhg->restarts.is_due && has_whole && !is_outgrown)
        kt_update_primal_weight(&pdhg->restarts, iterated(pdhg));
    if (has_whole && allows_working_set(pdhg) && pdhg->restarts.count > 0)
        KT_TRY(kt_revise_working_set(&pdhg->set, pdhg->whole, is_outgrown,
                                     pdhg->run->options->memory_limit, pdhg->context));
    return kt_restart(&pdhg->restarts, iterated(pdhg));
}

/* Ends at an accepted candidate, a stall or a limit. */
static kt_error iterate(kt_pdhg *pdhg)
{
    while (pdhg->restarts.unchecked || !has_ended(pdhg)) {
        KT_TRY(kt_advance_run(pdhg, &pdhg->restarts, iterated(pdhg), kt_share_of_work(&pdhg->set)));
        const bool has_whole = whole_is_due(pdhg);
        bool is_outgrown = false;
        if (has_whole) KT_TRY(check_whole(pdhg, &is_outgrown));
        if (has_ended(pdhg)) break;
        const kt_polishing polishing = has_whole ? kt_polishing_due(pdhg) : KT_NO_POLISH;
        if (pdhg->restarts.is_due || is_outgrown || polishing)
            KT_TRY(restart(pdhg, has_whole, is_outgrown));
        if (polishing) KT_TRY(kt_polish(pdhg, polishing));
    }
    return KT_OK;
}

/* ---- A run ---- */

/* From the origin if the guess is NULL. */
static kt_error start_at(kt_halpern *whole, const double *guess)
{
    kt_executor *executor = whole->executor;
    KT_TRY(guess ? executor->ops->upload(executor, KT_VARIABLES, whole->vectors.point, guess)
                 : executor->ops->clear(executor, KT_VARIABLES, whole->vectors.point));
    KT_TRY(kt_start_halpern(whole));
    return kt_measure_output(whole);
}

static void report_start(kt_pdhg *pdhg)
{
    const kt_halpern *whole = pdhg->whole;
    kt_communicator *ranks = whole->executor->communicator;
    pdhg->run->statistics->iteration_bytes = kt_sum_over_ranks(ranks, kt_iteration_bytes(whole));
    pdhg->run->statistics->sent_bytes = kt_sum_over_ranks(ranks, whole->executor->received_bytes);
    kt_log_pdhg_heading(pdhg);
    kt_report_output(pdhg, true);
}

static kt_error resume(kt_pdhg *pdhg)
{
    KT_TRY(kt_resume_pdhg(pdhg, allows_working_set(pdhg)));
    report_start(pdhg);
    return pdhg->polisher.what ? kt_resume_polishing(pdhg) : KT_OK;
}

static kt_error start(kt_pdhg *pdhg)
{
    kt_halpern *whole = pdhg->whole;
    KT_TRY(start_at(whole, pdhg->run->start));
    if (pdhg->run->start) {
        const bool helps =
            whole->measures.primal_residual + whole->measures.dual_residual <= HOPELESS_RESIDUAL;
        KT_SAY(pdhg->context, "Start     is %s",
               helps ? "warm" : "too far from an optimum to help; starting cold");
        if (!helps) KT_TRY(start_at(whole, NULL));
    }
    whole->primal_weight = (1 + whole->measures.cost_norm) / (1 + whole->measures.bound_norm);
    report_start(pdhg);
    KT_TRY(kt_offer_output(pdhg));
    return kt_begin_restarts(&pdhg->restarts, whole);
}

static kt_error describe_end(const kt_pdhg *pdhg, kt_run_result *result)
{
    const kt_halpern *whole = pdhg->whole;
    result->stop = kt_pdhg_limit(pdhg) ? kt_pdhg_limit(pdhg) : KT_STALLED;
    result->suspected = pdhg->suspected;
    result->work_needed = work_needed(pdhg);
    result->best.tau = 1;
    const bool is_lost = !isfinite(whole->measures.fixed_point_error);
    return kt_mirror_on_host(whole->executor, KT_VARIABLES, pdhg->space->host,
                             is_lost ? whole->vectors.anchor : whole->vectors.output,
                             &result->best.point);
}

static kt_error run_engine(kt_engine *engine, const kt_run *run, kt_run_result *result)
{
    kt_pdhg_workspace *space = (kt_pdhg_workspace *)engine;
    kt_pdhg pdhg = {run,
                    space,
                    space->context,
                    &space->whole,
                    .backup = space->backup,
                    .heartbeat = kt_heartbeat_new(space->context)};
    pdhg.is_empty =
        !kt_on_any_rank(space->whole.executor->communicator, space->whole.problem->variables > 0);
    kt_reset_backup(&pdhg.backup);
    result->method = kt_method_name(KT_METHOD_PDHG);
    KT_TRY(kt_load_data(pdhg.whole));
    KT_TRY(kt_choose_steps(pdhg.whole, pdhg.context));
    if (kt_must_stop(pdhg.context)) return KT_OK;
    kt_enter_phase(pdhg.context, KT_PHASE_VECTOR);
    kt_error error = run->resume ? resume(&pdhg) : start(&pdhg);
    if (!error) error = iterate(&pdhg);
    kt_drop_working_set(&pdhg.set);
    if (!error && !pdhg.is_accepted) error = describe_end(&pdhg, result);
    if (error) result->best = pdhg.backup.best;
    return error;
}

/* ---- Set-up ---- */

static kt_error check_options(const kt_options *options, const kt_model *model, kt_context *context)
{
    (void)model;
    const char *needy = options->step.mu > 0 ? "mu" : options->partition ? "partition" : NULL;
    if (!needy && options->backend == KT_BACKEND_MUMPS) needy = "backend";
    if (needy)
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "this value of '%s' needs an interior-point method, but 'method' is pdhg",
                       needy);
    for (int k = 0; kt_interior_point_option(options, k); k++)
        kt_log(context, KT_LOG_WARNING, "option '%s' has no effect on the method pdhg",
               kt_interior_point_option(options, k));
    return KT_OK;
}

static kt_error check_memory(const kt_problem *problem, double limit, kt_context *context)
{
    if (kt_pdhg_bytes(problem) <= limit) return KT_OK;
    char needed[KT_BYTES_TEXT_SIZE];
    char allowed[KT_BYTES_TEXT_SIZE];
    return KT_FAIL(context, KT_ERROR_MEMORY,
                   "out of memory: the solve would need about %s even with no factor, but the "
                   "memory limit is %s",
                   kt_format_bytes(kt_pdhg_bytes(problem), needed),
                   kt_format_bytes(limit, allowed));
}

static kt_error set_up(kt_engine **engine, kt_backend *backend, const kt_options *options,
                       kt_pool *pool)
{
    KT_TRY(check_memory(backend->problem, options->memory_limit, backend->context));
    kt_pdhg_workspace *space = KT_NEW(pool, kt_pdhg_workspace, 1);
    double *host = KT_NEW(pool, double, backend->problem->variables);
    if (pool->failed) return KT_OUT_OF_MEMORY(backend->context);
    *space = (kt_pdhg_workspace){.context = backend->context, .host = host};
    *engine = (kt_engine *)space;
    KT_TRY(kt_open_executor(backend));
    space->backup = kt_backup_new(pool, backend->executor, backend->problem->variables);
    if (pool->failed) return KT_OUT_OF_MEMORY(backend->context);
    space->zeros = kt_new_vector(backend->executor, KT_VARIABLES);
    space->saved = kt_new_vector(backend->executor, KT_VARIABLES);
    space->polished = kt_new_vector(backend->executor, KT_VARIABLES);
    return kt_halpern_init(&space->whole, backend->problem, backend->executor);
}

const kt_engine_ops kt_pdhg_engine = {check_options, set_up, run_engine};
