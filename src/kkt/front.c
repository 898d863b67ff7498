#include "kkt/front.h"

enum { NONE = -1 };
enum { UNSEEN = 0, SWEPT = -1 }; /* in place of a key */
enum { STEPS_PER_POLL = 1 << 16 };

typedef struct links {
    kt_index next;
    kt_index previous;
} links;

/* The vertices in the front are kept in lists by key, which is 1 + their unseen neighbours. */
typedef struct front {
    const kt_sparse *graph;
    kt_index *key;
    links *links;
    kt_index *with_key;
    kt_index min_key; /* no vertex has less */
    kt_index width;
    kt_count steps;
} front;

static void enlist(front *f, kt_index v)
{
    const kt_index key = f->key[v];
    f->links[v] = (links){f->with_key[key], NONE};
    if (f->with_key[key] != NONE) f->links[f->with_key[key]].previous = v;
    f->with_key[key] = v;
    if (key < f->min_key) f->min_key = key;
}

static void delist(const front *f, kt_index v)
{
    const links own = f->links[v];
    if (own.next != NONE) f->links[own.next].previous = own.previous;
    *(own.previous == NONE ? &f->with_key[f->key[v]] : &f->links[own.previous].next) = own.next;
}

static void admit(front *f, kt_index v)
{
    const kt_sparse *graph = f->graph;
    kt_index key = 1;
    for (kt_count p = graph->start[v]; p < graph->start[v + 1]; p++) {
        const kt_index w = graph->index[p];
        key += f->key[w] == UNSEEN;
        if (f->key[w] <= UNSEEN) continue;
        delist(f, w);
        f->key[w]--;
        enlist(f, w);
    }
    f->key[v] = key;
    enlist(f, v);
    f->width++;
    f->steps += 1 + kt_sparse_length(graph, v);
}

static void advance(front *f)
{
    while (f->with_key[f->min_key] == NONE) f->min_key++;
    const kt_index v = f->with_key[f->min_key];
    delist(f, v);
    f->key[v] = SWEPT;
    f->width--;
    if (f->min_key == 1) return;
    for (kt_count p = f->graph->start[v]; p < f->graph->start[v + 1]; p++)
        if (f->key[f->graph->index[p]] == UNSEEN) admit(f, f->graph->index[p]);
}

static kt_index sweep(front *f, double enough, kt_heartbeat *heartbeat)
{
    kt_index widest = 0;
    for (kt_index root = 0; root < f->graph->outer; root++) {
        if (f->key[root] == UNSEEN) admit(f, root);
        for (; f->width > 0; advance(f)) {
            if (f->width > widest) widest = f->width;
            if (widest >= enough) return widest;
            if (f->steps < STEPS_PER_POLL) continue;
            kt_show_progress(heartbeat, "Analysis  estimating the size of the factor");
            if (kt_must_stop(heartbeat->context)) return widest;
            f->steps = 0;
        }
    }
    return widest;
}

kt_index kt_widest_front(const kt_sparse *graph, double dense_degree, double enough,
                         kt_heartbeat *heartbeat)
{
    const kt_index size = graph->outer;
    const kt_index keys = 2 + (dense_degree < size ? (kt_index)dense_degree : size);
    kt_pool pool = {0};
    front f = {.graph = graph,
               .key = KT_NEW(&pool, kt_index, size),
               .links = KT_NEW(&pool, links, size),
               .with_key = KT_NEW(&pool, kt_index, keys)};
    kt_index widest = -1;
    if (!pool.failed) {
        for (kt_index key = 0; key < keys; key++) f.with_key[key] = NONE;
        for (kt_index v = 0; v < size; v++)
            if (kt_sparse_length(graph, v) > dense_degree) f.key[v] = SWEPT;
        widest = sweep(&f, enough, heartbeat);
    }
    kt_pool_free(&pool);
    return widest;
}
