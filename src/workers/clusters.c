#include "workers/clusters.h"

/* A row or column with this many times the mean number of entries leads the search nowhere, since
 * its neighbours have little in common. */
static const double DENSE = 8;

/* An edge is left out if it is lighter than this share of a cluster's work. That bounds the graph.
 */
static const double LEAST_EDGE = 1.0 / 512;

enum { NONE = -1 };

typedef struct search {
    const kt_problem *problem;
    kt_index *cluster_of;
    kt_index *queue;
    double target;              /* the work of a cluster */
    double dense[KT_VARIABLES]; /* the length above which a column, or a row, is dense */
    double *work;               /* by cluster */
    kt_index count;
    kt_index open; /* the cluster that collects small connected components, or NONE */
} search;

static bool is_dense(const search *s, kt_index k)
{
    return kt_sparse_length(&s->problem->off_diagonal, k) >
           s->dense[k < s->problem->columns ? KT_COLUMNS : KT_ROWS];
}

/* A piece that is too small joins a cluster that it touches, or else the open one. */
static kt_index home_for(search *s, double work, kt_index touched)
{
    if (work >= s->target / 2) return s->count++;
    if (touched != NONE) return touched;
    if (s->open == NONE || s->work[s->open] >= s->target) s->open = s->count++;
    return s->open;
}

/* Returns the variable that would have come next, or NONE. */
static kt_index grow(search *s, kt_index seed)
{
    const kt_sparse *a = &s->problem->off_diagonal;
    kt_index length = 0;
    kt_index touched = NONE;
    kt_index beyond = NONE;
    double work = kt_sweep_work(s->problem, seed);
    s->cluster_of[s->queue[length++] = seed] = s->count;
    for (kt_index next = 0; next < length && beyond == NONE; next++) {
        const kt_index k = s->queue[next];
        for (kt_count p = a->start[k]; p < a->start[k + 1] && !is_dense(s, k); p++) {
            const kt_index other = a->index[p];
            const kt_index cluster = s->cluster_of[other];
            if (cluster == NONE && work >= s->target) {
                beyond = other;
            } else if (cluster == NONE) {
                s->cluster_of[s->queue[length++] = other] = s->count;
                work += kt_sweep_work(s->problem, other);
            } else if (cluster != s->count && s->work[cluster] < 2 * s->target &&
                       !is_dense(s, other)) {
                touched = cluster;
            }
        }
    }
    const kt_index home = home_for(s, work, touched);
    for (kt_index place = 0; place < length; place++) s->cluster_of[s->queue[place]] = home;
    s->work[home] += work;
    return beyond;
}

/* The work in all, over half a cluster's, bounds their number. */
static search grow_all(kt_pool *pool, const kt_problem *problem, kt_index wanted, kt_poller *poller)
{
    search s = {problem, KT_NEW(pool, kt_index, problem->variables),
                KT_NEW(pool, kt_index, problem->variables),
                .work = KT_NEW(pool, double, 2 * (kt_count)wanted + 2), .open = NONE};
    if (pool->failed) return s;
    for (kt_index k = 0; k < problem->variables; k++) {
        s.cluster_of[k] = NONE;
        s.target += kt_sweep_work(problem, k) / wanted;
    }
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++)
        s.dense[half] = DENSE * (double)problem->off_diagonal.start[problem->columns] /
                        fmax(1, kt_extent_length(problem, half));
    for (kt_index k = 0; k < problem->variables && kt_poll(poller, 0); k++)
        for (kt_index seed = s.cluster_of[k] == NONE ? k : NONE; seed != NONE;) {
            seed = grow(&s, seed);
            if (seed != NONE && !kt_poll(poller, (kt_count)s.target)) break;
        }
    return s;
}

/* ---- The graph ---- */

/* Adds up, by cluster, the entries of these variables. Returns how many clusters it has listed. */
static kt_index count_edges(const search *s, const kt_index *members, kt_count count,
                            double *weight, kt_index *listed)
{
    const kt_sparse *a = &s->problem->off_diagonal;
    kt_index length = 0;
    for (const kt_index *k = members; k < members + count; k++)
        for (kt_count p = a->start[*k]; p < a->start[*k + 1]; p++) {
            const kt_index other = s->cluster_of[a->index[p]];
            if (weight[other]++ == 0) listed[length++] = other;
        }
    return length;
}

static kt_sparse connect(kt_pool *pool, const search *s, kt_index wanted, kt_poller *poller)
{
    const kt_index variables = s->problem->variables;
    const kt_sparse graph =
        kt_sparse_new(pool, s->count, s->count, (kt_count)(wanted / LEAST_EDGE) + 1);
    kt_count *start = KT_NEW(pool, kt_count, (kt_count)s->count + 1);
    double *weight = KT_NEW(pool, double, s->count);
    kt_index *listed = KT_NEW(pool, kt_index, s->count);
    if (pool->failed) return graph;
    for (kt_index k = 0; k < variables; k++) start[s->cluster_of[k] + 1]++;
    kt_sizes_to_starts(start, s->count);
    for (kt_index k = 0; k < variables; k++) s->queue[start[s->cluster_of[k]]++] = k;
    kt_rewind_starts(start, s->count);
    kt_count edges = 0;
    for (kt_index c = 0; c < s->count && kt_poll(poller, (kt_count)s->target); c++) {
        const kt_index length =
            count_edges(s, s->queue + start[c], start[c + 1] - start[c], weight, listed);
        for (kt_index k = 0; k < length; k++) {
            const kt_index other = listed[k];
            if (other != c && weight[other] >= LEAST_EDGE * s->target) {
                graph.index[edges] = other;
                graph.value[edges++] = weight[other];
            }
            weight[other] = 0;
        }
        graph.start[c + 1] = edges;
    }
    return graph;
}

kt_clusters kt_find_clusters(kt_pool *pool, const kt_problem *problem, kt_index wanted,
                             kt_poller *poller)
{
    const search s = grow_all(pool, problem, wanted, poller);
    kt_clusters clusters = {s.cluster_of, .work = KT_NEW(pool, double, 2 * (kt_count)s.count)};
    if (pool->failed || poller->has_stopped) return clusters;
    for (kt_index k = 0; k < problem->variables; k++)
        clusters.work[2 * (kt_count)s.cluster_of[k] + (k >= problem->columns)] +=
            kt_sweep_work(problem, k);
    clusters.graph = connect(pool, &s, wanted, poller);
    return clusters;
}
