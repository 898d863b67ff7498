#include "kkt/minor.h"

enum { UNSEEN = 0, DENSE = -1 }; /* in place of a cell, which counts from 1 */
enum { VERTICES_PER_POLL = 1024, VERTICES_AHEAD = 8 };

typedef struct contraction {
    const kt_sparse *graph;
    kt_index cells;
    kt_index *cell; /* by vertex */
    kt_index *queue;
    kt_index queued;
    uint8_t *adjacent; /* a bit for each pair of cells */
    double pairs;      /* that are adjacent */
} contraction;

static void join(contraction *c, kt_index v, kt_index cell)
{
    c->cell[v] = cell;
    c->queue[c->queued++] = v;
}

static void plant_seeds(contraction *c, double dense_degree)
{
    const kt_index size = c->graph->outer;
    for (kt_index v = 0; v < size; v++) {
        if (kt_sparse_length(c->graph, v) > dense_degree)
            c->cell[v] = DENSE;
        else if ((kt_count)v * c->cells >= (kt_count)c->queued * size)
            join(c, v, c->queued + 1);
    }
}

/* Each edge is met from both ends, so one order of its cells is enough. */
static void expand(contraction *c, kt_index v)
{
    const kt_index own = c->cell[v];
    for (kt_count p = c->graph->start[v]; p < c->graph->start[v + 1]; p++) {
        const kt_index other = c->cell[c->graph->index[p]];
        if (other == UNSEEN) join(c, c->graph->index[p], own);
        if (other <= UNSEEN || other >= own) continue;
        const kt_count pair = (kt_count)(own - 1) * c->cells + other - 1;
        c->pairs += !(c->adjacent[pair / 8] >> pair % 8 & 1);
        c->adjacent[pair / 8] |= (uint8_t)(1 << pair % 8);
    }
}

/* One breadth-first search from all the seeds. */
static void grow_cells(contraction *c, kt_heartbeat *heartbeat)
{
    for (kt_index k = 0; k < c->queued; k++) {
        if (k % VERTICES_PER_POLL == 0) {
            kt_show_progress(heartbeat, "Analysis  estimating the size of the factor");
            if (kt_must_stop(heartbeat->context)) return;
        }
        if (k + 2 * VERTICES_AHEAD < c->queued) {
            __builtin_prefetch(c->graph->start + c->queue[k + 2 * VERTICES_AHEAD]);
            __builtin_prefetch(c->graph->index + c->graph->start[c->queue[k + VERTICES_AHEAD]]);
        }
        expand(c, c->queue[k]);
    }
}

double kt_minor_density(const kt_sparse *graph, double dense_degree, kt_index cells,
                        kt_heartbeat *heartbeat)
{
    kt_pool pool = {0};
    contraction c = {.graph = graph,
                     .cells = cells,
                     .cell = KT_NEW(&pool, kt_index, graph->outer),
                     .queue = KT_NEW(&pool, kt_index, graph->outer),
                     .adjacent = KT_NEW(&pool, uint8_t, ((kt_count)cells * cells / 8 + 1))};
    double density = -1;
    if (!pool.failed) {
        plant_seeds(&c, dense_degree);
        grow_cells(&c, heartbeat);
        density = 2 * c.pairs / ((double)cells * (cells - 1));
    }
    kt_pool_free(&pool);
    return density;
}
