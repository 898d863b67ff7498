/* What a refined vertex still violates, and the LP that a round of refinement solves to mend it. */
#ifndef KT_SIMPLEX_VIOLATIONS_H
#define KT_SIMPLEX_VIOLATIONS_H

#include "simplex/simplex.h"

/* Of the values, or of the reduced costs. A weighted one is the larger of its scaled size and that
 * in the user's units. */
typedef struct kt_violations {
    double least_counted; /* weighted */
    double worst;         /* weighted */
    double smallest;      /* of those that count, scaled */
    double largest;
    double zoom; /* the latest round's magnification */
} kt_violations;

/* bound - x_k, exact but for the last rounding. */
static inline double kt_from_vertex(const kt_simplex *s, kt_index k, double bound)
{
    return (bound - s->vertex.high[k]) - s->vertex.low[k];
}

static inline double kt_primal_weight(const kt_standard_form *form, kt_index k)
{
    return fmax(1, form->unit[k]);
}

/* In the user's units, a reduced cost is held against 1 + |cost|. */
static inline double kt_dual_weight(const kt_standard_form *form, kt_index k)
{
    return fmax(1, 1 / (form->unit[k] / fabs(form->objective_scale) + fabs(form->cost[k])));
}

/* Measures them, and tells whether any counts. */
bool kt_has_violations(const kt_simplex *s, kt_violations *primal, kt_violations *dual);

/* Makes the target the form as seen from the vertex, magnified. */
void kt_aim_from_vertex(kt_simplex *s, kt_violations *primal, kt_violations *dual);

/* Each changes the form so that the culprit's violation is gone. The first needs its Farkas ray. */
void kt_allow_primal_violation(const kt_simplex *s, const double *ray, double violation);
void kt_allow_dual_violation(const kt_simplex *s);

#endif
