/* The elimination runs on a quotient graph. An eliminated pivot becomes an element, which lists the
 * variables of its clique. A variable lists its elements, and then the variables that it is still
 * joined to directly. Variables with equal lists merge into one supervariable. */
#include "kkt/min_degree.h"

#include <string.h>

enum { NONE = -1 };
enum { ELEMENT = -1, MERGED = -2, DENSE = -3 }; /* in place of a count of elements */
enum { ABSORBED = 0, FIRST_STAMP = 2 };         /* marks */
enum { STEPS_PER_POLL = 1 << 14, STEPS_PER_VISIT = 8 };

/* What is known of a vertex lies together, since the time goes in cache misses. */
typedef struct node {
    kt_index start; /* of its list */
    kt_index length;
    kt_index elements; /* at the head of a variable's list */
    kt_index weight;   /* the vertices in a variable, negated while in the new element; else 0 */
    kt_index degree;   /* a bound on a variable's external degree; an element's weight */
    kt_index mark;     /* for an element, stamp + its weight outside the new element */
    union {
        kt_index next;   /* in the list of its degree, or of its hash */
        kt_index parent; /* that a merged variable went into */
        kt_index slot;   /* in the order, for the next vertex that was eliminated with a pivot */
    };
    union {
        kt_index previous; /* in the list of its degree */
        uint32_t hash;     /* of its list, while in the new element */
    };
} node;

typedef struct quotient_graph {
    kt_index size;
    node *nodes;
    kt_index *lists;
    kt_count used;
    kt_count capacity;
    kt_index *with_degree; /* by degree: the first variable */
    kt_index *with_hash;   /* by bucket: the first variable, plus 1 */
    kt_index min_degree;   /* no variable has less */
    kt_index stamp;        /* above every mark left by earlier pivots */
    kt_index *order;
    kt_index ordered;
    kt_elimination so_far;
    kt_count steps; /* of work since the observer was last asked */
} quotient_graph;

/* The element that a pivot is becoming. */
typedef struct element {
    kt_index pivot;
    kt_index pivots; /* the vertices eliminated with it, itself included */
    kt_index weight;
    kt_index length;
    kt_index *variables;
} element;

static kt_index least(kt_count a, kt_count b)
{
    return (kt_index)(a < b ? a : b);
}

/* ---- The lists by degree ---- */

static inline void enlist(quotient_graph *g, kt_index v)
{
    node *variable = &g->nodes[v];
    variable->previous = NONE;
    variable->next = g->with_degree[variable->degree];
    if (variable->next != NONE) g->nodes[variable->next].previous = v;
    g->with_degree[variable->degree] = v;
    g->min_degree = least(g->min_degree, variable->degree);
}

static inline void delist(const quotient_graph *g, const node *variable)
{
    if (variable->next != NONE) g->nodes[variable->next].previous = variable->previous;
    if (variable->previous != NONE)
        g->nodes[variable->previous].next = variable->next;
    else
        g->with_degree[variable->degree] = variable->next;
}

static kt_index take_pivot(quotient_graph *g)
{
    while (g->with_degree[g->min_degree] == NONE) g->min_degree++;
    const kt_index pivot = g->with_degree[g->min_degree];
    delist(g, &g->nodes[pivot]);
    return pivot;
}

/* ---- Storage ---- */

/* Closes the gaps between the lists. Each list's first entry gives way to its owner, as ~v. */
static void compact(quotient_graph *g)
{
    for (kt_index v = 0; v < g->size; v++) {
        node *owner = &g->nodes[v];
        if (owner->length == 0) continue;
        const kt_index first = g->lists[owner->start];
        g->lists[owner->start] = ~v;
        owner->start = first;
    }
    kt_index filled = 0;
    for (kt_count p = 0; p < g->used; p++) {
        if (g->lists[p] >= 0) continue;
        node *owner = &g->nodes[~g->lists[p]];
        g->lists[p] = owner->start;
        owner->start = filled;
        memmove(g->lists + filled, g->lists + p, (size_t)owner->length * sizeof *g->lists);
        filled += owner->length;
        p += owner->length - 1;
    }
    g->used = filled;
}

