#include "kkt/plan.h"

#include "kkt/ordering.h"

#include <math.h>

/* Rough times, fitted on the public test sets. Only their ratios matter. For one iteration: */
static const double SECONDS_PER_FLOP = 3e-11;
static const double SECONDS_PER_ENTRY = 8e-9; /* of L: scattered updates, and all the solves */
static const double SECONDS_PER_PIVOT = 8e-8;
static const double SECONDS_PER_PRODUCT = 1e-9; /* in forming the complement */
static const double SHARE_OF_A_SOLVE = 0.25;    /* in the times for entries and pivots */
static const double WHOLE_FORM_PENALTY = 1.2;   /* it needs more refinement */

/* For an ordering, by the size of the graph: */
static const struct {
    double per_entry;
    double per_vertex;
} ORDERING_SECONDS[] = {[KT_ORDERING_AMD] = {2e-7, 2e-6}, [KT_ORDERING_METIS] = {5e-7, 8e-6}};

/* Another ordering is tried if it could repay its time by saving a third of 40 iterations' fill. */
static const double ITERATIONS_SAVED = 13;

/* A plan that is predicted to be this many times worse than another will not catch up. */
static const double HOPELESS = 2.5;

enum { FORMS = 3 };

/* ---- Predictions ---- */

static double predict(const kt_plan *plan, double entries, double flops)
{
    const kt_partition *partition = &plan->partition;
    const double passes = SECONDS_PER_PIVOT * partition->kept + SECONDS_PER_ENTRY * entries;
    const double seconds =
        SECONDS_PER_PRODUCT * partition->assembly +
        (1 + SHARE_OF_A_SOLVE * partition->apart) * passes +
        SECONDS_PER_FLOP * (flops + kt_border_flops(partition->apart, partition->kept));
    return plan->summary.form == KT_FORM_WHOLE ? WHOLE_FORM_PENALTY * seconds : seconds;
}

/* Exact once the graph is built. Before that, about half the products make a new pair. */
static double graph_entries(const kt_plan *plan, const kt_problem *problem)
{
    if (plan->graph.start) return (double)kt_sparse_entries(&plan->graph);
    if (plan->summary.form == KT_FORM_WHOLE) return (double)kt_sparse_entries(&problem->coupling);
    return fmin(plan->partition.assembly, (double)plan->partition.kept * plan->partition.kept);
}

static double without_fill(const kt_plan *plan, const kt_problem *problem)
{
    return predict(plan, graph_entries(plan, problem) / 2, 0);
}

static bool could_repay(const kt_plan *plan, kt_ordering ordering, const kt_plan *best,
                        const kt_problem *problem)
{
    const double entries = graph_entries(plan, problem);
    const double cost = ORDERING_SECONDS[ordering].per_entry * entries +
                        ORDERING_SECONDS[ordering].per_vertex * plan->partition.kept;
    return 2 * entries <= KT_MAX_GRAPH_ENTRIES &&
           cost < ITERATIONS_SAVED * (best->seconds - without_fill(plan, problem));
}

/* ---- The search ---- */

typedef struct search {
    const kt_problem *problem;
    kt_context *context;
    bool definite;
    kt_plan plans[FORMS]; /* the most promising first */
    int count;
    kt_plan *best;
} search;

static kt_error list_forms(search *s, kt_form wanted)
{
    const kt_form last = s->definite ? KT_FORM_COLUMNS : KT_FORM_WHOLE;
    for (kt_form form = KT_FORM_ROWS; form <= last; form++) {
        if (wanted != KT_FORM_AUTO && wanted != form) continue;
        kt_plan plan = {.summary.form = form, .seconds = INFINITY};
        plan.partition = kt_partition_new(&plan.pool, s->problem, form, s->definite);
        const double promise = without_fill(&plan, s->problem);
        int place = s->count++;
        for (; place > 0 && promise < without_fill(&s->plans[place - 1], s->problem); place--)
            s->plans[place] = s->plans[place - 1];
        s->plans[place] = plan;
        if (plan.pool.failed) return KT_OUT_OF_MEMORY(s->context);
    }
    return KT_OK;
}

