#include "kkt/subgraph.h"

#include "kkt/separator.h"

enum { NONE = -1 };

/* A breadth-first search, whose queue is the component's place in c->vertices. */
static void add_component(kt_components *c, const kt_sparse *pattern, kt_index root)
{
    kt_count filled = c->start[c->count];
    c->root[root] = c->vertices[filled++] = root;
    for (kt_count k = filled - 1; k < filled; k++) {
        const kt_index v = c->vertices[k];
        for (kt_count p = pattern->start[v]; p < pattern->start[v + 1]; p++) {
            if (c->root[pattern->index[p]] != NONE) continue;
            c->root[pattern->index[p]] = root;
            c->vertices[filled++] = pattern->index[p];
        }
    }
    c->start[++c->count] = filled;
}

kt_components kt_find_components(kt_pool *pool, const kt_halo_graph *graph, const uint8_t *part)
{
    kt_components c = {.start = KT_NEW(pool, kt_count, graph->interior + 1),
                       .vertices = KT_NEW(pool, kt_index, graph->interior),
                       .root = KT_NEW(pool, kt_index, graph->pattern.outer)};
    if (pool->failed) return c;
    for (kt_index v = 0; v < graph->pattern.outer; v++)
        c.root[v] = v < graph->interior && part[v] != KT_SEPARATOR ? NONE : v;
    for (kt_index v = 0; v < graph->interior; v++)
        if (c.root[v] == NONE) add_component(&c, &graph->pattern, v);
    kt_count filled = c.start[c.count];
    for (kt_index v = 0; v < graph->interior; v++)
        if (part[v] == KT_SEPARATOR) c.vertices[filled++] = v;
    return c;
}

kt_sparse kt_interior_graph(kt_pool *pool, const kt_halo_graph *graph)
{
    const kt_sparse *whole = &graph->pattern;
    if (graph->halo == 0) return *whole;
    const kt_index size = graph->interior;
    const kt_sparse interior = {size, size, KT_NEW(pool, kt_count, size + 1),
                                KT_NEW(pool, kt_index, whole->start[size] + 1), NULL};
    kt_count filled = 0;
    for (kt_index v = 0; v < size && !pool->failed; v++) {
        for (kt_count p = whole->start[v]; p < whole->start[v + 1]; p++) {
            interior.index[filled] = whole->index[p];
            filled += whole->index[p] < size;
        }
        interior.start[v + 1] = filled;
    }
    return interior;
}

/* Lists in each vertex from `listed` on the earlier ones that list it. */
static void add_reverse_edges(const kt_sparse *graph, kt_index listed)
{
    kt_count *start = graph->start;
    const kt_count end = start[listed];
    for (kt_index v = listed; v < graph->outer; v++) start[v + 1] = 0;
    for (kt_count p = 0; p < end; p++)
        if (graph->index[p] >= listed) start[graph->index[p] + 1]++;
    for (kt_index v = listed; v < graph->outer; v++) start[v + 1] += start[v];
    kt_count p = 0;
    for (kt_index v = 0; v < listed; v++)
        for (; p < (v + 1 < listed ? start[v + 1] : end); p++)
            if (graph->index[p] >= listed) graph->index[start[graph->index[p]]++] = v;
    for (kt_index v = graph->outer; v > listed; v--) start[v] = start[v - 1];
    start[listed] = end;
}

/* The edges at these vertices, which are numbered first. Their other neighbours follow, and unless
 * root is NULL, those with the same root become one. */
static kt_sparse edges_at(kt_pool *pool, const kt_sparse *whole, const kt_index *vertices,
                          kt_index count, const kt_index *root)
{
    kt_count room = 0;
    for (kt_index k = 0; k < count; k++) room += kt_sparse_length(whole, vertices[k]);
    kt_sparse graph = {.outer = count,
                       .start = KT_NEW(pool, kt_count, count + 1),
                       .index = KT_NEW(pool, kt_index, room)};
    kt_pool scratch = {0};
    kt_index *number = KT_NEW(&scratch, kt_index, whole->outer); /* in the new graph, plus 1 */
    kt_index *listed_by = KT_NEW(&scratch, kt_index, root ? whole->outer : 0); /* likewise */
    pool->failed |= scratch.failed;
    for (kt_index k = 0; k < count && !pool->failed; k++) number[vertices[k]] = k + 1;
    kt_count filled = 0;
    kt_count outward = 0;
    for (kt_index k = 0; k < count && !pool->failed; k++) {
        for (kt_count p = whole->start[vertices[k]]; p < whole->start[vertices[k] + 1]; p++) {
            const kt_index w = root ? root[whole->index[p]] : whole->index[p];
            if (root && listed_by[w] == k + 1) continue;
            if (root) listed_by[w] = k + 1;
            if (number[w] == 0) number[w] = ++graph.outer;
            graph.index[filled++] = number[w] - 1;
            outward += number[w] > count;
        }
        graph.start[k + 1] = filled;
    }
    kt_pool_free(&scratch);
    graph.inner = graph.outer;
    if (!pool->failed) KT_RESIZE(pool, graph.index, filled + outward);
    if (!pool->failed) KT_RESIZE(pool, graph.start, graph.outer + 1);
    if (!pool->failed) add_reverse_edges(&graph, count);
    return graph;
}

kt_halo_graph kt_subgraph(kt_pool *pool, const kt_halo_graph *graph, const kt_index *vertices,
                          kt_index count)
{
    const kt_sparse pattern = edges_at(pool, &graph->pattern, vertices, count, NULL);
    return (kt_halo_graph){pattern, count, pattern.outer - count};
}

kt_halo_graph kt_separator_graph(kt_pool *pool, const kt_halo_graph *graph,
                                 const kt_components *components)
{
    const kt_count first = components->start[components->count];
    kt_halo_graph result = {.interior = graph->interior - (kt_index)first, .halo = graph->halo};
    const kt_index count = result.interior + result.halo;
    kt_index *vertices = KT_NEW(pool, kt_index, count);
    if (pool->failed) return result;
    for (kt_index k = 0; k < count; k++)
        vertices[k] = k < result.interior ? components->vertices[first + k] : (kt_index)first + k;
    result.pattern = edges_at(pool, &graph->pattern, vertices, count, components->root);
    return result;
}
