/* Nested dissection that can be stopped. It cuts a large graph into pieces that METIS orders in a
 * moment each. */
#ifndef KT_KKT_DISSECTION_H
#define KT_KKT_DISSECTION_H

#include "kkt/ordering.h"

#define KT_METIS_CALL_SECONDS 1.5

/* As kt_order. No call of METIS is predicted to take more than call_seconds. */
kt_order_result kt_dissect(const kt_sparse *graph, double call_seconds, kt_order_watch *watch,
                           kt_index *order);

/* Makes only the first cut, and leaves in watch->entries those of its separator's clique. */
kt_order_result kt_bisect(const kt_sparse *graph, double call_seconds, kt_order_watch *watch);

#endif
