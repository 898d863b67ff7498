/* Nested dissection on all threads, which goes only as deep as it pays. */
#ifndef KT_KKT_DISSECTION_H
#define KT_KKT_DISSECTION_H

#include "kkt/ordering.h"

/* As kt_order. The order is the same on any number of threads. */
kt_order_result kt_dissect(const kt_sparse *graph, kt_order_watch *watch, kt_index *order);

#endif
