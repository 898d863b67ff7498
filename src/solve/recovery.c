#include "solve/recovery.h"

#include "solve/vertex.h"

/* ---- Conditions ---- */

/* The attempt has neither reached its goal, nor been stopped. */
static bool stalled(const kt_recovery *r)
{
    const kt_incumbent *incumbent = r->incumbent;
    if (r->error || r->limit) return false;
    if (r->goal != KT_GOAL_FEASIBLE_POINT) return incumbent->status == KT_UNSOLVED;
    return !incumbent->has_feasible_point && incumbent->status != KT_INFEASIBLE;
}

/* A run for a central point stalls wherever there is no path, and then no retry helps. */
static bool worth_a_retry(const kt_recovery *r)
{
    return stalled(r) && r->goal != KT_GOAL_CENTRAL_POINT;
}

bool kt_selects_method(const kt_recovery *r)
{
    const kt_job *job = r->job;
    return !job->engine && job->options->method == KT_METHOD_AUTO && job->goal == KT_GOAL_OPTIMUM;
}

static bool was_pdhg(const kt_recovery *r)
{
    return r->options.method == KT_METHOD_PDHG;
}

static bool lost_trial(const kt_recovery *r)
{
    return stalled(r) && r->has_run && r->selection.rival_work > 0;
}

/* Only the first factor counts, since a retry's may be larger than the model needs. To ask for
 * MUMPS is to ask for a factor. */
static bool factor_was_refused(const kt_recovery *r)
{
    return kt_selects_method(r) && r->error == KT_ERROR_MEMORY && !r->limit &&
           r->selection.has_chosen_factor && !r->has_factored &&
           r->options.backend != KT_BACKEND_MUMPS;
}

static bool was_warm(const kt_recovery *r)
{
    return stalled(r) && r->has_run && r->changes & (KT_WARM | KT_FROM_BASIS) &&
           !(r->changes & KT_BY_SIMPLEX);
}

static bool simplex_came_first(const kt_recovery *r)
{
    return stalled(r) && r->has_run && r->options.method == KT_METHOD_SIMPLEX &&
           !(r->changes & KT_BY_SIMPLEX);
}

static bool was_primal_dual(const kt_recovery *r)
{
    return worth_a_retry(r) && r->has_run && r->options.method == KT_METHOD_PRIMAL_DUAL;
}

static bool may_leave_gpu(const kt_recovery *r)
{
    return r->selection.plugin && r->options.backend == KT_BACKEND_AUTO;
}

/* PDHG needs far less memory, and may still be quickest there. */
static bool gpu_refused_factor(const kt_recovery *r)
{
    return may_leave_gpu(r) && factor_was_refused(r) && r->selection.has_rival;
}

/* A stall counts as the GPU's failure too, since its KKT solvers cannot repair a pivot. */
static bool gpu_failed(const kt_recovery *r)
{
    return may_leave_gpu(r) && (r->error || (stalled(r) && r->has_run && !was_pdhg(r) &&
                                             r->goal != KT_GOAL_CENTRAL_POINT));
}

/* Normal equations square the condition number. */
static bool could_augment(const kt_recovery *r)
{
    return worth_a_retry(r) && r->could_augment && r->options.form == KT_FORM_AUTO;
}

bool kt_simplex_may_follow(const kt_recovery *r)
{
    return r->job->options->crossover != KT_CROSSOVER_OFF && !r->has_tried_settling &&
           r->goal != KT_GOAL_CENTRAL_POINT && r->goal != KT_GOAL_PARTITION;
}

/* An optimum whose rows hold only by rounding is unconfirmed too. */
static bool is_unsettled(const kt_recovery *r)
{
    const kt_incumbent *incumbent = r->incumbent;
    const bool is_unconfirmed = incumbent->status == KT_OPTIMAL && incumbent->needs_feasible_point;
    return (stalled(r) || (is_unconfirmed && !r->error && !r->limit)) && r->has_run &&
           kt_simplex_may_follow(r);
}

static bool was_presolved(const kt_recovery *r)
{
    return stalled(r) && r->was_presolved && r->job->goal == KT_GOAL_OPTIMUM;
}

static bool has_penalties(const kt_recovery *r)
{
    return worth_a_retry(r) && !(r->changes & KT_DROP_COSTS) && !r->job->model->block &&
           kt_has_penalty_costs(r->job->model);
}

