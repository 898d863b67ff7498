#include "kkt/ordering.h"

#include "kkt/dissection.h"
#include "kkt/metis_pieces.h"

#include <amd.h>

double kt_ordering_seconds(kt_ordering ordering, double vertices, double entries)
{
    if (ordering == KT_ORDERING_METIS) return 5e-7 * entries + 8e-6 * vertices;
    if (ordering == KT_ORDERING_DISSECTION) return 3e-7 * kt_graph_steps(vertices, entries);
    return 7e-8 * entries + 1.2e-6 * vertices;
}

/* The time of SuiteSparse's AMD grows with the square of a degree, so it orders dense vertices
 * last. Its own threshold misses the rows or columns that link many blocks. So the threshold is
 * halved while the sum of squared degrees below it exceeds HARMLESS_SQUARES + SQUARES_PER_ENTRY *
 * entries, provided that only a few vertices, far above the mean degree, become dense. */
static const double SQUARES_PER_ENTRY = 50;
static const double HARMLESS_SQUARES = 5e7;
static const double DENSE_OVER_MEAN = 8;
static const double DENSE_PER_ROOT = 4; /* at most this times sqrt(vertices) may be dense */

double kt_dense_degree(const kt_sparse *graph)
{
    double degree = AMD_DEFAULT_DENSE * sqrt(graph->outer);
    const double entries = (double)kt_sparse_entries(graph);
    for (;;) {
        double squares = 0;
        double dense_if_halved = 0;
        for (kt_index v = 0; v < graph->outer; v++) {
            const double length = kt_sparse_length(graph, v);
            squares += length <= degree ? length * length : 0;
            dense_if_halved += length > degree / 2;
        }
        if (squares <= HARMLESS_SQUARES + SQUARES_PER_ENTRY * entries ||
            degree / 2 < DENSE_OVER_MEAN * entries / graph->outer ||
            dense_if_halved > DENSE_PER_ROOT * sqrt(graph->outer))
            return degree;
        degree /= 2;
    }
}

static kt_order_result order_by_suitesparse(const kt_sparse *graph, kt_index *order)
{
    double control[AMD_CONTROL];
    amd_defaults(control);
    control[AMD_DENSE] = kt_dense_degree(graph) / sqrt(graph->outer);
    kt_pool scratch = {0};
    kt_index *start = KT_NEW(&scratch, kt_index, graph->outer + 1);
    int status = AMD_OUT_OF_MEMORY;
    if (!scratch.failed) {
        for (kt_index v = 0; v <= graph->outer; v++) start[v] = (kt_index)graph->start[v];
        status = amd_order(graph->outer, start, graph->index, order, control, NULL);
    }
    kt_pool_free(&scratch);
    return status >= AMD_OK ? KT_ORDERED : KT_NO_MEMORY;
}

static bool is_within_limits(void *data, const kt_elimination *so_far)
{
    kt_order_watch *watch = data;
    watch->entries = fmax(so_far->fill.entries, 0.5 * so_far->clique * so_far->clique);
    watch->clique = sqrt((double)so_far->clique * so_far->left); /* between its bounds */
    kt_show_progress(watch->heartbeat,
                     "Analysis  %d pivots are left to order; at least %.2g entries", so_far->left,
                     watch->entries);
    return watch->entries <= watch->max_entries && so_far->clique <= watch->max_clique &&
           !kt_must_stop(watch->heartbeat->context);
}

/* Our own method has no need to set vertices aside. But those few that are in nearly every clique
 * would only blur the differences between the others. */
static double negligible_degree(const kt_sparse *graph)
{
    const double degree = AMD_DEFAULT_DENSE * sqrt(graph->outer);
    double dense = 0;
    for (kt_index v = 0; v < graph->outer; v++) dense += kt_sparse_length(graph, v) > degree;
    return dense <= DENSE_PER_ROOT * sqrt(graph->outer) ? degree : INFINITY;
}

static kt_order_result order_greedily(const kt_sparse *graph, kt_score score, kt_order_watch *watch,
                                      kt_index *order)
{
    const kt_halo_graph whole = kt_without_halo(graph);
    const kt_observer observer = {is_within_limits, watch};
    kt_fill fill;
    return kt_min_degree(&whole, score, negligible_degree(graph), observer, order, &fill);
}

kt_order_result kt_order(const kt_sparse *graph, kt_ordering ordering, kt_order_watch *watch,
                         kt_index *order)
{
    if (kt_sparse_entries(graph) == 0) {
        for (kt_index v = 0; v < graph->outer; v++) order[v] = v;
        return KT_ORDERED;
    }
    switch (ordering) {
    case KT_ORDERING_AMF: return order_greedily(graph, KT_SCORE_FILL, watch, order);
    case KT_ORDERING_DISSECTION: return kt_dissect(graph, watch, order);
    case KT_ORDERING_METIS: return kt_order_by_metis(graph, KT_METIS_CALL_SECONDS, watch, order);
    default:
        return kt_is_small_graph(graph) ? order_by_suitesparse(graph, order)
                                        : order_greedily(graph, KT_SCORE_DEGREE, watch, order);
    }
}
