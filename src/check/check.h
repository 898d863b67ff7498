/* The one rule of acceptance: whether vectors are a certificate for the model as the user gave it.
 * A solve reports no status that this refuses, and `verify` holds a file's vectors to the same. The
 * rules are in docs/certificates.md, and their thresholds in thresholds.h.
 *
 * If the model is a rank's block, every call is collective. A rank checks its own rows and columns,
 * and all get the same result, which means nothing if the communicator has an error. Central points
 * and their rays are not checked there. */
#ifndef KT_CHECK_CHECK_H
#define KT_CHECK_CHECK_H

#include "model/compensated_sum.h"
#include "model/solution.h"
#include "ranks/block.h"

/* Each reads these vectors of the candidate. KT_UNBOUNDED needs both a feasible point and an
 * improving ray. */
typedef enum kt_certificate {
    KT_FEASIBLE_POINT,      /* KT_PRIMAL */
    KT_OPTIMAL_PAIR,        /* KT_PRIMAL, KT_ROW_DUAL and KT_REDUCED_COST */
    KT_FARKAS_RAY,          /* KT_DUAL_RAY */
    KT_IMPROVING_RAY,       /* KT_PRIMAL_RAY */
    KT_CENTRAL_POINT,       /* KT_PRIMAL, KT_ROW_DUAL and mu */
    KT_NO_INTERIOR_RAY,     /* KT_DUAL_RAY */
    KT_NO_DUAL_INTERIOR_RAY /* KT_PRIMAL_RAY */
} kt_certificate;

static inline kt_vector kt_first_vector(kt_certificate certificate)
{
    if (certificate == KT_FARKAS_RAY || certificate == KT_NO_INTERIOR_RAY) return KT_DUAL_RAY;
    if (certificate == KT_IMPROVING_RAY || certificate == KT_NO_DUAL_INTERIOR_RAY)
        return KT_PRIMAL_RAY;
    return KT_PRIMAL;
}

/* The rules that a candidate can break, in the order in which they are reported. */
typedef enum kt_defect {
    KT_NO_DEFECT,
    KT_PRIMAL_ERROR,
    KT_DUAL_ERROR,
    KT_GAP_ERROR,
    KT_RAY_ERROR,
    KT_CENTRALITY_ERROR,
    /* From here on the relative errors are small, but a wrong status could have them too. */
    KT_PRIMAL_CANCELLATION,
    KT_DUAL_CANCELLATION,
    KT_SMALL_COST,
    KT_COMPLEMENTARITY,
    KT_OBJECTIVE_BY_VIOLATION,
    KT_OBJECTIVE_BY_DUAL_RESIDUAL,
    KT_OBJECTIVE_BY_ROUNDING,
    KT_NEAR_RAY
} kt_defect;

/* A clause such as "a row or a bound is violated". */
const char *kt_defect_text(kt_defect defect);

enum { KT_NO_VARIABLE = -1 };

typedef struct kt_check_result {
    kt_defect defect;  /* KT_NO_DEFECT if the candidate is accepted */
    double excess;     /* the defect's measure, over what its rule allows */
    kt_index variable; /* where that is largest, or KT_NO_VARIABLE for a sum */
    double worst;      /* the largest such ratio of any rule, which is at most 1 if all hold */
    double objective;
    kt_errors errors; /* NaN where the certificate has none */

    /* Some row holds only to within the rounding of its huge terms, which could hide a
     * contradiction. A solve then looks for one, and `verify` warns. */
    bool is_feasible_by_rounding;
} kt_check_result;

/* These lie together, so that an entry of a large matrix costs one miss in the cache. */
typedef struct kt_row_scales {
    double largest;     /* entry, or 1 if there is none */
    double smallest;    /* entry that is not 0, or 0 if there is none */
    double lower_slack; /* the most slack at each bound that the columns' bounds allow */
    double upper_slack;
} kt_row_scales;

/* The scales of one model, and work space. No call depends on what an earlier one left here. */
typedef struct kt_check {
    const kt_model *model;
    double tolerance;
    int threads; /* on which no result depends */
    kt_row_scales *row;
    double largest_bound;
    double largest_cost;
    double smallest_cost; /* that is not tiny; 0 if there is none */

    kt_compensated_sum *activity; /* Ax, after the check of a point */
    double *with_ghosts;          /* a block's x or y */

    /* Unless NULL, these receive the relative error of each column, then of each row. */
    double *primal_errors;
    double *dual_errors;
} kt_check;

/* Takes its arrays from the pool: check pool->failed. */
kt_check kt_check_new(kt_pool *pool, const kt_model *model, double tolerance, int threads);

/* The same in two steps, of which the first writes to no array. */
kt_check kt_unmeasured_check(kt_pool *pool, const kt_model *model, double tolerance, int threads);
void kt_measure_model(kt_check *check);

kt_check_result kt_check_certificate(const kt_check *check, kt_certificate certificate,
                                     const kt_solution *candidate);

/* ---- Completing a candidate, before its check ---- */

/* Sets KT_REDUCED_COST from KT_PRIMAL and KT_ROW_DUAL, for an optimal pair or a central point. */
void kt_set_reduced_costs(const kt_check *check, kt_certificate certificate,
                          kt_solution *candidate);

/* Scales a ray as the public header says, and tells whether it could. */
bool kt_normalise_ray(const kt_check *check, kt_certificate certificate, double *ray);

/* Rays from an interior point have noise where they should have zeros. These shares of the largest
 * entry are tried in turn as the level below which an entry is taken for 0. */
static const double KT_NOISE_LEVELS[] = {1e-3, 1e-5, 1e-7, 1e-9, 1e-11, 1e-13, 1e-15, 0};

#endif
