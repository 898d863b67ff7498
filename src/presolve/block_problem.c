#include "presolve/block_problem.h"

#include "presolve/scaling.h"
#include "ranks/remote.h"

enum { REMOVED = -1 };

typedef struct builder {
    kt_presolved *presolved;
    const kt_model *model;
    kt_pool scratch;
    double *shift;         /* by own row: the activity of its fixed columns */
    kt_index *variable_of; /* by own column, then by own row; or REMOVED */
} builder;

static bool is_fixed(const kt_model *model, kt_index j)
{
    return model->column.lower[j] == model->column.upper[j];
}

static bool is_free(const kt_model *model, kt_index i)
{
    return isinf(model->row.lower[i]) && isinf(model->row.upper[i]);
}

/* ---- Variables ---- */

/* Returns the cost of the own ones. */
static double substitute_fixed_columns(const builder *b)
{
    const kt_model *model = b->model;
    const kt_sparse *a = &model->matrix;
    double cost = 0;
    for (kt_index j = 0; j < a->outer; j++) {
        if (!is_fixed(model, j)) continue;
        const double x = model->column.lower[j];
        if (j < model->columns) cost += model->cost[j] * x;
        for (kt_count p = a->start[j]; p < a->start[j + 1] && a->index[p] < model->rows; p++)
            b->shift[a->index[p]] += a->value[p] * x;
    }
    return cost;
}

static kt_interval bounds_of(const builder *b, kt_index k)
{
    const kt_model *model = b->model;
    const kt_index i = k - model->columns;
    if (i < 0) return (kt_interval){model->column.lower[k], model->column.upper[k]};
    return (kt_interval){model->row.lower[i] - b->shift[i], model->row.upper[i] - b->shift[i]};
}

/* KT_KINDS for one that goes. */
static int kind_of(const builder *b, kt_index k)
{
    const kt_index i = k - b->model->columns;
    if (i < 0 ? is_fixed(b->model, k) : is_free(b->model, i)) return KT_KINDS;
    return kt_kind_of(i < 0, bounds_of(b, k).lower, bounds_of(b, k).upper);
}

/* Sorts them by kind, which lets a kernel run without branches. */
static void take_variables(const builder *b, double cost_factor)
{
    const kt_model *model = b->model;
    kt_problem *problem = &b->presolved->problem;
    kt_count next[KT_KINDS + 2] = {0};
    for (kt_index k = 0; k < model->columns + model->rows; k++) next[kind_of(b, k) + 1]++;
    kt_sizes_to_starts(next, KT_KINDS);
    problem->columns = (kt_index)next[KT_ROW_KINDS];
    problem->variables = (kt_index)next[KT_KINDS];
    for (kt_index k = 0; k < model->columns + model->rows; k++) {
        const int kind = kind_of(b, k);
        const kt_index variable = b->variable_of[k] =
            kind == KT_KINDS ? REMOVED : (kt_index)next[kind]++;
        if (variable == REMOVED) continue;
        b->presolved->model_index[variable] = k;
        problem->lower[variable] = bounds_of(b, k).lower;
        problem->upper[variable] = bounds_of(b, k).upper;
        if (k < model->columns) problem->cost[variable] = cost_factor * model->cost[k];
    }
}

/* ---- The matrix: after the variables come the ghost columns, then the ghost rows ---- */

/* While there is no room for entries it only counts them. */
static void append(const kt_sparse *a, kt_index k, kt_index index, double value)
{
    if (!a->index) {
        a->start[k + 1]++;
        return;
    }
    a->index[a->start[k]] = index;
    a->value[a->start[k]++] = value;
}

static void add_to_own_rows(const builder *b, kt_index j, kt_index index)
{
    const kt_model *model = b->model;
    const kt_sparse *a = &model->matrix;
    for (kt_count p = a->start[j]; p < a->start[j + 1] && a->index[p] < model->rows; p++) {
        const kt_index row = b->variable_of[model->columns + a->index[p]];
        if (row != REMOVED) append(&b->presolved->problem.off_diagonal, row, index, a->value[p]);
    }
}

/* A column's own rows come kind by kind, and so in the order of their variables. */
static void add_column(const builder *b, kt_index column, const kt_index kind_end[KT_KINDS])
{
    const kt_model *model = b->model;
    const kt_problem *problem = &b->presolved->problem;
    const kt_sparse *a = &model->matrix;
    const kt_index j = b->presolved->model_index[column];
    for (int kind = KT_ROW_KINDS; kind < KT_KINDS; kind++) {
        if (kind_end[kind] == kind_end[kind - 1]) continue;
        for (kt_count p = a->start[j]; p < a->start[j + 1] && a->index[p] < model->rows; p++) {
            const kt_index row = b->variable_of[model->columns + a->index[p]];
            if (row >= kind_end[kind - 1] && row < kind_end[kind])
                append(&problem->off_diagonal, column, row, a->value[p]);
        }
    }
    const kt_index to_ghost = problem->variables + a->outer - model->columns - model->rows;
    for (kt_count p = a->start[j]; p < a->start[j + 1]; p++)
        if (a->index[p] >= model->rows && !is_free(model, a->index[p]))
            append(&problem->off_diagonal, column, to_ghost + a->index[p], a->value[p]);
}

