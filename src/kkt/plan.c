#include "kkt/plan.h"

#include "kkt/budget.h"
#include "kkt/cost_model.h"
#include "kkt/ordering.h"
#include "kkt/screen.h"
#include "ldl/ldl.h"

#include <math.h>
#include <omp.h>
#include <time.h>

/* Another ordering is tried if it could repay its time by saving a third of 40 iterations' fill. */
static const double ITERATIONS_SAVED = 13;

/* A plan that is predicted to be this many times worse than another will not catch up. */
static const double HOPELESS = 2.5;
static const double HOPELESS_AFTER_METIS = 3; /* its time under AMD over the best */

/* By what factors METIS improves on AMD. */
static const double MAX_GAIN_IN_SECONDS = 8;
static const double MAX_GAIN_IN_ENTRIES = 5;
static const double MAX_GAIN_ON_EXPANDER = 2; /* in entries */
static const double USUAL_GAIN_IN_SECONDS = 2.5;
static const double USUAL_GAIN_IN_ENTRIES = 1.5;

/* AMD goes on to this times the clique that is too dear. Near its end, a count beats a guess. */
static const double HOPELESS_CLIQUE = 2;

/* A smaller clique costs either device too little to look for. */
static const double NOTABLE_CLIQUE = 2000;

enum { FORMS = 3 };

/* ---- The search ---- */

typedef struct search {
    const kt_problem *problem;
    kt_context *context;
    kt_heartbeat *heartbeat;
    kt_kkt_settings settings;
    bool definite;
    double max_seconds;       /* above this under AMD, no ordering will be cheap enough */
    double max_entries;       /* of L under AMD: above this, no ordering will fit */
    double abandoned_entries; /* the least that an abandoned ordering was known to give L */
    double guessed_clique;    /* by the screen or an abandoned ordering, or 0 */
    bool is_given_up;
    kt_plan plans[FORMS]; /* the most promising first */
    int count;
    kt_plan *best;
} search;

/* One ordering of one plan's graph. */
typedef struct ordering_job {
    kt_plan *plan;
    kt_ordering ordering;
    kt_order_watch watch;
    kt_order_result result;
    kt_pool pool;
    kt_tree tree;
} ordering_job;

/* Jobs that run in parallel. Which they are never depends on the number of threads. */
typedef struct batch {
    ordering_job jobs[FORMS];
    int count;
} batch;

static kt_error list_forms(search *s)
{
    const kt_form wanted = s->settings.form;
    const kt_form last = s->definite ? KT_FORM_COLUMNS : KT_FORM_AUGMENTED;
    for (kt_form form = KT_FORM_ROWS; form <= last; form++) {
        if (wanted != KT_FORM_AUTO && wanted != form) continue;
        kt_plan plan = {.summary.form = form, .seconds = INFINITY};
        plan.split = kt_split_new(&plan.pool, s->problem, form, s->definite);
        const double estimate = kt_seconds_without_fill(&plan, s->problem);
        int place = s->count++;
        for (; place > 0 && estimate < kt_seconds_without_fill(&s->plans[place - 1], s->problem);
             place--)
            s->plans[place] = s->plans[place - 1];
        s->plans[place] = plan;
        if (plan.pool.failed) return KT_OUT_OF_MEMORY(s->context);
    }
    return KT_OK;
}

/* Leaves no tree if the graph or the factor is too large, or the solve must stop. A plan has only
 * one job in a batch. */
static void run_job(const search *s, ordering_job *job)
{
    kt_plan *plan = job->plan;
    const double most = kt_max_graph_entries(s->problem, s->settings);
    if (!plan->graph.start)
        plan->graph = kt_schur_graph(&plan->pool, s->problem, &plan->split, most, s->heartbeat);
    kt_index *order = KT_NEW(&job->pool, kt_index, plan->split.kept);
    job->pool.failed |= plan->pool.failed;
    if (job->pool.failed || !plan->graph.start || kt_must_stop(s->context)) return;
    const bool is_last_hope = job->ordering == KT_ORDERING_METIS;
    job->watch = (kt_order_watch){
        s->heartbeat,
        .max_entries = is_last_hope ? kt_entries_that_fit(s->settings) : s->max_entries,
        .max_clique = HOPELESS_CLIQUE * kt_clique_that_takes(s->max_seconds)};
    job->result = kt_order(&plan->graph, job->ordering, &job->watch, order);
    job->pool.failed = job->result == KT_NO_MEMORY;
    if (job->result != KT_ORDERED) return;
    const kt_tree tree = kt_tree_until_stopped(&job->pool, &plan->graph, order, s->context);
    if (!kt_must_stop(s->context)) job->tree = tree;
}