/* A pivot raises the stamp by at most twice the vertices. */
static void rewind_stamp(quotient_graph *g)
{
    if (g->stamp + 2 * (kt_count)g->size < INT32_MAX) return;
    for (kt_index v = 0; v < g->size; v++)
        if (g->nodes[v].mark != ABSORBED) g->nodes[v].mark = FIRST_STAMP - 1;
    g->stamp = FIRST_STAMP;
}

static void absorb(node *old)
{
    old->mark = ABSORBED;
    old->length = 0;
}

static void merge(node *variable, kt_index parent)
{
    *variable = (node){.elements = MERGED, .parent = parent};
}

/* ---- One pivot ---- */

static inline void add_variables(quotient_graph *g, element *fresh, const kt_index *list,
                                 kt_index length)
{
    for (kt_index k = 0; k < length; k++) {
        node *variable = &g->nodes[list[k]];
        if (variable->weight <= 0) continue;
        __builtin_prefetch(g->lists + variable->start);
        fresh->weight += variable->weight;
        variable->weight = -variable->weight;
        fresh->variables[fresh->length++] = list[k];
        delist(g, variable);
    }
    g->steps += length;
}

/* The union of the pivot's variables and those of its elements, which it absorbs. */
static element form_element(quotient_graph *g, kt_index p)
{
    node *pivot = &g->nodes[p];
    const bool in_place = pivot->elements == 0;
    if (!in_place && g->used + pivot->degree > g->capacity) compact(g);
    element fresh = {.pivot = p,
                     .pivots = pivot->weight,
                     .variables = g->lists + (in_place ? pivot->start : g->used)};
    pivot->weight = 0;
    const kt_index *list = g->lists + pivot->start;
    for (kt_index k = 0; k < pivot->elements; k++) {
        node *old = &g->nodes[list[k]];
        add_variables(g, &fresh, g->lists + old->start, old->length);
        absorb(old);
    }
    add_variables(g, &fresh, list + pivot->elements, pivot->length - pivot->elements);
    if (!in_place) g->used += fresh.length;
    return fresh;
}

/* Marks each element that meets the new one with its weight outside it. */
static void measure_overlaps(const quotient_graph *g, const element *fresh)
{
    node *nodes = g->nodes;
    const kt_index stamp = g->stamp;
    for (kt_index k = 0; k < fresh->length; k++) {
        const node variable = nodes[fresh->variables[k]];
        const kt_index *list = g->lists + variable.start;
        for (kt_index j = 0; j < variable.elements; j++) {
            node *other = &nodes[list[j]];
            const kt_index whole = other->degree + stamp;
            const kt_index outside = (other->mark >= stamp ? other->mark : whole) + variable.weight;
            other->mark = other->mark == ABSORBED ? ABSORBED : outside;
        }
    }
}

/* Drops from a variable's list all that the new element covers, and hashes the rest. Returns a
 * bound on its degree outside the new element. */
static kt_count prune_list(const quotient_graph *g, node *variable)
{
    node *nodes = g->nodes;
    const kt_index stamp = g->stamp;
    kt_index *list = g->lists + variable->start;
    const kt_index elements = variable->elements;
    const kt_index length = variable->length;
    kt_count degree = 0;
    uint32_t hash = 0;
    kt_index kept = 0;
    for (kt_index k = 0; k < elements; k++) {
        const kt_index e = list[k];
        const kt_index outside = nodes[e].mark - stamp;
        if (outside == 0) absorb(&nodes[e]);
        if (outside <= 0) continue;
        degree += outside;
        hash += (uint32_t)e;
        list[kept++] = e;
    }
    variable->elements = kept;
    for (kt_index k = elements; k < length; k++) {
        const kt_index v = list[k];
        const kt_index weight = nodes[v].weight;
        if (weight <= 0) continue;
        degree += weight;
        hash += (uint32_t)v;
        list[kept++] = v;
    }
    variable->length = kept;
    variable->hash = hash;
    return degree;
}

