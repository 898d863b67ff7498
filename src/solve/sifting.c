#include "solve/sifting.h"

#include "model/sizes.h"
#include "solve/sifting_set.h"

#include <limits.h>

/* A model must have this many columns that may rest, in all and for each row, and be this many
 * times as wide as the rest of it. */
enum { MIN_COLUMNS = 100000, MIN_COLUMNS_PER_ROW = 200, MIN_RESTING_RATIO = 20 };

/* Apart from its factor, an iteration takes as long as this many flops for each nonzero. */
static const double FLOPS_PER_ENTRY = 1500;

/* Sifting needs more factors than a plain solve. So even a dense one may cost at most this many
 * times the rest of a plain iteration. */
static const double MAX_FACTOR_RATIO = 3;

/* It gives up after the work of this many plain iterations. Pricing counts as a fraction of one. */
static const double BUDGET = 20;
static const double PRICING_WORK = 0.5;

/* Rounds are solved loosely until few columns improve, since interior multipliers price well. */
static const double LOOSE_TOLERANCE = 1e-3;
static const double FEW_PER_ROW = 0.25;

/* A round adds a few columns for each row, so an optimum with more than these at their upper bounds
 * is too many rounds away. */
static const double MAX_AT_UPPER_PER_ROW = 16;

/* Only the first rounds drop columns, so that the later ones cannot cycle. */
enum { DROPPING_ROUNDS = 3 };

/* An elastic column costs this many times the largest cost. If no column improves and the check
 * still fails, the penalty grows, and the tolerance shrinks, by that factor, at most so many times.
 */
static const double PENALTY_RATIO = 10;
enum { MAX_RAISES = 2 };

static double plain_iteration_work(const kt_model *model)
{
    return FLOPS_PER_ENTRY * (double)kt_sparse_entries(&model->matrix);
}

/* The model, the set, the point and its check. The rounds get the rest of the memory limit. */
static double bytes_besides_rounds(const kt_model *model)
{
    return kt_model_bytes(model) + 41.0 * model->columns + 220.0 * model->rows;
}

/* A start, or a limit or option for the method, concerns a run on the whole model. */
static bool has_plain_settings(const kt_job *job)
{
    const kt_options *options = job->options;
    return job->goal == KT_GOAL_OPTIMUM && !job->start && !job->basis && !job->engine &&
           !job->device.mumps && !job->cache->presolved.model && options->presolve &&
           (options->method == KT_METHOD_AUTO || options->method == KT_METHOD_HSD) &&
           options->backend <= KT_BACKEND_CPU &&
           options->iteration_limit == KT_AUTO_ITERATION_LIMIT &&
           !kt_interior_point_option(options, 0);
}

bool kt_suits_sifting(const kt_job *job)
{
    const kt_model *model = job->model;
    const double rows = model->rows;
    const double least = fmax(MIN_COLUMNS, MIN_COLUMNS_PER_ROW * rows);
    if (rows == 0 || model->columns < least || !has_plain_settings(job) ||
        bytes_besides_rounds(model) >= job->options->memory_limit ||
        rows * rows * rows / 3 > MAX_FACTOR_RATIO * plain_iteration_work(model))
        return false;
    double resting = 0;
    for (kt_index j = 0; j < model->columns; j++) resting += kt_may_rest(model, j);
    return resting >= least && resting >= MIN_RESTING_RATIO * (model->columns - resting);
}

typedef struct sifting {
    const kt_job *job;
    kt_incumbent *incumbent;
    kt_sifting_set set;
    double *point;
    bool has_point;
    double penalty;
    double tolerance; /* of the next round */
    int raises;
    double work_left;
    int round;
    kt_saver saver;
    kt_engine_state mark; /* the scalars at the start of the round */
} sifting;

/* ---- A round ---- */

/* The rounds are silent, and count as one attempt. */
static kt_error run_restricted_job(sifting *s, const kt_model *part, kt_solution *solution)
{
    kt_options options = *s->job->options;
    options.tolerance = s->tolerance;
    options.method = KT_METHOD_HSD;
    options.backend = KT_BACKEND_CPU;
    options.crossover = KT_CROSSOVER_OFF;
    options.ranging = false;
    options.memory_limit -= bytes_besides_rounds(s->job->model);
    kt_cache cache = {0};
    const kt_job job = {part,
                        &options,
                        .context = s->job->context,
                        .cache = &cache,
                        .statistics = s->job->statistics,
                        .set = &s->set};
    const kt_statistics before = *job.statistics;
    const kt_log_callback log = job.context->log;
    job.context->log = NULL;
    const kt_error error = kt_run_job(&job, solution);
    job.context->log = log;
    kt_clear_cache(&cache);
    job.statistics->attempts = before.attempts;
    s->work_left -= (job.statistics->iterations - before.iterations) * plain_iteration_work(part) +
                    job.statistics->all_factor_flops - before.all_factor_flops;
    return error;
}

static void take_point(sifting *s, const kt_solution *solution)
{
    const kt_model *model = s->job->model;
    kt_spread_members(&s->set, solution->vector[KT_PRIMAL], s->point);
    memcpy(s->point + model->columns, solution->vector[KT_ROW_DUAL],
           (size_t)model->rows * sizeof(double));
    s->has_point = true;
}

/* Returns whether the working set has an optimum, which is then the point. */
static bool solve_working_set(sifting *s, int round)
{
    kt_model part = kt_restricted_model(&s->set, s->penalty);
    kt_solution solution;
    kt_solution_init(&solution, &part);
    const bool is_optimal =
        !part.pool.failed && !solution.pool.failed && !kt_must_stop(s->job->context) &&
        run_restricted_job(s, &part, &solution) == KT_OK && solution.status == KT_OPTIMAL;
    if (is_optimal) {
        take_point(s, &solution);
        KT_SAY(s->job->context, "Sifting   round %d: %d columns, objective %.8e", round + 1,
               part.columns, solution.objective);
    }
    kt_solution_free(&solution);
    kt_pool_free(&part.pool);
    return is_optimal;
}

