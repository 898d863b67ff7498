/* The elimination runs on a quotient graph. An eliminated pivot becomes an element, which lists the
 * variables of its clique. A variable lists its elements, and then the variables that it is still
 * joined to directly. Variables with equal lists merge into one supervariable.
 *
 * To read a long list at every pivot beside it would take time with the square of its length. So
 * such a heavy variable goes stale instead, and cannot be a pivot until the next refresh, which
 * updates it once for many pivots. That is Liu's multiple elimination, for those variables alone.
 */
#include "kkt/min_degree.h"

#include <math.h>
#include <string.h>

enum { NONE = -1 };
enum { ELEMENT = -1, MERGED = -2, DENSE = -3 }; /* in place of a count of elements */
enum { ABSORBED = 0, FIRST_STAMP = 2 };         /* marks */
enum { HALO = 1, HEAVY = 2, STALE = 4 };        /* flags */
enum { STEPS_PER_POLL = 1 << 14, STEPS_PER_VISIT = 8 };

/* To discount the whole clique would favour the variables of large elements too much. */
static const double CLIQUE_SHARE = 0.75;
enum { KEYS_PER_DEGREE = 2, MAX_KEYS = 1 << 18 };

/* A variable is heavy while its list is longer than the first. In an element that is longer than
 * the second, light variables go stale too. */
enum { MAX_LIGHT_LIST = 48, MAX_LIGHT_ELEMENT = 300 };

/* A refresh comes once the work since the last is so many times the length of the stale lists, or
 * the least key has grown by this factor and by KEY_SLACK. */
enum { STEPS_PER_STALE_ENTRY = 32, KEY_SLACK = 4 };
static const double KEY_GROWTH = 1.25;

/* What is known of a vertex lies together, since the time goes in cache misses. */
typedef struct node {
    kt_index start; /* of its list */
    kt_index length;
    kt_index elements; /* at the head of a variable's list */
    kt_index weight;   /* the vertices in a variable, negated while in the new element; else 0 */
    kt_index degree;   /* a bound on a variable's external degree; an element's weight */
    kt_index mark;     /* for an element, stamp + its weight outside the new element */
    union {
        kt_index next;   /* in the list of its key, or of its hash */
        kt_index home;   /* the newest element of a stale variable, during a refresh */
        kt_index parent; /* that a merged variable went into */
        kt_index slot;   /* in the order, for the next vertex that was eliminated with a pivot */
    };
    union {
        kt_index previous; /* in the list of its key, or ~key for the first */
        kt_index stale;    /* the variables at the head of an element's list that went stale */
        uint32_t hash;     /* of its list, while in the new element */
    };
} node;

typedef struct quotient_graph {
    kt_index size;
    kt_index interior;
    node *nodes;
    kt_index *lists;
    kt_count used;
    kt_count capacity;
    uint8_t *flags;
    kt_score score;
    kt_index keys;
    kt_index *with_key;  /* by key: the first variable */
    kt_index *with_hash; /* by bucket: the first variable, plus 1 */
    kt_index min_key;    /* no variable has less */
    kt_index enlisted;
    kt_index stamp; /* above every mark left by earlier pivots */
    kt_index *order;
    kt_index ordered;
    double dense_degree;
    kt_index dense; /* vertices, at the end of the order */
    kt_elimination so_far;
    kt_count steps; /* of work */
    kt_count next_poll;

    /* What has happened since the last refresh. */
    kt_index *recent; /* the new elements that have stale variables */
    kt_index recent_count;
    kt_count refresh_step; /* it rises with the length of the stale lists */
    kt_index refresh_key;
    kt_index *members; /* of the element that is being refreshed */
} quotient_graph;

/* The element that a pivot is becoming. */
typedef struct element {
    kt_index pivot;
    kt_index pivots; /* the vertices eliminated with it, itself included; 0 in a refresh */
    kt_index weight;
    kt_index length;
    kt_index *variables;
    bool is_large;    /* so all its variables go stale */
    kt_index skipped; /* the variables at the head of that list, which are not to be updated */
} element;

static kt_index least(kt_count a, kt_count b)
{
    return (kt_index)(a < b ? a : b);
}

/* ---- The lists by key ---- */