/* Orders the plan's graph, and keeps the order if it is the plan's best so far. */
static kt_error try_ordering(search *s, kt_plan *plan, kt_ordering ordering)
{
    if (!plan->graph.start)
        plan->graph = kt_complement_graph(&plan->pool, s->problem, &plan->partition);
    kt_index *order = KT_NEW(&plan->pool, kt_index, plan->partition.kept);
    if (plan->pool.failed) return KT_OUT_OF_MEMORY(s->context);
    KT_TRY(kt_order(&plan->graph, ordering, order, s->context));
    const kt_tree tree = kt_tree_new(&plan->pool, &plan->graph, order);
    if (plan->pool.failed) return KT_OUT_OF_MEMORY(s->context);

    const double seconds = predict(plan, tree.entries, tree.flops);
    if (seconds >= plan->seconds) return KT_OK;
    plan->seconds = seconds;
    plan->tree = tree;
    plan->summary = (kt_kkt_summary){.form = plan->summary.form,
                                     .ordering = ordering,
                                     .pivots = tree.size,
                                     .dense_nodes = plan->partition.dense,
                                     .entries = tree.entries,
                                     .flops = tree.flops};
    if (seconds < s->best->seconds) s->best = plan;
    return KT_OK;
}

static kt_error try_if_promising(search *s, kt_plan *plan, kt_ordering ordering)
{
    if (kt_must_stop(s->context) || !could_repay(plan, ordering, s->best, s->problem)) return KT_OK;
    return try_ordering(s, plan, ordering);
}

static kt_error compare_forms(search *s, kt_ordering ordering)
{
    const double leader = without_fill(&s->plans[0], s->problem);
    KT_TRY(try_ordering(s, &s->plans[0], ordering));
    for (kt_plan *plan = s->plans + 1; plan < s->plans + s->count; plan++) {
        /* The whole form can mimic either of the others, so its first look misleads. */
        const bool hopeless = plan->summary.form != KT_FORM_WHOLE &&
                              s->plans[0].summary.form != KT_FORM_WHOLE &&
                              without_fill(plan, s->problem) > HOPELESS * leader;
        if (!hopeless) KT_TRY(try_if_promising(s, plan, ordering));
    }
    return KT_OK;
}

/* On the whole form METIS is slowest and gains least, so there only if that form already leads. */
static kt_error try_metis(search *s)
{
    kt_plan *favourite = s->best;
    KT_TRY(try_if_promising(s, favourite, KT_ORDERING_METIS));
    for (kt_plan *plan = s->plans; plan < s->plans + s->count; plan++)
        if (plan != favourite && plan->seconds < HOPELESS * s->best->seconds &&
            plan->summary.form != KT_FORM_WHOLE)
            KT_TRY(try_if_promising(s, plan, KT_ORDERING_METIS));
    return KT_OK;
}

static kt_error find_best(search *s, kt_kkt_settings settings)
{
    KT_TRY(list_forms(s, settings.form));
    if (settings.ordering == KT_ORDERING_AMD || settings.ordering == KT_ORDERING_METIS)
        return compare_forms(s, settings.ordering);
    KT_TRY(compare_forms(s, KT_ORDERING_AMD));
    return try_metis(s);
}

kt_error kt_plan_new(kt_plan *plan, const kt_problem *problem, kt_kkt_settings settings,
                     bool definite, kt_context *context)
{
    if (definite && settings.form == KT_FORM_WHOLE) {
        *plan = (kt_plan){0};
        return KT_FAIL(context, KT_ERROR_OPTION, "a Cholesky solver cannot factor the whole form");
    }
    search s = {.problem = problem, .context = context, .definite = definite};
    s.best = &s.plans[0];
    const kt_error error = find_best(&s, settings);
    *plan = *s.best;
    for (int k = 0; k < s.count; k++)
        if (&s.plans[k] != s.best) kt_plan_free(&s.plans[k]);
    return error;
}