static void add_entries(const builder *b)
{
    const kt_model *model = b->model;
    const kt_problem *problem = &b->presolved->problem;
    kt_index kind_end[KT_KINDS] = {0};
    for (kt_index k = 0; k < problem->variables; k++) kind_end[kt_kind_at(problem, k)]++;
    for (int kind = 1; kind < KT_KINDS; kind++) kind_end[kind] += kind_end[kind - 1];
    for (kt_index column = 0; column < problem->columns; column++) {
        add_column(b, column, kind_end);
        add_to_own_rows(b, b->presolved->model_index[column], column);
    }
    for (kt_index j = model->columns; j < model->matrix.outer; j++)
        if (!is_fixed(model, j)) add_to_own_rows(b, j, problem->variables + j - model->columns);
}

static void take_matrix(const builder *b)
{
    kt_problem *problem = &b->presolved->problem;
    const kt_halo *halo = b->model->block->halo;
    kt_sparse *a = &problem->off_diagonal;
    a->outer = problem->variables;
    a->inner = a->outer + halo[KT_COLUMNS].ghosts + halo[KT_ROWS].ghosts;
    a->start = KT_NEW(&problem->pool, kt_count, (kt_count)a->outer + 1);
    b->presolved->unit = KT_NEW(&problem->pool, double, a->inner);
    if (problem->pool.failed) return;
    add_entries(b);
    kt_sizes_to_starts(a->start, a->outer);
    a->index = KT_NEW(&problem->pool, kt_index, kt_sparse_entries(a));
    a->value = KT_NEW(&problem->pool, double, kt_sparse_entries(a));
    if (problem->pool.failed) return;
    add_entries(b);
    kt_rewind_starts(a->start, a->outer);
}

/* PETSc numbers the columns of the problem, and its rows, through the ranks in order. */
static kt_error number_globally(builder *b, const kt_ghost_variables *ghosts)
{
    kt_problem *problem = &b->presolved->problem;
    kt_communicator *communicator = ghosts->block->communicator;
    const kt_sparse *a = &problem->off_diagonal;
    kt_index *number = KT_NEW(&b->scratch, kt_index, a->inner);
    if (!number) return KT_OUT_OF_MEMORY(communicator->context);
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        kt_halo all;
        KT_TRY(kt_number_items(&all, kt_extent_length(problem, half), &b->scratch, communicator));
        for (kt_index k = 0; k < all.own; k++)
            number[kt_extent_start(problem, half) + k] =
                (kt_index)all.first[communicator->rank] + k;
    }
    kt_update_ghost_variables(ghosts, number, sizeof *number);
    for (kt_count p = 0; p < kt_sparse_entries(a); p++)
        if (a->index[p] >= a->outer) a->index[p] = kt_remote_index(number[a->index[p]]);
    return communicator->error;
}

/* ---- The problem ---- */

static kt_error build(builder *b, kt_context *context)
{
    kt_presolved *presolved = b->presolved;
    const kt_model *model = b->model;
    kt_problem *problem = &presolved->problem;
    kt_pool *pool = &problem->pool;
    const kt_index most = model->columns + model->rows;
    problem->cost = KT_NEW(pool, double, model->columns);
    double **by_variable[] = {&problem->lower, &problem->upper, &presolved->crushed,
                              &presolved->postsolved};
    for (int k = 0; k < KT_LENGTH(by_variable); k++) *by_variable[k] = KT_NEW(pool, double, most);
    presolved->model_index = KT_NEW(pool, kt_index, most);
    b->shift = KT_NEW(&b->scratch, double, model->rows);
    b->variable_of = KT_NEW(&b->scratch, kt_index, most);
    if (pool->failed || b->scratch.failed) return KT_OUT_OF_MEMORY(context);

    const bool has_costs = !(presolved->changes & KT_DROP_COSTS);
    const double fixed_cost = kt_sum_over_ranks(kt_holders_of(model), substitute_fixed_columns(b));
    problem->objective_scale = model->sense;
    problem->offset = has_costs ? model->offset + fixed_cost : 0;
    take_variables(b, has_costs ? model->sense : 0);
    take_matrix(b);
    KT_TRY(kt_agree(kt_holders_of(model), pool->failed ? KT_OUT_OF_MEMORY(context) : KT_OK));

    kt_poller poller = kt_poller_new(context);
    const kt_ghost_variables ghosts = {model->block, b->variable_of, problem->variables};
    if (kt_begin_task(&poller, "scales the problem"))
        kt_scale_problem(problem, presolved->unit, (kt_scaling){false, &ghosts, &poller});
    if (pool->failed) return KT_OUT_OF_MEMORY(context);
    if (kt_must_stop(context)) return KT_OK;
    KT_RESIZE(pool, presolved->unit, problem->variables);
    KT_TRY(number_globally(b, &ghosts));
    kt_split_remote(problem);
    return pool->failed ? KT_OUT_OF_MEMORY(context) : KT_OK;
}

kt_error kt_scale_block(kt_presolved *presolved, const kt_model *model, unsigned changes,
                        kt_context *context)
{
    *presolved = (kt_presolved){.model = model, .changes = changes, .threads = context->threads};
    builder b = {.presolved = presolved, .model = model};
    const kt_error error = build(&b, context);
    kt_pool_free(&b.scratch);
    return error;
}
