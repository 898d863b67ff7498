#include "presolve/presolved.h"

#include "presolve/locality.h"
#include "presolve/off_diagonal.h"
#include "presolve/presolve.h"
#include "presolve/scaling.h"
#include "presolve/tiny.h"

enum { REMOVED = -1 };

typedef kt_index by_kind[KT_KINDS];

static uint8_t kind_of(const kt_presolver *p, kt_index k)
{
    return kt_kind_of(k < p->columns, p->bounds[k].lower, p->bounds[k].upper);
}

/* Sets first[run][kind] to the new number of the run's first variable of that kind. */
static void number_runs(kt_problem *problem, const kt_presolver *p, kt_slice all, by_kind *first)
{
    KT_FOR_RUNS (run, all, p->poller->threads) {
        by_kind count = {0};
        KT_FOR_RUN (k, all, run) count[kind_of(p, k)] += !p->state[k].removed;
        memcpy(first[run], count, sizeof count);
    }
    for (int kind = 0; kind < KT_KINDS; kind++) {
        if (kind == KT_ROW_KINDS) problem->columns = problem->variables;
        for (int run = 0; run < all.runs; run++) {
            const kt_index count = first[run][kind];
            first[run][kind] = problem->variables;
            problem->variables += count;
        }
    }
}

/* Sorts the variables by kind, which lets a kernel run without branches. */
static void take_variables(kt_presolved *presolved, const kt_presolver *p, kt_index *variable_of)
{
    kt_problem *problem = &presolved->problem;
    const kt_slice all = kt_slice_of(0, p->variables, 0);
    by_kind first[KT_MAX_RUNS];
    number_runs(problem, p, all, first);
    KT_PREFAULT(p->poller, variable_of, p->variables);
    KT_PREFAULT(p->poller, presolved->model_index, problem->variables);
    KT_PREFAULT(p->poller, problem->lower, problem->variables);
    KT_PREFAULT(p->poller, problem->upper, problem->variables);
    KT_PREFAULT(p->poller, problem->cost, problem->columns);
    KT_FOR_RUNS (run, all, p->poller->threads) {
        if (!kt_poll_shared(p->poller)) continue;
        by_kind next;
        memcpy(next, first[run], sizeof next);
        KT_FOR_RUN (k, all, run) {
            variable_of[k] = REMOVED;
            if (p->state[k].removed) continue;
            const kt_index variable = variable_of[k] = next[kind_of(p, k)]++;
            presolved->model_index[variable] = k;
            problem->lower[variable] = p->bounds[k].lower;
            problem->upper[variable] = p->bounds[k].upper;
            if (k < p->columns) problem->cost[variable] = p->cost[k];
        }
    }
}

/* The rows that are left have all their entries, so they give the number of the problem's. */
static kt_count count_entries(const kt_presolver *p)
{
    if (!p->unedited) return p->matrix.count;
    kt_count entries = 0;
    for (kt_index i = p->columns; i < p->variables; i++)
        entries += p->state[i].removed ? 0 : kt_row_length(p, i);
    return entries;
}

static kt_index length_left(const kt_presolver *p, kt_index k, const kt_index *variable_of)
{
    if (k >= p->columns) return kt_row_length(p, k);
    const kt_sparse *a = p->unedited;
    if (!a) return kt_length_of(&p->matrix, k);
    kt_index length = 0;
    for (kt_count q = a->start[k]; q < a->start[k + 1]; q++)
        length += variable_of[p->columns + a->index[q]] != REMOVED;
    return length;
}

static void copy_column(const kt_presolver *p, kt_index column, const kt_index *variable_of,
                        kt_index *index, double *value)
{
    KT_FOR_ENTRIES (entry, &p->matrix, column) {
        *index++ = variable_of[entry->variable];
        *value++ = entry->value;
    }
    const kt_sparse *a = p->unedited;
    if (!a) return;
    for (kt_count q = a->start[column]; q < a->start[column + 1]; q++) {
        const kt_index row = variable_of[p->columns + a->index[q]];
        if (row == REMOVED) continue;
        *index++ = row;
        *value++ = a->value[q];
    }
}

