#include "kkt/plan.h"

#include "kkt/budget.h"
#include "kkt/cost_model.h"
#include "kkt/screen.h"
#include "kkt/search.h"
#include "ldl/ldl.h"

#include <math.h>

/* By what factors dissection improves on a greedy ordering. */
static const double MAX_GAIN_IN_SECONDS = 3;
static const double MAX_GAIN_IN_ENTRIES = 5;
static const double MAX_GAIN_ON_EXPANDER = 2; /* in entries */
static const double USUAL_GAIN_IN_SECONDS = 2;
static const double USUAL_GAIN_IN_ENTRIES = 1.4;

/* The screen's clique may take this many times as long as the best plan. */
static const double MAX_OVERSHOOT = 5;

/* A smaller clique costs either device too little to look for. */
static const double NOTABLE_CLIQUE = 2000;

/* ---- Giving up early ---- */

/* With no ceiling on the time, the screen looks only for a clique that cannot fit. */
static kt_error screen_and_search(kt_search *s)
{
    const double fitting = kt_entries_that_fit(s->settings);
    const double too_large = sqrt(2 * fitting);
    const double too_dear =
        kt_clique_that_takes(MAX_OVERSHOOT / MAX_GAIN_IN_SECONDS * s->max_seconds);
    s->guessed_clique = kt_screen_clique(s->problem, fmin(too_dear, too_large),
                                         KT_DECISIVE_CLIQUE * too_large, s->heartbeat);
    if (s->guessed_clique < 0) return KT_OUT_OF_MEMORY(s->context);
    if (s->guessed_clique == 0) return kt_find_best_plan(s);
    if (isfinite(s->max_seconds) || kt_must_stop(s->context)) return KT_OK;
    const double entries = kt_confirm_excess(s->problem, s->guessed_clique, fitting, s->heartbeat);
    if (entries < 0) return KT_OUT_OF_MEMORY(s->context);
    if (entries > 0) {
        s->abandoned_entries = entries;
        return KT_OK;
    }
    s->max_entries = MAX_GAIN_ON_EXPANDER * fitting;
    return kt_find_best_plan(s);
}

static void hand_over(kt_search *s, kt_plan *plan)
{
    *plan = *s->best;
    for (int k = 0; k < s->count; k++)
        if (&s->plans[k] != s->best) kt_plan_free(&s->plans[k]);
}

/* Hands over the best plan, which has no tree if no ordering was finished. */
static kt_error run_search(kt_search *s, kt_plan *plan)
{
    s->max_entries = MAX_GAIN_IN_ENTRIES * kt_entries_that_fit(s->settings);
    s->abandoned_entries = INFINITY;
    s->best = s->plans;
    const kt_error error = screen_and_search(s);
    hand_over(s, plan);
    if (plan->tree.order) plan->summary.bytes = kt_ldl_bytes(&plan->tree);
    return error;
}

/* The form that is cheapest without fill is nearly always the cheapest with it too. */
static kt_error choose_form(kt_plan *plan, const kt_problem *problem, kt_kkt_settings settings,
                            kt_context *context)
{
    kt_search s = {problem, context, .settings = settings};
    const kt_error error = kt_list_forms(&s);
    s.best = s.plans;
    hand_over(&s, plan);
    plan->summary.ordering = KT_ORDERING_CUDSS;
    plan->summary.pivots = plan->split.kept;
    plan->summary.dense_variables = plan->split.dense;
    return error;
}

kt_error kt_plan_new(kt_plan *plan, const kt_problem *problem, kt_kkt_settings settings,
                     kt_plan_kind kind, kt_context *context)
{
    if (kind == KT_PLAN_FORM_ONLY) return choose_form(plan, problem, settings, context);
    const bool definite = kind == KT_PLAN_FOR_CHOLESKY;
    if (definite && settings.form == KT_FORM_AUGMENTED) {
        *plan = (kt_plan){0};
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "a Cholesky solver cannot factor the augmented system");
    }
    if (!definite && settings.plan && settings.plan->tree.order) {
        *plan = *settings.plan;
        *settings.plan = (kt_plan){0};
        return KT_OK;
    }
    kt_heartbeat heartbeat = kt_heartbeat_new(context);
    kt_search s = {problem, context, &heartbeat, settings, definite, .max_seconds = INFINITY};
    KT_TRY(run_search(&s, plan));
    if (kt_must_stop(context)) return KT_OK;
    const double ranks = 1 + settings.other_ranks;
    if (plan->tree.order)
        return kt_check_budget(problem, plan->summary.bytes / ranks, settings, context);
    if (isinf(s.abandoned_entries)) return kt_refuse_graph(problem, settings, context);
    return kt_refuse_factor(problem, sizeof(double) * s.abandoned_entries / ranks, settings,
                            context);
}