static bool missed_central_point(const kt_recovery *r)
{
    return stalled(r) && r->goal == KT_GOAL_CENTRAL_POINT;
}

static bool missed_partition(const kt_recovery *r)
{
    return stalled(r) && r->goal == KT_GOAL_PARTITION;
}

/* A model that is only just infeasible hides its Farkas ray behind the duals for the costs. */
static bool doubts_feasibility(const kt_recovery *r)
{
    if (r->error || r->limit || r->goal == KT_GOAL_CENTRAL_POINT) return false;
    return stalled(r) || r->incumbent->needs_feasible_point;
}

/* ---- The table ---- */

typedef struct step {
    const char *name;
    bool (*applies)(const kt_recovery *);
    int most_uses;
    unsigned keeps; /* of the last attempt's changes */
    unsigned adds;
} step;

enum {
    ENGINE = KT_ON_CPU | KT_SELF_DUAL | KT_AUGMENTED,
    LASTING = ENGINE | KT_NO_PRESOLVE | KT_KEEP_BOUNDS | KT_DROP_COSTS,
    ALL = -1
};

// clang-format off
static const step STEPS[] = {
    {"hand_over",            lost_trial,           KT_MAX_TRIALS, ALL, KT_WARM},
    {"cold_start",           was_warm,             1, LASTING, 0},
    {"self_dual",            was_primal_dual,      1, LASTING, KT_SELF_DUAL},
    {"interior_point",       simplex_came_first,   1, LASTING, KT_SELF_DUAL},
    {"no_factor_on_gpu",     gpu_refused_factor,   1, ALL,     0},
    {"on_cpu",               gpu_failed,           1, ALL,     KT_ON_CPU},
    {"without_factor",       factor_was_refused,   1, ALL,     0},
    {"simplex",              is_unsettled,         1, LASTING, KT_BY_SIMPLEX},
    {"augmented_system",     could_augment,        1, LASTING, KT_AUGMENTED},
    {"without_presolve",     was_presolved,        1, LASTING, KT_NO_PRESOLVE},
    {"fix_penalty_columns",  has_penalties,        1, LASTING, KT_FIX_PENALTY_COLUMNS},
    {"no_geometric_scaling", missed_central_point, 1, LASTING, KT_NO_GEOMETRIC_SCALING},
    {"with_presolve",        missed_partition,     1, ENGINE,  0},
    {"without_costs",        doubts_feasibility,   1, LASTING, KT_DROP_COSTS | KT_SELF_DUAL}};
// clang-format on

_Static_assert(KT_LENGTH(STEPS) <= KT_MAX_STEPS, "each step's uses are counted");

const char *kt_step_name(int position)
{
    return position < KT_LENGTH(STEPS) ? STEPS[position].name : NULL;
}

/* ---- From one attempt to the next ---- */

void kt_begin_attempt(kt_recovery *r, unsigned changes)
{
    const kt_job *job = r->job;
    /* Any other model has another central path. */
    r->changes = changes | (job->goal == KT_GOAL_CENTRAL_POINT ? KT_KEEP_TINY : 0);
    r->options = kt_settled_options(job);
    if (changes & KT_SELF_DUAL &&
        (r->options.method == KT_METHOD_PRIMAL_DUAL || r->options.method == KT_METHOD_SIMPLEX))
        r->options.method = KT_METHOD_HSD;
    if (changes & KT_BY_SIMPLEX) r->options.method = KT_METHOD_SIMPLEX;
    if (changes & KT_AUGMENTED) r->options.form = KT_FORM_AUGMENTED;
    r->goal = changes & KT_KEEP_BOUNDS ? job->goal : KT_GOAL_OPTIMUM;
    if (changes & KT_DROP_COSTS) r->goal = KT_GOAL_FEASIBLE_POINT;
    r->error = KT_OK;
    r->has_run = r->has_gpu_point = r->was_presolved = false;
    r->has_tried_settling |= (changes & KT_BY_SIMPLEX) != 0;
    job->statistics->attempts++;
}

