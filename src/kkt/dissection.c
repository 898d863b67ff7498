/* The columns of L for a piece of the graph depend only on that piece and its halo. So minimum fill
 * orders every piece, and its count tells whether a cut could repay its time, which of several cuts
 * is best, and in the end whether the piece is better cut or whole. The pieces of one depth are cut
 * side by side, and then all their parts are ordered side by side. */
#include "kkt/dissection.h"

#include "kkt/bisection.h"
#include "kkt/jobs.h"
#include "kkt/subgraph.h"

#include <math.h>
#include <stdlib.h>

/* A component with 1 / LARGE of a piece's vertices becomes a piece of its own. The smaller ones
 * make one piece on each side. */
enum { LARGE = 8, MAX_PARTS = 1 + LARGE + 2 };

enum { MAX_DEPTH = 40, MIN_VERTICES = 64 };

/* A piece's worth is its kt_fill_cost for each of its kt_graph_steps. It is cut if that, times the
 * share that a cut is expected to save, reaches LEAST_SAVING. The expected share is what the cut
 * above it saved, or half of what was expected there if that is more. */
static const double LEAST_SAVING = 300;
static const double FIRST_EXPECTED_GAIN = 0.3;

/* The first cut matters most, and would leave threads idle. So it is tried with each evenness, if
 * the graph has this worth. */
static const double WORTH_OF_TRIES = 4000;
enum { MAX_TRIES = 2 };
static const double FIRST_EVENNESS[MAX_TRIES] = {3, 1};
static const double LATER_EVENNESS = 1.5;

/* No deeper cuts will make up for one that raises the cost by this factor. */
static const double HOPELESS = 2;

typedef struct piece {
    kt_pool pool;
    kt_pool graph_pool;
    kt_halo_graph graph;
    kt_index *vertex; /* by interior vertex: its number in the whole graph */
    kt_index *order;  /* of the interior, by minimum fill */
    kt_fill fill;     /* in that order */
    kt_fill best;     /* the lesser of that and the cut's */
    struct cut *cut;  /* or NULL */
    double expected_gain;
    int depth;
} piece;

typedef struct cut {
    piece *whole;
    kt_bisection how;
    int count;              /* 0 if no cut was found */
    piece parts[MAX_PARTS]; /* the separator is last */
} cut;

/* The cuts that are tried at one depth. */
typedef struct level {
    cut *cuts;
    kt_index count;
    piece **parts; /* of all those cuts, the largest first */
    kt_index part_count;
    double steps;
} level;

typedef struct dissection {
    kt_pool pool;
    kt_order_watch *watch;
    level levels[MAX_DEPTH];
    int depth;
    bool failed; /* shared between threads */
} dissection;

static void note_failure(dissection *d, bool failed)
{
    if (failed) __atomic_store_n(&d->failed, true, __ATOMIC_RELAXED);
}

static bool can_continue(const dissection *d)
{
    kt_show_progress(d->watch->heartbeat, "Analysis  nested dissection is at depth %d", d->depth);
    return !__atomic_load_n(&d->failed, __ATOMIC_RELAXED) &&
           d->watch->entries <= d->watch->max_entries &&
           !kt_must_stop(d->watch->heartbeat->context);
}

static double steps_of(const piece *p)
{
    return kt_graph_steps(p->graph.pattern.outer, (double)kt_sparse_entries(&p->graph.pattern));
}

static void free_piece(piece *p)
{
    kt_pool_free(&p->pool);
    kt_pool_free(&p->graph_pool);
}

static void free_parts(cut *c)
{
    while (c->count > 0) free_piece(&c->parts[--c->count]);
}

/* ---- One cut ---- */

/* The caller gives the part its graph. */
static piece *add_part(cut *c, const kt_index *vertices, kt_index count)
{
    piece *part = &c->parts[c->count++];
    part->depth = c->whole->depth + 1;
    part->vertex = KT_NEW(&part->pool, kt_index, count);
    part->order = KT_NEW(&part->pool, kt_index, count);
    for (kt_index k = 0; k < count && !part->pool.failed; k++)
        part->vertex[k] = c->whole->vertex[vertices[k]];
    return part;
}

