#include "kkt/form.h"

#include "kkt/jobs.h"

#include <math.h>
#include <string.h>

enum { MIN_DENSE_LENGTH = 40 };
static const double DENSE_OVER_MEAN = 8;

/* Rough costs, in units of one product in forming the Schur complement. */
static const double ENTRY_COST = 8;
static const double FLOP_COST = 0.03;
static const double SOLVE_COST = 1e5; /* however small the factor */
static const double SOLVE_COST_PER_ENTRY = 2;
static const double SOLVE_COST_PER_PIVOT = 20;

/* The variables that a form would eliminate if none were dense. */
typedef struct candidates {
    const kt_sparse *off_diagonal;
    kt_index begin;
    kt_index end;
} candidates;

static double products_for(double length)
{
    return length * (length + 1) / 2;
}

/* The length above which a variable counts as dense, and is kept. A false alarm costs little, since
 * the ordering then takes that variable early. */
static double threshold_to_keep(candidates c)
{
    if (c.begin == c.end) return 0;
    const kt_count *start = c.off_diagonal->start;
    const double mean = (double)(start[c.end] - start[c.begin]) / (c.end - c.begin);
    return fmin(fmax(MIN_DENSE_LENGTH, DENSE_OVER_MEAN * mean), KT_LONGEST_ELIMINATED);
}

static double cost_with_threshold(candidates c, double threshold)
{
    const double pivots = c.off_diagonal->outer - (c.end - c.begin);
    double dense_border = 0;
    double products = 0;
    double longest = 0;
    for (kt_index k = c.begin; k < c.end; k++) {
        const double length = kt_sparse_length(c.off_diagonal, k);
        dense_border += length > threshold;
        if (length > threshold) continue;
        products += products_for(length);
        longest = length > longest ? length : longest;
    }
    const double entries = fmin(products, products_for(pivots));
    const double solve =
        SOLVE_COST + SOLVE_COST_PER_ENTRY * entries + SOLVE_COST_PER_PIVOT * pivots;
    const double flops = longest * longest * longest / 3 + kt_border_flops(dense_border, pivots);
    return products + ENTRY_COST * entries + FLOP_COST * flops + dense_border * solve;
}

/* The length above which a variable goes into the dense border. Each one there costs a solve in
 * every factorization, so it must save more than that. */
static double threshold_for_border(candidates c)
{
    kt_count longest = 0;
    for (kt_index k = c.begin; k < c.end; k++)
        if (kt_sparse_length(c.off_diagonal, k) > longest)
            longest = kt_sparse_length(c.off_diagonal, k);
    double best = INFINITY;
    double least_cost = cost_with_threshold(c, best);
    for (kt_count length = MIN_DENSE_LENGTH; length < longest; length += length / 2) {
        const double cost = cost_with_threshold(c, (double)length);
        if (cost >= least_cost) continue;
        least_cost = cost;
        best = (double)length;
    }
    return best;
}

kt_split kt_split_new(kt_pool *pool, const kt_problem *problem, kt_form form, bool definite)
{
    kt_split split = {.variable = KT_NEW(pool, kt_index, problem->variables),
                      .vertex = KT_NEW(pool, kt_index, problem->variables)};
    if (pool->failed) return split;
    const candidates c = {&problem->off_diagonal, form == KT_FORM_ROWS ? 0 : problem->columns,
                          form == KT_FORM_COLUMNS ? problem->variables : problem->columns};
    const double threshold = definite ? threshold_for_border(c) : threshold_to_keep(c);
    for (kt_index k = 0; k < problem->variables; k++) {
        const double length = kt_sparse_length(&problem->off_diagonal, k);
        const bool candidate = k >= c.begin && k < c.end;
        const bool dense = candidate && length > threshold;
        split.dense += dense;
        if (candidate && !dense) {
            split.vertex[k] = KT_ELIMINATED;
            split.assembly += products_for(length);
        } else if (dense && definite) {
            split.vertex[k] = KT_DENSE_BORDER;
            split.dense_border++;
        } else {
            split.vertex[k] = split.kept;
            split.variable[split.kept++] = k;
        }
    }
    return split;
}

enum { STEPS_PER_POLL = 1 << 16, MAX_SAMPLE = 256 };

/* Each run needs an array by vertex, and more threads would only wait for memory. */
enum { MAX_RUNS = 8 };

/* Lists the vertices adjacent to v, directly or through an eliminated variable, and returns how
 * many. mark[w] is v + 1 once w is listed. Writes one entry past the last. */
static kt_index list_neighbours(const kt_sparse *off_diagonal, const kt_split *split, kt_index v,
                                kt_index *mark, kt_index *list, kt_count *steps)
{
    kt_index count = 0;
    const kt_index variable = split->variable[v];
    mark[v] = v + 1;
    for (kt_count p = off_diagonal->start[variable]; p < off_diagonal->start[variable + 1]; p++) {
        const kt_index via = off_diagonal->index[p];
        if (split->vertex[via] == KT_DENSE_BORDER) continue;
        const bool direct = split->vertex[via] != KT_ELIMINATED;
        const kt_count end = direct ? p + 1 : off_diagonal->start[via + 1];
        const kt_count begin = direct ? p : off_diagonal->start[via];
        *steps += end - begin;
        for (kt_count q = begin; q < end; q++) {
            const kt_index w = split->vertex[off_diagonal->index[q]];
            list[count] = w;
            count += mark[w] != v + 1;
            mark[w] = v + 1;
        }
    }
    return count;
}

/* The steps of list_neighbours on all vertices, if there is no border. An eliminated variable of
 * length n takes n^2, in place of one for each of its 2 n entries in K. */
