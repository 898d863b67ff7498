#include "solve/selection.h"

#include "base/memory.h"
#include "pdhg/cost.h"

#include <stdio.h>

/* Rough times on two CPU cores, fitted on the public models. A step is as in pdhg/cost.h. */
static const double SECONDS_PER_PDHG_STEP = 3e-10;
static const double SECONDS_PER_PDHG_ITERATION = 1e-6;
static const double SECONDS_PER_IPM_STEP = 1.6e-8; /* beside the factor's own */
static const double SECONDS_PER_PLAN_SECOND = 0.4; /* the planner's scale is only for ratios */
static const double IPM_ITERATIONS = 20;

/* An estimate, not a measurement: a GPU has more to offer to PDHG than to a sparse factor. */
static const double GPU_ADVANTAGE = 3;

/* A lucky run takes the first figure in iterations on the whole problem. At a tolerance of 1e-6 it
 * takes the second more on a working set, and that changes by the third with each digit. */
static const double ITERATIONS_ON_WHOLE = 150;
static const double ITERATIONS_ON_SET = 350;
static const double FACTOR_PER_DIGIT = 1.7;
static const double SET_COLUMNS_PER_ROW = 4;

/* PDHG gets a trial if it may need only this share of the interior-point method's time, and if that
 * is long enough to matter. */
static const double TRIAL_THRESHOLD = 0.3;
static const double LEAST_SECONDS = 1;

/* A rate says no more than that PDHG would need this many times its rival's work. */
static const double LONGEST_FORECAST = 10;

/* A lower iteration limit was meant for the interior-point method. */
static const double LEAST_LIMIT_FOR_PDHG = 1e6;

/* ---- Predictions ---- */

static double pdhg_iteration_seconds(const kt_job *job, const kt_problem *problem)
{
    const double seconds = SECONDS_PER_PDHG_STEP * kt_steps_on(problem);
    return SECONDS_PER_PDHG_ITERATION + (job->device.plugin ? seconds / GPU_ADVANTAGE : seconds);
}

static double lucky_work(const kt_job *job, const kt_problem *problem)
{
    const double digits = -log10(job->options->tolerance);
    const double rows = kt_extent_length(problem, KT_ROWS);
    const double share =
        job->device.plugin ? 1 : fmin(1, SET_COLUMNS_PER_ROW * rows / (1 + problem->columns));
    return ITERATIONS_ON_WHOLE + share * ITERATIONS_ON_SET * pow(FACTOR_PER_DIGIT, digits - 6);
}

static double ipm_seconds(const kt_problem *problem, double factor_seconds)
{
    return IPM_ITERATIONS *
           (SECONDS_PER_PLAN_SECOND * factor_seconds + SECONDS_PER_IPM_STEP * kt_steps_on(problem));
}

/* The inverse of that, but above 0. */
static double factor_seconds_for(const kt_problem *problem, double seconds)
{
    return fmax(seconds - ipm_seconds(problem, 0), seconds / 10) /
           (IPM_ITERATIONS * SECONDS_PER_PLAN_SECOND);
}

/* ---- The log ---- */

enum { TIME_TEXT_SIZE = 32 };

static const char *format_time(double seconds, char text[TIME_TEXT_SIZE])
{
    const char *unit = seconds < 90 ? "s" : seconds < 5400 ? "min" : "h";
    const double amount = seconds < 90 ? seconds : seconds < 5400 ? seconds / 60 : seconds / 3600;
    (void)snprintf(text, TIME_TEXT_SIZE, "%.*f %s", amount < 1 ? 2 : 0, fmax(amount, 0.01), unit);
    return text;
}

