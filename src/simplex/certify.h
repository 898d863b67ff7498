/* The simplex on the user's model, until the check accepts what it finds. */
#ifndef KT_SIMPLEX_CERTIFY_H
#define KT_SIMPLEX_CERTIFY_H

#include "engine/engine.h"
#include "simplex/simplex.h"

typedef struct kt_certify_request {
    const kt_model *model;
    double tolerance;
    kt_checker checker;        /* its candidates are in the model's own terms: x, then y */
    double *point;             /* room for one */
    uint8_t *basis;            /* room for one */
    const double *known_duals; /* unless NULL, those of an optimum that is certified already */
    bool has_ray; /* an improving one is certified, so only a feasible point is wanted */
} kt_certify_request;

/* From the basis that it has. It ends as optimal, infeasible or unbounded only if the checker has
 * accepted that. After a stall or a stop, `point` holds where it was. */
kt_simplex_end kt_certify_by_simplex(kt_simplex *s, kt_certify_request request);

#endif