static double steps_to_build(const kt_sparse *off_diagonal, const kt_split *split)
{
    double steps = (double)kt_sparse_entries(off_diagonal);
    for (kt_index k = 0; k < off_diagonal->outer; k++) {
        const double length = kt_sparse_length(off_diagonal, k);
        steps += split->vertex[k] == KT_ELIMINATED ? length * (length - 2) : 0;
    }
    return steps;
}

/* The sample is spread by the golden ratio, and ends early once it has taken a pass over K. */
double kt_sample_graph_entries(kt_pool *pool, const kt_problem *problem, const kt_split *split)
{
    const kt_sparse *whole = &problem->off_diagonal;
    if (split->kept == problem->variables) return (double)kt_sparse_entries(whole);
    kt_pool scratch = {0};
    kt_index *mark = KT_NEW(&scratch, kt_index, split->kept);
    kt_index *list = KT_NEW(&scratch, kt_index, split->kept + 1);
    pool->failed |= scratch.failed;
    const kt_index most = split->kept < MAX_SAMPLE ? split->kept : MAX_SAMPLE;
    kt_count steps = 0;
    double entries = 0;
    for (kt_index taken = 0; taken < most && steps <= kt_sparse_entries(whole) && !scratch.failed;
         taken++) {
        const kt_index v = (kt_index)((uint64_t)(taken * 2654435769U) * split->kept >> 32);
        const kt_index count = list_neighbours(whole, split, v, mark, list, &steps);
        for (kt_index k = 0; k < count; k++) mark[list[k]] = 0;
        entries += count;
    }
    kt_pool_free(&scratch);
    return steps > 0 ? entries / (double)steps * steps_to_build(whole, split) : 0;
}

/* The lists of a run of vertices, which one thread builds. */
typedef struct run {
    kt_pool pool;
    kt_index *index;
    kt_count filled;
} run;

typedef struct graph_builder {
    const kt_sparse *off_diagonal;
    const kt_split *split;
    double most;
    kt_heartbeat *heartbeat;
    kt_count *start; /* until the runs are joined, start[v + 1] is the length of v's list */
    run *runs;
    kt_index run_count;
    kt_count entries; /* of all runs, as far as they have told; shared between threads */
} graph_builder;

/* Adds a run's latest entries to the count of all. */
static bool can_continue(graph_builder *b, kt_count new_entries)
{
    const kt_count entries = __atomic_add_fetch(&b->entries, new_entries, __ATOMIC_RELAXED);
    kt_show_progress(b->heartbeat, "Analysis  the normal equations have %.2g entries so far",
                     (double)entries / 2);
    return (double)entries <= b->most && !kt_must_stop(b->heartbeat->context);
}

static void build_run(void *data, kt_index number)
{
    graph_builder *b = data;
    const kt_index size = b->split->kept;
    const kt_slice slice = {0, size, b->run_count};
    run own = {0};
    kt_count capacity = kt_sparse_entries(b->off_diagonal) / b->run_count + size;
    own.index = KT_NEW(&own.pool, kt_index, capacity);
    kt_index *mark = KT_NEW(&own.pool, kt_index, size);
    kt_count steps = 0;
    kt_count told = 0;
    KT_FOR_RUN (v, slice, number) {
        if (own.filled + size > capacity && !own.pool.failed) {
            capacity = kt_grown(own.filled + size);
            KT_RESIZE(&own.pool, own.index, capacity);
        }
        if (own.pool.failed) break;
        b->start[v + 1] =
            list_neighbours(b->off_diagonal, b->split, v, mark, own.index + own.filled, &steps);
        own.filled += b->start[v + 1];
        if (steps < STEPS_PER_POLL) continue;
        const bool proceeds = can_continue(b, own.filled - told);
        told = own.filled;
        steps = 0;
        if (!proceeds) break;
    }
    (void)can_continue(b, own.filled - told);
    b->runs[number] = own;
}

static kt_sparse join_runs(kt_pool *pool, graph_builder *b)
{
    const kt_index size = b->split->kept;
    const kt_sparse graph = {size, size, b->start, KT_NEW(pool, kt_index, b->entries), NULL};
    if (pool->failed) return (kt_sparse){0};
    kt_sizes_to_starts(graph.start, size);
    kt_index *next = graph.index;
    for (run *own = b->runs; own < b->runs + b->run_count; own++) {
        memcpy(next, own->index, (size_t)own->filled * sizeof *next);
        next += own->filled;
        kt_pool_free(&own->pool);
    }
    return graph;
}

/* A list does not depend on the run that it is in, so there can be a run for each thread. */
kt_sparse kt_schur_graph(kt_pool *pool, const kt_problem *problem, const kt_split *split,
                         double most, kt_heartbeat *heartbeat)
{
    const kt_index size = split->kept;
    const kt_sparse *whole = &problem->off_diagonal;
    if (size == problem->variables && (double)kt_sparse_entries(whole) <= most)
        return (kt_sparse){size, size, whole->start, whole->index, NULL};
    const int threads = kt_threads_for(heartbeat->context->threads, split->assembly);
    run runs[MAX_RUNS] = {0};
    graph_builder b = {whole,
                       split,
                       most,
                       heartbeat,
                       KT_NEW(pool, kt_count, size + 1),
                       runs,
                       .run_count = threads < MAX_RUNS ? threads : MAX_RUNS};
    if (!pool->failed) kt_run_jobs(b.run_count, build_run, &b, split->assembly, heartbeat);
    for (int k = 0; k < b.run_count; k++) pool->failed |= runs[k].pool.failed;
    const kt_sparse graph =
        !pool->failed && can_continue(&b, 0) ? join_runs(pool, &b) : (kt_sparse){0};
    for (int k = 0; k < b.run_count; k++) kt_pool_free(&runs[k].pool);
    return graph;
}
