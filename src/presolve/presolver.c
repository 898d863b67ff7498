#include "presolve/presolver.h"

#include "presolve/budget.h"
#include "presolve/scatter.h"

enum { WORK_PER_ENTRY = 50, MIN_WORK = 100000 };

/* A row or column with n entries is queued again after n / ENTRIES_PER_CHANGE changes. */
enum { ENTRIES_PER_CHANGE = 8 };

/* The matrix is compacted only if at least 1 / GAPS_WORTH_CLOSING of it is gaps. */
enum { GAPS_WORTH_CLOSING = 16 };

static void copy_part(const kt_dynamic *matrix, const kt_sparse *a, const kt_scatter *scatter,
                      int part, kt_poller *poller)
{
    const kt_span *row = matrix->span + a->outer;
    kt_index *position = kt_positions_of(scatter, part);
    const kt_index end = scatter->source[part + 1];
    const kt_count last = a->start[end];
    for (kt_index j = scatter->source[part]; j < end && kt_poll_source(poller, a, j); j++) {
        for (kt_count first = a->start[j], q = first; q < a->start[j + 1]; q++) {
            if (q + KT_FAR_AHEAD < last) {
                __builtin_prefetch(&row[a->index[q + KT_FAR_AHEAD]]);
                __builtin_prefetch(&position[a->index[q + KT_FAR_AHEAD]]);
                const kt_index soon = a->index[q + KT_AHEAD];
                __builtin_prefetch(&matrix->entries[row[soon].start + position[soon]]);
            }
            const kt_index i = a->index[q];
            kt_dynamic_put(matrix, j, (kt_index)(q - first),
                           (kt_entry){a->value[q], a->outer + i, position[i]++});
        }
    }
}

static void copy_matrix(kt_dynamic *matrix, const kt_sparse *a, kt_pool *scratch, kt_poller *poller)
{
    const kt_slice columns = kt_slice_of(0, a->outer, 0);
    const kt_slice rows = kt_slice_of(0, a->inner, 0);
    const kt_scatter scatter = kt_plan_scatter(scratch, a, columns, rows, poller);
    kt_dynamic_init(matrix, a->outer + a->inner, poller);
    matrix->pool.failed |= scratch->failed;
    if (matrix->pool.failed) return;
    KT_FOR_POLLED (j, columns, poller) matrix->span[j].length = kt_sparse_length(a, j);
    KT_FOR_POLLED (i, rows, poller)
        matrix->span[a->outer + i].length = kt_target_lengths(&scatter)[i];
    kt_dynamic_lay_out(matrix, poller);
    if (matrix->pool.failed || poller->has_stopped) return;
    KT_FOR_RUNS (part, scatter.parts, poller->threads) copy_part(matrix, a, &scatter, part, poller);
}

/* Gives each fixed column, and each of its rows, the room for its entries. */
static void count_fixed_entries(const kt_presolver *p, const kt_sparse *a)
{
    kt_span *span = p->matrix.span;
    for (kt_index j = 0; j < p->columns; j++) {
        if (!kt_is_point(p->bounds[j]) || !kt_poll(p->poller, kt_sparse_length(a, j))) continue;
        span[j].room = kt_sparse_length(a, j);
        for (kt_count q = a->start[j]; q < a->start[j + 1]; q++) {
            span[p->columns + a->index[q]].room++;
            p->unedited_length[a->index[q]]--;
        }
    }
}

static void copy_fixed_columns(kt_presolver *p, const kt_sparse *a, kt_pool *scratch)
{
    kt_dynamic *matrix = &p->matrix;
    const kt_scatter scatter = kt_plan_scatter(scratch, a, kt_slice_of(0, a->outer, 0),
                                               kt_slice_of(0, a->inner, 0), p->poller);
    kt_dynamic_init(matrix, p->variables, p->poller);
    matrix->pool.failed |= scratch->failed;
    if (matrix->pool.failed) return;
    p->unedited = a;
    p->unedited_length = KT_COPY(&matrix->pool, kt_target_lengths(&scatter), a->inner);
    if (matrix->pool.failed) return;
    count_fixed_entries(p, a);
    kt_dynamic_lay_out(matrix, p->poller);
    for (kt_index j = 0; j < p->columns && !matrix->pool.failed; j++) {
        if (!kt_is_point(p->bounds[j]) || !kt_poll(p->poller, kt_sparse_length(a, j))) continue;
        for (kt_count q = a->start[j]; q < a->start[j + 1]; q++)
            kt_dynamic_add(matrix, j, p->columns + a->index[q], a->value[q]);
    }
}

static void copy_vectors(const kt_presolver *p, const kt_model *model)
{
    KT_PREFAULT(p->poller, p->cost, p->columns);
    KT_PREFAULT(p->poller, p->bounds, p->variables);
    KT_PREFAULT(p->poller, p->state, p->variables);
    const kt_slice columns = kt_slice_of(0, model->columns, 0);
    const kt_slice rows = kt_slice_of(0, model->rows, 0);
    KT_FOR_POLLED (j, columns, p->poller) {
        p->cost[j] = model->sense * model->cost[j];
        p->bounds[j] = (kt_interval){model->column.lower[j], model->column.upper[j]};
    }
    KT_FOR_POLLED (i, rows, p->poller)
        p->bounds[model->columns + i] = (kt_interval){model->row.lower[i], model->row.upper[i]};
}

