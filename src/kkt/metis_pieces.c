#include "kkt/metis_pieces.h"

#include "kkt/bisection.h"
#include "kkt/metis_calls.h"
#include "ldl/tree.h"

/* A piece is not cut if a side would hold more than this share of it. So pieces shrink fast enough
 * for MAX_DEPTH. */
static const double MAX_SHARE = 0.8;
enum { MAX_DEPTH = 100 };

/* The vertices at some consecutive places of the order. */
typedef struct piece {
    kt_index begin;
    kt_index size;
} piece;

typedef struct dissection {
    const kt_sparse *graph;
    double call_seconds;
    kt_order_watch *watch;
    const kt_context *context;
    kt_index *order;
    kt_index *position; /* by vertex, in the order */
    kt_index ordered;   /* vertices whose places are final */
    piece stack[MAX_DEPTH];
    int depth;
} dissection;

static bool is_brief(const kt_sparse *graph, double call_seconds)
{
    return kt_ordering_seconds(KT_ORDERING_METIS, graph->outer, (double)kt_sparse_entries(graph)) <=
           call_seconds;
}

static bool can_continue(const dissection *d)
{
    kt_show_progress(d->watch->heartbeat, "Analysis  nested dissection has %d pivots left",
                     d->graph->outer - d->ordered);
    return d->watch->entries <= d->watch->max_entries && !kt_must_stop(d->context);
}

static kt_order_result state_of(const dissection *d, const kt_pool *pool)
{
    if (pool->failed) return KT_NO_MEMORY;
    return can_continue(d) ? KT_ORDERED : KT_ABANDONED;
}

/* ---- Pieces ---- */

/* Check pool->failed, and kt_must_stop. */
static kt_sparse subgraph_of(const dissection *d, kt_pool *pool, piece whole)
{
    const kt_index *vertices = d->order + whole.begin;
    kt_count room = 0;
    for (kt_index k = 0; k < whole.size; k++) room += kt_sparse_length(d->graph, vertices[k]);
    const kt_sparse subgraph = {whole.size, whole.size, KT_NEW(pool, kt_count, whole.size + 1),
                                KT_NEW(pool, kt_index, room), NULL};
    kt_count filled = 0;
    for (kt_index k = 0; k < whole.size && !pool->failed && !kt_stops_at(k, d->context); k++) {
        for (kt_count p = d->graph->start[vertices[k]]; p < d->graph->start[vertices[k] + 1]; p++) {
            const kt_index other = d->position[d->graph->index[p]] - whole.begin;
            if (other >= 0 && other < whole.size) subgraph.index[filled++] = other;
        }
        subgraph.start[k + 1] = filled;
    }
    return subgraph;
}

/* The piece's place k goes to the vertex at its place from[k]. Overwrites from. */
static void rearrange(const dissection *d, piece whole, kt_index *from)
{
    for (kt_index k = 0; k < whole.size; k++) from[k] = d->order[whole.begin + from[k]];
    for (kt_index k = 0; k < whole.size; k++) {
        d->order[whole.begin + k] = from[k];
        d->position[from[k]] = whole.begin + k;
    }
}

/* Puts the separator last and stacks the sides, unless they are too uneven. */
static bool cut(dissection *d, piece whole, const uint8_t *part, kt_index *from)
{
    kt_count start[KT_PARTS + 1] = {0};
    for (kt_index k = 0; k < whole.size; k++) start[part[k] + 1]++;
    const piece left = {whole.begin, (kt_index)start[KT_LEFT + 1]};
    const piece right = {left.begin + left.size, (kt_index)start[KT_RIGHT + 1]};
    if (fmax(left.size, right.size) > MAX_SHARE * whole.size) return false;
    kt_sizes_to_starts(start, KT_PARTS);
    for (kt_index k = 0; k < whole.size; k++) from[start[part[k]]++] = k;
    rearrange(d, whole, from);
    d->stack[d->depth++] = left;
    d->stack[d->depth++] = right;
    const kt_index separator = whole.size - left.size - right.size;
    d->ordered += separator;
    d->watch->entries += 0.5 * separator * separator; /* it fills in */
    return true;
}

/* If the program outlives a signal that ended METIS, AMD steps in. So it does for a large graph
 * that has no even cut. */
static kt_order_result order_uncut(const kt_sparse *graph, double call_seconds,
                                   kt_order_watch watch, kt_index *order)
{
    if (kt_sparse_entries(graph) > 0 && is_brief(graph, call_seconds)) {
        const kt_metis_result result = kt_metis_order(graph, order);
        if (result == KT_METIS_DONE) return KT_ORDERED;
        if (result == KT_METIS_NO_MEMORY) return KT_NO_MEMORY;
    }
    watch.max_entries = watch.max_clique = INFINITY;
    return kt_order(graph, KT_ORDERING_AMD, &watch, order);
}

static kt_order_result cut_or_order(dissection *d, kt_pool *pool, piece whole)
{
    const kt_sparse subgraph = subgraph_of(d, pool, whole);
    uint8_t *part = KT_NEW(pool, uint8_t, whole.size);
    kt_index *from = KT_NEW(pool, kt_index, whole.size);
    if (pool->failed || !can_continue(d)) return state_of(d, pool);
    if (kt_sparse_entries(&subgraph) > 0 && !is_brief(&subgraph, d->call_seconds)) {
        const kt_order_result result =
            kt_bisect(&subgraph, KT_EVEN_BISECTION, d->watch->heartbeat, part);
        if (result != KT_ORDERED || cut(d, whole, part, from)) return result;
    }
    const kt_order_result result = order_uncut(&subgraph, d->call_seconds, *d->watch, from);
    if (result == KT_ORDERED) rearrange(d, whole, from);
    d->ordered += whole.size;
    return result;
}

/* The first piece is all but the dense vertices, which go last. */
static void stack_sparse_vertices(dissection *d)
{
    const kt_index size = d->graph->outer;
    const double dense = KT_METIS_DENSE_OVER_MEAN * (double)kt_sparse_entries(d->graph) / size;
    kt_index sparse = 0;
    for (kt_index v = 0; v < size; v++) {
        d->position[v] = kt_sparse_length(d->graph, v) < dense ? sparse++ : size - ++d->ordered;
        d->order[d->position[v]] = v;
    }
    d->stack[d->depth++] = (piece){0, sparse};
}

kt_order_result kt_order_by_metis(const kt_sparse *graph, double call_seconds,
                                  kt_order_watch *watch, kt_index *order)
{
    if (kt_sparse_entries(graph) == 0 || is_brief(graph, call_seconds))
        return order_uncut(graph, call_seconds, *watch, order);
    kt_pool pool = {0};
    dissection d = {graph, call_seconds,
                    watch, watch->heartbeat->context,
                    order, .position = KT_NEW(&pool, kt_index, graph->outer)};
    if (!pool.failed) stack_sparse_vertices(&d);
    kt_order_result result = pool.failed ? KT_NO_MEMORY : KT_ORDERED;
    while (result == KT_ORDERED && d.depth > 0) {
        kt_pool scratch = {0};
        result = cut_or_order(&d, &scratch, d.stack[--d.depth]);
        kt_pool_free(&scratch);
    }
    kt_pool_free(&pool);
    return result;
}
