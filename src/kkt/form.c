#include "kkt/form.h"

#include <math.h>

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
    return fmax(MIN_DENSE_LENGTH, DENSE_OVER_MEAN * mean);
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

enum { STEPS_PER_POLL = 1 << 16 };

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

static bool can_continue(kt_heartbeat *heartbeat, kt_count *steps, double share_done)
{
    if (*steps < STEPS_PER_POLL) return true;
    *steps = 0;
    kt_show_progress(heartbeat, "Analysis  %.0f%% of the normal equations' pattern is built",
                     100 * share_done);
    return !kt_must_stop(heartbeat->context);
}

kt_sparse kt_schur_graph(kt_pool *pool, const kt_problem *problem, const kt_split *split,
                         double most, kt_heartbeat *heartbeat)
{
    const kt_index size = split->kept;
    const kt_sparse *whole = &problem->off_diagonal;
    if (size == problem->variables && (double)kt_sparse_entries(whole) <= most)
        return (kt_sparse){size, size, whole->start, whole->index, NULL};
    kt_count capacity = kt_sparse_entries(whole) + size;
    kt_count steps = 0;
    kt_sparse graph = {.outer = size,
                       .inner = size,
                       .start = KT_NEW(pool, kt_count, size + 1),
                       .index = KT_NEW(pool, kt_index, capacity)};
    kt_index *mark = KT_NEW(pool, kt_index, size);
    for (kt_index v = 0; v < size && !pool->failed; v++) {
        const kt_count filled = graph.start[v];
        if ((double)filled > most || !can_continue(heartbeat, &steps, (double)v / size)) {
            KT_RESIZE(pool, graph.index, 0);
            return (kt_sparse){0};
        }
        if (filled + size > capacity) {
            capacity = kt_grown(filled + size);
            KT_RESIZE(pool, graph.index, capacity);
            if (pool->failed) break;
        }
        graph.start[v + 1] =
            filled + list_neighbours(whole, split, v, mark, graph.index + filled, &steps);
    }
    return graph;
}
