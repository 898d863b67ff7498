#include "kkt/search.h"

#include "kkt/budget.h"
#include "kkt/cost_model.h"
#include "kkt/jobs.h"
#include "kkt/ordering.h"
#include "ldl/ldl.h"

#include <math.h>

/* A trial is made if its time is less than it is expected to save in so many iterations. It is
 * expected to save one of these shares of what the fill costs. */
static const double ITERATIONS = 25;
static const double GAIN_OF_DISSECTION = 0.3;
static const double GAIN_OVER_AUGMENTED = 0.4; /* by normal equations */
static const double GAIN_OF_OTHER_SIDE = 0.1;  /* by the other normal equations */

/* The augmented system seldom wins, but when it does it saves nearly all the fill. */
static const double GAIN_OF_AUGMENTED = 0.1;

/* With fewer products for each nonzero, the variables that normal equations eliminate have about
 * three entries. Any ordering of the augmented system would take those first too. */
static const double FEW_PRODUCTS = 2;

static const double SECONDS_PER_PRODUCT = 3e-9; /* to build a graph */

/* These compare two forms' times without fill. The second is ordered beside the first if it is
 * close, and normal equations never are if they are hopeless beside the other ones. */
static const double CLOSE_TO_NORMAL = 1.4;
static const double CLOSE_TO_AUGMENTED = 2;
static const double HOPELESS = 1.5;

/* Dissection gains nothing unless L has this many entries for each edge of the graph. */
static const double LEAST_FILL_TO_DISSECT = 5;

/* A form that takes this times the best one's time may yet win by dissection. */
static const double CONTENDER = 1.5;

/* A greedy ordering goes on to this times the clique that is too dear. Near its end, a count beats
 * a guess. */
static const double HOPELESS_CLIQUE = 2.5;

/* With a higher mean degree, AMF's scores are rough, and AMD often does better. On a graph that
 * joins more than this share of its pairs, they do about the same. */
static const double MEAN_DEGREE_FOR_AMD = 64;
static const double MAX_DENSITY_FOR_AMD = 0.1;

/* ---- Trials ---- */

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
    const kt_search *search;
    ordering_job jobs[KT_FORMS];
    int count;
} batch;

static double graph_entries(const kt_search *s, const kt_plan *plan)
{
    return plan->graph.start ? (double)kt_sparse_entries(&plan->graph)
                             : s->sampled_entries[plan->summary.form];
}

/* With no fill. No ordering of that form can take less. */
static double least_seconds(const kt_search *s, const kt_plan *plan)
{
    return kt_iteration_seconds(plan, graph_entries(s, plan) / 2, 0);
}

kt_error kt_list_forms(kt_search *s)
{
    const kt_form wanted = s->settings.form;
    const kt_form last = s->definite ? KT_FORM_COLUMNS : KT_FORM_AUGMENTED;
    for (kt_form form = KT_FORM_ROWS; form <= last; form++) {
        if (wanted != KT_FORM_AUTO && wanted != form) continue;
        kt_plan plan = {.summary.form = form, .seconds = INFINITY};
        plan.split = kt_split_new(&plan.pool, s->problem, form, s->definite);
        if (!plan.pool.failed)
            s->sampled_entries[form] = kt_sample_graph_entries(&plan.pool, s->problem, &plan.split);
        int place = s->count++;
        for (; place > 0 && least_seconds(s, &plan) < least_seconds(s, &s->plans[place - 1]);
             place--)
            s->plans[place] = s->plans[place - 1];
        s->plans[place] = plan;
        if (plan.pool.failed) return KT_OUT_OF_MEMORY(s->context);
    }
    return KT_OK;
}

static bool is_greedy(kt_ordering ordering)
{
    return ordering == KT_ORDERING_AMD || ordering == KT_ORDERING_AMF;
}

/* A greedy ordering may also stop once it is clearly beaten. */
static kt_order_watch watch_for(const kt_search *s, const ordering_job *job)
{
    if (!is_greedy(job->ordering))
        return (kt_order_watch){s->heartbeat, kt_entries_that_fit(s->settings), INFINITY,
                                .rival = {job->plan->tree.entries, job->plan->tree.flops}};
    const double too_dear = HOPELESS_CLIQUE * kt_clique_that_takes(s->max_seconds);
    const double beaten = kt_clique_that_takes(CONTENDER * s->best->seconds);
    return (kt_order_watch){s->heartbeat, s->max_entries, .max_clique = fmin(too_dear, beaten)};
}