/* There is room, since the list has lost the pivot or an element that the pivot absorbed. */
static void prepend_element(const quotient_graph *g, node *variable, kt_index e)
{
    kt_index *list = g->lists + variable->start;
    list[variable->length++] = list[variable->elements];
    list[variable->elements++] = list[0];
    list[0] = e;
}

/* A variable with no neighbour outside the new element is eliminated with the pivot. */
static void update_variables(quotient_graph *g, element *fresh)
{
    for (kt_index k = 0; k < fresh->length; k++) {
        node *variable = &g->nodes[fresh->variables[k]];
        g->steps += STEPS_PER_VISIT + variable->length + variable->elements;
        const kt_count outside = prune_list(g, variable);
        if (variable->length == 0) {
            fresh->pivots -= variable->weight;
            fresh->weight += variable->weight;
            merge(variable, fresh->pivot);
        } else {
            variable->degree = least(variable->degree, outside);
            prepend_element(g, variable, fresh->pivot);
        }
    }
}

static bool is_all_marked(const quotient_graph *g, const node *variable)
{
    const kt_index *list = g->lists + variable->start;
    for (kt_index k = 1; k < variable->length; k++)
        if (g->nodes[list[k]].mark != g->stamp) return false;
    return true;
}

/* Merges into v the variables after it in its bucket that have the same list. */
static void merge_equals(quotient_graph *g, kt_index v)
{
    node *variable = &g->nodes[v];
    bool is_marked = false;
    for (kt_index *link = &variable->next; *link != NONE;) {
        node *other = &g->nodes[*link];
        const bool is_alike = other->hash == variable->hash && other->length == variable->length &&
                              other->elements == variable->elements;
        if (is_alike && !is_marked) {
            const kt_index *list = g->lists + variable->start;
            for (kt_index k = 1; k < variable->length; k++) g->nodes[list[k]].mark = g->stamp;
            is_marked = true;
        }
        if (is_alike && is_all_marked(g, other)) {
            *link = other->next;
            variable->weight += other->weight;
            merge(other, v);
        } else {
            link = &other->next;
        }
        g->steps++;
    }
    g->stamp += is_marked;
}

static kt_index *bucket_of(const quotient_graph *g, const element *fresh, const node *variable)
{
    const uint64_t buckets = (uint64_t)least(4 * (kt_count)fresh->length, g->size);
    const uint32_t scrambled = variable->hash * 2654435769U; /* 2^32 over the golden ratio */
    return &g->with_hash[scrambled * buckets >> 32];
}

static void find_supervariables(quotient_graph *g, const element *fresh)
{
    for (kt_index k = 0; k < fresh->length; k++) {
        node *variable = &g->nodes[fresh->variables[k]];
        if (variable->weight == 0) continue;
        kt_index *bucket = bucket_of(g, fresh, variable);
        variable->next = *bucket - 1;
        *bucket = fresh->variables[k] + 1;
    }
    for (kt_index k = 0; k < fresh->length; k++) {
        const node *variable = &g->nodes[fresh->variables[k]];
        if (variable->weight == 0) continue;
        kt_index *bucket = bucket_of(g, fresh, variable);
        for (kt_index v = *bucket - 1; v != NONE; v = g->nodes[v].next) merge_equals(g, v);
        *bucket = 0;
    }
}

/* Gives the element's variables their new degrees, and the pivot its place in the order. */
static void close_element(quotient_graph *g, const element *fresh)
{
    g->so_far.left -= fresh->pivots;
    kt_index kept = 0;
    for (kt_index k = 0; k < fresh->length; k++) {
        const kt_index v = fresh->variables[k];
        node *variable = &g->nodes[v];
        if (variable->weight == 0) continue;
        variable->weight = -variable->weight;
        variable->degree =
            least((kt_count)variable->degree + fresh->weight, g->so_far.left) - variable->weight;
        enlist(g, v);
        fresh->variables[kept++] = v;
    }
    g->nodes[fresh->pivot] = (node){.start = (kt_index)(fresh->variables - g->lists),
                                    .length = kept,
                                    .elements = ELEMENT,
                                    .degree = fresh->weight,
                                    .mark = FIRST_STAMP - 1,
                                    .slot = g->ordered};
    g->ordered += fresh->pivots;
    g->order[g->ordered - 1] = fresh->pivot;
}