/* The plan takes over the tree if it is its best so far. */
static void keep_if_best(search *s, ordering_job *job)
{
    kt_plan *plan = job->plan;
    const double seconds = kt_iteration_seconds(plan, job->tree.entries, job->tree.flops);
    if (job->pool.failed || !job->tree.order || seconds >= plan->seconds) return;
    kt_pool_free(&plan->tree_pool);
    plan->tree_pool = job->pool;
    job->pool = (kt_pool){0};
    plan->seconds = seconds;
    plan->tree = job->tree;
    plan->summary = (kt_kkt_summary){.form = plan->summary.form,
                                     .ordering = job->ordering,
                                     .pivots = job->tree.size,
                                     .dense_variables = plan->split.dense,
                                     .entries = job->tree.entries,
                                     .flops = job->tree.flops,
                                     .seconds = seconds};
    if (seconds < s->best->seconds) s->best = plan;
}

/* The augmented system's orderings include those of the other forms, so they fare little better. */
static void note_abandoned(search *s, const ordering_job *job)
{
    const double clique = job->watch.clique;
    s->abandoned_entries = fmin(s->abandoned_entries, job->watch.entries);
    s->guessed_clique = s->guessed_clique > 0 ? fmin(s->guessed_clique, clique) : clique;
    s->is_given_up |= job->plan->summary.form == KT_FORM_AUGMENTED &&
                      job->ordering == KT_ORDERING_AMD && !s->best->tree.order;
}

static inline int threads_for(const search *s, const batch *b)
{
    const double steps = (double)kt_sparse_entries(&s->problem->off_diagonal);
    return b->count > 1 ? kt_threads_for(s->context->threads, steps) : 1;
}

/* Only the caller's thread may log, so it shows the progress of the jobs that outlast its own. Jobs
 * on small problems end too soon for that. */
static void await_jobs(const search *s, const int *running)
{
    if (omp_get_thread_num() != 0 || kt_is_small_graph(&s->problem->off_diagonal)) return;
    const struct timespec pause = {.tv_nsec = 200000};
    while (__atomic_load_n(running, __ATOMIC_RELAXED) > 0) {
        kt_show_progress(s->heartbeat, "Analysis  ordering another form");
        (void)nanosleep(&pause, NULL);
    }
}

/* The first job runs on the caller's thread, which is the one that a signal for METIS reaches. */
static kt_error run_batch(search *s, batch *b)
{
    int running = b->count;
#pragma omp parallel num_threads(threads_for(s, b))
    {
#pragma omp for schedule(static, 1) nowait
        for (int k = 0; k < b->count; k++) {
            run_job(s, &b->jobs[k]);
            __atomic_fetch_sub(&running, 1, __ATOMIC_RELAXED);
        }
        await_jobs(s, &running);
    }
    bool failed = false;
    for (ordering_job *job = b->jobs; job < b->jobs + b->count; job++) {
        keep_if_best(s, job);
        if (job->result == KT_ABANDONED) note_abandoned(s, job);
        failed |= job->pool.failed;
        kt_pool_free(&job->pool);
    }
    b->count = 0;
    return failed ? KT_OUT_OF_MEMORY(s->context) : KT_OK;
}

static bool could_repay(const kt_plan *plan, kt_ordering ordering, const kt_plan *best,
                        const kt_problem *problem)
{
    const double entries = kt_graph_entries(plan, problem);
    const double cost = kt_ordering_seconds(ordering, plan->split.kept, entries);
    return 2 * entries <= KT_MAX_GRAPH_ENTRIES &&
           cost < ITERATIONS_SAVED * (best->seconds - kt_seconds_without_fill(plan, problem));
}

