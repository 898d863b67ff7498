/* The check of each certificate, and the arithmetic that they share. */
#ifndef KT_CHECK_PARTS_H
#define KT_CHECK_PARTS_H

#include "check/check.h"
#include "check/thresholds.h"
#include "model/sizes.h"

/* Each fills in its errors, and notes the rules that are broken. The first precedes the others. */
void kt_check_point(const kt_check *check, const double *x, bool is_optimum,
                    kt_check_result *result);
void kt_check_duals(const kt_check *check, const kt_solution *candidate, kt_check_result *result);
void kt_check_centrality(const kt_check *check, const kt_solution *candidate,
                         kt_check_result *result);

/* The scale is what a ray is divided by to normalise it, or 0 if nothing does. */
typedef struct kt_ray_result {
    double error;
    bool is_near_ray;
    double scale;
} kt_ray_result;

kt_ray_result kt_check_farkas_ray(const kt_check *check, const double *y);
kt_ray_result kt_check_improving_ray(const kt_check *check, const double *d);
kt_ray_result kt_check_no_interior(const kt_check *check, const double *y);
kt_ray_result kt_check_no_dual_interior(const kt_check *check, const double *d);

/* The vector; or a block's with its ghosts, until the next call. */
const double *kt_with_ghosts(const kt_check *check, kt_extent half, const double *vector);

/* Every rank's sums, and how many they are: the last two arguments of a merge. */
#define KT_OF_ALL_RANKS(check, own)                                                                \
    kt_gather_all(kt_holders_of((check)->model), &(own), sizeof(own)),                             \
        kt_rank_count(kt_holders_of((check)->model))

/* Ax into the check's activity. */
void kt_multiply_rows(const kt_check *check, const double *x);

/* Entry j of A'y, where y has its ghosts. */
kt_compensated_sum kt_multiply_column(const kt_model *model, kt_index j, const double *y);

/* The larger of two errors, where NaN counts as infinite and so can never pass. */
static inline double kt_worse(double error, double other)
{
    if (isnan(other)) return INFINITY;
    return other > error ? other : error;
}

/* Notes a defect unless the value is within the tolerance, which NaN never is. Tells if it did. */
static inline bool kt_require(const kt_check *check, double value, kt_defect defect,
                              kt_check_result *result)
{
    result->worst = kt_worse(result->worst, value / check->tolerance);
    if (value <= check->tolerance || (result->defect && defect >= result->defect)) return false;
    result->defect = defect;
    result->excess = value / check->tolerance;
    result->variable = KT_NO_VARIABLE;
    return true;
}

/* A row in tiny units gets a tiny allowance. */
static inline double kt_row_scale(const kt_check *check, kt_index i)
{
    return check->row[i].largest < 1 ? check->row[i].largest : 1;
}

static inline double kt_cost_scale(const kt_check *check)
{
    const double scale = KT_COST_SPREAD * check->smallest_cost;
    return scale > 0 && scale < 1 ? scale : 1;
}

/* Adds a multiplier's term to a dual objective. If it has the wrong sign, and so no finite bound,
 * returns its size instead. */
static inline double kt_add_bound_term(kt_compensated_sum *objective, kt_bounds bounds, kt_index k,
                                       double multiplier)
{
    const double bound = kt_active_bound(bounds, k, multiplier);
    if (isinf(bound)) return fabs(multiplier);
    kt_add_product(objective, multiplier, bound);
    return 0;
}

/* Stores the error of one variable if the caller wants it, and returns it. */
static inline double kt_note_error(double *errors, kt_index variable, double error)
{
    if (errors) errors[variable] = kt_worse(0, error);
    return error;
}

#endif
