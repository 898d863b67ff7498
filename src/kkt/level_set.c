#include "kkt/level_set.h"

#include <math.h>
#include <string.h>

/* The best level is at the places from begin up to end in the queue. */
typedef struct levels {
    kt_index reached;
    kt_index begin;
    kt_index end;
    double cost;
} levels;

/* Leaves the vertices that it reaches on the left, and the others on the right. */
static levels search_from(const kt_sparse *graph, kt_index root, double evenness, kt_index *queue,
                          uint8_t *part)
{
    memset(part, KT_RIGHT, (size_t)graph->outer);
    part[root] = KT_LEFT;
    queue[0] = root;
    levels best = {.cost = INFINITY};
    kt_index reached = 1;
    for (kt_index begin = 0, end = 1; begin < end; begin = end, end = reached) {
        const kt_count weight[KT_PARTS] = {begin, graph->outer - end, end - begin};
        const double cost = kt_cut_cost(weight, evenness);
        if (cost < best.cost) best = (levels){0, begin, end, cost};
        for (kt_index k = begin; k < end; k++) {
            for (kt_count p = graph->start[queue[k]]; p < graph->start[queue[k] + 1]; p++) {
                const kt_index w = graph->index[p];
                if (part[w] == KT_LEFT) continue;
                part[w] = KT_LEFT;
                queue[reached++] = w;
            }
        }
    }
    best.reached = reached;
    return best;
}

double kt_cut_at_level_set(const kt_sparse *graph, kt_index seed, double evenness, kt_index *queue,
                           uint8_t *part)
{
    const levels first = search_from(graph, seed, evenness, queue, part);
    const levels best = search_from(graph, queue[first.reached - 1], evenness, queue, part);
    for (kt_index k = best.begin; k < best.reached; k++)
        part[queue[k]] = k < best.end ? KT_SEPARATOR : KT_RIGHT;
    return best.cost;
}