static void add_separator(cut *c, const kt_components *components)
{
    const kt_halo_graph *graph = &c->whole->graph;
    const kt_index first = (kt_index)components->start[components->count];
    piece *part = add_part(c, components->vertices + first, graph->interior - first);
    part->graph = kt_separator_graph(&part->graph_pool, graph, components);
}

/* The vertices keep their order, which the model's structure often makes a good one for ties. */
static void add_sides(cut *c, const kt_components *components, uint8_t *group, kt_index *spare)
{
    const kt_halo_graph *graph = &c->whole->graph;
    int groups = KT_PARTS;
    for (kt_index k = 0; k < components->count; k++) {
        const kt_count *start = components->start + k;
        if ((start[1] - start[0]) * LARGE < graph->interior) continue;
        for (kt_count p = start[0]; p < start[1]; p++)
            group[components->vertices[p]] = (uint8_t)groups;
        groups++;
    }
    for (int own = 0; own < groups; own++) {
        kt_index count = 0;
        for (kt_index v = 0; v < graph->interior && own != KT_SEPARATOR; v++)
            if (group[v] == own) spare[count++] = v;
        if (count == 0) continue;
        piece *part = add_part(c, spare, count);
        part->graph = kt_subgraph(&part->graph_pool, graph, spare, count);
    }
}

static bool has_failed(const cut *c)
{
    for (int k = 0; k < c->count; k++)
        if (c->parts[k].pool.failed || c->parts[k].graph_pool.failed) return true;
    return false;
}

static void make_cut(void *data, kt_index job)
{
    dissection *d = data;
    cut *c = &d->levels[d->depth].cuts[job];
    const kt_halo_graph *graph = &c->whole->graph;
    if (!can_continue(d)) return;
    kt_pool pool = {0};
    uint8_t *part = KT_NEW(&pool, uint8_t, graph->interior);
    const kt_sparse interior = kt_interior_graph(&pool, graph);
    const kt_order_result result =
        pool.failed ? KT_NO_MEMORY : kt_bisect(&interior, c->how, d->watch->heartbeat, part);
    if (result == KT_ORDERED) {
        const kt_components components = kt_find_components(&pool, graph, part);
        kt_index *spare = KT_NEW(&pool, kt_index, graph->interior);
        if (!pool.failed && components.count > 1) {
            add_sides(c, &components, part, spare);
            add_separator(c, &components);
        }
    }
    note_failure(d, result == KT_NO_MEMORY || pool.failed || has_failed(c));
    kt_pool_free(&pool);
}

static bool proceeds(void *data, const kt_elimination *so_far)
{
    (void)so_far;
    return can_continue(data);
}

static void order_piece(dissection *d, piece *p)
{
    if (!can_continue(d)) return;
    const kt_observer observer = {proceeds, d};
    note_failure(d, kt_min_degree(&p->graph, KT_SCORE_FILL, INFINITY, observer, p->order,
                                  &p->fill) == KT_NO_MEMORY);
    p->best = p->fill;
}

static void order_part(void *data, kt_index job)
{
    dissection *d = data;
    order_piece(d, d->levels[d->depth].parts[job]);
}

static kt_fill fill_of(const cut *c)
{
    kt_fill sum = {0};
    for (int k = 0; k < c->count; k++) sum = kt_add_fill(sum, c->parts[k].best);
    return sum;
}

static bool is_less(kt_fill a, kt_fill b)
{
    return kt_fill_cost(a) < kt_fill_cost(b);
}

/* ---- One depth ---- */

static int tries_for(const piece *p)
{
    const double worth = kt_fill_cost(p->fill) / steps_of(p);
    if (p->graph.interior < MIN_VERTICES) return 0;
    if (p->depth == 0) return worth < WORTH_OF_TRIES ? 1 : MAX_TRIES;
    return worth * p->expected_gain >= LEAST_SAVING;
}

