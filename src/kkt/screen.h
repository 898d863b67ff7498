/* Tells in linear time, with no ordering, that a factor must end in a large dense block. */
#ifndef KT_KKT_SCREEN_H
#define KT_KKT_SCREEN_H

#include "base/progress.h"
#include "model/problem.h"

/* If K's graph is an expander, it has no small separator, and any form and ordering ends in one
 * clique. Gives a guess at its vertices, but no more than about `enough`. Gives 0 if the graph is
 * no expander or the clique cannot have `least` vertices, and -1 if memory is short. */
kt_index kt_screen_clique(const kt_problem *problem, double least, double enough,
                          kt_heartbeat *heartbeat);

/* A refusal needs better evidence than that guess. For an expander whose guess is `clique`, gives
 * the entries that L would have under any ordering if those are clearly more than `fitting`.
 * Otherwise it gives 0, or -1 if memory is short. */
double kt_confirm_excess(const kt_problem *problem, double clique, double fitting,
                         kt_heartbeat *heartbeat);

/* No larger guess, over the clique that would just fit, tells kt_confirm_excess more. */
#define KT_DECISIVE_CLIQUE 4

#endif
