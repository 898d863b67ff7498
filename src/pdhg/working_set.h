/* Near an optimum most columns of many models rest at a bound, and most inequalities are slack. The
 * working set is the rest, as a smaller problem whose iterations are cheaper and whose steps are
 * longer. Candidates still come from a step on the whole problem, which also shows the variables
 * that must join. It needs vectors in host memory.
 *
 * Meanwhile the whole's point holds the variables outside, and its anchor is where the set was last
 * revised. */
#ifndef KT_PDHG_WORKING_SET_H
#define KT_PDHG_WORKING_SET_H

#include "pdhg/halpern.h"

/* All zeros is none: the iteration is on the whole problem. */
typedef struct kt_working_set {
    kt_problem problem;
    kt_halpern halpern;
    kt_index *variable;  /* by its own variable: that of the whole problem, in increasing order */
    double share;        /* of the work of an iteration on the whole */
    double weight_ratio; /* its primal weight over that which suits the whole */
    double reach[KT_VARIABLES]; /* the distances in x and in y that it was chosen for */
    bool has_rough_step;        /* since a stop may have cut the estimate of its norm short */
} kt_working_set;

static inline bool kt_has_working_set(const kt_working_set *set)
{
    return set->halpern.executor != NULL;
}

static inline double kt_share_of_work(const kt_working_set *set)
{
    return kt_has_working_set(set) ? set->share : 1;
}

/* After kt_measure_step on the set: whether it has gone so far from its anchor that the variables
 * outside may want to move. */
bool kt_is_beyond_reach(const kt_working_set *set);

void kt_drop_working_set(kt_working_set *set);

/* After kt_measure_step on the set: measures a step on the whole from the set's output. Tells
 * whether the variables outside the set moved so much that it must be chosen again. */
kt_error kt_measure_whole(const kt_working_set *set, kt_halpern *whole, bool *is_outgrown);

/* At a restart, after the whole was measured. Chooses the set anew if it is outgrown, or if that
 * saves enough. A new set has its output and its primal weight, and is ready for the restart. */
kt_error kt_revise_working_set(kt_working_set *set, kt_halpern *whole, bool is_outgrown,
                               double memory_limit, kt_context *context);

/* Builds the set whose members are not 0 in this vector, around the whole's point, unless it would
 * not fit. It then has only its problem, its step size and its share. */
kt_error kt_rebuild_working_set(kt_working_set *set, const kt_halpern *whole, const double *members,
                                double memory_limit, kt_context *context);

#endif
