#include "kkt/coarsen.h"

#include "ldl/tree.h"

enum { NONE = -1 };

/* Vertices are matched block by block, for the cache, and within a block in a scrambled order. The
 * stride is odd, so it reaches every place. */
enum { BLOCK = 1 << 12, STRIDE = 2531 };

static kt_index heaviest_free_neighbour(const kt_weighted_graph *graph, const kt_index *mate,
                                        kt_index v)
{
    const kt_sparse *pattern = &graph->pattern;
    kt_index best = NONE;
    kt_index heaviest = 0;
    for (kt_count p = pattern->start[v]; p < pattern->start[v + 1]; p++) {
        const kt_index weight = kt_weight_at(graph->edge_weight, p);
        if (weight <= heaviest || mate[pattern->index[p]] != NONE) continue;
        heaviest = weight;
        best = pattern->index[p];
    }
    return best;
}

static void match_heavy_edges(const kt_weighted_graph *graph, kt_index *mate,
                              const kt_context *context)
{
    const kt_index size = graph->pattern.outer;
    for (kt_index v = 0; v < size; v++) mate[v] = NONE;
    for (kt_count first = 0; first < size && !kt_must_stop(context); first += BLOCK) {
        for (kt_index k = 0; k < BLOCK; k++) {
            const kt_count v = first + k * STRIDE % BLOCK;
            if (v >= size || mate[v] != NONE) continue;
            mate[v] = heaviest_free_neighbour(graph, mate, (kt_index)v);
            if (mate[v] != NONE) mate[mate[v]] = (kt_index)v;
        }
    }
}

/* Pairs vertices that have the same first neighbour, or none, so that stars shrink too. Any other
 * becomes its own mate. */
static void match_the_rest(const kt_sparse *pattern, kt_index *mate, kt_index *waiting)
{
    const kt_index size = pattern->outer;
    for (kt_index v = 0; v <= size; v++) waiting[v] = NONE;
    for (kt_index v = 0; v < size; v++) {
        if (mate[v] != NONE) continue;
        kt_index *other =
            &waiting[kt_sparse_length(pattern, v) ? pattern->index[pattern->start[v]] : size];
        mate[v] = *other == NONE ? v : *other;
        mate[mate[v]] = v;
        *other = *other == NONE ? v : NONE;
    }
}

/* Adds a fine vertex to the last of the coarse ones. place is where each was last listed. */
static void contract(const kt_weighted_graph *coarse, const kt_weighted_graph *fine, kt_index v,
                     const kt_index *coarse_of, kt_index *place)
{
    const kt_index own = coarse_of[v];
    kt_count *start = coarse->pattern.start;
    coarse->vertex_weight[own] += kt_weight_at(fine->vertex_weight, v);
    for (kt_count p = fine->pattern.start[v]; p < fine->pattern.start[v + 1]; p++) {
        const kt_index other = coarse_of[fine->pattern.index[p]];
        if (other == own) continue;
        if (place[other] < start[own]) {
            place[other] = (kt_index)start[own + 1]++;
            coarse->pattern.index[place[other]] = other;
        }
        coarse->edge_weight[place[other]] += kt_weight_at(fine->edge_weight, p);
    }
}

static kt_weighted_graph contract_pairs(kt_pool *pool, const kt_weighted_graph *fine,
                                        const kt_index *mate, kt_index *coarse_of, kt_index *place,
                                        const kt_context *context)
{
    kt_index size = 0;
    for (kt_index v = 0; v < fine->pattern.outer; v++)
        coarse_of[v] = mate[v] < v ? coarse_of[mate[v]] : size++;
    const kt_count room = kt_sparse_entries(&fine->pattern);
    const kt_weighted_graph coarse = {
        {size, size, KT_NEW(pool, kt_count, size + 1), KT_NEW(pool, kt_index, room), NULL},
        KT_NEW(pool, kt_index, size),
        KT_NEW(pool, kt_index, room)};
    if (pool->failed) return coarse;
    for (kt_index c = 0; c < size; c++) place[c] = NONE;
    for (kt_index v = 0; v < fine->pattern.outer && !kt_stops_at(v, context); v++) {
        if (mate[v] < v) continue;
        coarse.pattern.start[coarse_of[v] + 1] = coarse.pattern.start[coarse_of[v]];
        contract(&coarse, fine, v, coarse_of, place);
        if (mate[v] != v) contract(&coarse, fine, mate[v], coarse_of, place);
    }
    return coarse;
}

kt_weighted_graph kt_coarsen(kt_pool *pool, const kt_weighted_graph *fine, kt_index *coarse_of,
                             const kt_context *context)
{
    kt_pool scratch = {0};
    kt_index *mate = KT_NEW(&scratch, kt_index, fine->pattern.outer);
    kt_index *spare = KT_NEW(&scratch, kt_index, fine->pattern.outer + 1);
    pool->failed |= scratch.failed;
    kt_weighted_graph coarse = {0};
    if (!scratch.failed) {
        match_heavy_edges(fine, mate, context);
        match_the_rest(&fine->pattern, mate, spare);
        coarse = contract_pairs(pool, fine, mate, coarse_of, spare, context);
    }
    kt_pool_free(&scratch);
    return coarse;
}
