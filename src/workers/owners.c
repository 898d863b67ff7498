#include "workers/owners.h"

#include "kkt/metis_calls.h"
#include "workers/clusters.h"

#include <string.h>

/* METIS gets about so many clusters, and needs a few for each rank. */
enum { LEAST_CLUSTERS = 2048, CLUSTERS_PER_RANK = 64, LEAST_CLUSTERS_PER_RANK = 8 };

/* A remote entry costs as much as this many more, for its share of the ghosts. */
static const double REMOTE_PENALTY = 2;

/* Cuts each kind of variable into runs of equal work. That suits a model written stage by stage,
 * and is always balanced. */
static void cut_in_order(const kt_problem *problem, int ranks, kt_index *owner)
{
    double total[KT_KINDS] = {0};
    double before[KT_KINDS] = {0};
    for (kt_index k = 0; k < problem->variables; k++)
        total[kt_kind_at(problem, k)] += kt_sweep_work(problem, k);
    for (kt_index k = 0; k < problem->variables; k++) {
        const int kind = kt_kind_at(problem, k);
        const double work = kt_sweep_work(problem, k);
        owner[k] = (kt_index)(ranks * ((before[kind] + work / 2) / total[kind]));
        before[kind] += work;
    }
}

/* Each sweep lasts as long as its slowest rank. `work` has room for each rank. */
static double iteration_cost(const kt_problem *problem, int ranks, const kt_index *owner,
                             double *work, kt_poller *poller)
{
    const kt_sparse *a = &problem->off_diagonal;
    double cost = 0;
    for (kt_extent half = KT_COLUMNS; half <= KT_ROWS; half++) {
        memset(work, 0, (size_t)ranks * sizeof *work);
        double slowest = 0;
        const kt_index first = kt_extent_start(problem, half);
        const kt_index end = first + kt_extent_length(problem, half);
        for (kt_index k = first; k < end && kt_poll(poller, kt_sparse_length(a, k)); k++) {
            kt_index remote = 0;
            for (kt_count p = a->start[k]; p < a->start[k + 1]; p++)
                remote += owner[a->index[p]] != owner[k];
            work[owner[k]] += kt_sweep_work(problem, k) + REMOTE_PENALTY * remote;
            slowest = fmax(slowest, work[owner[k]]);
        }
        cost += slowest;
    }
    return cost;
}

/* Replaces the owners by those that METIS finds for the clusters, if they are better. */
static void try_metis(kt_pool *scratch, const kt_problem *problem, int ranks, kt_index *owner,
                      kt_poller *poller)
{
    const kt_index wanted = (kt_index)fmax(LEAST_CLUSTERS, 1.0 * CLUSTERS_PER_RANK * ranks);
    const kt_clusters clusters = kt_find_clusters(scratch, problem, wanted, poller);
    kt_index *part = KT_NEW(scratch, kt_index, clusters.graph.outer);
    double *work = KT_NEW(scratch, double, ranks);
    if (scratch->failed || poller->has_stopped ||
        clusters.graph.outer / LEAST_CLUSTERS_PER_RANK < ranks ||
        kt_sparse_entries(&clusters.graph) == 0)
        return;
    const kt_metis_result result = kt_metis_partition(&clusters.graph, clusters.work, ranks, part);
    scratch->failed |= result == KT_METIS_NO_MEMORY;
    if (result != KT_METIS_DONE) return;
    kt_index *other = clusters.cluster_of;
    for (kt_index k = 0; k < problem->variables; k++) other[k] = part[other[k]];
    if (iteration_cost(problem, ranks, other, work, poller) <
        iteration_cost(problem, ranks, owner, work, poller))
        memcpy(owner, other, (size_t)problem->variables * sizeof *owner);
}

kt_error kt_choose_owners(const kt_problem *problem, int ranks, kt_index *owner,
                          kt_context *context)
{
    cut_in_order(problem, ranks, owner);
    kt_pool scratch = {0};
    kt_poller poller = kt_poller_new(context);
    if (ranks > 1 && kt_begin_task(&poller, "divides the problem among the ranks"))
        try_metis(&scratch, problem, ranks, owner, &poller);
    const bool has_failed = scratch.failed;
    kt_pool_free(&scratch);
    return has_failed ? KT_OUT_OF_MEMORY(context) : KT_OK;
}
