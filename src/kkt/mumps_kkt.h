/* The KKT solver on MUMPS: rank 0 assembles the cheapest form, and all the ranks factor it. */
#ifndef KT_KKT_MUMPS_KKT_H
#define KT_KKT_MUMPS_KKT_H

#include "kkt/kkt.h"
#include "kkt/shared_factor.h"

/* Its vectors are in host memory. The shared factor and the context must outlive it, and a shared
 * factor serves one solver at a time. */
kt_error kt_mumps_kkt_new(kt_executor *executor, kt_shared_factor *shared, kt_context *context,
                          kt_kkt **result);

#endif
