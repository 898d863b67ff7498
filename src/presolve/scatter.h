/* Lets threads share a transposition. Each takes a part of the sources, and appends their entries
 * to the targets from positions that are counted beforehand. So a target's entries come in the
 * order of the sources, however many parts there are. */
#ifndef KT_PRESOLVE_SCATTER_H
#define KT_PRESOLVE_SCATTER_H

#include "model/sparse.h"
#include "presolve/poller.h"

typedef struct kt_scatter {
    kt_slice parts;   /* with one run for each part, for KT_FOR_RUNS */
    kt_index *source; /* part t is from source[t] up to source[t + 1] */
    kt_slice targets;
    kt_index *position; /* a vector by target for each part, and one for the lengths */
} kt_scatter;

/* The indices of the sources must lie among the targets. Check pool->failed and the poller. */
kt_scatter kt_plan_scatter(kt_pool *pool, const kt_sparse *a, kt_slice sources, kt_slice targets,
                           kt_poller *poller);

/* By target, counted from the first: where among its entries the part's next one goes. */
static inline kt_index *kt_positions_of(const kt_scatter *scatter, int part)
{
    return scatter->position + (kt_count)part * (scatter->targets.end - scatter->targets.begin);
}

/* Likewise, the number of its entries. */
static inline const kt_index *kt_target_lengths(const kt_scatter *scatter)
{
    return kt_positions_of(scatter, scatter->parts.runs);
}

/* kt_poll_shared, for a loop over a part's sources that has come to this one. */
static inline bool kt_poll_source(kt_poller *poller, const kt_sparse *a, kt_index k)
{
    enum { STEPS_PER_POLL = 1 << 16 };
    return (a->start[k] + k) / STEPS_PER_POLL == (a->start[k + 1] + k + 1) / STEPS_PER_POLL ||
           kt_poll_shared(poller);
}

#endif
