/* Fiduccia and Mattheyses's method, one side at a time. A move takes a vertex from the separator to
 * the side that grows, and pulls its neighbours on the other side into the separator. A pass makes
 * the best move even if that loses, and in the end goes back to the lightest separator it saw. */
#include "kkt/separator.h"

#include "ldl/tree.h"

enum { MAX_PASSES = 20, MAX_FRUITLESS_MOVES = 1000 };
static const double MAX_SIDE = 0.6; /* of the whole weight */

typedef struct refinement {
    const kt_weighted_graph *graph;
    kt_index *part;
    kt_count weight[KT_PARTS];
    kt_index growing;
    kt_index shrinking;
    kt_index *gain;  /* by vertex: what its move would take off the separator's weight */
    kt_index *heap;  /* the separator, greatest gain first */
    kt_index *place; /* by vertex, in the heap */
    kt_index queued;
    kt_index *changes; /* the vertices that have changed part in this pass, in order */
    kt_count changed;
} refinement;

/* ---- The heap. In a pass, gains only rise. ---- */

static void put(const refinement *r, kt_index v, kt_index place)
{
    r->heap[place] = v;
    r->place[v] = place;
}

static void sift_up(const refinement *r, kt_index v, kt_index place)
{
    for (; place > 0 && r->gain[r->heap[(place - 1) / 2]] < r->gain[v]; place = (place - 1) / 2)
        put(r, r->heap[(place - 1) / 2], place);
    put(r, v, place);
}

static kt_index take_best(refinement *r)
{
    const kt_index best = r->heap[0];
    const kt_index last = r->heap[--r->queued];
    kt_index place = 0;
    while (place < r->queued / 2) {
        kt_index child = 2 * place + 1;
        child += child + 1 < r->queued && r->gain[r->heap[child + 1]] > r->gain[r->heap[child]];
        if (r->gain[r->heap[child]] <= r->gain[last]) break;
        put(r, r->heap[child], place);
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

static void set_part(refinement *r, kt_index v, kt_index part)
{
    r->weight[r->part[v]] -= weight_of(r, v);
    r->weight[part] += weight_of(r, v);
    r->part[v] = part;
}

static void enqueue(refinement *r, kt_index v)
{
    const kt_sparse *pattern = &r->graph->pattern;
    r->gain[v] = weight_of(r, v);
    for (kt_count p = pattern->start[v]; p < pattern->start[v + 1]; p++)
        if (r->part[pattern->index[p]] == r->shrinking)
            r->gain[v] -= weight_of(r, pattern->index[p]);
    sift_up(r, v, r->queued++);
}

static void pull_into_separator(refinement *r, kt_index v)
{
    const kt_sparse *pattern = &r->graph->pattern;
    for (kt_count p = pattern->start[v]; p < pattern->start[v + 1]; p++) {
        const kt_index w = pattern->index[p];
        if (r->part[w] != KT_SEPARATOR) continue;
        r->gain[w] += weight_of(r, v);
        sift_up(r, w, r->place[w]);
    }
    set_part(r, v, KT_SEPARATOR);
    r->changes[r->changed++] = v;
    enqueue(r, v);
}

static void move(refinement *r, kt_index v)
{
    const kt_sparse *pattern = &r->graph->pattern;
    set_part(r, v, r->growing);
    r->changes[r->changed++] = v;
    for (kt_count p = pattern->start[v]; p < pattern->start[v + 1]; p++)
        if (r->part[pattern->index[p]] == r->shrinking) pull_into_separator(r, pattern->index[p]);
}

static void undo_changes(refinement *r, kt_count kept)
{
    while (r->changed > kept) {
        const kt_index v = r->changes[--r->changed];
        set_part(r, v, r->part[v] == KT_SEPARATOR ? r->shrinking : KT_SEPARATOR);
    }
}

/* Returns whether the separator is lighter. */
static bool run_pass(refinement *r, const kt_context *context)
{
    r->queued = 0;
    r->changed = 0;
    for (kt_index v = 0; v < r->graph->pattern.outer; v++)
        if (r->part[v] == KT_SEPARATOR) enqueue(r, v);
    const kt_count before = r->weight[KT_SEPARATOR];
    const double most = MAX_SIDE * (double)(r->weight[KT_LEFT] + r->weight[KT_RIGHT] + before);
    kt_count lightest = before;
    kt_count kept = 0;
    for (kt_index moves = 0, fruitless = 0; r->queued > 0 && fruitless < MAX_FRUITLESS_MOVES;
         moves++, fruitless++) {
        const kt_index v = take_best(r);
        if ((double)(r->weight[r->growing] + weight_of(r, v)) > most) break;
        if (kt_stops_at(moves, context)) break;
        move(r, v);
        const bool is_more_even = r->weight[r->growing] <= r->weight[r->shrinking];
        if (r->weight[KT_SEPARATOR] >= lightest + is_more_even) continue;
        lightest = r->weight[KT_SEPARATOR];
        kept = r->changed;
        fruitless = 0;
    }
    undo_changes(r, kept);
    return lightest < before;
}

static void run_passes(refinement *r, const kt_context *context)
{
    for (kt_index v = 0; v < r->graph->pattern.outer; v++) r->weight[r->part[v]] += weight_of(r, v);
    r->growing = r->weight[KT_LEFT] < r->weight[KT_RIGHT] ? KT_LEFT : KT_RIGHT;
    for (int pass = 0, idle = 0; pass < MAX_PASSES && idle < 2 && !kt_must_stop(context); pass++) {
        r->shrinking = r->growing == KT_LEFT ? KT_RIGHT : KT_LEFT;
        idle = run_pass(r, context) ? 0 : idle + 1;
        r->growing = r->shrinking;
    }
}

bool kt_refine_separator(const kt_weighted_graph *graph, kt_index *part, const kt_context *context)
{
    const kt_count size = graph->pattern.outer;
    kt_pool pool = {0};
    refinement r = {.graph = graph,
                    .part = part,
                    .gain = KT_NEW(&pool, kt_index, size),
                    .heap = KT_NEW(&pool, kt_index, size),
                    .place = KT_NEW(&pool, kt_index, size),
                    .changes = KT_NEW(&pool, kt_index, 2 * size)};
    const bool has_memory = !pool.failed;
    if (has_memory) run_passes(&r, context);
    kt_pool_free(&pool);
    return has_memory;
}
