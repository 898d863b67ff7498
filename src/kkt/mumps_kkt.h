/* The KKT solver on MUMPS: rank 0 assembles the cheapest form, and a team of ranks factors it. */
#ifndef KT_KKT_MUMPS_KKT_H
#define KT_KKT_MUMPS_KKT_H

#include "kkt/kkt.h"
#include "kkt/team.h"

/* Its vectors are in host memory. The team and the context must outlive it, and a team serves one
 * solver at a time. */
kt_error kt_mumps_kkt_new(kt_team *team, kt_context *context, kt_kkt **result);

#endif
