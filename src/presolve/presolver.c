#include "presolve/presolver.h"

enum { WORK_PER_ENTRY = 50, LEAST_WORK = 100000 };

/* A visit may scan this many entries for each change that it answers. */
enum { ENTRIES_PER_CHANGE = 8 };

static void copy_matrix(kt_dynamic *matrix, const kt_sparse *a)
{
    kt_dynamic_init(matrix, a->lines + a->width);
    if (matrix->pool.failed) return;
    for (kt_index j = 0; j < a->lines; j++) matrix->line[j].room = kt_sparse_length(a, j);
    for (kt_count q = 0; q < kt_sparse_entries(a); q++) matrix->line[a->lines + a->index[q]].room++;
    kt_dynamic_lay_out(matrix);
    if (matrix->pool.failed) return;
    for (kt_index j = 0; j < a->lines; j++)
        for (kt_count q = a->start[j]; q < a->start[j + 1]; q++)
            kt_dynamic_add(matrix, j, a->lines + a->index[q], a->value[q]);
}

void kt_presolver_init(kt_presolver *p, const kt_model *model, double tolerance, kt_undo *undo)
{
    const kt_index nodes = model->columns + model->rows;
    const double entries = (double)kt_sparse_entries(&model->matrix);
    *p = (kt_presolver){.undo = undo,
                        .tolerance = tolerance,
                        .columns = model->columns,
                        .nodes = nodes,
                        .nodes_left = nodes,
                        .offset = model->sense * model->offset,
                        .work_left = LEAST_WORK + WORK_PER_ENTRY * entries};
    p->cost = KT_NEW(&p->pool, double, model->columns);
    p->limits = KT_NEW(&p->pool, kt_interval, nodes);
    p->magnification = KT_NEW(&p->pool, double, model->columns);
    p->cost_terms = KT_NEW(&p->pool, double, model->columns);
    p->limit_terms = KT_NEW(&p->pool, double, nodes);
    p->state = KT_NEW(&p->pool, kt_node_state, nodes);
    p->queue = KT_NEW(&p->pool, kt_index, nodes);
    if (p->pool.failed) return;
    for (kt_index j = 0; j < model->columns; j++) {
        p->cost[j] = model->sense * model->cost[j];
        p->magnification[j] = 1;
        p->limits[j] = (kt_interval){model->column.lower[j], model->column.upper[j]};
    }
    for (kt_index i = 0; i < model->rows; i++)
        p->limits[model->columns + i] = (kt_interval){model->row.lower[i], model->row.upper[i]};
    copy_matrix(&p->matrix, &model->matrix);
}

void kt_presolver_free(kt_presolver *p)
{
    kt_pool_free(&p->matrix.pool);
    kt_pool_free(&p->pool);
}

void kt_enqueue(kt_presolver *p, kt_index node)
{
    kt_node_state *state = &p->state[node];
    if (state->queued || state->removed) return;
    state->queued = true;
    const kt_count back = (kt_count)p->queue_front + p->queue_length++;
    p->queue[back < p->nodes ? back : back - p->nodes] = node;
}

void kt_touch(kt_presolver *p, kt_index node)
{
    kt_node_state *state = &p->state[node];
    if (!state->queued && ++state->changes >= kt_length_of(&p->matrix, node) / ENTRIES_PER_CHANGE)
        kt_enqueue(p, node);
}

kt_index kt_dequeue(kt_presolver *p)
{
    while (p->queue_length > 0) {
        const kt_index node = p->queue[p->queue_front];
        p->queue_front = p->queue_front + 1 < p->nodes ? p->queue_front + 1 : 0;
        p->queue_length--;
        const kt_node_state before = p->state[node];
        p->state[node] = (kt_node_state){.removed = before.removed};
        if (before.removed) continue;
        if (before.has_new_limits)
            KT_FOR_ENTRIES (entry, &p->matrix, node) kt_touch(p, entry->node);
        return node;
    }
    return -1;
}
