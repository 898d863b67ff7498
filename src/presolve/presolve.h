/* Runs the reductions. Check kt_presolver_failed after each. */
#ifndef KT_PRESOLVE_PRESOLVE_H
#define KT_PRESOLVE_PRESOLVE_H

#include "presolve/presolver.h"

/* Only what the method cannot take: fixed columns, and rows that ask nothing. */
void kt_presolve_least(kt_presolver *p);

/* All of them, while they pay and the context allows. */
void kt_presolve_fully(kt_presolver *p, const kt_context *context);

#endif