static void eliminate(quotient_graph *g, kt_index pivot)
{
    rewind_stamp(g);
    element fresh = form_element(g, pivot);
    kt_elimination *so_far = &g->so_far;
    if (fresh.weight > so_far->clique) so_far->clique = fresh.weight;
    measure_overlaps(g, &fresh);
    update_variables(g, &fresh);
    g->stamp += so_far->clique + 1;
    find_supervariables(g, &fresh);
    close_element(g, &fresh);
    so_far->entries += fresh.pivots * (fresh.weight + (fresh.pivots + 1) / 2.0);
    g->steps += STEPS_PER_VISIT;
}

/* ---- The whole ordering ---- */

static bool can_proceed(quotient_graph *g, kt_observer observer)
{
    if (g->steps < STEPS_PER_POLL) return true;
    g->steps = 0;
    return observer.proceed(observer.data, &g->so_far);
}

/* A dense vertex has no weight, so it stays in a list only until that is first pruned. */
static void load_vertex(quotient_graph *g, const kt_sparse *graph, kt_index v, double dense_degree)
{
    const kt_index length = kt_sparse_length(graph, v);
    if (length > dense_degree) {
        g->nodes[v].elements = DENSE;
        return;
    }
    memcpy(g->lists + g->used, graph->index + graph->start[v], (size_t)length * sizeof *g->lists);
    g->nodes[v] = (node){.start = (kt_index)g->used,
                         .length = length,
                         .weight = 1,
                         .degree = length,
                         .mark = FIRST_STAMP - 1};
    g->used += length;
    g->so_far.left++;
    g->steps += STEPS_PER_VISIT + length;
    enlist(g, v);
}

/* Each merged variable goes just before the pivot that it was eliminated with. */
static void order_the_rest(quotient_graph *g)
{
    node *nodes = g->nodes;
    for (kt_index v = 0; v < g->size; v++) {
        if (nodes[v].elements == DENSE) g->order[g->ordered++] = v;
        if (nodes[v].elements != MERGED) continue;
        kt_index pivot = v;
        while (nodes[pivot].elements == MERGED) pivot = nodes[pivot].parent;
        for (kt_index w = v, above; w != pivot; w = above) {
            above = nodes[w].parent;
            nodes[w].parent = pivot;
        }
        g->order[nodes[pivot].slot++] = v;
    }
}

static kt_order_result eliminate_all(quotient_graph *g, const kt_sparse *graph, double dense_degree,
                                     kt_observer observer)
{
    for (kt_index v = 0; v < g->size; v++) g->with_degree[v] = NONE;
    for (kt_index v = 0; v < g->size; v++) {
        if (!can_proceed(g, observer)) return KT_ABANDONED;
        load_vertex(g, graph, v, dense_degree);
    }
    while (g->so_far.left > 0) {
        if (!can_proceed(g, observer)) return KT_ABANDONED;
        eliminate(g, take_pivot(g));
    }
    order_the_rest(g);
    return KT_ORDERED;
}

kt_order_result kt_min_degree(const kt_sparse *graph, double dense_degree, kt_observer observer,
                              kt_index *order)
{
    const kt_index size = graph->outer;
    const kt_count entries = kt_sparse_entries(graph);
    /* The lists never outgrow the graph. The rest is room for a new element, and for gaps. */
    const kt_count capacity = least(entries + entries / 5 + size, INT32_MAX);
    kt_pool pool = {0};
    quotient_graph g = {.size = size,
                        .nodes = KT_NEW(&pool, node, size),
                        .lists = KT_NEW(&pool, kt_index, capacity),
                        .capacity = capacity,
                        .with_degree = KT_NEW(&pool, kt_index, size),
                        .with_hash = KT_NEW(&pool, kt_index, size),
                        .stamp = FIRST_STAMP,
                        .order = order};
    const kt_order_result result =
        pool.failed ? KT_NO_MEMORY : eliminate_all(&g, graph, dense_degree, observer);
    kt_pool_free(&pool);
    return result;
}
