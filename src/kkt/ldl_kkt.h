/* The CPU's KKT solver: the supernodal LDL' of the cheapest form. */
#ifndef KT_KKT_LDL_KKT_H
#define KT_KKT_LDL_KKT_H

#include "kkt/kkt.h"

/* Its vectors are in host memory. The context must outlive it. */
kt_error kt_ldl_kkt_new(kt_executor *executor, kt_context *context, kt_kkt **result);

#endif
