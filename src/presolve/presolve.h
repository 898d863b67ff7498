/* Runs the reductions. Check kt_presolver_failed after each. */
#ifndef KT_PRESOLVE_PRESOLVE_H
#define KT_PRESOLVE_PRESOLVE_H

#include "presolve/presolver.h"

/* Removes only what the method cannot take: fixed columns, free rows, and empty rows that hold. */
void kt_presolve_least(kt_presolver *p);

/* Applies every reduction, until a round removes little or the presolver halts. */
void kt_presolve_fully(kt_presolver *p, bool may_fold);

#endif