static void add_tries(dissection *d, piece *p)
{
    level *next = &d->levels[d->depth];
    const int tries = tries_for(p);
    if (tries == 0) kt_pool_free(&p->graph_pool);
    for (int k = 0; k < tries; k++) {
        const uint64_t seed = (uint64_t)d->depth << 32 | (uint64_t)next->count;
        next->cuts[next->count++] =
            (cut){p, .how = {seed, p->depth == 0 ? FIRST_EVENNESS[k] : LATER_EVENNESS}};
        next->steps += steps_of(p);
    }
}

static int compare_sizes(const void *left, const void *right)
{
    const double a = steps_of(*(piece *const *)left);
    const double b = steps_of(*(piece *const *)right);
    return (a < b) - (a > b);
}

static void cut_and_order(dissection *d)
{
    level *at = &d->levels[d->depth];
    kt_run_jobs(at->count, make_cut, d, at->steps, d->watch->heartbeat);
    at->parts = KT_NEW(&d->pool, piece *, (kt_count)at->count * MAX_PARTS);
    note_failure(d, d->pool.failed);
    if (!can_continue(d)) return;
    for (cut *c = at->cuts; c < at->cuts + at->count; c++) {
        kt_pool_free(&c->whole->graph_pool);
        for (int k = 0; k < c->count; k++) at->parts[at->part_count++] = &c->parts[k];
    }
    qsort(at->parts, (size_t)at->part_count, sizeof(piece *), compare_sizes);
    kt_run_jobs(at->part_count, order_part, d, at->steps, d->watch->heartbeat);
}

static void choose_cuts(const level *at)
{
    for (cut *c = at->cuts; c < at->cuts + at->count; c++) {
        piece *whole = c->whole;
        const double ratio = kt_fill_cost(fill_of(c)) / kt_fill_cost(whole->fill);
        if (c->count == 0 || ratio > HOPELESS ||
            (whole->cut && !is_less(fill_of(c), fill_of(whole->cut)))) {
            free_parts(c);
            continue;
        }
        if (whole->cut) free_parts(whole->cut);
        whole->cut = c;
        for (int k = 0; k < c->count; k++)
            c->parts[k].expected_gain = fmax(1 - ratio, whole->expected_gain / 2);
    }
}

static void begin_level(dissection *d, kt_count tries)
{
    d->levels[d->depth].cuts = KT_NEW(&d->pool, cut, tries);
    note_failure(d, d->pool.failed);
}

static void descend(dissection *d)
{
    const level *at = &d->levels[d->depth++];
    kt_count tries = 0;
    for (cut *c = at->cuts; c < at->cuts + at->count; c++)
        for (int k = 0; k < c->count - 1; k++) tries += tries_for(&c->parts[k]);
    begin_level(d, tries);
    for (cut *c = at->cuts; c < at->cuts + at->count && !d->failed; c++) {
        if (c->count == 0) continue;
        for (int k = 0; k < c->count - 1; k++) add_tries(d, &c->parts[k]);
        piece *separator = &c->parts[c->count - 1];
        kt_pool_free(&separator->graph_pool);
        d->watch->entries += separator->fill.entries;
    }
}

/* ---- The order ---- */

/* From the deepest up, a piece stays cut only if that is better. The root always does, since the
 * caller may have its order by minimum fill already. */
static void prune_cuts(const dissection *d)
{
    for (const level *at = d->levels + d->depth; at >= d->levels; at--) {
        for (cut *c = at->cuts; c < at->cuts + at->count; c++) {
            if (c->count == 0) continue;
            if (at == d->levels || is_less(fill_of(c), c->whole->fill))
                c->whole->best = fill_of(c);
            else
                c->whole->cut = NULL;
        }
    }
}

static kt_index *append_piece(const piece *p, kt_index *order)
{
    for (kt_index k = 0; k < p->graph.interior; k++) order[k] = p->vertex[p->order[k]];
    return order + p->graph.interior;
}

