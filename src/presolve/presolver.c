#include "presolve/presolver.h"

#include "presolve/budget.h"

enum { WORK_PER_ENTRY = 50, MIN_WORK = 100000 };

/* A row or column with n entries is queued again after n / ENTRIES_PER_CHANGE changes. */
enum { ENTRIES_PER_CHANGE = 8 };

/* The matrix is compacted only if at least 1 / GAPS_WORTH_CLOSING of it is gaps. */
enum { GAPS_WORTH_CLOSING = 16 };

static void copy_matrix(kt_dynamic *matrix, const kt_sparse *a, kt_poller *poller)
{
    kt_dynamic_init(matrix, a->outer + a->inner);
    if (matrix->pool.failed) return;
    kt_prefault(poller, matrix->span, (size_t)matrix->variables * sizeof(kt_span));
    kt_span *row = matrix->span + a->outer;
    for (kt_index j = 0; j < a->outer && kt_poll(poller, kt_sparse_length(a, j)); j++) {
        matrix->span[j].room = kt_sparse_length(a, j);
        for (kt_count q = a->start[j]; q < a->start[j + 1]; q++) row[a->index[q]].room++;
    }
    kt_dynamic_lay_out(matrix);
    if (matrix->pool.failed) return;
    kt_prefault(poller, matrix->entries, (size_t)matrix->used * sizeof(kt_entry));
    const kt_count entries = kt_sparse_entries(a);
    for (kt_index j = 0; j < a->outer && kt_poll(poller, kt_sparse_length(a, j)); j++) {
        for (kt_count q = a->start[j], end = a->start[j + 1]; q < end; q++) {
            if (q + KT_FAR_AHEAD < entries) {
                __builtin_prefetch(&row[a->index[q + KT_FAR_AHEAD]]);
                const kt_span *soon = &row[a->index[q + KT_AHEAD]];
                __builtin_prefetch(&matrix->entries[soon->start + soon->length]);
            }
            kt_dynamic_append(matrix, j, a->outer + a->index[q], a->value[q]);
        }
    }
}

void kt_presolver_init(kt_presolver *p, const kt_model *model, double tolerance,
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
    if (p->pool.failed || !kt_begin_task(poller, "copies the model")) return;
    for (kt_index j = 0; j < model->columns && kt_poll(poller, 0); j++) {
        p->cost[j] = model->sense * model->cost[j];
        p->error_growth[j] = 1;
        p->bounds[j] = (kt_interval){model->column.lower[j], model->column.upper[j]};
    }
    for (kt_index i = 0; i < model->rows && kt_poll(poller, 0); i++)
        p->bounds[model->columns + i] = (kt_interval){model->row.lower[i], model->row.upper[i]};
    copy_matrix(&p->matrix, &model->matrix, poller);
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
    if (!state->queued &&
        ++state->changes >= kt_length_of(&p->matrix, variable) / ENTRIES_PER_CHANGE)
        kt_enqueue(p, variable);
}

kt_index kt_dequeue(kt_presolver *p)
{
    while (p->queue_length > 0) {
        const kt_index variable = p->queue[p->queue_front];
        p->queue_front = p->queue_front + 1 < p->variables ? p->queue_front + 1 : 0;
        p->queue_length--;
        const kt_variable_state before = p->state[variable];
        p->state[variable] = (kt_variable_state){.removed = before.removed};
        if (before.removed) continue;
        if (before.has_new_bounds)
            KT_FOR_ENTRIES (entry, &p->matrix, variable) kt_touch(p, entry->variable);
        return variable;
    }
    return -1;
}