static void say(const kt_job *job, const char *choice, kt_factor_estimate factor,
                double hsd_seconds, double pdhg_seconds)
{
    char seconds[2][TIME_TEXT_SIZE];
    char bytes[KT_BYTES_TEXT_SIZE];
    const char *where = job->device.plugin ? " at a CPU's speed" : "";
    if (factor.fits)
        KT_SAY(job->context,
               "Method    %s: hsd should take %s%s (%.0e flops a factor), pdhg %s or more", choice,
               format_time(hsd_seconds, seconds[0]), where, factor.flops,
               format_time(pdhg_seconds, seconds[1]));
    else
        KT_SAY(job->context,
               "Method    %s: a factor may need %s or more; pdhg should take %s or more%s", choice,
               kt_format_bytes(factor.bytes, bytes), format_time(pdhg_seconds, seconds[1]), where);
}

/* ---- The choice ---- */

/* The name of an option that was set for the interior-point method, or NULL. */
static const char *option_for_factor(const kt_job *job)
{
    const int limit = job->options->iteration_limit;
    if (limit != KT_AUTO_ITERATION_LIMIT && limit < LEAST_LIMIT_FOR_PDHG) return "iteration_limit";
    return kt_interior_point_option(job->options, 0);
}

static kt_error compare_engines(kt_selection *s, const kt_job *job, kt_plan *plan,
                                kt_method_choice *method)
{
    const kt_problem *problem = &job->cache->presolved.problem;
    const double iteration = pdhg_iteration_seconds(job, problem);
    const double pdhg = iteration * fmax(s->pdhg_work, lucky_work(job, problem));
    const double break_even = s->trials >= (s->may_not_fit ? 1 : KT_MAX_TRIALS)
                                  ? INFINITY
                                  : fmax(LEAST_SECONDS, pdhg / TRIAL_THRESHOLD);
    kt_factor_estimate factor;
    KT_TRY(kt_plan_within(plan, problem, kt_kkt_settings_of(job->options),
                          isinf(break_even) ? INFINITY : factor_seconds_for(problem, break_even),
                          &factor, job->context));
    if (kt_must_stop(job->context)) return KT_OK;
    const double hsd = ipm_seconds(problem, factor.seconds);
    s->has_chosen_factor = factor.fits && hsd <= break_even;
    /* That a factor does not fit is only a guess until the planner has had no limit. */
    const bool is_sure_not_to_fit = !factor.fits && isinf(break_even);
    s->may_not_fit = !factor.fits;
    *method = s->has_chosen_factor ? KT_METHOD_HSD : KT_METHOD_PDHG;
    if (!s->has_chosen_factor && !is_sure_not_to_fit) s->rival_work = hsd / iteration;
    say(job,
        s->has_chosen_factor ? "hsd"
        : factor.fits        ? "pdhg on trial"
                             : "pdhg",
        factor, hsd, pdhg);
    if (!s->has_chosen_factor) kt_plan_free(plan);
    if (!s->has_chosen_factor) *plan = (kt_plan){0};
    return KT_OK;
}

kt_error kt_select_method(kt_selection *s, const kt_job *job, kt_plan *plan,
                          kt_method_choice *method)
{
    s->rival_work = 0;
    *method = s->factor_is_refused ? KT_METHOD_PDHG : KT_METHOD_HSD;
    if (s->factor_is_refused || s->has_chosen_factor) return KT_OK;
    if (job->cache->backend.kkt)
        KT_SAY(job->context, "Method    hsd: the last solve's analysis still serves");
    else if (job->device.communicator)
        KT_SAY(job->context, "Method    hsd: the ranks are there to share a factor");
    else if (option_for_factor(job))
        KT_SAY(job->context, "Method    hsd: this value of '%s' is meant for it",
               option_for_factor(job));
    else
        return compare_engines(s, job, plan, method);
    s->has_chosen_factor = true;
    return KT_OK;
}

void kt_note_lost_trial(kt_selection *selection, const kt_run_result *result)
{
    selection->trials++;
    const double rival = selection->rival_work;
    selection->pdhg_work = fmin(fmax(result->work_needed, rival), LONGEST_FORECAST * rival);
}
