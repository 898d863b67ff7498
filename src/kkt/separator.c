/* Fiduccia and Mattheyses's method, one side at a time. A move takes a vertex from the separator to
 * the side that grows, and pulls its neighbours on the other side into the separator. A pass makes
 * the best move even if that loses, and in the end goes back to the cheapest cut that it saw. */
#include "kkt/separator.h"

#include "ldl/tree.h"

#include <string.h>

enum { MAX_PASSES = 20, MAX_FRUITLESS_MOVES = 300, FRUITLESS_MOVES_PER_MEMBER = 3 };

/* No pass lets a side grow beyond this share of the whole weight. */
static const double MAX_SIDE = 0.85;

typedef struct refinement {
    kt_refiner work;
    const kt_weighted_graph *graph;
    uint8_t *part;
    kt_count weight[KT_PARTS];
    uint8_t growing;
    uint8_t shrinking;
    kt_index queued;
    kt_index members;
    kt_count changed;
    double best_cost;
    kt_count best_changed; /* the changes that led to that cost */
} refinement;

/* ---- The heap. In a pass, gains only rise. ---- */

static void put(const refinement *r, kt_index v, kt_index place)
{
    r->work.heap[place] = v;
    r->work.place[v] = place;
}

static void sift_up(const refinement *r, kt_index v, kt_index place)
{
    for (; place > 0 && r->work.gain[r->work.heap[(place - 1) / 2]] < r->work.gain[v];
         place = (place - 1) / 2)
        put(r, r->work.heap[(place - 1) / 2], place);
    put(r, v, place);
}

static kt_index take_best(refinement *r)
{
    const kt_index best = r->work.heap[0];
    const kt_index last = r->work.heap[--r->queued];
    kt_index place = 0;
    while (place < r->queued / 2) {
        kt_index child = 2 * place + 1;
        child += child + 1 < r->queued &&
                 r->work.gain[r->work.heap[child + 1]] > r->work.gain[r->work.heap[child]];
        if (r->work.gain[r->work.heap[child]] <= r->work.gain[last]) break;
        put(r, r->work.heap[child], place);
        place = child;
    }
    put(r, last, place);
    return best;
}

/* ---- Moves ---- */

static kt_index weight_of(const refinement *r, kt_index v)
{
    return kt_weight_at(r->graph->vertex_weight, v);
}

static void set_part(refinement *r, kt_index v, uint8_t part)
{
    r->weight[r->part[v]] -= weight_of(r, v);
    r->weight[part] += weight_of(r, v);
    r->part[v] = part;
}

static void enqueue(refinement *r, kt_index v)
{
    const kt_sparse *pattern = &r->graph->pattern;
    kt_index gain = weight_of(r, v);
    for (kt_count p = pattern->start[v]; p < pattern->start[v + 1]; p++)
        gain -= (r->part[pattern->index[p]] == r->shrinking) * weight_of(r, pattern->index[p]);
    r->work.gain[v] = gain;
    sift_up(r, v, r->queued++);
}

static void pull_into_separator(refinement *r, kt_index v)
{
    const kt_sparse *pattern = &r->graph->pattern;
    const kt_index own = weight_of(r, v);
    kt_index gain = own;
    for (kt_count p = pattern->start[v], end = pattern->start[v + 1]; p < end; p++) {
        const kt_index w = pattern->index[p];
        gain -= (r->part[w] == r->shrinking) * weight_of(r, w);
        if (r->part[w] != KT_SEPARATOR) continue;
        r->work.gain[w] += own;
        sift_up(r, w, r->work.place[w]);
    }
    set_part(r, v, KT_SEPARATOR);
    r->work.changes[r->changed++] = v;
    r->work.gain[v] = gain;
    sift_up(r, v, r->queued++);
}

static void move(refinement *r, kt_index v)
{
    const kt_sparse *pattern = &r->graph->pattern;
    set_part(r, v, r->growing);
    r->work.changes[r->changed++] = v;
    for (kt_count p = pattern->start[v]; p < pattern->start[v + 1]; p++)
        if (r->part[pattern->index[p]] == r->shrinking) pull_into_separator(r, pattern->index[p]);
}

/* ---- Passes ---- */

static void begin_pass(refinement *r, uint8_t growing)
{
    r->growing = growing;
    r->shrinking = growing == KT_LEFT ? KT_RIGHT : KT_LEFT;
    r->queued = 0;
    r->changed = r->best_changed = 0;
    for (kt_index k = 0; k < r->members; k++) enqueue(r, r->work.members[k]);
}