kt_recovery kt_recovery_new(kt_pool *pool, const kt_job *job, kt_incumbent *incumbent)
{
    kt_recovery r = {job, incumbent, .start = job->start,
                     .handed_point =
                         KT_NEW(pool, double, (kt_count)job->model->columns + job->model->rows)};
    unsigned changes = (job->start ? KT_WARM : 0) | (job->options->presolve ? 0 : KT_NO_PRESOLVE);
    /* The central path and the partition are of the model's own bounds, so those must stay. */
    if (job->goal != KT_GOAL_OPTIMUM) changes |= KT_NO_PRESOLVE | KT_KEEP_BOUNDS;
    const int method = job->options->method;
    if (job->basis && job->goal == KT_GOAL_OPTIMUM && !job->engine &&
        (method == KT_METHOD_AUTO || method == KT_METHOD_SIMPLEX))
        changes |= KT_FROM_BASIS;
    else if (job->basis_is_given)
        kt_log(job->context, KT_LOG_WARNING, "the start basis is not used: only the simplex can");
    kt_begin_attempt(&r, changes);
    return r;
}

/* The simplex needs a basis to be postsolved. A re-solve keeps its analysis rather than fold. */
bool kt_may_fold(const kt_recovery *r)
{
    const kt_presolved *held = &r->job->cache->presolved;
    return r->options.method != KT_METHOD_SIMPLEX && !(r->changes & KT_BY_SIMPLEX) &&
           (!held->model || kt_stack_is_folded(&held->stack));
}

bool kt_takes_simplex(const kt_recovery *r, const kt_presolved *presolved)
{
    if (r->options.method == KT_METHOD_SIMPLEX) return true;
    const kt_job *job = r->job;
    if (!kt_selects_method(r) || !kt_wants_vertex(job->options) || r->changes & KT_SELF_DUAL ||
        job->options->backend > KT_BACKEND_CPU || job->device.mumps ||
        kt_interior_point_option(job->options, 0) || kt_stack_is_folded(&presolved->stack) ||
        !kt_suits_simplex(&presolved->problem))
        return false;
    KT_SAY(job->context, "Method    simplex: a vertex is wanted, and the problem is small");
    return true;
}

/* The simplex crosses over from the best point so far. Returns the change that makes it do so. */
static unsigned start_from_incumbent(kt_recovery *r)
{
    const kt_model *model = r->job->model;
    double *const *vector = r->incumbent->solution->vector;
    if (!r->incumbent->has_point) return 0;
    memcpy(r->handed_point, vector[KT_PRIMAL], (size_t)model->columns * sizeof(double));
    memcpy(r->handed_point + model->columns, vector[KT_ROW_DUAL],
           (size_t)model->rows * sizeof(double));
    r->start = r->handed_point;
    return KT_WARM;
}

static bool has_problem_for(const kt_recovery *r, unsigned changes)
{
    const kt_presolved *held = &r->job->cache->presolved;
    if (changes & KT_BY_SIMPLEX && kt_stack_is_folded(&held->stack)) return false;
    return held->model && held->changes == (changes & KT_PRESOLVE_CHANGES);
}

void kt_prepare_crossover(kt_recovery *r)
{
    r->changes = (r->changes & LASTING & ~KT_DROP_COSTS) | KT_BY_SIMPLEX | start_from_incumbent(r);
    r->keeps_problem = has_problem_for(r, r->changes);
}

void kt_note_presolved(kt_recovery *recovery, const kt_presolved *presolved)
{
    recovery->was_presolved = presolved->is_presolved || presolved->has_conflict;
}

static bool is_limit(kt_status status)
{
    return status == KT_TIME_LIMIT || status == KT_ITERATION_LIMIT || status == KT_INTERRUPTED;
}

static void keep_point(kt_recovery *r, kt_candidate point)
{
    const kt_presolved *presolved = &r->job->cache->presolved;
    kt_postsolve_primal(presolved, point.point, point.tau, r->handed_point);
    kt_postsolve_dual(presolved, point.point, point.tau, r->handed_point + r->job->model->columns);
}

void kt_note_gpu_point(kt_recovery *r, kt_candidate best)
{
    r->has_gpu_point = may_leave_gpu(r) && best.point;
    if (r->has_gpu_point) keep_point(r, best);
}

/* The next engine starts from PDHG's point. It is no sign of ill conditioning that PDHG was slow.
 */
static void note_lost_trial(kt_recovery *r, const kt_run_result *result)
{
    kt_note_lost_trial(&r->selection, result);
    keep_point(r, result->best);
    r->start = r->handed_point;
}

