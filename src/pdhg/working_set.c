#include "pdhg/working_set.h"

#include "base/parallel.h"
#include "cpu/cpu_executor.h"
#include "cpu/rank_executor.h"
#include "pdhg/cost.h"
#include "pdhg/step_size.h"

#include <string.h>

/* A variable stays out if its reduced cost or slack exceeds this many times its change since the
 * anchor, and this many times the root mean square of those changes. */
static const double MARGIN = 2;

/* A new set must cut the work of an iteration to this share. */
static const double WORTHWHILE_SHARE = 0.7;

/* A set is outgrown once the moves outside it reach this share of its own, in x or in y. */
static const double OUTGROWN = 0.5;

/* A set must leave the whole solve within so many bytes a nonzero, counting at least so many
 * nonzeros for each column. */
static const double BYTES_PER_NONZERO = 100;
static const double LEAST_NONZEROS_PER_COLUMN = 7;

/* Even an empty set counts as some work, so that the whole is measured again. */
static const double LEAST_SHARE = 1e-3;

enum { OUTSIDE = -1 };

void kt_drop_working_set(kt_working_set *set)
{
    kt_executor *executor = set->halpern.executor;
    if (executor) executor->ops->free(executor);
    kt_pool_free(&set->problem.pool);
    *set = (kt_working_set){0};
}

static kt_extent half_of(const kt_problem *problem, kt_index k)
{
    return k < problem->columns ? KT_COLUMNS : KT_ROWS;
}

static kt_communicator *ranks_of(const kt_halpern *whole)
{
    return whole->executor->communicator;
}

static void sum_over_ranks(const kt_halpern *whole, double by_half[KT_VARIABLES])
{
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++)
        by_half[half] = kt_sum_over_ranks(ranks_of(whole), by_half[half]);
}

/* The products of a vector with the whole's remote entries, by variable; NULL without ranks. The
 * communicator keeps any error. */
static const double *remote_products(kt_pool *pool, const kt_halpern *whole, const double *in)
{
    kt_communicator *ranks = ranks_of(whole);
    if (!ranks) return NULL;
    double *out = KT_NEW(pool, double, whole->problem->variables);
    (void)kt_agree(ranks, pool->failed ? KT_OUT_OF_MEMORY(ranks->context)
                                       : kt_add_remote_products(whole->executor, out, in));
    return out;
}

/* ---- From the set to the whole ---- */

bool kt_is_beyond_reach(const kt_working_set *set)
{
    const double *distance = set->halpern.measures.from_anchor;
    return distance[KT_COLUMNS] > set->reach[KT_COLUMNS] || distance[KT_ROWS] > set->reach[KT_ROWS];
}

kt_error kt_measure_whole(const kt_working_set *set, kt_halpern *whole, bool *is_outgrown)
{
    const kt_halpern *part = &set->halpern;
    const kt_pdhg_vectors *v = &whole->vectors;
    for (kt_index w = 0; w < set->problem.variables; w++)
        v->point[set->variable[w]] = part->vectors.output[w];
    whole->primal_weight = part->primal_weight / set->weight_ratio;
    KT_TRY(kt_measure_step(whole));

    double squares[KT_VARIABLES] = {0};
    for (kt_index k = 0, w = 0; k < whole->problem->variables; k++) {
        const bool is_inside = w < set->problem.variables && set->variable[w] == k;
        w += is_inside;
        const double move = v->output[k] - v->point[k];
        if (!is_inside && move != 0)
            squares[half_of(whole->problem, k)] += move * move / v->weight[k];
    }
    sum_over_ranks(whole, squares);
    /* A move in x is as long as tau, and one in y as sigma. */
    const double to_set[KT_VARIABLES] = {1 / set->weight_ratio, set->weight_ratio};
    *is_outgrown = false;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++)
        *is_outgrown |= to_set[half] * sqrt(squares[half]) > OUTGROWN * part->measures.move[half];
    return KT_OK;
}

/* ---- Choosing ---- */

/* How far the product of variable k, at the output, may change before the variable moves. */
static double room_of(const kt_halpern *whole, kt_index k, double product)
{
    const kt_problem *problem = whole->problem;
    const double value = whole->vectors.output[k];
    if (value != whole->vectors.anchor[k]) return 0;
    if (k >= problem->columns)
        return value == 0 ? fmin(product - problem->lower[k], problem->upper[k] - product) : 0;
    const double reduced_cost = problem->cost[k] + product;
    return value == problem->lower[k]   ? reduced_cost
           : value == problem->upper[k] ? -reduced_cost
                                        : 0;
}

