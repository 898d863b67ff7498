#include "kkt/bisection.h"

#include "kkt/level_set.h"

#include <math.h>
#include <string.h>

/* A graph is coarsened to this many vertices, unless a level keeps more than STALLED of them or
 * joins more than MAX_DENSITY of their pairs. A denser graph would hide its vertex separators. */
enum { COARSEST = 100 };
static const double STALLED = 0.9;
static const double MAX_DENSITY = 0.15;
static const double MAX_WEIGHT = 0.03; /* of a coarse vertex, over the whole */
enum { MAX_LEVELS = 200 };             /* STALLED to this power is 7e-10 */

/* The coarsest graph is cut from one seed, and one more for each factor of SHRINKAGE_PER_SEED by
 * which it has fewer entries than the finest. */
enum { MAX_SEEDS = 8, SHRINKAGE_PER_SEED = 4 };

/* A level set is refined if it costs less than this times the multilevel cut. */
static const double PROMISING = 1.5;

typedef struct search {
    kt_pool pool;
    const kt_sparse *graph;
    kt_refiner refiner;
    kt_heartbeat *heartbeat;
    uint64_t random;
    uint8_t *other; /* the parts of a rival cut */
} search;

typedef struct level {
    kt_pool pool;
    kt_weighted_graph graph;
    uint8_t *part;
    kt_index *coarse_of; /* by vertex of the finer level: its vertex in this one */
} level;

static bool can_continue(const search *s)
{
    kt_show_progress(s->heartbeat, "Analysis  looking for a separator");
    return !s->pool.failed && !kt_must_stop(s->heartbeat->context);
}

static bool is_coarsest(const level *at, const level *finest)
{
    const double size = at->graph.pattern.outer;
    return size <= COARSEST || (at > finest && size > STALLED * at[-1].graph.pattern.outer) ||
           (double)kt_sparse_entries(&at->graph.pattern) > MAX_DENSITY * size * size;
}

static void add_level(search *s, const level *fine, level *coarse)
{
    const kt_index max_weight = 2 + (kt_index)(MAX_WEIGHT * s->graph->outer);
    *coarse = (level){0};
    coarse->coarse_of = KT_NEW(&coarse->pool, kt_index, fine->graph.pattern.outer);
    coarse->graph = kt_coarsen(&coarse->pool, &fine->graph, max_weight, &s->random,
                               coarse->coarse_of, s->heartbeat->context);
    coarse->part = KT_NEW(&coarse->pool, uint8_t, coarse->graph.pattern.outer);
    s->pool.failed |= coarse->pool.failed;
}

/* This and the next set the parts, and give their cost. */
static double cut_coarsest(search *s, const level *at)
{
    const kt_sparse *pattern = &at->graph.pattern;
    const kt_count seeds =
        1 + kt_sparse_entries(s->graph) / (1 + SHRINKAGE_PER_SEED * kt_sparse_entries(pattern));
    double best = INFINITY;
    for (int k = 0; k < seeds && k < MAX_SEEDS && can_continue(s); k++) {
        const kt_index seed = kt_draw(&s->random, pattern->outer);
        const double cost = kt_grow_separator(&s->refiner, &at->graph, seed, s->other);
        if (cost >= best) continue;
        best = cost;
        memcpy(at->part, s->other, (size_t)pattern->outer);
    }
    return best;
}

static double cut_by_levels(search *s, uint8_t *part)
{
    level levels[MAX_LEVELS];
    levels[0] = (level){.graph.pattern = *s->graph, .part = part};
    level *at = levels;
    for (; can_continue(s) && !is_coarsest(at, levels); at++) add_level(s, at, at + 1);
    double cost = can_continue(s) ? cut_coarsest(s, at) : INFINITY;
    for (; at > levels; at--) {
        const level *fine = at - 1;
        if (can_continue(s)) {
            for (kt_index v = 0; v < fine->graph.pattern.outer; v++)
                fine->part[v] = at->part[at->coarse_of[v]];
            cost = kt_refine_separator(&s->refiner, &fine->graph, fine->part);
        }
        kt_pool_free(&at->pool);
    }
    return cost;
}

static void try_level_set(search *s, double cost, uint8_t *part)
{
    const kt_index size = s->graph->outer;
    kt_index *queue = KT_NEW(&s->pool, kt_index, size);
    if (!can_continue(s)) return;
    const kt_weighted_graph finest = {.pattern = *s->graph};
    const double unrefined = kt_cut_at_level_set(s->graph, kt_draw(&s->random, size),
                                                 s->refiner.evenness, queue, s->other);
    if (unrefined < PROMISING * cost && kt_refine_separator(&s->refiner, &finest, s->other) < cost)
        memcpy(part, s->other, (size_t)size);
}

kt_order_result kt_bisect(const kt_sparse *graph, kt_bisection how, kt_heartbeat *heartbeat,
                          uint8_t *part)
{
    if (graph->outer == 0) return KT_ORDERED;
    search s = {.graph = graph, .heartbeat = heartbeat, .random = how.seed};
    s.refiner = kt_refiner_new(&s.pool, graph->outer, how.evenness, heartbeat->context);
    s.other = KT_NEW(&s.pool, uint8_t, graph->outer);
    try_level_set(&s, cut_by_levels(&s, part), part);
    const kt_order_result result = s.pool.failed      ? KT_NO_MEMORY
                                   : can_continue(&s) ? KT_ORDERED
                                                      : KT_ABANDONED;
    kt_pool_free(&s.pool);
    return result;
}