static bool is_promising(const search *s, const kt_plan *plan, kt_ordering ordering)
{
    return !kt_must_stop(s->context) &&
           kt_seconds_without_fill(plan, s->problem) <= s->max_seconds &&
           could_repay(plan, ordering, s->best, s->problem);
}

static void add_job(batch *b, kt_plan *plan, kt_ordering ordering)
{
    b->jobs[b->count++] = (ordering_job){.plan = plan, .ordering = ordering};
}

/* Whether METIS could make a factor fit, by what AMD made of it. */
static bool could_fit(const search *s, const kt_plan *plan)
{
    return plan->tree.order && plan->tree.entries <= s->max_entries;
}

static bool could_be_cheap(const search *s)
{
    return s->best->seconds <= s->max_seconds;
}

/* An ordering of the augmented system can reproduce either normal equations, so its estimate
 * without fill says nothing of them. They are compared with each other. */
static bool is_hopeless(const search *s, const kt_plan *plan)
{
    const kt_plan *reference = s->plans + (s->plans[0].summary.form == KT_FORM_AUGMENTED);
    return plan->summary.form != KT_FORM_AUGMENTED &&
           kt_seconds_without_fill(plan, s->problem) >
               HOPELESS * kt_seconds_without_fill(reference, s->problem);
}

/* METIS is slowest and gains least on the augmented system, so it is tried only if that leads. */
static bool suits_metis(const search *s, const kt_plan *plan)
{
    if (!could_fit(s, plan)) return false;
    if (plan->summary.form == KT_FORM_AUGMENTED) return plan == s->best;
    return plan->seconds < HOPELESS_AFTER_METIS * s->best->seconds;
}

/* Calls of METIS are serialised, so each has a batch to itself. */
static kt_error compare_forms(search *s, batch *b, kt_ordering ordering)
{
    for (kt_plan *plan = s->plans + 1; plan < s->plans + s->count; plan++) {
        if (!is_hopeless(s, plan) && is_promising(s, plan, ordering)) add_job(b, plan, ordering);
        if (ordering == KT_ORDERING_METIS) KT_TRY(run_batch(s, b));
    }
    return run_batch(s, b);
}

/* METIS on the first form runs beside AMD on the others, unless it may prove needless. */
static kt_error compare_orderings(search *s, batch *b)
{
    kt_plan *first = s->plans;
    const bool leads = first->summary.form != KT_FORM_AUGMENTED;
    const bool tries_metis =
        leads && could_fit(s, first) && is_promising(s, first, KT_ORDERING_METIS);
    const bool is_early = could_be_cheap(s);
    if (tries_metis && is_early) add_job(b, first, KT_ORDERING_METIS);
    KT_TRY(compare_forms(s, b, KT_ORDERING_AMD));
    if (!could_be_cheap(s)) return KT_OK;
    if (tries_metis && !is_early) add_job(b, first, KT_ORDERING_METIS);
    KT_TRY(run_batch(s, b));
    for (kt_plan *plan = first + leads; plan < s->plans + s->count; plan++) {
        if (suits_metis(s, plan) && is_promising(s, plan, KT_ORDERING_METIS))
            add_job(b, plan, KT_ORDERING_METIS);
        KT_TRY(run_batch(s, b));
    }
    return KT_OK;
}

static kt_error find_best(search *s)
{
    if (kt_must_stop(s->context)) return KT_OK;
    KT_TRY(list_forms(s));
    if (kt_seconds_without_fill(s->plans, s->problem) > s->max_seconds) return KT_OK;
    const kt_ordering first =
        kt_is_our_ordering(s->settings.ordering) ? s->settings.ordering : KT_ORDERING_AMD;
    batch b = {{{.plan = s->plans, .ordering = first}}, 1};
    KT_TRY(run_batch(s, &b));
    if (s->is_given_up) return KT_OK;
    return kt_is_our_ordering(s->settings.ordering) ? compare_forms(s, &b, first)
                                                    : compare_orderings(s, &b);
}

/* ---- Giving up early ---- */