/* Returns whether the matrix may follow. */
static bool init_vectors(kt_presolver *p, const kt_model *model, double tolerance,
                         kt_postsolve_stack *stack, kt_poller *poller)
{
    const kt_index variables = model->columns + model->rows;
    const double entries = (double)kt_sparse_entries(&model->matrix);
    *p = (kt_presolver){.stack = stack,
                        .poller = poller,
                        .budget = kt_presolve_budget(model),
                        .tolerance = tolerance,
                        .columns = model->columns,
                        .variables = variables,
                        .variables_left = variables,
                        .offset = model->sense * model->offset,
                        .work_left = MIN_WORK + WORK_PER_ENTRY * entries};
    p->cost = KT_NEW(&p->pool, double, model->columns);
    p->bounds = KT_NEW(&p->pool, kt_interval, variables);
    p->error_growth = KT_NEW(&p->pool, double, model->columns);
    p->cost_magnitude = KT_NEW(&p->pool, double, model->columns);
    p->bound_magnitude = KT_NEW(&p->pool, double, variables);
    p->state = KT_NEW(&p->pool, kt_variable_state, variables);
    p->queue = KT_NEW(&p->pool, kt_index, variables);
    if (p->pool.failed || !kt_begin_task(poller, "copies the model")) return false;
    copy_vectors(p, model);
    return true;
}

void kt_presolver_init(kt_presolver *p, const kt_model *model, double tolerance,
                       kt_postsolve_stack *stack, kt_poller *poller)
{
    if (!init_vectors(p, model, tolerance, stack, poller)) return;
    kt_pool scratch = {0};
    copy_matrix(&p->matrix, &model->matrix, &scratch, poller);
    kt_pool_free(&scratch);
}

void kt_presolver_init_least(kt_presolver *p, const kt_model *model, double tolerance,
                             kt_postsolve_stack *stack, kt_poller *poller)
{
    if (!init_vectors(p, model, tolerance, stack, poller) || poller->has_stopped) return;
    kt_pool scratch = {0};
    copy_fixed_columns(p, &model->matrix, &scratch);
    kt_pool_free(&scratch);
}

void kt_presolver_free(kt_presolver *p)
{
    kt_pool_free(&p->matrix.pool);
    kt_pool_free(&p->pool);
}

void kt_reclaim_memory(kt_presolver *p)
{
    const kt_count gaps = p->matrix.used - 2 * p->matrix.count;
    if (gaps * GAPS_WORTH_CLOSING >= p->matrix.used) kt_dynamic_compact(&p->matrix);
    p->is_full = kt_bytes_left(p) < 0;
    if (p->is_full) KT_SAY(p->poller->heartbeat.context, "Presolve  ends early, to save memory");
}

void kt_enqueue(kt_presolver *p, kt_index variable)
{
    kt_variable_state *state = &p->state[variable];
    if (state->queued || state->removed) return;
    state->queued = true;
    const kt_count back = (kt_count)p->queue_front + p->queue_length++;
    p->queue[back < p->variables ? back : back - p->variables] = variable;
}

void kt_touch(kt_presolver *p, kt_index variable)
{
    kt_variable_state *state = &p->state[variable];
    state->is_idle = false;
    if (state->queued) return;
    if (++state->changes >= kt_length_of(&p->matrix, variable) / ENTRIES_PER_CHANGE)
        kt_enqueue(p, variable);
    else
        p->has_deferred = true;
}

void kt_note_new_bounds(kt_presolver *p, kt_index variable)
{
    kt_variable_state *state = &p->state[variable];
    if (p->has_idle && !state->has_new_bounds)
        KT_FOR_ENTRIES (entry, &p->matrix, variable) p->state[entry->variable].is_idle = false;
    state->is_idle = false;
    state->has_new_bounds = true;
}

void kt_enqueue_deferred(kt_presolver *p)
{
    for (kt_index k = 0; p->has_deferred && k < p->variables; k++)
        if (p->state[k].changes > 0) kt_enqueue(p, k);
    p->has_deferred = false;
}

/* Fetches what the visits some way along the queue will read. */
KT_INLINE void prefetch_queued(const kt_presolver *p)
{
    if (p->queue_length <= KT_AHEAD || p->variables - p->queue_front <= KT_AHEAD) return;
    const kt_index later = p->queue[p->queue_front + KT_AHEAD];
    __builtin_prefetch(&p->state[later]);
    __builtin_prefetch(&p->bounds[later]);
    __builtin_prefetch(&p->matrix.span[later]);
    const kt_index soon = p->queue[p->queue_front + KT_AHEAD / 2];
    if (!p->state[soon].is_idle) __builtin_prefetch(kt_entries_of(&p->matrix, soon));
}

kt_index kt_dequeue(kt_presolver *p)
{
    while (p->queue_length > 0) {
        prefetch_queued(p);
        const kt_index variable = p->queue[p->queue_front];
        p->queue_front = p->queue_front + 1 < p->variables ? p->queue_front + 1 : 0;
        p->queue_length--;
        const kt_variable_state before = p->state[variable];
        p->state[variable] = (kt_variable_state){.removed = before.removed};
        if (before.removed || before.is_idle) continue;
        if (before.has_new_bounds)
            KT_FOR_ENTRIES (entry, &p->matrix, variable) kt_touch(p, entry->variable);
        return variable;
    }
    p->has_idle = false;
    return -1;
}