/* Leaves no tree if the graph or the factor is too large, or the solve must stop. */
static void run_job(void *data, kt_index number)
{
    batch *b = data;
    const kt_search *s = b->search;
    ordering_job *job = &b->jobs[number];
    const kt_sparse *graph = &job->plan->graph;
    if (!graph->start || kt_must_stop(s->context)) return;
    kt_index *order = KT_NEW(&job->pool, kt_index, graph->outer);
    if (job->pool.failed) return;
    job->watch = watch_for(s, job);
    job->result = kt_order(graph, job->ordering, &job->watch, order);
    job->pool.failed = job->result == KT_NO_MEMORY;
    if (job->result != KT_ORDERED) return;
    const kt_tree tree = kt_tree_until_stopped(&job->pool, graph, order, s->context);
    if (!kt_must_stop(s->context)) job->tree = tree;
    kt_pool_release(&job->pool, order);
}

/* The plan takes over the tree if it is its best so far. */
static void keep_if_best(kt_search *s, ordering_job *job)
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
static void note_abandoned(kt_search *s, const ordering_job *job)
{
    const double clique = job->watch.clique;
    s->abandoned_entries = fmin(s->abandoned_entries, job->watch.entries);
    s->guessed_clique = s->guessed_clique > 0 ? fmin(s->guessed_clique, clique) : clique;
    s->is_given_up |= job->plan->summary.form == KT_FORM_AUGMENTED && is_greedy(job->ordering) &&
                      !s->best->tree.order;
}

static kt_error build_graph(kt_search *s, kt_plan *plan)
{
    if (s->is_tried[plan - s->plans]) return KT_OK;
    s->is_tried[plan - s->plans] = true;
    const double most = kt_max_graph_entries(s->problem, s->settings);
    plan->graph = kt_schur_graph(&plan->pool, s->problem, &plan->split, most, s->heartbeat);
    return plan->pool.failed ? KT_OUT_OF_MEMORY(s->context) : KT_OK;
}

/* A lone job runs on the caller's thread, which is the one that a signal for METIS reaches. */
static kt_error run_batch(kt_search *s, batch *b)
{
    for (int k = 0; k < b->count; k++) KT_TRY(build_graph(s, b->jobs[k].plan));
    b->search = s;
    kt_run_jobs(b->count, run_job, b, (double)kt_sparse_entries(&s->problem->off_diagonal),
                s->heartbeat);
    bool failed = false;
    for (ordering_job *job = b->jobs; job < b->jobs + b->count; job++) keep_if_best(s, job);
    for (ordering_job *job = b->jobs; job < b->jobs + b->count; job++) {
        if (job->result == KT_ABANDONED) note_abandoned(s, job);
        failed |= job->pool.failed;
        kt_pool_free(&job->pool);
    }
    return failed ? KT_OUT_OF_MEMORY(s->context) : KT_OK;
}

static void add_job(batch *b, kt_plan *plan, kt_ordering ordering)
{
    b->jobs[b->count++] = (ordering_job){.plan = plan, .ordering = ordering};
}

static kt_error run_alone(kt_search *s, kt_plan *plan, kt_ordering ordering)
{
    batch b = {0};
    add_job(&b, plan, ordering);
    return run_batch(s, &b);
}

/* ---- Which trials to make ---- */

static bool is_augmented(const kt_plan *plan)
{
    return plan->summary.form == KT_FORM_AUGMENTED;
}

static bool is_possible(const kt_search *s, const kt_plan *plan)
{
    return !kt_must_stop(s->context) && !s->is_given_up &&
           least_seconds(s, plan) <= s->max_seconds &&
           2 * graph_entries(s, plan) <= KT_MAX_GRAPH_ENTRIES;
}

/* A plan that is too dear will not be used, so no trial can save more than the ceiling. */
static bool could_repay(const kt_search *s, const kt_plan *plan, kt_ordering ordering, double gain)
{
    const double cost = kt_ordering_seconds(ordering, plan->split.kept, graph_entries(s, plan));
    const double stake = fmin(s->best->seconds, s->max_seconds) - least_seconds(s, plan);
    const double building = plan->graph.start ? 0 : SECONDS_PER_PRODUCT * plan->split.assembly;
    return is_possible(s, plan) && building + cost < ITERATIONS * gain * stake;
}

/* An ordering of the augmented system can reproduce either normal equations, so its estimate
 * without fill says little of them. They are compared with each other. */
static bool is_hopeless(const kt_search *s, const kt_plan *plan)
{
    const kt_plan *reference = s->plans + is_augmented(s->plans);
    return !is_augmented(plan) && least_seconds(s, plan) > HOPELESS * least_seconds(s, reference);
}