static void take_columns(kt_presolved *presolved, const kt_presolver *p,
                         const kt_index *variable_of, kt_count entries)
{
    const kt_sparse *a = &presolved->problem.off_diagonal;
    KT_PREFAULT(p->poller, a->start, a->outer);
    KT_PREFAULT(p->poller, a->index, entries);
    KT_PREFAULT(p->poller, a->value, entries);
    const kt_slice all = kt_slice_of(0, a->outer, p->unedited ? entries : 0);
    KT_FOR_POLLED (k, all, p->poller)
        a->start[k + 1] = length_left(p, presolved->model_index[k], variable_of);
    kt_sizes_to_starts(a->start, a->outer);
    const kt_slice columns = kt_sparse_slice(a, 0, presolved->problem.columns);
    KT_FOR_POLLED (j, columns, p->poller)
        copy_column(p, presolved->model_index[j], variable_of, a->index + a->start[j],
                    a->value + a->start[j]);
}

/* Each part of the presolver is freed once it is copied, before more of the problem is written. */
static void take_problem(kt_presolved *presolved, kt_presolver *p)
{
    kt_problem *problem = &presolved->problem;
    kt_pool *pool = &problem->pool;
    const kt_index variables = p->variables_left;
    const kt_count half = count_entries(p);
    problem->objective_scale = presolved->model->sense;
    problem->offset = presolved->model->sense * p->offset;
    problem->cost = KT_NEW(pool, double, variables < p->columns ? variables : p->columns);
    problem->lower = KT_NEW(pool, double, variables);
    problem->upper = KT_NEW(pool, double, variables);
    problem->off_diagonal = kt_sparse_new(pool, variables, variables, 2 * half);
    presolved->model_index = KT_NEW(pool, kt_index, variables);
    presolved->unit = KT_NEW(pool, double, variables);
    presolved->crushed = KT_NEW(pool, double, variables);
    presolved->postsolved = KT_NEW(pool, double, p->variables);
    kt_index *variable_of = KT_NEW(&p->matrix.pool, kt_index, p->variables);
    pool->failed |= p->matrix.pool.failed;
    if (pool->failed) return;
    take_variables(presolved, p, variable_of);
    kt_pool_free(&p->pool);
    take_columns(presolved, p, variable_of, half);
    kt_pool_free(&p->matrix.pool);
    const kt_sparse *a = &problem->off_diagonal;
    KT_PREFAULT(p->poller, a->index + half, half);
    KT_PREFAULT(p->poller, a->value + half, half);
    kt_complete_off_diagonal(problem, p->poller);
}

/* An engine's y is positive on an upper bound. */
static void take_conflict(kt_presolved *presolved, kt_conflict conflict)
{
    presolved->has_conflict = conflict.rows > 0;
    if (!presolved->has_conflict || conflict.is_within_tolerance) return;
    kt_problem *problem = &presolved->problem;
    presolved->conflict = KT_NEW(&problem->pool, double, problem->variables);
    for (kt_index variable = 0; variable < problem->variables && presolved->conflict; variable++)
        for (int k = 0; k < conflict.rows; k++)
            if (presolved->model_index[variable] == conflict.row[k])
                presolved->conflict[variable] = -conflict.multiplier[k] / presolved->unit[variable];
}

/* The modified model's arrays come from `scratch`. They are freed if the presolver has a copy. */
static void load_presolver(kt_presolver *p, kt_presolved *presolved, kt_model *modified,
                           kt_pool *scratch, double tolerance, kt_poller *poller)
{
    const unsigned changes = presolved->changes;
    presolved->has_dropped_tiny =
        !(changes & KT_KEEP_TINY) && kt_drop_tiny(scratch, modified, poller);
    kt_modify_model(scratch, modified, changes);
    presolved->problem.pool.failed |= scratch->failed;
    if (!scratch->failed)
        (changes & KT_NO_PRESOLVE ? kt_presolver_init_least : kt_presolver_init)(
            p, modified, tolerance, &presolved->stack, poller);
    if (scratch->failed || !p->unedited) kt_pool_free(scratch);
}