/* Both in the preconditioner's norm. A room that the variable's own change rules out is 0. */
static void find_rooms(kt_pool *pool, const kt_halpern *whole, double *room, float *change,
                       int threads)
{
    const kt_sparse *matrix = &whole->problem->off_diagonal;
    const kt_pdhg_vectors *v = &whole->vectors;
    const double *remote = remote_products(pool, whole, v->output);
    const double *remote_before = remote_products(pool, whole, v->anchor);
    if (pool->failed) return;
#pragma omp parallel for schedule(static, 1024)                                                    \
    num_threads(kt_threads_for(threads, (double)kt_sparse_entries(matrix)))
    for (kt_index k = 0; k < matrix->outer; k++) {
        const double product = kt_sparse_dot(matrix, k, v->output) + (remote ? remote[k] : 0);
        const double before =
            kt_sparse_dot(matrix, k, v->anchor) + (remote_before ? remote_before[k] : 0);
        const double own_change = fabs(product - before);
        const double own_room = room_of(whole, k, product);
        room[k] = own_room > MARGIN * own_change ? own_room * sqrt(v->weight[k]) : 0;
        change[k] = (float)(own_change * sqrt(v->weight[k]));
    }
}

typedef struct choice {
    kt_index *place; /* by the whole's variable: its number in the set, or OUTSIDE */
    kt_index columns;
    kt_index variables;
    kt_count nonzeros;
} choice;

static void count_members(const kt_problem *problem, choice *c)
{
    const kt_sparse *matrix = &problem->off_diagonal;
    for (kt_index j = 0; j < problem->columns; j++) {
        if (c->place[j] == OUTSIDE) continue;
        c->columns++;
        for (kt_count p = matrix->start[j]; p < matrix->start[j + 1]; p++)
            c->nonzeros += c->place[matrix->index[p]] != OUTSIDE;
    }
}

static choice choose(kt_pool *pool, const kt_halpern *whole, int threads)
{
    const kt_problem *problem = whole->problem;
    choice c = {.place = KT_NEW(pool, kt_index, problem->variables)};
    float *change = KT_NEW(pool, float, problem->variables);
    if (pool->failed) return c;
    double *room = whole->vectors.reflected;
    find_rooms(pool, whole, room, change, threads);
    double mean_square[KT_VARIABLES] = {0};
    for (kt_index k = 0; k < problem->variables; k++)
        mean_square[half_of(problem, k)] += (double)change[k] * change[k];
    sum_over_ranks(whole, mean_square);
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++)
        mean_square[half] /=
            fmax(1, kt_sum_over_ranks(ranks_of(whole), kt_extent_length(problem, half)));
    for (kt_index k = 0; k < problem->variables; k++) {
        const bool stays_out =
            room[k] * room[k] > MARGIN * MARGIN * mean_square[half_of(problem, k)];
        c.place[k] = stays_out ? OUTSIDE : c.variables++;
    }
    count_members(problem, &c);
    return c;
}

/* A set multiplies all the remote entries, and an iteration lasts as long as its slowest rank. */
static double share_of(const kt_halpern *whole, choice c)
{
    const double nonzeros = (double)c.nonzeros + kt_remote_nonzeros(whole->problem);
    return kt_max_over_ranks(ranks_of(whole), kt_iteration_steps(nonzeros, c.variables)) /
           kt_max_over_ranks(ranks_of(whole), kt_steps_on(whole->problem));
}

static bool fits(const kt_halpern *whole, choice c, double memory_limit)
{
    const kt_problem *problem = whole->problem;
    const double nonzeros =
        fmax(kt_nonzeros_of(problem), LEAST_NONZEROS_PER_COLUMN * problem->columns);
    const double bytes =
        kt_pdhg_bytes(problem) + kt_working_set_bytes((double)c.nonzeros, c.variables);
    return !kt_on_any_rank(ranks_of(whole),
                           bytes > fmin(memory_limit, BYTES_PER_NONZERO * nonzeros));
}

/* ---- Building ---- */

/* As remote_products, of the point outside the set. Overwrites the reflected point. */
static const double *remote_shifts(kt_pool *pool, const kt_halpern *whole, const double *point,
                                   choice c)
{
    double *outside = whole->vectors.reflected;
    for (kt_index k = 0; ranks_of(whole) && k < whole->problem->variables; k++)
        outside[k] = c.place[k] == OUTSIDE ? point[k] : 0;
    return remote_products(pool, whole, outside);
}

/* The columns outside move the rows' bounds. The rows outside have y = 0, and change nothing. */
static void extract_problem(kt_working_set *set, const kt_problem *from, const double *point,
                            choice c, const double *remote_shift)
{
    const kt_sparse *matrix = &from->off_diagonal;
    kt_problem *to = &set->problem;
    *to = (kt_problem){.columns = c.columns, .variables = c.variables};
    to->off_diagonal = kt_sparse_new(&to->pool, c.variables, c.variables, 2 * c.nonzeros);
    to->cost = KT_NEW(&to->pool, double, c.columns);
    to->lower = KT_NEW(&to->pool, double, c.variables);
    to->upper = KT_NEW(&to->pool, double, c.variables);
    set->variable = KT_NEW(&to->pool, kt_index, c.variables);
    if (to->pool.failed) return;
    kt_count entries = 0;
    for (kt_index k = 0; k < from->variables; k++) {
        const kt_index w = c.place[k];
        if (w == OUTSIDE) continue;
        double shift = remote_shift ? remote_shift[k] : 0;
        for (kt_count p = matrix->start[k]; p < matrix->start[k + 1]; p++) {
            const kt_index other = matrix->index[p];
            if (c.place[other] == OUTSIDE) {
                shift += matrix->value[p] * point[other];
                continue;
            }
            to->off_diagonal.index[entries] = c.place[other];
            to->off_diagonal.value[entries++] = matrix->value[p];
        }
        to->off_diagonal.start[w + 1] = entries;
        to->lower[w] = from->lower[k] - shift;
        to->upper[w] = from->upper[k] - shift;
        if (k < from->columns) to->cost[w] = from->cost[k];
        set->variable[w] = k;
    }
}

