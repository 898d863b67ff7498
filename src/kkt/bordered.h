/* Solves, with iterative refinement and on any back end, K with one more row and column:
 *
 *     [ K     -column ] [ u   ]   [ rhs  ]
 *     [ row'   corner ] [ rho ] = [ beta ]
 *
 * Refinement works on this system and not on K alone, because it has a solution where K has none:
 * with contradictory equalities, or a free ray. */
#ifndef KT_KKT_BORDERED_H
#define KT_KKT_BORDERED_H

#include "kkt/kkt.h"

enum { KT_MAX_REFINEMENTS = 10 };

typedef struct kt_bordered_vector {
    double *u;
    double rho;
} kt_bordered_vector;

/* A search direction of the refinement, and the change that it makes to the residual. */
typedef struct kt_refinement {
    kt_bordered_vector direction;
    double *image;
    double image_squared;
} kt_refinement;

typedef struct kt_bordered {
    kt_executor *executor;
    kt_context *context;

    /* The caller sets these before kt_bordered_factor, but the corner before kt_bordered_rho.
     */
    kt_kkt *kkt;
    kt_regularisation regularisation; /* refinement may change it */
    bool has_huge_solution;           /* lets the regularisation fall faster and further */
    bool ignores_border;              /* solves with K alone, and rho is 0 */
    double *diagonal;
    double *column;
    double *row;
    double *weight; /* of each inequality in the residual; positive */
    double corner;
    double *residual; /* work space for kt_bordered_refine */

    kt_regularisation factored_with;
    double *solved_column; /* K^-1 column */
    bool has_solved_column;
    kt_reductions row_dots;       /* row'K^-1 rhs and row'K^-1 column */
    kt_reductions residual_norms; /* before refinement */
    int kept_refinements;         /* a new direction is made orthogonal to one fewer than these */
    kt_refinement refinements[KT_MAX_REFINEMENTS];
    kt_count refinement_steps; /* in all solves so far */
    double refined_residual;   /* its norm, after the latest refinement */
    double initial_shift;      /* before a wrong inertia raised it for this matrix, or 0 */
    bool ignores_inertia;      /* since the KKT solver's count has proved wrong */
} kt_bordered;

/* Takes its vectors from the executor. */
kt_error kt_bordered_init(kt_bordered *system, kt_executor *executor, kt_index variables,
                          kt_context *context);

kt_error kt_bordered_factor(kt_bordered *system);

/* A solve has three parts. The first gives u = K^-1 rhs, and its one wait lets the reductions for
 * beta and the corner arrive too. After a factorization it takes the column along. The last adds
 * rho times the solved column to u, which a caller may do for itself. */
kt_error kt_bordered_begin_solve(kt_bordered *system, const double *rhs, double *u);
double kt_bordered_rho(const kt_bordered *system, double beta);
kt_error kt_bordered_end_solve(const kt_bordered *system, kt_bordered_vector solution);

/* Improves a solution until the weighted 2-norm of its residual is within the tolerance, or no
 * longer falls, or KT_MAX_REFINEMENTS steps are taken. */
kt_error kt_bordered_refine(kt_bordered *system, const double *rhs, kt_bordered_vector *solution,
                            double tolerance);

/* Whether the factor must prove itself by a refined solve. */
static inline bool kt_bordered_has_doubts(const kt_bordered *system)
{
    return system->kkt->state == KT_FACTOR_DOUBTFUL && !system->ignores_inertia;
}

/* After a refinement: replaces a doubtful factor that has missed the tolerance, by one with a
 * larger shift. The solve must then be repeated. */
kt_error kt_bordered_confirm(kt_bordered *system, double tolerance, bool *is_replaced);

#endif
