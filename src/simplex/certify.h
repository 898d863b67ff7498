/* The simplex on the user's model, until the check accepts what it finds. */
#ifndef KT_SIMPLEX_CERTIFY_H
#define KT_SIMPLEX_CERTIFY_H

#include "engine/engine.h"
#include "simplex/simplex.h"

/* From the basis that it has. Its candidates are in the model's own terms: x, then y. It ends as
 * optimal, infeasible or unbounded only if the checker has accepted that. After any other end but a
 * lack of memory, `point` holds such a candidate for where it was. */
kt_simplex_end kt_certify_by_simplex(kt_simplex *s, const kt_model *model, double tolerance,
                                     kt_checker checker, double *point);

#endif
