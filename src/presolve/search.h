/* The steps of a breadth-first search in the graph of a problem's matrix. */
#ifndef KT_PRESOLVE_SEARCH_H
#define KT_PRESOLVE_SEARCH_H

#include "model/sparse.h"

/* Fetches the indices of a variable some way along a queue of this length. */
static inline void kt_prefetch_queued(const kt_sparse *a, const kt_index *queue, kt_index length)
{
    if (length > KT_FAR_AHEAD) __builtin_prefetch(&a->start[queue[KT_FAR_AHEAD]]);
    if (length > KT_AHEAD) __builtin_prefetch(&a->index[a->start[queue[KT_AHEAD]]]);
}

/* Marks the neighbours of k, and appends those that were not marked. Returns the queue's new
 * length. So that there is no branch, the queue must have room for one more than the variables. */
static inline kt_index kt_append_unseen(const kt_sparse *a, kt_index k, bool *seen, kt_index *queue,
                                        kt_index length)
{
    for (kt_count p = a->start[k], end = a->start[k + 1]; p < end; p++) {
        const kt_index other = a->index[p];
        queue[length] = other;
        length += !seen[other];
        seen[other] = true;
    }
    return length;
}

#endif
