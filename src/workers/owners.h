/* Gives each variable of a problem to a rank, so that the ranks have equal work in each sweep, and
 * few entries are remote. */
#ifndef KT_WORKERS_OWNERS_H
#define KT_WORKERS_OWNERS_H

#include "base/context.h"
#include "model/problem.h"

/* Fills owner, by variable. Leaves nothing usable once kt_must_stop holds. */
kt_error kt_choose_owners(const kt_problem *problem, int ranks, kt_index *owner,
                          kt_context *context);

#endif
