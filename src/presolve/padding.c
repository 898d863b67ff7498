#include "presolve/padding.h"

enum { ABSENT = -1 };

/* The nodes of both reductions together. The earlier one's keep their order. */
typedef struct joint {
    const kt_reduction *fresh;
    const kt_reduction *earlier;
    kt_index columns;
    kt_index nodes;
    kt_index *model_node;   /* by joint node */
    kt_index *place;        /* by the model's node: its joint node */
    kt_index *fresh_node;   /* by the model's node */
    kt_index *earlier_node; /* likewise */
} joint;

static double size_of(const kt_sparse *coupling)
{
    return (double)kt_sparse_entries(coupling) + coupling->lines;
}

static bool has_same_pattern(const kt_reduction *a, const kt_reduction *b)
{
    const kt_sparse *first = &a->problem.coupling;
    const kt_sparse *second = &b->problem.coupling;
    const size_t nodes = (size_t)first->lines;
    return first->lines == second->lines &&
           memcmp(a->model_node, b->model_node, nodes * sizeof *a->model_node) == 0 &&
           memcmp(first->start, second->start, (nodes + 1) * sizeof *first->start) == 0 &&
           memcmp(first->index, second->index,
                  (size_t)kt_sparse_entries(first) * sizeof *first->index) == 0;
}

/* ---- Nodes ---- */

static kt_index *invert(kt_pool *pool, const kt_reduction *reduction)
{
    const kt_index all = reduction->model->columns + reduction->model->rows;
    kt_index *node = KT_NEW(pool, kt_index, all);
    for (kt_index k = 0; node && k < all; k++) node[k] = ABSENT;
    for (kt_index k = 0; node && k < reduction->problem.nodes; k++)
        node[reduction->model_node[k]] = k;
    return node;
}

static void list_nodes(joint *j, const kt_reduction *source, bool rows)
{
    const kt_problem *problem = &source->problem;
    const kt_index end = rows ? problem->nodes : problem->columns;
    for (kt_index k = rows ? problem->columns : 0; k < end; k++) {
        const kt_index model_node = source->model_node[k];
        if (source == j->fresh && j->earlier_node[model_node] != ABSENT) continue;
        j->place[model_node] = j->nodes;
        j->model_node[j->nodes++] = model_node;
    }
}

static joint join_nodes(kt_pool *pool, const kt_reduction *fresh, const kt_reduction *earlier)
{
    const kt_index all = fresh->model->columns + fresh->model->rows;
    joint j = {.fresh = fresh,
               .earlier = earlier,
               .model_node = KT_NEW(pool, kt_index, all),
               .place = KT_NEW(pool, kt_index, all),
               .fresh_node = invert(pool, fresh),
               .earlier_node = invert(pool, earlier)};
    if (!j.model_node || !j.place || !j.fresh_node || !j.earlier_node) return j;
    for (int rows = 0; rows < 2; rows++) {
        j.columns = j.nodes;
        list_nodes(&j, earlier, rows);
        list_nodes(&j, fresh, rows);
    }
    return j;
}

/* ---- Entries ---- */

/* Appends to a line those of a source's entries that it lacks. listed_in holds, by joint node, one
 * more than the latest line that has it. */
static void list_entries(const joint *j, const kt_sparse *lines, kt_index line,
                         const kt_reduction *source, kt_index *listed_in)
{
    const bool is_fresh = source == j->fresh;
    const kt_sparse *coupling = &source->problem.coupling;
    const kt_index node = (is_fresh ? j->fresh_node : j->earlier_node)[j->model_node[line]];
    if (node == ABSENT) return;
    for (kt_count p = coupling->start[node]; p < coupling->start[node + 1]; p++) {
        const kt_index other = j->place[source->model_node[coupling->index[p]]];
        if (listed_in[other] == line + 1) continue;
        listed_in[other] = line + 1;
        const kt_count place = lines->start[line + 1]++;
        lines->index[place] = other;
        lines->value[place] = is_fresh ? coupling->value[p] : 0;
    }
}

/* Its lines are not sorted. */
static kt_sparse join_entries(kt_pool *pool, const joint *j)
{
    const kt_count most = kt_sparse_entries(&j->fresh->problem.coupling) +
                          kt_sparse_entries(&j->earlier->problem.coupling);
    const kt_sparse lines = kt_sparse_new(pool, j->nodes, j->nodes, most);
    kt_index *listed_in = KT_NEW(pool, kt_index, j->nodes);
    for (kt_index line = 0; listed_in && !pool->failed && line < j->nodes; line++) {
        lines.start[line + 1] = lines.start[line];
        list_entries(j, &lines, line, j->fresh, listed_in);
        list_entries(j, &lines, line, j->earlier, listed_in);
    }
    return lines;
}

/* ---- The padded reduction ---- */

static double *spread(kt_pool *pool, const joint *j, const double *values, double for_column,
                      double for_row)
{
    double *padded = KT_NEW(pool, double, j->nodes);
    for (kt_index k = 0; padded && k < j->nodes; k++) {
        const kt_index node = j->fresh_node[j->model_node[k]];
        const double padding = k < j->columns ? for_column : for_row;
        padded[k] = node == ABSENT ? padding : values[node];
    }
    return padded;
}

/* The coupling is symmetric, so transposing only sorts it. */
static void adopt(kt_reduction *reduction, const joint *j, const kt_sparse *lines)
{
    kt_problem *problem = &reduction->problem;
    kt_pool unpadded = problem->pool;
    kt_pool *pool = &problem->pool;
    *pool = (kt_pool){0};
    problem->columns = j->columns;
    problem->nodes = j->nodes;
    problem->coupling = kt_sparse_transpose(pool, lines);
    problem->cost = spread(pool, j, problem->cost, 0, 0);
    problem->lower = spread(pool, j, problem->lower, -INFINITY, 0);
    problem->upper = spread(pool, j, problem->upper, INFINITY, 0);
    reduction->unit = spread(pool, j, reduction->unit, 1, 1);
    reduction->model_node = KT_COPY(pool, j->model_node, j->nodes);
    kt_view *view = &reduction->view;
    if (view->origin) view->origin = KT_COPY(pool, view->origin, reduction->model->columns);
    reduction->cleaned = KT_NEW(pool, double, j->nodes);
    reduction->restored = KT_NEW(pool, double, reduction->model->columns + reduction->model->rows);
    kt_pool_free(&unpadded);
}

bool kt_pad_reduction(kt_reduction *reduction, const kt_reduction *earlier)
{
    if (has_same_pattern(reduction, earlier)) return true;
    kt_pool scratch = {0};
    const joint j = join_nodes(&scratch, reduction, earlier);
    const kt_sparse lines = join_entries(&scratch, &j);
    const bool pads =
        !scratch.failed && size_of(&lines) <= 2 * size_of(&reduction->problem.coupling);
    const bool fits = pads && size_of(&lines) == size_of(&earlier->problem.coupling);
    if (pads) adopt(reduction, &j, &lines);
    reduction->problem.pool.failed |= scratch.failed;
    kt_pool_free(&scratch);
    return fits;
}