typedef struct assembly {
    kt_index *leaves;     /* the next place for an uncut piece */
    kt_index *separators; /* the last place that a separator has taken */
    kt_fill leaf_fill;
} assembly;

static void add_leaf(assembly *a, const piece *leaf)
{
    a->leaves = append_piece(leaf, a->leaves);
    a->leaf_fill = kt_add_fill(a->leaf_fill, leaf->fill);
}

/* The leaves come first, and then the separators from the deepest up. That has the same fill as the
 * nested order. Below a piece that stays whole, it drops the cuts. */
static void assemble(const dissection *d, assembly *a)
{
    for (const level *at = d->levels; at <= d->levels + d->depth; at++) {
        for (cut *c = at->cuts; c < at->cuts + at->count; c++) {
            if (c->count == 0) continue;
            const bool is_kept = c->whole->cut == c;
            piece *separator = &c->parts[c->count - 1];
            for (piece *part = c->parts; part < separator; part++) {
                if (!is_kept) part->cut = NULL;
                if (is_kept && !part->cut) add_leaf(a, part);
            }
            if (!is_kept) continue;
            a->separators -= separator->graph.interior;
            (void)append_piece(separator, a->separators);
        }
    }
}

/* Ashcraft and Liu's multisection orders all the separators together by minimum fill. That is
 * better on a long thin graph, whose separators are best taken from one end. */
static void try_multisection(dissection *d, piece *root, const assembly *a, const kt_index *order)
{
    const kt_index size = root->graph.interior;
    kt_pool pool = {0};
    cut c = {.whole = root};
    uint8_t *part = KT_NEW(&pool, uint8_t, size);
    for (const kt_index *v = a->separators; v < order + size && !pool.failed; v++)
        part[*v] = KT_SEPARATOR;
    const kt_components components = kt_find_components(&pool, &root->graph, part);
    if (!pool.failed) add_separator(&c, &components);
    note_failure(d, pool.failed || has_failed(&c));
    order_piece(d, c.parts);
    const kt_fill fill = kt_add_fill(a->leaf_fill, c.parts->fill);
    if (can_continue(d) && is_less(fill, root->best)) (void)append_piece(c.parts, a->separators);
    free_parts(&c);
    kt_pool_free(&pool);
}

static void dissect(dissection *d, piece *root, kt_index *order)
{
    begin_level(d, MAX_TRIES);
    if (!can_continue(d)) return;
    for (kt_index v = 0; v < root->graph.interior; v++) root->vertex[v] = v;
    const bool needs_order = root->fill.entries == 0;
    if (needs_order) order_piece(d, root);
    if (!can_continue(d)) return;
    add_tries(d, root);
    while (d->levels[d->depth].count > 0 && d->depth < MAX_DEPTH - 1 && can_continue(d)) {
        cut_and_order(d);
        if (!can_continue(d)) return;
        choose_cuts(&d->levels[d->depth]);
        descend(d);
    }
    if (!can_continue(d)) return;
    prune_cuts(d);
    if (!root->cut && !needs_order) order_piece(d, root);
    if (!root->cut) return;
    assembly a = {order, order + root->graph.interior, .leaf_fill = {0, 0}};
    assemble(d, &a);
    if (d->depth > 1) try_multisection(d, root, &a, order);
}

kt_order_result kt_dissect(const kt_sparse *graph, kt_order_watch *watch, kt_index *order)
{
    dissection d = {.watch = watch};
    piece root = {.graph = kt_without_halo(graph),
                  .vertex = KT_NEW(&d.pool, kt_index, graph->outer),
                  .order = order,
                  .expected_gain = FIRST_EXPECTED_GAIN,
                  .fill = watch->rival};
    dissect(&d, &root, order);
    const kt_order_result result = d.failed           ? KT_NO_MEMORY
                                   : can_continue(&d) ? KT_ORDERED
                                                      : KT_ABANDONED;
    for (const level *at = d.levels; at <= d.levels + d.depth; at++)
        for (kt_index k = 0; k < at->count; k++) free_parts(&at->cuts[k]);
    kt_pool_free(&d.pool);
    return result;
}
