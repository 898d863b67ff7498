/* The options of the step rules, taken together. */
#ifndef KT_API_METHOD_OPTIONS_H
#define KT_API_METHOD_OPTIONS_H

#include "api/solver.h"

/* Before a solve: refuses those that contradict each other or a theorem, and warns of those that
 * the method does not heed. */
kt_error kt_check_method_options(kt_solver *solver);

/* After a stall, which they may be to blame for. */
void kt_suggest_default_method(const kt_solver *solver);

#endif