void kt_note_run(kt_recovery *r, const kt_run_result *result)
{
    const kt_presolved *presolved = &r->job->cache->presolved;
    const kt_backend *backend = &r->job->cache->backend;
    r->has_run = true;
    const kt_kkt *kkt = backend->kkt;
    r->could_augment = kkt && !kkt->needs_definite && kkt->summary.form != KT_FORM_AUGMENTED;
    if (kkt) r->failed_kkt = kkt->state == KT_FACTOR_FAILED ? kkt->name : NULL;
    if (is_limit(result->stop)) r->limit = result->stop;
    r->has_factored |= kkt != NULL;
    if (lost_trial(r) && result->best.point) {
        note_lost_trial(r, result);
        return;
    }
    if (!stalled(r)) return;
    r->has_stalled = true;
    /* Fixing columns can make any model infeasible. */
    const bool is_misled =
        result->suspected == KT_INFEASIBLE && r->changes & KT_FIX_PENALTY_COLUMNS;
    if (!result->suspected || is_misled) return;
    r->suspected = result->suspected;
    r->suspects_by_tiny |= presolved->has_dropped_tiny;
}

static void describe_gpu_stall(const kt_recovery *r, kt_context *context)
{
    if (r->failed_kkt)
        kt_set_message(context, "%s could not factor the KKT matrix", r->failed_kkt);
    else
        kt_set_message(context, "the GPU's iteration stalled");
}

/* A step that departs from the device or the method that was chosen comes with a warning. */
static void announce(const kt_recovery *r, const step *s)
{
    kt_context *context = r->job->context;
    if (s->adds == KT_ON_CPU && !r->error) describe_gpu_stall(r, context);
    if (s->adds == KT_ON_CPU) kt_warn_of_fallback(context);
    if (s->applies == gpu_refused_factor)
        kt_log(context, KT_LOG_WARNING, "no factor on the GPU: %s", context->message);
    if (s->applies == factor_was_refused) KT_SAY(context, "Method    pdhg: %s", context->message);
    if (s->adds == KT_BY_SIMPLEX && r->failed_kkt)
        kt_log(context, KT_LOG_WARNING,
               "%s could not factor the KKT matrix; the simplex takes over", r->failed_kkt);
    if (s->applies == simplex_came_first && r->job->options->method == KT_METHOD_SIMPLEX)
        kt_log(context, KT_LOG_WARNING, "the simplex stalled; handing over to hsd");
    if (s->applies == was_primal_dual)
        kt_log(context, KT_LOG_WARNING,
               "primal-dual diverged or stalled, and cannot tell why; handing over to hsd");
    KT_SAY(context, "Attempt   %.0f: %s", r->job->statistics->attempts + 1, s->name);
}

/* Gives any change that the step needs besides its own. */
static unsigned tell_selection(kt_recovery *r, const step *s)
{
    kt_selection *selection = &r->selection;
    selection->factor_is_refused |= s->applies == factor_was_refused;
    if (s->applies == gpu_refused_factor) {
        selection->gpu_refuses_factor = true;
        selection->has_chosen_factor = false;
    }
    if (s->adds == KT_BY_SIMPLEX) return start_from_incumbent(r);
    if (s->adds != KT_ON_CPU) return 0;
    selection->plugin = NULL;
    if (r->has_gpu_point) r->start = r->handed_point;
    /* The CPU may do better with the other engine, unless the GPU's ended by itself. */
    if (r->error && !r->has_factored) selection->has_chosen_factor = false;
    return r->has_gpu_point ? KT_WARM : 0;
}

bool kt_next_attempt(kt_recovery *recovery)
{
    if (!recovery->limit) recovery->limit = kt_stop_reason(recovery->job->context);
    for (int k = 0; k < KT_LENGTH(STEPS); k++) {
        const step *s = &STEPS[k];
        if (recovery->uses[k] >= s->most_uses || !s->applies(recovery)) continue;
        recovery->uses[k]++;
        const unsigned changes =
            (recovery->changes & s->keeps) | s->adds | tell_selection(recovery, s);
        recovery->keeps_problem = (s->applies == lost_trial || s->adds == KT_BY_SIMPLEX) &&
                                  has_problem_for(recovery, changes);
        recovery->incumbent->step = s->name;
        announce(recovery, s);
        kt_begin_attempt(recovery, changes);
        return true;
    }
    return false;
}
