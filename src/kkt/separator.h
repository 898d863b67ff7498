/* Improves a vertex separator by local moves. */
#ifndef KT_KKT_SEPARATOR_H
#define KT_KKT_SEPARATOR_H

#include "kkt/coarsen.h"

/* No edge joins the left part to the right. The numbers are METIS's. */
enum { KT_LEFT, KT_RIGHT, KT_SEPARATOR, KT_PARTS };

/* Changes part, which is by vertex, so that the separator weighs less and the sides stay roughly
 * even. It returns early if the solve must stop, and gives false if memory is short. */
bool kt_refine_separator(const kt_weighted_graph *graph, kt_index *part, const kt_context *context);

#endif