/* The variable has `clique` of its neighbours in one element, where they need no fill. Its key is
 * the root of (degree^2 - CLIQUE_SHARE clique^2) / sqrt(weight), in steps of 1 / KEYS_PER_DEGREE.
 */
static inline kt_index key_of(const quotient_graph *g, const node *variable, kt_index clique)
{
    if (g->score == KT_SCORE_DEGREE) return least(variable->degree, g->keys - 1);
    const double degree = variable->degree;
    double fill = degree * (degree - 1) - CLIQUE_SHARE * clique * (clique - 1);
    if (variable->weight > 1) fill /= sqrt(variable->weight);
    return least((kt_count)(KEYS_PER_DEGREE * sqrt(fill)), g->keys - 1);
}

static inline void enlist(quotient_graph *g, kt_index v, kt_index key)
{
    if (g->flags[v] & HALO) return;
    node *variable = &g->nodes[v];
    variable->previous = ~key;
    variable->next = g->with_key[key];
    if (variable->next != NONE) g->nodes[variable->next].previous = v;
    g->with_key[key] = v;
    g->min_key = least(g->min_key, key);
    g->enlisted++;
}

static inline void delist(quotient_graph *g, const node *variable)
{
    if (variable->next != NONE) g->nodes[variable->next].previous = variable->previous;
    if (variable->previous >= 0)
        g->nodes[variable->previous].next = variable->next;
    else
        g->with_key[~variable->previous] = variable->next;
    g->enlisted--;
}

