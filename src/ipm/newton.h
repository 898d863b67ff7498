/* The Newton system (5) of the embedding. A step rule factors it once for each iterate, asks for
 * directions and correctors, and steps along the last direction. kernels/ipm/newton_formulas.h has
 * the system and the formulas for each variable; here are the scalars. */
#ifndef KT_IPM_NEWTON_H
#define KT_IPM_NEWTON_H

#include "ipm/embedding.h"
#include "kkt/bordered.h"

typedef struct kt_newton {
    kt_embedding *embedding;
    kt_bordered system; /* (12) */
    kt_newton_vectors vectors;
    kt_reductions scaling_sums; /* with the predictor's sums for beta */
    kt_reductions rhs_sums;
    bool has_affine_rhs;    /* the vectors still hold the predictor's */
    kt_direction direction; /* the latest */
    kt_halves max_step;     /* (14), along that direction; may be infinite */
    double error;           /* the latest residual (18) that was measured, over mu */
    bool has_stepped;       /* in the latest kt_take_step */

    /* The latest corrector. Unless its weights are 0, the direction's scalars include it, but its
     * vectors do not yet. */
    kt_correction correction;
    double *corrector_u;        /* the iterate's product; a direction's residual goes there too */
    double *corrector_residual; /* seldom measured, and until then it takes no host memory */
    double corrector_dkappa;
    kt_halves weight;
} kt_newton;

/* Takes its vectors from the embedding's executor. Give the system its KKT solver afterwards. */
kt_error kt_newton_init(kt_newton *newton, kt_embedding *embedding, kt_index variables,
                        kt_context *context);

/* Factors at an iterate that has just been measured. */
kt_error kt_newton_factor(kt_newton *newton);

/* Solves (5) with the right-hand side (6), and refines if the residual is above accuracy times mu.
 * An infinite accuracy saves measuring the residual. */
kt_error kt_newton_direction(kt_newton *newton, kt_target target, double accuracy);

/* The predictor, which would bring every residual and complementarity product to 0. */
static inline kt_error kt_affine_direction(kt_newton *newton, double accuracy)
{
    return kt_newton_direction(newton, (kt_target){.eta = 1}, accuracy);
}

/* Weights of a corrector, and the maximum step of the direction (17) for each. */
typedef struct kt_weight_search {
    double weight[KT_WEIGHTS];
    kt_halves max_step[KT_WEIGHTS];
} kt_weight_search;

/* Solves (5) with the right-hand side (16), and fills in the search's maximum steps. */
kt_error kt_newton_corrector(kt_newton *newton, kt_corrector_target target, double accuracy,
                             kt_weight_search *search);

/* Adds the corrector to the direction, with one of the search's weights for each half, or 0. */
void kt_add_corrector(kt_newton *newton, kt_halves weight, kt_halves max_step);

/* Moves the iterate by (15), unless kt_must_stop holds: the direction may then be cut short. */
kt_error kt_take_step(kt_newton *newton, kt_halves alpha);

/* Between iterations: gives the host memory of most vectors back, until they are next written. */
kt_error kt_newton_clear(const kt_newton *newton);

static inline double kt_shorter(kt_halves lengths)
{
    return fmin(lengths.primal, lengths.dual);
}

#endif
