/* The default step rule: Mehrotra's, made bolder, with Gondzio's centrality correctors to keep it
 * near the path. The primal and the dual half take steps of their own. */
#ifndef KT_IPM_GONDZIO_H
#define KT_IPM_GONDZIO_H

#include "ipm/mehrotra.h"

/* The most that an iteration should try, by what a factorization costs beside a solve. */
int kt_correctors_that_pay(const kt_kkt_summary *summary, const kt_problem *problem);

/* Takes one step from an iterate whose Newton system is factored. */
kt_error kt_gondzio_step(kt_newton *newton, int most_correctors, kt_step *step);

#endif