static void reduce(kt_presolver *p, kt_presolved *presolved, bool may_fold)
{
    p->keeps_bounds = presolved->changes & KT_KEEP_BOUNDS;
    if (kt_presolver_halted(p)) return;
    kt_presolve_least(p);
    const kt_count least_changes = p->changes;
    if (!(presolved->changes & KT_NO_PRESOLVE)) kt_presolve_fully(p, may_fold);
    presolved->is_presolved = p->changes > least_changes;
    if (!kt_presolver_failed(p) && kt_begin_task(p->poller, "builds the problem"))
        take_problem(presolved, p);
}

/* The check's scales and the solution come last, and in part take the place of an engine's vectors.
 */
static double bytes_besides_engine(const kt_presolved *presolved)
{
    const kt_model *model = presolved->model;
    const double variables = presolved->problem.variables;
    const double to_check = 24.0 * model->columns + 80.0 * model->rows;
    return kt_model_bytes(model) + (double)kt_stack_bytes(&presolved->stack) +
           variables * (sizeof *presolved->model_index + sizeof *presolved->unit) +
           fmax(0, to_check - 3 * sizeof(double) * variables);
}

kt_error kt_presolve_model(kt_presolved *presolved, const kt_model *model,
                           kt_presolve_settings settings, kt_context *context)
{
    *presolved =
        (kt_presolved){.model = model, .changes = settings.changes, .threads = context->threads};
    kt_problem *problem = &presolved->problem;
    kt_pool *pool = &problem->pool;
    kt_poller poller = kt_poller_new(context);
    kt_presolver p;
    kt_pool scratch = {0};
    kt_model modified = *model;
    load_presolver(&p, presolved, &modified, &scratch, settings.tolerance, &poller);
    if (pool->failed) return KT_OUT_OF_MEMORY(context);
    reduce(&p, presolved, settings.may_fold);
    pool->failed |= kt_presolver_failed(&p);
    kt_presolver_free(&p);
    kt_pool_free(&scratch);

    if (!pool->failed && !poller.has_stopped)
        kt_improve_locality(problem, presolved->model_index, &poller);
    if (!pool->failed && kt_begin_task(&poller, "scales the problem"))
        kt_scale_problem(problem, presolved->unit,
                         (kt_scaling){settings.changes & KT_NO_GEOMETRIC_SCALING, NULL, &poller});
    problem->other_bytes = bytes_besides_engine(presolved);
    if (!pool->failed && !poller.has_stopped) take_conflict(presolved, p.conflict);
    return pool->failed ? KT_OUT_OF_MEMORY(context) : KT_OK;
}

/* Presolve's y is positive on a lower bound of a minimisation, and an engine's on an upper. */
const double *kt_crush_start(const kt_presolved *presolved, const double *start)
{
    const kt_model *model = presolved->model;
    double *point = presolved->postsolved;
    for (kt_index j = 0; j < model->columns; j++) {
        const kt_interval bounds = {model->column.lower[j], model->column.upper[j]};
        point[j] = isnan(start[j]) ? kt_clamp(0, bounds) : start[j];
    }
    for (kt_index k = model->columns; k < model->columns + model->rows; k++)
        point[k] = isnan(start[k]) ? 0 : model->sense * start[k];
    kt_stack_crush(&presolved->stack, model->columns, point);
    for (kt_index k = 0; k < presolved->problem.variables; k++) {
        const double value = point[presolved->model_index[k]] / presolved->unit[k];
        presolved->crushed[k] = k < presolved->problem.columns ? value : -value;
    }
    return presolved->crushed;
}

void kt_presolved_free(kt_presolved *presolved)
{
    kt_pool_free(&presolved->problem.pool);
    kt_pool_free(&presolved->stack.pool);
    *presolved = (kt_presolved){0};
}
