/* Completes a problem's matrix [0 A'; A 0] from the half that belongs to its columns. */
#ifndef KT_PRESOLVE_OFF_DIAGONAL_H
#define KT_PRESOLVE_OFF_DIAGONAL_H

#include "model/problem.h"
#include "presolve/poller.h"

/* Every variable's start must be set, and the columns' entries, in any order. Sorts those, and
 * fills in the rows' entries. Check problem->pool.failed. */
void kt_complete_off_diagonal(kt_problem *problem, kt_poller *poller);

#endif