/* For a search that finished no ordering. */
static kt_factor_estimate guess_without_tree(const kt_search *s, const kt_plan *plan)
{
    const bool was_abandoned = isfinite(s->abandoned_entries);
    if (was_abandoned || s->guessed_clique > 0) {
        const double known = was_abandoned ? sqrt(2 * s->abandoned_entries) : 0;
        return kt_estimate_of_clique(s->problem, s->settings, fmax(known, s->guessed_clique));
    }
    const double entries = kt_graph_entries(plan, s->problem);
    kt_factor_estimate guess = kt_estimate_of_clique(s->problem, s->settings, sqrt(entries));
    guess.seconds = fmax(guess.seconds, kt_seconds_without_fill(plan, s->problem));
    guess.fits &= !kt_could_be_cheap(s) && entries <= kt_max_graph_entries(s->problem, s->settings);
    return guess;
}

static kt_factor_estimate estimate_from(const kt_search *s, const kt_plan *plan)
{
    if (!plan->tree.order) return guess_without_tree(s, plan);
    const kt_kkt_summary *found = &plan->summary;
    if (!kt_could_be_cheap(s) && !kt_is_our_ordering(s->settings.ordering))
        return kt_estimate_of(s->problem, s->settings, plan->seconds / USUAL_GAIN_IN_SECONDS,
                              found->entries / USUAL_GAIN_IN_ENTRIES,
                              found->flops / USUAL_GAIN_IN_SECONDS,
                              found->bytes / USUAL_GAIN_IN_ENTRIES);
    kt_factor_estimate exact = kt_estimate_of(s->problem, s->settings, plan->seconds,
                                              found->entries, found->flops, found->bytes);
    exact.is_complete = exact.fits && kt_could_be_cheap(s);
    return exact;
}

kt_error kt_plan_within(kt_plan *plan, const kt_problem *problem, kt_kkt_settings settings,
                        double max_seconds, kt_factor_estimate *estimate, kt_context *context)
{
    *estimate = (kt_factor_estimate){0};
    kt_heartbeat heartbeat = kt_heartbeat_new(context);
    kt_search s = {problem, context, &heartbeat, settings,
                   .max_seconds = MAX_GAIN_IN_SECONDS * max_seconds};
    KT_TRY(run_search(&s, plan));
    if (!kt_must_stop(context)) *estimate = estimate_from(&s, plan);
    if (estimate->is_complete) return KT_OK;
    kt_plan_free(plan);
    *plan = (kt_plan){0};
    return KT_OK;
}

/* ---- Estimates with no ordering ---- */

static kt_error estimate_expander(const kt_problem *problem, kt_kkt_settings settings,
                                  bool must_be_sure, kt_factor_estimate *estimate,
                                  kt_context *context)
{
    kt_heartbeat heartbeat = kt_heartbeat_new(context);
    const double fitting = kt_entries_that_fit(settings);
    const double too_large = sqrt(2 * fitting);
    const double clique = kt_screen_clique(problem, fmin(NOTABLE_CLIQUE, too_large),
                                           KT_DECISIVE_CLIQUE * too_large, &heartbeat);
    if (clique > 0) *estimate = kt_estimate_of_clique(problem, settings, clique);
    double excess = 0;
    if (must_be_sure && clique > 0 && !estimate->fits)
        excess = kt_confirm_excess(problem, clique, fitting, &heartbeat);
    if (must_be_sure) estimate->fits = excess == 0;
    return clique < 0 || excess < 0 ? KT_OUT_OF_MEMORY(context) : KT_OK;
}

kt_error kt_estimate_without_ordering(const kt_problem *problem, kt_kkt_settings settings,
                                      bool must_be_sure, kt_factor_estimate *estimate,
                                      kt_context *context)
{
    kt_plan plan;
    const kt_error error = choose_form(&plan, problem, settings, context);
    const double vertices = plan.split.kept;
    const double entries = kt_graph_entries(&plan, problem);
    *estimate = kt_estimate_of(problem, settings, kt_seconds_without_fill(&plan, problem),
                               entries / 2, 0, sizeof(double) * entries / 2);
    kt_plan_free(&plan);
    KT_TRY(error);
    KT_TRY(estimate_expander(problem, settings, must_be_sure, estimate, context));
    estimate->vertices = vertices;
    estimate->graph_entries = entries;
    return KT_OK;
}
