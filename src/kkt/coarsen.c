#include "kkt/coarsen.h"

#include "ldl/tree.h"

enum { NONE = -1 };

/* Vertices are matched block by block, for the cache, and within a block in a random order. */
enum { BLOCK = 1 << 10 };

/* Pairs that share a neighbour are sought only if more than this share of the vertices is single.
 */
static const double MAX_SINGLE = 0.25;

typedef struct matching {
    const kt_weighted_graph *graph;
    kt_index max_weight;
    kt_index *mate;
    float *appeal; /* by vertex: what multiplies an edge's weight in its rating; 0 once matched */
    kt_index pairs;
} matching;

static bool can_pair(const matching *m, kt_index v, kt_index w)
{
    const kt_index *weight = m->graph->vertex_weight;
    return kt_weight_at(weight, v) <= m->max_weight - kt_weight_at(weight, w);
}

static void pair(matching *m, kt_index v, kt_index w)
{
    m->mate[v] = w;
    m->mate[w] = v;
    m->appeal[v] = m->appeal[w] = 0;
    m->pairs++;
}

static kt_index best_single_neighbour(const matching *m, kt_index v)
{
    const kt_sparse *pattern = &m->graph->pattern;
    const kt_index *edge_weight = m->graph->edge_weight;
    kt_index best = NONE;
    float best_rating = 0;
    for (kt_count p = pattern->start[v]; p < pattern->start[v + 1]; p++) {
        const float rating = (float)kt_weight_at(edge_weight, p) * m->appeal[pattern->index[p]];
        best = rating > best_rating ? pattern->index[p] : best;
        best_rating = rating > best_rating ? rating : best_rating;
    }
    return best;
}

/* Noise breaks the ties between edges. */
static void begin_matching(const matching *m, uint64_t *random)
{
    for (kt_index v = 0; v < m->graph->pattern.outer; v++) {
        m->mate[v] = v;
        m->appeal[v] = 1 + 1e-4F * (float)kt_draw(random, 1024);
    }
}

static void match_heavy_edges(matching *m, uint64_t *random, const kt_context *context)
{
    const kt_index size = m->graph->pattern.outer;
    kt_index shuffled[BLOCK];
    for (kt_count first = 0; first < size && !kt_must_stop(context); first += BLOCK) {
        const kt_index count = (kt_index)(size - first < BLOCK ? size - first : BLOCK);
        for (kt_index k = 0; k < count; k++) {
            const kt_index place = kt_draw(random, k + 1);
            shuffled[k] = place < k ? shuffled[place] : 0;
            shuffled[place] = (kt_index)first + k;
        }
        for (kt_index k = 0; k < count; k++) {
            const kt_index v = shuffled[k];
            const kt_index w = m->mate[v] == v ? best_single_neighbour(m, v) : NONE;
            if (w != NONE && can_pair(m, v, w)) pair(m, v, w);
        }
    }
}

/* Gives the count of vertices if there is no neighbour. */
static kt_index closest_neighbour(const kt_weighted_graph *graph, kt_index v)
{
    const kt_sparse *pattern = &graph->pattern;
    if (kt_sparse_length(pattern, v) == 0) return pattern->outer;
    kt_count best = pattern->start[v];
    for (kt_count p = best + 1; p < pattern->start[v + 1] && graph->edge_weight; p++)
        if (graph->edge_weight[p] > graph->edge_weight[best]) best = p;
    return pattern->index[best];
}

/* Pairs vertices that have the same closest neighbour, or none, so that stars shrink too. */
static void match_the_rest(matching *m, kt_index *waiting)
{
    const kt_index size = m->graph->pattern.outer;
    for (kt_index v = 0; v <= size; v++) waiting[v] = NONE;
    for (kt_index v = 0; v < size; v++) {
        if (m->mate[v] != v) continue;
        kt_index *other = &waiting[closest_neighbour(m->graph, v)];
        const bool is_match = *other != NONE && can_pair(m, v, *other);
        if (is_match) pair(m, v, *other);
        *other = is_match ? NONE : v;
    }
}

/* Adds a fine vertex's edges to the list that ends at `filled`, and returns its new end. sum, by
 * coarse vertex, gathers their weights. Writes one entry past the end. */
static inline kt_count gather_edges(const kt_weighted_graph *fine, kt_index v,
                                    const kt_index *coarse_of, kt_index *sum, kt_index *list,
                                    kt_count filled)
{
    const kt_index *index = fine->pattern.index;
    const kt_index *edge_weight = fine->edge_weight;
    for (kt_count p = fine->pattern.start[v], end = fine->pattern.start[v + 1]; p < end; p++) {
        const kt_index other = coarse_of[index[p]];
        list[filled] = other;
        filled += sum[other] == 0;
        sum[other] += kt_weight_at(edge_weight, p);
    }
    return filled;
}

static kt_weighted_graph contract_pairs(kt_pool *pool, const kt_weighted_graph *fine,
                                        const kt_index *mate, kt_index *coarse_of, kt_index *sum,
                                        const kt_context *context)
{
    kt_index size = 0;
    for (kt_index v = 0; v < fine->pattern.outer; v++)
        coarse_of[v] = mate[v] < v ? coarse_of[mate[v]] : size++;
    const kt_count room = kt_sparse_entries(&fine->pattern) + 1;
    const kt_weighted_graph coarse = {
        {size, size, KT_NEW(pool, kt_count, size + 1), KT_NEW(pool, kt_index, room), NULL},
        KT_NEW(pool, kt_index, size),
        KT_NEW(pool, kt_index, room)};
    if (pool->failed) return coarse;
    kt_index *list = coarse.pattern.index;
    for (kt_index c = 0; c < size; c++) sum[c] = 0;
    for (kt_index v = 0; v < fine->pattern.outer && !kt_stops_at(v, context); v++) {
        if (mate[v] < v) continue;
        const kt_index own = coarse_of[v];
        const kt_count begin = coarse.pattern.start[own];
        sum[own] = 1; /* so that it is never listed */
        kt_count end = gather_edges(fine, v, coarse_of, sum, list, begin);
        coarse.vertex_weight[own] = kt_weight_at(fine->vertex_weight, v);
        if (mate[v] != v) {
            end = gather_edges(fine, mate[v], coarse_of, sum, list, end);
            coarse.vertex_weight[own] += kt_weight_at(fine->vertex_weight, mate[v]);
        }
        for (kt_count p = begin; p < end; p++) {
            coarse.edge_weight[p] = sum[list[p]];
            sum[list[p]] = 0;
        }
        sum[own] = 0;
        coarse.pattern.start[own + 1] = end;
    }
    return coarse;
}

kt_weighted_graph kt_coarsen(kt_pool *pool, const kt_weighted_graph *fine, kt_index max_weight,
                             uint64_t *random, kt_index *coarse_of, const kt_context *context)
{
    const kt_index size = fine->pattern.outer;
    kt_pool scratch = {0};
    matching m = {fine, max_weight, KT_NEW(&scratch, kt_index, size),
                  .appeal = KT_NEW(&scratch, float, size)};
    kt_index *spare = KT_NEW(&scratch, kt_index, size + 1);
    pool->failed |= scratch.failed;
    kt_weighted_graph coarse = {0};
    if (!pool->failed) {
        begin_matching(&m, random);
        match_heavy_edges(&m, random, context);
        if (size - 2 * m.pairs > MAX_SINGLE * size) match_the_rest(&m, spare);
        coarse = contract_pairs(pool, fine, m.mate, coarse_of, spare, context);
    }
    kt_pool_free(&scratch);
    return coarse;
}
