/* METIS's ordering, in a way that can be stopped. A large graph is first cut into pieces that METIS
 * orders in a moment each. */
#ifndef KT_KKT_METIS_PIECES_H
#define KT_KKT_METIS_PIECES_H

#include "kkt/ordering.h"

#define KT_METIS_CALL_SECONDS 1.5

/* As kt_order. No call of METIS is predicted to take more than call_seconds. */
kt_order_result kt_order_by_metis(const kt_sparse *graph, double call_seconds,
                                  kt_order_watch *watch, kt_index *order);

#endif
