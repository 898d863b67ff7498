#include "presolve/reduction.h"

#include "presolve/presolve.h"
#include "presolve/scaling.h"

/* Nodes of one kind stand together, which lets a pass run without branches. */
static void take_nodes(kt_reduction *reduction, const kt_presolver *p, kt_index *node_of)
{
    kt_count first[KT_KINDS + 1] = {0};
    for (kt_index k = 0; k < p->nodes; k++) {
        node_of[k] = kt_kind_of(k < p->columns, p->limits[k].lower, p->limits[k].upper);
        first[node_of[k] + 1] += !p->state[k].removed;
    }
    kt_sizes_to_starts(first, KT_KINDS);
    kt_problem *problem = &reduction->problem;
    problem->columns = (kt_index)first[KT_ROW_KINDS];
    problem->nodes = (kt_index)first[KT_KINDS];
    for (kt_index k = 0; k < p->nodes; k++) {
        if (p->state[k].removed) continue;
        const kt_index node = node_of[k] = (kt_index)first[node_of[k]]++;
        reduction->model_node[node] = k;
        problem->lower[node] = p->limits[k].lower;
        problem->upper[node] = p->limits[k].upper;
        if (k < p->columns) problem->cost[node] = p->cost[k];
    }
}

/* Each node in turn joins the lines of its neighbours, so those come out sorted. */
static void take_matrix(kt_reduction *reduction, const kt_dynamic *matrix, const kt_index *node_of)
{
    const kt_sparse *coupling = &reduction->problem.coupling;
    for (kt_index node = 0; node < coupling->lines; node++)
        coupling->start[node + 1] = kt_length_of(matrix, reduction->model_node[node]);
    kt_sizes_to_starts(coupling->start, coupling->lines);
    for (kt_index node = 0; node < coupling->lines; node++) {
        KT_FOR_ENTRIES (entry, matrix, reduction->model_node[node]) {
            const kt_count place = coupling->start[node_of[entry->node]]++;
            coupling->index[place] = node;
            coupling->value[place] = entry->value;
        }
    }
    kt_rewind_starts(coupling->start, coupling->lines);
}

static void take_problem(kt_reduction *reduction, kt_presolver *p)
{
    kt_problem *problem = &reduction->problem;
    kt_pool *pool = &problem->pool;
    const kt_index nodes = p->nodes_left;
    problem->objective_scale = reduction->model->sense;
    problem->offset = reduction->model->sense * p->offset;
    problem->cost = KT_NEW(pool, double, nodes);
    problem->lower = KT_NEW(pool, double, nodes);
    problem->upper = KT_NEW(pool, double, nodes);
    problem->coupling = kt_sparse_new(pool, nodes, nodes, 2 * p->matrix.count);
    reduction->model_node = KT_NEW(pool, kt_index, nodes);
    reduction->unit = KT_NEW(pool, double, nodes);
    reduction->cleaned = KT_NEW(pool, double, nodes);
    reduction->restored = KT_NEW(pool, double, p->nodes);
    kt_index *node_of = KT_NEW(&p->pool, kt_index, p->nodes);
    if (pool->failed || p->pool.failed) return;
    take_nodes(reduction, p, node_of);
    take_matrix(reduction, &p->matrix, node_of);
}

/* The method's y is positive on an upper limit. */
static void take_conflict(kt_reduction *reduction, kt_conflict conflict)
{
    reduction->has_conflict = conflict.rows > 0;
    if (!reduction->has_conflict || conflict.is_slight) return;
    kt_problem *problem = &reduction->problem;
    reduction->conflict = KT_NEW(&problem->pool, double, problem->nodes);
    for (kt_index node = 0; node < problem->nodes && reduction->conflict; node++)
        for (int k = 0; k < conflict.rows; k++)
            if (reduction->model_node[node] == conflict.row[k])
                reduction->conflict[node] = -conflict.multiplier[k] / reduction->unit[node];
}

kt_error kt_reduce_model(kt_reduction *reduction, const kt_model *model,
                         kt_reduction_settings settings, kt_context *context)
{
    *reduction = (kt_reduction){.model = model, .view = settings.view};
    kt_pool *pool = &reduction->problem.pool;
    const kt_model seen = kt_model_in_view(pool, model, &reduction->view);
    if (pool->failed) return KT_OUT_OF_MEMORY(context);
    if (kt_must_stop(context)) return KT_OK;
    kt_presolver p;
    kt_presolver_init(&p, &seen, settings.tolerance, &reduction->undo);
    p.keeps_sides = settings.keeps_sides;
    kt_presolve_least(&p);
    const kt_count least_edits = p.edits;
    if (settings.presolve && !kt_presolver_failed(&p)) kt_presolve_fully(&p, context);
    reduction->is_presolved = p.edits > least_edits;
    if (!kt_presolver_failed(&p) && !kt_must_stop(context)) take_problem(reduction, &p);
    pool->failed |= kt_presolver_failed(&p);
    kt_presolver_free(&p);

    if (!pool->failed && !kt_must_stop(context))
        kt_scale_problem(&reduction->problem, reduction->unit, settings.view.trusts_units, context);
    if (!pool->failed && !kt_must_stop(context)) take_conflict(reduction, p.conflict);
    return pool->failed ? KT_OUT_OF_MEMORY(context) : KT_OK;
}

/* Presolve's y is positive on a lower limit of a minimisation, and the method's on an upper. */
const double *kt_reduce_start(const kt_reduction *reduction, const double *start)
{
    const kt_model *model = reduction->model;
    double *point = reduction->restored;
    for (kt_index j = 0; j < model->columns; j++) {
        const kt_interval bounds = {model->column.lower[j], model->column.upper[j]};
        point[j] = isnan(start[j]) ? kt_clamp(0, bounds) : start[j];
    }
    for (kt_index k = model->columns; k < model->columns + model->rows; k++)
        point[k] = isnan(start[k]) ? 0 : model->sense * start[k];
    kt_redo(&reduction->undo, model->columns, point);
    for (kt_index k = 0; k < reduction->problem.nodes; k++) {
        const double value = point[reduction->model_node[k]] / reduction->unit[k];
        reduction->cleaned[k] = k < reduction->problem.columns ? value : -value;
    }
    return reduction->cleaned;
}

void kt_reduction_free(kt_reduction *reduction)
{
    kt_pool_free(&reduction->problem.pool);
    kt_pool_free(&reduction->undo.pool);
    *reduction = (kt_reduction){0};
}