/* Gives g->keys if no variable is listed. */
static kt_index least_key(quotient_graph *g)
{
    if (g->enlisted == 0) g->min_key = g->keys;
    while (g->enlisted > 0 && g->with_key[g->min_key] == NONE) g->min_key++;
    return g->min_key;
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

static inline void skip(element *fresh, kt_index place)
{
    const kt_index v = fresh->variables[place];
    fresh->variables[place] = fresh->variables[fresh->skipped];
    fresh->variables[fresh->skipped++] = v;
}

static inline void add_variables(quotient_graph *g, element *fresh, const kt_index *list,
                                 kt_index length)
{
    for (kt_index k = 0; k < length; k++) {
        const kt_index v = list[k];
        node *variable = &g->nodes[v];
        if (variable->weight <= 0) continue;
        fresh->weight += variable->weight;
        variable->weight = -variable->weight;
        fresh->variables[fresh->length++] = v;
        const uint8_t flags = g->flags[v];
        if (!(flags & (HALO | STALE))) delist(g, variable);
        if (!(flags & (HEAVY | STALE)) && !fresh->is_large) {
            __builtin_prefetch(g->lists + variable->start);
            continue;
        }
        if (!(flags & STALE)) g->refresh_step += (kt_count)STEPS_PER_STALE_ENTRY * variable->length;
        g->flags[v] |= STALE;
        variable->home = NONE;
        skip(fresh, fresh->length - 1);
    }
    g->steps += length;
}

static bool makes_large_element(const quotient_graph *g, const node *pivot)
{
    const kt_index *list = g->lists + pivot->start;
    for (kt_index k = 0; k < pivot->elements; k++)
        if (g->nodes[list[k]].length > MAX_LIGHT_ELEMENT) return true;
    return pivot->length > MAX_LIGHT_ELEMENT;
}

/* The union of the pivot's variables and those of its elements, which it absorbs. */
static element form_element(quotient_graph *g, kt_index p)
{
    node *pivot = &g->nodes[p];
    const bool in_place = pivot->elements == 0;
    if (!in_place && g->used + pivot->degree > g->capacity) compact(g);
    element fresh = {.pivot = p,
                     .pivots = pivot->weight,
                     .variables = g->lists + (in_place ? pivot->start : g->used),
                     .is_large = makes_large_element(g, pivot)};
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

/* An element's weight without the stale variables of the new one, whose lists are not read. */
static kt_index weight_without_stale(quotient_graph *g, const node *other)
{
    const kt_index *list = g->lists + other->start;
    kt_index weight = other->degree;
    for (kt_index k = 0; k < other->stale; k++) {
        const kt_index own = g->nodes[list[k]].weight;
        weight += own & -((own < 0) & ((g->flags[list[k]] & STALE) != 0));
    }
    g->steps += other->stale;
    return weight;
}

/* Marks each element that meets the variables to be updated with its weight outside the new one. */
static void measure_overlaps(quotient_graph *g, const element *fresh, bool has_stale)
{
    node *nodes = g->nodes;
    const kt_index stamp = g->stamp;
    for (kt_index k = fresh->skipped; k < fresh->length; k++) {
        const node variable = nodes[fresh->variables[k]];
        const kt_index *list = g->lists + variable.start;
        for (kt_index j = 0; j < variable.elements; j++) {
            node *other = &nodes[list[j]];
            if (has_stale && other->mark < stamp && other->mark != ABSORBED)
                other->mark = stamp + weight_without_stale(g, other);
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
        const kt_index mask = -(outside > 0);
        degree += outside & mask;
        hash += (uint32_t)(e & mask);
        list[kept] = e;
        kept -= mask;
    }
    variable->elements = kept;
    for (kt_index k = elements; k < length; k++) {
        const kt_index v = list[k];
        const kt_index weight = nodes[v].weight;
        const kt_index mask = -(weight > 0);
        degree += weight & mask;
        hash += (uint32_t)(v & mask);
        list[kept] = v;
        kept -= mask;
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

/* An interior variable with no neighbour outside the new element is eliminated with the pivot. */
static void update_variables(quotient_graph *g, element *fresh)
{
    for (kt_index k = fresh->skipped; k < fresh->length; k++) {
        node *variable = &g->nodes[fresh->variables[k]];
        g->steps += STEPS_PER_VISIT + variable->length + variable->elements;
        const kt_count outside = prune_list(g, variable);
        const bool is_interior = fresh->variables[k] < g->interior;
        if (variable->length == 0 && fresh->pivots > 0 && is_interior) {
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
                              other->elements == variable->elements &&
                              g->flags[*link] == g->flags[v];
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
    for (kt_index k = fresh->skipped; k < fresh->length; k++) {
        node *variable = &g->nodes[fresh->variables[k]];
        if (variable->weight == 0) continue;
        kt_index *bucket = bucket_of(g, fresh, variable);
        variable->next = *bucket - 1;
        *bucket = fresh->variables[k] + 1;
    }
    for (kt_index k = fresh->skipped; k < fresh->length; k++) {
        const node *variable = &g->nodes[fresh->variables[k]];
        if (variable->weight == 0) continue;
        kt_index *bucket = bucket_of(g, fresh, variable);
        for (kt_index v = *bucket - 1; v != NONE; v = g->nodes[v].next) merge_equals(g, v);
        *bucket = 0;
    }
}

/* Gives the variables that were updated their degrees and keys, and drops those that merged. */
static void rescore_variables(quotient_graph *g, element *fresh)
{
    for (kt_index k = 0; k < fresh->skipped; k++) {
        node *variable = &g->nodes[fresh->variables[k]];
        variable->weight = -variable->weight;
    }
    kt_index kept = fresh->skipped;
    for (kt_index k = fresh->skipped; k < fresh->length; k++) {
        const kt_index v = fresh->variables[k];
        node *variable = &g->nodes[v];
        if (variable->weight == 0) continue;
        variable->weight = -variable->weight;
        variable->degree =
            least((kt_count)variable->degree + fresh->weight, g->so_far.left) - variable->weight;
        enlist(g, v, key_of(g, variable, fresh->weight - variable->weight));
        fresh->variables[kept++] = v;
    }
    fresh->length = kept;
}

static void update_around(quotient_graph *g, element *fresh, bool has_stale)
{
    rewind_stamp(g);
    measure_overlaps(g, fresh, has_stale);
    update_variables(g, fresh);
    g->stamp += g->so_far.clique + 1;
    find_supervariables(g, fresh);
    g->so_far.left -= fresh->pivots;
    rescore_variables(g, fresh);
}

static double sum_of_squares(double last)
{
    return last * (last + 1) * (2 * last + 1) / 6;
}

/* Gives the pivot, and the vertices that go with it, their places in the order. A domain has none
 * of its own. */
static void record_pivots(quotient_graph *g, kt_index pivot, kt_index pivots, double below)
{
    g->nodes[pivot].slot = g->ordered;
    g->ordered += pivots;
    if (pivot < g->interior) g->order[g->ordered - 1] = pivot;
    g->so_far.fill.entries += pivots * (below + (pivots + 1) / 2.0);
    g->so_far.fill.flops += sum_of_squares(below + pivots) - sum_of_squares(below);
}

static void eliminate(quotient_graph *g, kt_index pivot)
{
    element fresh = form_element(g, pivot);
    if (fresh.weight > g->so_far.clique) g->so_far.clique = fresh.weight;
    update_around(g, &fresh, fresh.skipped > 0);
    g->nodes[pivot] = (node){.start = (kt_index)(fresh.variables - g->lists),
                             .length = fresh.length,
                             .elements = ELEMENT,
                             .degree = fresh.weight,
                             .mark = FIRST_STAMP - 1,
                             .stale = fresh.skipped};
    if (fresh.skipped > 0) g->recent[g->recent_count++] = pivot;
    record_pivots(g, pivot, fresh.pivots - (pivot >= g->interior), fresh.weight);
    g->steps += STEPS_PER_VISIT;
}

/* ---- The refresh of stale variables ---- */

static void drop_dead_entries(const quotient_graph *g, node *variable)
{
    kt_index *list = g->lists + variable->start;
    const kt_index elements = variable->elements;
    kt_index kept = 0;
    for (kt_index k = 0; k < elements; k++) {
        list[kept] = list[k];
        kept += g->nodes[list[k]].mark != ABSORBED;
    }
    variable->elements = kept;
    for (kt_index k = elements; k < variable->length; k++) {
        list[kept] = list[k];
        kept += g->nodes[list[k]].weight != 0;
    }
    variable->length = kept;
}

/* The element becomes the home of its stale variables that have none, and the others list it. */
static void introduce_element(quotient_graph *g, kt_index e)
{
    const node *own = &g->nodes[e];
    for (kt_index k = 0; k < own->stale; k++) {
        node *variable = &g->nodes[g->lists[own->start + k]];
        if (variable->home == NONE) {
            variable->home = e;
            variable->degree = g->so_far.left;
            drop_dead_entries(g, variable);
        } else {
            prepend_element(g, variable, e);
        }
    }
}

static inline bool is_at_home(const quotient_graph *g, kt_index v, kt_index e)
{
    return g->flags[v] & STALE && g->nodes[v].home == e;
}

/* Updates the stale variables whose home this is, as if its pivot had just been eliminated. */
static void refresh_element(quotient_graph *g, kt_index e)
{
    const node *own = &g->nodes[e];
    const kt_index *list = g->lists + own->start;
    kt_index waiting = 0;
    for (kt_index k = 0; k < own->stale; k++) waiting += is_at_home(g, list[k], e);
    if (waiting == 0) return;
    element fresh = {.pivot = e, .weight = own->degree, .variables = g->members};
    for (kt_index k = 0; k < own->length; k++) {
        const kt_index v = list[k];
        if (g->nodes[v].weight == 0) continue;
        g->nodes[v].weight = -g->nodes[v].weight;
        fresh.variables[fresh.length++] = v;
        if (is_at_home(g, v, e))
            g->flags[v] &= (uint8_t)~STALE;
        else
            skip(&fresh, fresh.length - 1);
    }
    update_around(g, &fresh, false);
    for (kt_index k = fresh.skipped; k < fresh.length; k++) {
        const kt_index v = fresh.variables[k];
        if (g->nodes[v].length <= MAX_LIGHT_LIST) g->flags[v] &= (uint8_t)~HEAVY;
    }
}

static void refresh(quotient_graph *g)
{
    for (kt_index k = g->recent_count - 1; k >= 0; k--)
        if (g->nodes[g->recent[k]].mark != ABSORBED) introduce_element(g, g->recent[k]);
    for (kt_index k = 0; k < g->recent_count; k++)
        if (g->nodes[g->recent[k]].mark != ABSORBED) refresh_element(g, g->recent[k]);
    g->recent_count = 0;
    g->refresh_step = g->steps;
    const kt_index key = least((kt_count)(KEY_GROWTH * least_key(g)) + KEY_SLACK, g->keys - 1);
    if (key > g->refresh_key) g->refresh_key = key;
}

static bool needs_refresh(quotient_graph *g)
{
    return g->recent_count > 0 && (least_key(g) > g->refresh_key || g->steps > g->refresh_step);
}

/* ---- The whole ordering ---- */

static bool can_proceed(quotient_graph *g, kt_observer observer)
{
    if (g->steps < g->next_poll) return true;
    g->next_poll = g->steps + STEPS_PER_POLL;
    return observer.proceed(observer.data, &g->so_far);
}

/* A dense vertex has no weight, so it stays in a list only until that is first pruned. */
static void load_vertex(quotient_graph *g, const kt_halo_graph *graph, kt_index v)
{
    const kt_index length = kt_sparse_length(&graph->pattern, v);
    if (length > g->dense_degree) {
        g->nodes[v].elements = DENSE;
        g->order[g->interior - ++g->dense] = v;
        g->so_far.left--;
        return;
    }
    memcpy(g->lists + g->used, graph->pattern.index + graph->pattern.start[v],
           (size_t)length * sizeof *g->lists);
    g->nodes[v] = (node){.start = (kt_index)g->used,
                         .length = length,
                         .weight = 1,
                         .degree = length,
                         .mark = FIRST_STAMP - 1};
    g->flags[v] = (uint8_t)((v >= g->interior ? HALO : 0) | (length > MAX_LIGHT_LIST ? HEAVY : 0));
    g->used += length;
    g->steps += STEPS_PER_VISIT + length;
    enlist(g, v, key_of(g, &g->nodes[v], 0));
}

/* Each merged variable goes just before the pivot that it was eliminated with. */
static void order_the_rest(quotient_graph *g)
{
    node *nodes = g->nodes;
    for (kt_index v = 0; v < g->interior; v++) {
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

static kt_order_result eliminate_all(quotient_graph *g, const kt_halo_graph *graph,
                                     kt_observer observer)
{
    for (kt_index key = 0; key < g->keys; key++) g->with_key[key] = NONE;
    for (kt_index v = 0; v < g->size; v++) {
        if (!can_proceed(g, observer)) return KT_ABANDONED;
        load_vertex(g, graph, v);
    }
    for (kt_index domain = g->interior + graph->halo; domain < g->size; domain++) {
        if (!can_proceed(g, observer)) return KT_ABANDONED;
        eliminate(g, domain);
    }
    refresh(g);
    while (g->ordered + g->dense < g->interior) {
        if (!can_proceed(g, observer)) return KT_ABANDONED;
        if (needs_refresh(g)) refresh(g);
        const kt_index pivot = g->with_key[least_key(g)];
        delist(g, &g->nodes[pivot]);
        eliminate(g, pivot);
    }
    order_the_rest(g);
    return KT_ORDERED;
}

kt_order_result kt_min_degree(const kt_halo_graph *graph, kt_score score, double dense_degree,
                              kt_observer observer, kt_index *order, kt_fill *fill)
{
    const kt_index size = graph->pattern.outer;
    const kt_count entries = kt_sparse_entries(&graph->pattern);
    /* The lists never outgrow the graph. The rest is room for a new element, and for gaps. */
    const kt_count capacity = least(entries + entries / 5 + size, INT32_MAX);
    const kt_index keys = least((kt_count)KEYS_PER_DEGREE * size + 1, MAX_KEYS);
    kt_pool pool = {0};
    quotient_graph g = {.size = size,
                        .interior = graph->interior,
                        .nodes = KT_NEW(&pool, node, size),
                        .lists = KT_NEW(&pool, kt_index, capacity),
                        .capacity = capacity,
                        .flags = KT_NEW(&pool, uint8_t, size),
                        .score = score,
                        .keys = keys,
                        .with_key = KT_NEW(&pool, kt_index, keys),
                        .with_hash = KT_NEW(&pool, kt_index, size),
                        .stamp = FIRST_STAMP,
                        .order = order,
                        .dense_degree = dense_degree,
                        .so_far.left = size,
                        .recent = KT_NEW(&pool, kt_index, size),
                        .members = KT_NEW(&pool, kt_index, size)};
    const kt_order_result result = pool.failed ? KT_NO_MEMORY : eliminate_all(&g, graph, observer);
    *fill = g.so_far.fill;
    kt_pool_free(&pool);
    return result;
}