/* As after any engine, rows that hold only by rounding leave the optimum to be confirmed. */
static bool offer_optimum(const sifting *s)
{
    kt_incumbent *incumbent = s->incumbent;
    if (!kt_accepts(incumbent, (kt_candidate){KT_OPTIMAL_PAIR, s->point, .tau = 1})) return false;
    incumbent->needs_feasible_point = incumbent->best.is_feasible_by_rounding;
    return true;
}

/* Returns whether another round may succeed. */
static bool prepare_next_round(sifting *s, int round, kt_index improving)
{
    const kt_model *model = s->job->model;
    const double tolerance = s->job->options->tolerance;
    if (improving == 0 && s->tolerance <= tolerance) {
        if (s->raises++ == MAX_RAISES) return false;
        s->penalty *= PENALTY_RATIO;
        s->tolerance /= PENALTY_RATIO;
    }
    if (improving <= FEW_PER_ROW * model->rows)
        s->tolerance = fmin(s->tolerance, tolerance);
    else if (kt_count_at_upper_bounds(&s->set, s->point) > MAX_AT_UPPER_PER_ROW * model->rows)
        return false;
    else if (round < DROPPING_ROUNDS)
        kt_drop_idle_columns(&s->set, s->point);
    kt_add_priced_columns(&s->set, improving);
    s->work_left -= PRICING_WORK * plain_iteration_work(model);
    return s->work_left > 0;
}

/* ---- Checkpoints ---- */

enum { POINT, MEMBERS };

static void archive_scalars(kt_archive *a, sifting *s)
{
    s->round = kt_archive_integer(a, s->round, INT_MAX / 2);
    s->raises = kt_archive_integer(a, s->raises, MAX_RAISES);
    kt_archive_number(a, &s->penalty);
    kt_archive_number(a, &s->tolerance);
    kt_archive_number(a, &s->work_left);
}

static void save_round(const sifting *s)
{
    const kt_model *model = s->job->model;
    kt_pool pool = {0};
    double *members = KT_NEW(&pool, double, model->columns + model->rows);
    for (kt_index j = 0; members && j < model->columns; j++) members[j] = s->set.is_member[j];
    kt_engine_state state = s->mark;
    state.vector[POINT] = s->has_point ? s->point : NULL;
    state.vector[MEMBERS] = members;
    s->saver.save(s->saver.state, members ? &state : NULL);
    kt_pool_free(&pool);
}

static void mark_round(sifting *s)
{
    if (!s->saver.save) return;
    s->mark = (kt_engine_state){KT_SIFTING_STATE, .tau = 1};
    archive_scalars(&(kt_archive){.store = s->mark.scalar}, s);
    if (s->saver.is_due(s->saver.state)) save_round(s);
}

/* The job has put the saved point in its place already. */
static void resume(sifting *s, const kt_engine_state *state)
{
    archive_scalars(&(kt_archive){.load = state->scalar}, s);
    s->has_point = state->vector[POINT] != NULL;
    for (kt_index j = 0; state->vector[MEMBERS] && j < s->job->model->columns; j++)
        s->set.is_member[j] = state->vector[MEMBERS][j] != 0;
}

/* ---- The rounds ---- */

static bool run_rounds(sifting *s)
{
    const kt_job *job = s->job;
    const double tolerance = job->options->tolerance;
    for (; !kt_must_stop(job->context); s->round++) {
        mark_round(s);
        if (!solve_working_set(s, s->round)) break;
        kt_enter_phase(job->context, KT_PHASE_PRESOLVE);
        const kt_index improving =
            kt_price_columns(&s->set, s->point + job->model->columns, tolerance / 10);
        if (kt_must_stop(job->context)) break;
        if (improving == 0 && s->tolerance <= tolerance && offer_optimum(s)) return true;
        if (!prepare_next_round(s, s->round, improving)) break;
    }
    if (s->mark.kind && kt_must_stop(job->context)) save_round(s);
    return false;
}

bool kt_sift(const kt_job *job, kt_incumbent *incumbent, const kt_run *run, double *point)
{
    const kt_model *model = job->model;
    const double largest_cost = kt_largest_finite(model->cost, model->columns);
    kt_enter_phase(job->context, KT_PHASE_PRESOLVE);
    kt_poller poller = kt_poller_new(job->context);
    kt_begin_task(&poller, "prices the columns");
    kt_pool pool = {0};
    sifting s = {job,
                 incumbent,
                 kt_sifting_set_new(&pool, model, &poller),
                 point,
                 .penalty = largest_cost > 0 ? PENALTY_RATIO * largest_cost : 1,
                 .tolerance = fmax(LOOSE_TOLERANCE, job->options->tolerance),
                 .work_left = BUDGET * plain_iteration_work(model),
                 .saver = run->saver};
    if (run->resume && !pool.failed) resume(&s, run->resume);
    incumbent->presolved = NULL;
    const bool is_optimal = !pool.failed && run_rounds(&s);
    kt_pool_free(&pool);
    if (is_optimal) return true;
    if (!kt_must_stop(job->context))
        KT_SAY(job->context, "Sifting   finds no optimum; the whole model follows");
    else if (s.has_point)
        kt_keep_if_better(incumbent, (kt_candidate){.point = point, .tau = 1});
    return false;
}