/* With no ceiling on the time, the screen looks only for a clique that cannot fit. */
static kt_error screen_and_search(search *s)
{
    const double fitting = kt_entries_that_fit(s->settings);
    const double too_large = sqrt(2 * fitting);
    const double too_dear = kt_clique_that_takes(s->max_seconds);
    s->guessed_clique = kt_screen_clique(s->problem, fmin(too_dear, too_large),
                                         KT_DECISIVE_CLIQUE * too_large, s->heartbeat);
    if (s->guessed_clique < 0) return KT_OUT_OF_MEMORY(s->context);
    if (s->guessed_clique == 0) return find_best(s);
    if (isfinite(s->max_seconds) || kt_must_stop(s->context)) return KT_OK;
    const double entries = kt_confirm_excess(s->problem, s->guessed_clique, fitting, s->heartbeat);
    if (entries < 0) return KT_OUT_OF_MEMORY(s->context);
    if (entries > 0) {
        s->abandoned_entries = entries;
        return KT_OK;
    }
    s->max_entries = MAX_GAIN_ON_EXPANDER * fitting;
    return find_best(s);
}

static void hand_over(search *s, kt_plan *plan)
{
    *plan = *s->best;
    for (int k = 0; k < s->count; k++)
        if (&s->plans[k] != s->best) kt_plan_free(&s->plans[k]);
}

/* Hands over the best plan, which has no tree if no ordering was finished. */
static kt_error run_search(search *s, kt_plan *plan)
{
    s->max_entries = MAX_GAIN_IN_ENTRIES * kt_entries_that_fit(s->settings);
    s->abandoned_entries = INFINITY;
    s->best = s->plans;
    const kt_error error = screen_and_search(s);
    hand_over(s, plan);
    if (plan->tree.order) plan->summary.bytes = kt_ldl_bytes(&plan->graph, &plan->tree);
    return error;
}

/* The form that is cheapest without fill is nearly always the cheapest with it too. */
static kt_error choose_form(kt_plan *plan, const kt_problem *problem, kt_kkt_settings settings,
                            kt_context *context)
{
    search s = {problem, context, .settings = settings};
    const kt_error error = list_forms(&s);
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
    search s = {problem, context, &heartbeat, settings, definite, .max_seconds = INFINITY};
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
static kt_factor_estimate guess_without_tree(const search *s, const kt_plan *plan)
{
    const bool was_abandoned = isfinite(s->abandoned_entries);
    if (was_abandoned || s->guessed_clique > 0) {
        const double known = was_abandoned ? sqrt(2 * s->abandoned_entries) : 0;
        return kt_estimate_of_clique(s->problem, s->settings, fmax(known, s->guessed_clique));
    }
    const double entries = kt_graph_entries(plan, s->problem);
    kt_factor_estimate guess = kt_estimate_of_clique(s->problem, s->settings, sqrt(entries));
    guess.seconds = fmax(guess.seconds, kt_seconds_without_fill(plan, s->problem));
    guess.fits &= !could_be_cheap(s) && entries <= kt_max_graph_entries(s->problem, s->settings);
    return guess;
}

static kt_factor_estimate estimate_from(const search *s, const kt_plan *plan)
{
    if (!plan->tree.order) return guess_without_tree(s, plan);
    const kt_kkt_summary *found = &plan->summary;
    if (!could_be_cheap(s) && !kt_is_our_ordering(s->settings.ordering))
        return kt_estimate_of(s->problem, s->settings, plan->seconds / USUAL_GAIN_IN_SECONDS,
                              found->entries / USUAL_GAIN_IN_ENTRIES,
                              found->flops / USUAL_GAIN_IN_SECONDS,
                              found->bytes / USUAL_GAIN_IN_ENTRIES);
    kt_factor_estimate exact = kt_estimate_of(s->problem, s->settings, plan->seconds,
                                              found->entries, found->flops, found->bytes);
    exact.is_complete = exact.fits && could_be_cheap(s);
    return exact;
}

kt_error kt_plan_within(kt_plan *plan, const kt_problem *problem, kt_kkt_settings settings,
                        double max_seconds, kt_factor_estimate *estimate, kt_context *context)
{
    *estimate = (kt_factor_estimate){0};
    kt_heartbeat heartbeat = kt_heartbeat_new(context);
    search s = {problem, context, &heartbeat, settings,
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