/* The primal weight is a ratio of distances, and the set has other norms to measure them in. */
static void compare_norms(kt_working_set *set, const kt_halpern *whole)
{
    double in_set[KT_VARIABLES] = {0};
    double in_whole[KT_VARIABLES] = {0};
    for (kt_index w = 0; w < set->problem.variables; w++) {
        const kt_index k = set->variable[w];
        const double move = whole->vectors.output[k] - whole->vectors.anchor[k];
        in_set[half_of(&set->problem, w)] += move * move / set->halpern.vectors.weight[w];
        in_whole[half_of(&set->problem, w)] += move * move / whole->vectors.weight[k];
    }
    sum_over_ranks(whole, in_set);
    sum_over_ranks(whole, in_whole);
    const double ratio =
        sqrt(in_set[KT_ROWS] / in_whole[KT_ROWS] * in_whole[KT_COLUMNS] / in_set[KT_COLUMNS]);
    set->weight_ratio = isnormal(ratio) ? ratio : 1;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++)
        set->reach[half] = MARGIN * sqrt(in_set[half]);
}

static kt_error set_up(kt_working_set *set, const kt_halpern *whole, const double *point, choice c,
                       kt_context *context)
{
    kt_halpern *part = &set->halpern;
    kt_pool scratch = {0};
    extract_problem(set, whole->problem, point, c, remote_shifts(&scratch, whole, point, c));
    kt_pool_free(&scratch);
    if (set->problem.pool.failed) return KT_OUT_OF_MEMORY(context);
    KT_TRY(ranks_of(whole) ? kt_rank_executor_for_subset(&set->problem, whole->executor, c.place,
                                                         &part->executor)
                           : kt_cpu_executor_new(&set->problem, context, &part->executor));
    KT_TRY(kt_halpern_init(part, &set->problem, part->executor));
    KT_TRY(kt_load_data(part));
    KT_TRY(kt_choose_steps(part, context));
    set->has_rough_step = kt_must_stop(context);
    set->share = fmax(share_of(whole, c), LEAST_SHARE);
    return KT_OK;
}

static kt_error build(kt_working_set *set, kt_halpern *whole, choice c, kt_context *context)
{
    kt_halpern *part = &set->halpern;
    KT_TRY(set_up(set, whole, whole->vectors.output, c, context));
    compare_norms(set, whole);
    part->primal_weight = set->weight_ratio * whole->primal_weight;
    for (kt_index w = 0; w < c.variables; w++)
        part->vectors.output[w] = whole->vectors.output[set->variable[w]];
    return kt_move_anchor(whole);
}

kt_error kt_revise_working_set(kt_working_set *set, kt_halpern *whole, bool is_outgrown,
                               double memory_limit, kt_context *context)
{
    const bool has_set = kt_has_working_set(set);
    if (has_set) whole->primal_weight = set->halpern.primal_weight / set->weight_ratio;
    kt_pool pool = {0};
    const choice c = choose(&pool, whole, context->threads);
    kt_error error = pool.failed ? KT_OUT_OF_MEMORY(context) : KT_OK;
    const double to_beat = has_set && !is_outgrown ? set->share : 1;
    const bool is_better =
        !error && share_of(whole, c) <= WORTHWHILE_SHARE * to_beat && fits(whole, c, memory_limit);
    if (is_better || is_outgrown) kt_drop_working_set(set);
    if (is_better) error = build(set, whole, c, context);
    if (!is_better && kt_has_working_set(set))
        memcpy(whole->vectors.anchor, whole->vectors.point,
               (size_t)whole->problem->variables * sizeof(double));
    kt_pool_free(&pool);
    return error;
}

kt_error kt_rebuild_working_set(kt_working_set *set, const kt_halpern *whole, const double *members,
                                double memory_limit, kt_context *context)
{
    const kt_problem *problem = whole->problem;
    kt_pool pool = {0};
    choice c = {.place = KT_NEW(&pool, kt_index, problem->variables)};
    if (!c.place) return KT_OUT_OF_MEMORY(context);
    for (kt_index k = 0; k < problem->variables; k++)
        c.place[k] = members[k] != 0 ? c.variables++ : OUTSIDE;
    count_members(problem, &c);
    const kt_error error =
        fits(whole, c, memory_limit) ? set_up(set, whole, whole->vectors.point, c, context) : KT_OK;
    kt_pool_free(&pool);
    return error;
}
