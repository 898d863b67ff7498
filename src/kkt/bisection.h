/* Finds a small vertex separator by the multilevel method. */
#ifndef KT_KKT_BISECTION_H
#define KT_KKT_BISECTION_H

#include "base/progress.h"
#include "kkt/min_degree.h"
#include "kkt/separator.h"

typedef struct kt_bisection {
    uint64_t seed;
    double evenness; /* as in kt_cut_cost */
} kt_bisection;

#define KT_EVEN_BISECTION ((kt_bisection){.evenness = 4})

/* Fills part, by vertex, with two sides and their separator. A side is empty if no cut is found. It
 * is abandoned only if the solve must stop. */
kt_order_result kt_bisect(const kt_sparse *graph, kt_bisection how, kt_heartbeat *heartbeat,
                          uint8_t *part);

#endif