/* Gives false if the pass must end instead. */
static bool make_best_move(refinement *r)
{
    const kt_count whole = r->weight[KT_LEFT] + r->weight[KT_RIGHT] + r->weight[KT_SEPARATOR];
    if (r->queued == 0 || (double)r->weight[r->growing] > MAX_SIDE * (double)whole) return false;
    move(r, take_best(r));
    const double cost = kt_cut_cost(r->weight, r->work.evenness);
    if (cost < r->best_cost) {
        r->best_cost = cost;
        r->best_changed = r->changed;
    }
    return true;
}

/* Goes back to the best cut. A vertex that is in its separator was there before the pass, or has
 * changed part just once. */
static void end_pass(refinement *r)
{
    while (r->changed > r->best_changed) {
        const kt_index v = r->work.changes[--r->changed];
        set_part(r, v, r->part[v] == KT_SEPARATOR ? r->shrinking : KT_SEPARATOR);
    }
    kt_index *members = r->work.members;
    kt_index kept = 0;
    for (kt_index k = 0; k < r->members; k++)
        if (r->part[members[k]] == KT_SEPARATOR) members[kept++] = members[k];
    for (kt_count k = 0; k < r->changed; k++)
        if (r->part[r->work.changes[k]] == KT_SEPARATOR) members[kept++] = r->work.changes[k];
    r->members = kept;
}

/* Returns whether the cut is cheaper. */
static bool run_pass(refinement *r, uint8_t growing)
{
    begin_pass(r, growing);
    kt_count patience = (kt_count)FRUITLESS_MOVES_PER_MEMBER * r->members;
    if (patience > MAX_FRUITLESS_MOVES) patience = MAX_FRUITLESS_MOVES;
    for (kt_index moves = 1, fruitless = 0; fruitless < patience && make_best_move(r); moves++) {
        fruitless = r->best_changed == r->changed ? 0 : fruitless + 1;
        if (kt_stops_at(moves, r->work.context)) break;
    }
    end_pass(r);
    return r->best_changed > 0;
}

static double run_passes(refinement *r)
{
    uint8_t growing = r->weight[KT_LEFT] < r->weight[KT_RIGHT] ? KT_LEFT : KT_RIGHT;
    for (int pass = 0, idle = 0; pass < MAX_PASSES && idle < 2; pass++) {
        if (kt_must_stop(r->work.context)) break;
        idle = run_pass(r, growing) ? 0 : idle + 1;
        growing = r->shrinking;
    }
    return r->best_cost;
}

static refinement begin(const kt_refiner *refiner, const kt_weighted_graph *graph, uint8_t *part)
{
    refinement r = {*refiner, graph, .part = part};
    for (kt_index v = 0; v < graph->pattern.outer; v++) {
        r.weight[part[v]] += weight_of(&r, v);
        if (part[v] == KT_SEPARATOR) r.work.members[r.members++] = v;
    }
    r.best_cost = kt_cut_cost(r.weight, refiner->evenness);
    return r;
}

double kt_refine_separator(const kt_refiner *refiner, const kt_weighted_graph *graph, uint8_t *part)
{
    refinement r = begin(refiner, graph, part);
    return run_passes(&r);
}

/* Each time that the left side has swallowed a component, it takes a new seed. */
double kt_grow_separator(const kt_refiner *refiner, const kt_weighted_graph *graph, kt_index seed,
                         uint8_t *part)
{
    const kt_index size = graph->pattern.outer;
    memset(part, KT_RIGHT, (size_t)size);
    refinement r = begin(refiner, graph, part);
    begin_pass(&r, KT_LEFT);
    for (kt_index k = 0; k < size && r.queued == 0; k++, seed = seed + 1 < size ? seed + 1 : 0) {
        if (part[seed] != KT_RIGHT) continue;
        pull_into_separator(&r, seed);
        while (make_best_move(&r)) continue;
    }
    end_pass(&r);
    return run_passes(&r);
}

kt_refiner kt_refiner_new(kt_pool *pool, kt_index vertices, double evenness,
                          const kt_context *context)
{
    return (kt_refiner){evenness,
                        context,
                        .gain = KT_NEW(pool, kt_index, vertices),
                        .heap = KT_NEW(pool, kt_index, vertices),
                        .place = KT_NEW(pool, kt_index, vertices),
                        .changes = KT_NEW(pool, kt_index, 2 * (kt_count)vertices),
                        .members = KT_NEW(pool, kt_index, vertices)};
}
