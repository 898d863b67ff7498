/* One rank's block of a problem: some columns and some rows, as a kt_problem whose matrix has the
 * entries between those. Their entries in the rows and columns of other ranks are remote. */
#ifndef KT_RANKS_REMOTE_H
#define KT_RANKS_REMOTE_H

#include "model/problem.h"

/* Of the columns, or of the rows. A variable is on the boundary if it has a remote entry. */
typedef struct kt_remote_entries {
    kt_sparse entries;  /* by boundary variable; an index is the global number of a row or column */
    kt_index *variable; /* by boundary variable, counted from the first of its half; increasing */
} kt_remote_entries;

/* How a matrix marks a remote entry until kt_split_remote. It is its own inverse. */
static inline kt_index kt_remote_index(kt_index global_number)
{
    return -1 - global_number;
}

/* Moves the remote entries from the matrix to problem->remote. Check problem->pool.failed. */
void kt_split_remote(kt_problem *problem);

#endif
