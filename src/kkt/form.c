#include "kkt/form.h"

#include <math.h>

static const double LEAST_DENSE_LENGTH = 40;
static const double DENSE_OVER_MEAN = 8;

/* Keeping a node that is not really dense costs little, since the ordering then takes it early. */
static double dense_threshold(const kt_sparse *coupling, kt_index begin, kt_index end)
{
    if (begin == end) return 0;
    const double mean = (double)(coupling->start[end] - coupling->start[begin]) / (end - begin);
    return fmax(LEAST_DENSE_LENGTH, DENSE_OVER_MEAN * mean);
}

kt_partition kt_partition_new(kt_pool *pool, const kt_problem *problem, kt_form form)
{
    kt_partition partition = {.node = KT_NEW(pool, kt_index, problem->nodes),
                              .vertex = KT_NEW(pool, kt_index, problem->nodes)};
    if (pool->failed) return partition;
    const kt_index begin = form == KT_FORM_ROWS ? 0 : problem->columns;
    const kt_index end = form == KT_FORM_COLUMNS ? problem->nodes : problem->columns;
    const double threshold = dense_threshold(&problem->coupling, begin, end);
    for (kt_index k = 0; k < problem->nodes; k++) {
        const double length = kt_sparse_length(&problem->coupling, k);
        const bool candidate = k >= begin && k < end;
        if (candidate && length <= threshold) {
            partition.vertex[k] = KT_ELIMINATED;
            partition.assembly += length * (length + 1) / 2;
        } else {
            partition.vertex[k] = partition.kept;
            partition.node[partition.kept++] = k;
            partition.dense += candidate;
        }
    }
    return partition;
}

/* Lists the vertices that v meets, directly or through an eliminated node, and returns how many.
 * met_by[w] is one more than the latest vertex that met w. Writes one entry past the last. */
static kt_index list_neighbours(const kt_sparse *coupling, const kt_partition *partition,
                                kt_index v, kt_index *met_by, kt_index *list)
{
    kt_index count = 0;
    const kt_index node = partition->node[v];
    met_by[v] = v + 1;
    for (kt_count p = coupling->start[node]; p < coupling->start[node + 1]; p++) {
        const kt_index via = coupling->index[p];
        const bool direct = partition->vertex[via] != KT_ELIMINATED;
        const kt_count end = direct ? p + 1 : coupling->start[via + 1];
        for (kt_count q = direct ? p : coupling->start[via]; q < end; q++) {
            const kt_index w = partition->vertex[coupling->index[q]];
            list[count] = w;
            count += met_by[w] != v + 1;
            met_by[w] = v + 1;
        }
    }
    return count;
}

kt_sparse kt_complement_graph(kt_pool *pool, const kt_problem *problem,
                              const kt_partition *partition)
{
    const kt_index size = partition->kept;
    kt_count capacity = kt_sparse_entries(&problem->coupling) + size;
    kt_sparse graph = {.lines = size,
                       .width = size,
                       .start = KT_NEW(pool, kt_count, size + 1),
                       .index = KT_NEW(pool, kt_index, capacity)};
    kt_index *met_by = KT_NEW(pool, kt_index, size);
    for (kt_index v = 0; v < size && !pool->failed; v++) {
        const kt_count filled = graph.start[v];
        if (filled + size > capacity) {
            capacity = kt_grown(filled + size);
            KT_RESIZE(pool, graph.index, capacity);
            if (pool->failed) break;
        }
        graph.start[v + 1] = filled + list_neighbours(&problem->coupling, partition, v, met_by,
                                                      graph.index + filled);
    }
    return graph;
}