/* Beside AMF on the first form runs AMF on the second, if that is close, or else perhaps AMD. */
static kt_error order_first_form(kt_search *s)
{
    kt_plan *first = s->plans;
    kt_plan *second = s->plans + 1;
    const double close = is_augmented(first) ? CLOSE_TO_AUGMENTED : CLOSE_TO_NORMAL;
    const double degree = graph_entries(s, first) / fmax(1, first->split.kept);
    batch b = {0};
    add_job(&b, first, KT_ORDERING_AMF);
    if (s->count > 1 && !is_augmented(second) && is_possible(s, second) &&
        least_seconds(s, second) < close * least_seconds(s, first))
        add_job(&b, second, KT_ORDERING_AMF);
    else if (degree > MEAN_DEGREE_FOR_AMD && degree < MAX_DENSITY_FOR_AMD * first->split.kept)
        add_job(&b, first, KT_ORDERING_AMD);
    return run_batch(s, &b);
}

static double expected_gain(const kt_search *s, const kt_plan *plan)
{
    const double nonzeros = (double)kt_sparse_entries(&s->problem->off_diagonal) / 2;
    const bool is_like_best =
        s->best->tree.order && s->best->split.assembly < FEW_PRODUCTS * nonzeros;
    if (is_augmented(plan)) return is_like_best ? 0 : GAIN_OF_AUGMENTED;
    return is_augmented(s->best) ? GAIN_OVER_AUGMENTED : GAIN_OF_OTHER_SIDE;
}

/* Orders either the normal equations or the augmented system, of those that are still untried. */
static kt_error order_other_forms(kt_search *s, kt_ordering ordering, bool augmented)
{
    batch b = {0};
    for (kt_plan *plan = s->plans; plan < s->plans + s->count; plan++) {
        if (s->is_tried[plan - s->plans] || is_augmented(plan) != augmented) continue;
        if (is_hopeless(s, plan) || !could_repay(s, plan, ordering, expected_gain(s, plan)))
            continue;
        if (is_greedy(ordering))
            add_job(&b, plan, ordering);
        else
            KT_TRY(run_alone(s, plan, ordering));
    }
    return run_batch(s, &b);
}

static bool fits(const kt_search *s, const kt_plan *plan)
{
    const double bytes = kt_ldl_bytes(&plan->tree) / (1 + s->settings.other_ranks);
    return kt_solve_bytes(s->problem, bytes) <= kt_allowed_bytes(s->settings);
}

/* A factor that does not fit is worth any time. */
static bool suits_dissection(const kt_search *s, const kt_plan *plan)
{
    const double edges = graph_entries(s, plan) / 2;
    if (s->is_dissected[plan - s->plans] || !plan->tree.order || !kt_could_be_cheap(s) ||
        plan->tree.entries > s->max_entries || plan->tree.entries < LEAST_FILL_TO_DISSECT * edges)
        return false;
    if (plan->seconds > (is_augmented(plan) ? 1 : CONTENDER) * s->best->seconds) return false;
    return could_repay(s, plan, KT_ORDERING_DISSECTION, GAIN_OF_DISSECTION) || !fits(s, s->best);
}

/* Dissection is slower and gains less on the augmented system, so that comes last. */
static kt_error dissect_one_form(kt_search *s)
{
    kt_plan *chosen = NULL;
    for (kt_plan *plan = s->plans; plan < s->plans + s->count; plan++) {
        if (!suits_dissection(s, plan)) continue;
        if (!chosen || is_augmented(chosen) ||
            (!is_augmented(plan) && plan->seconds < chosen->seconds))
            chosen = plan;
    }
    if (!chosen) return KT_OK;
    s->is_dissected[chosen - s->plans] = true;
    return run_alone(s, chosen, KT_ORDERING_DISSECTION);
}

kt_error kt_find_best_plan(kt_search *s)
{
    if (kt_must_stop(s->context)) return KT_OK;
    KT_TRY(kt_list_forms(s));
    if (least_seconds(s, s->plans) > s->max_seconds) return KT_OK;
    const bool is_given = kt_is_our_ordering(s->settings.ordering);
    const kt_ordering ordering = is_given ? s->settings.ordering : KT_ORDERING_AMF;
    KT_TRY(is_given ? run_alone(s, s->plans, ordering) : order_first_form(s));
    KT_TRY(order_other_forms(s, ordering, false));
    KT_TRY(order_other_forms(s, ordering, true));
    if (!is_given) KT_TRY(dissect_one_form(s));
    const bool augmented_is_left = is_augmented(s->best) && !is_given;
    return augmented_is_left ? dissect_one_form(s) : KT_OK;
}
