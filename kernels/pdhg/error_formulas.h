/* How far PDHG's output is from an optimum, and a direction from a ray. */
#ifndef KT_KERNELS_PDHG_ERROR_FORMULAS_H
#define KT_KERNELS_PDHG_ERROR_FORMULAS_H

#include "pdhg/step_formulas.h"

/* The part of a multiplier, positive on an upper bound, whose bound is finite. */
KT_FORMULA double kt_feasible_multiplier(kt_variable v, double multiplier)
{
    if (kt_is_equality(v)) return multiplier;
    if (!kt_has_bound(v, KT_LOWER)) multiplier = kt_larger(0, multiplier);
    if (!kt_has_bound(v, KT_UPPER)) multiplier = kt_smaller(0, multiplier);
    return multiplier;
}

/* The bound of such a multiplier. It is finite even if the multiplier is 0. */
KT_FORMULA double kt_bound_of(const kt_pdhg_vectors *a, kt_variable v, double multiplier)
{
    const bool has_lower = kt_has_bound(v, KT_LOWER) || kt_is_equality(v);
    const bool has_upper = kt_has_bound(v, KT_UPPER);
    const double lower = has_lower ? a->lower[v.k] : 0;
    const double upper = has_upper ? a->upper[v.k] : 0;
    return has_upper && (!has_lower || multiplier > 0) ? upper : lower;
}

/* Residuals and data are squared, in the norm of D. */
enum { KT_SUM_RESIDUAL, KT_SUM_DUAL_OBJECTIVE, KT_SUM_DATA, KT_SUM_PRIMAL_OBJECTIVE };
enum { KT_SUM_OUTPUT_COUPLING = KT_SUM_PRIMAL_OBJECTIVE }; /* (y+ - y)'A x+, over the rows */

/* The largest residual, each over 1 + the size of its product and its cost. */
enum { KT_MAX_RESIDUAL };

/* ---- project_start: the point, with x in its bounds and y of the right signs ---- */

typedef kt_pdhg_vectors kt_project_start_args;

KT_FORMULA void kt_project_start_at(const kt_pdhg_vectors *a, kt_variable v, kt_reductions *out)
{
    (void)out;
    const double value = a->point[v.k];
    a->output[v.k] = kt_is_column(v) ? kt_clip(a, v, 1, value) : kt_feasible_multiplier(v, value);
}

/* ---- dual_residual and primal_residual: (8) ---- */

typedef kt_pdhg_vectors kt_dual_residual_args;
typedef kt_pdhg_vectors kt_primal_residual_args;

/* As in the check, a reduced cost whose bound is far from x counts as a residual in the
 * sums. The maximum is of what a ray could gain, so there it does not. */
KT_FORMULA void kt_dual_residual_at(const kt_pdhg_vectors *a, kt_variable v, kt_sweep_input input,
                                    kt_reductions *out)
{
    const double x = a->output[v.k];
    const double cost = a->cost[v.k];
    const double wanted = -(cost + input.product);
    const double bound = kt_bound_of(a, v, wanted);
    const double feasible = kt_feasible_multiplier(v, wanted);
    const double multiplier = fabs(bound - x) > 1 + fabs(x) ? 0 : feasible;
    kt_raise(&out->max[KT_MAX_RESIDUAL],
             fabs(wanted - feasible) / (1 + fabs(cost) + fabs(input.product)));
    out->sum[KT_SUM_RESIDUAL] += (wanted - multiplier) * (wanted - multiplier) * a->weight[v.k];
    out->sum[KT_SUM_DUAL_OBJECTIVE] -= multiplier * bound;
    out->sum[KT_SUM_DATA] += cost * cost * a->weight[v.k];
    out->sum[KT_SUM_PRIMAL_OBJECTIVE] += cost * x;
}

/* The datum of a row is a bound that 0 violates, so that a huge, idle bound hides nothing. */
KT_FORMULA void kt_primal_residual_at(const kt_pdhg_vectors *a, kt_variable v, kt_sweep_input input,
                                      kt_reductions *out)
{
    const double y = a->output[v.k];
    const double within = kt_clip(a, v, 1, input.product);
    const double violation = input.product - within;
    const double datum = kt_clip(a, v, 1, 0);
    kt_raise(&out->max[KT_MAX_RESIDUAL], fabs(violation) / (1 + fabs(input.product)));
    out->sum[KT_SUM_RESIDUAL] += violation * violation * a->weight[v.k];
    out->sum[KT_SUM_DUAL_OBJECTIVE] -= y * kt_bound_of(a, v, y);
    out->sum[KT_SUM_DATA] += datum * datum * a->weight[v.k];
    out->sum[KT_SUM_OUTPUT_COUPLING] += (y - a->point[v.k]) * input.product;
}

/* ---- project_ray, farkas_residual and ray_residual: (9) ---- */

typedef struct kt_project_ray_args {
    kt_pdhg_vectors vectors;
    const double *origin;
    double scale;
    double *ray;
} kt_project_ray_args;

/* Beside the two objectives: the output's squares in the norm of D^-1, and the largest entries. */
enum { KT_SUM_X_SQUARES = KT_SUM_RESIDUAL, KT_SUM_Y_SQUARES = KT_SUM_DATA };
enum { KT_MAX_X_ENTRY, KT_MAX_Y_ENTRY };

/* ray = scale (output - origin), less the entries whose sign the bounds forbid. */
KT_FORMULA void kt_project_ray_at(const kt_project_ray_args *args, kt_variable v,
                                  kt_reductions *out)
{
    const kt_pdhg_vectors *a = &args->vectors;
    const bool is_column = kt_is_column(v);
    const double direction = args->scale * (a->output[v.k] - args->origin[v.k]);
    const double entry =
        is_column ? kt_clip(a, v, 0, direction) : kt_feasible_multiplier(v, direction);
    args->ray[v.k] = entry;
    const double square = a->output[v.k] * a->output[v.k] / a->weight[v.k];
    if (is_column) {
        kt_raise(&out->max[KT_MAX_X_ENTRY], fabs(entry));
        out->sum[KT_SUM_X_SQUARES] += square;
        out->sum[KT_SUM_PRIMAL_OBJECTIVE] += a->cost[v.k] * entry;
    } else {
        kt_raise(&out->max[KT_MAX_Y_ENTRY], fabs(entry));
        out->sum[KT_SUM_Y_SQUARES] += square;
        out->sum[KT_SUM_DUAL_OBJECTIVE] -= entry * kt_bound_of(a, v, entry);
    }
}

typedef kt_pdhg_vectors kt_farkas_residual_args;
typedef kt_pdhg_vectors kt_ray_residual_args;

KT_FORMULA void kt_farkas_residual_at(const kt_pdhg_vectors *a, kt_variable v, kt_sweep_input input,
                                      kt_reductions *out)
{
    const double multiplier = kt_feasible_multiplier(v, -input.product);
    const double residual = input.product + multiplier;
    out->sum[KT_SUM_RESIDUAL] += residual * residual * a->weight[v.k];
    out->sum[KT_SUM_DUAL_OBJECTIVE] -= multiplier * kt_bound_of(a, v, multiplier);
}

KT_FORMULA void kt_ray_residual_at(const kt_pdhg_vectors *a, kt_variable v, kt_sweep_input input,
                                   kt_reductions *out)
{
    const double residual = input.product - kt_clip(a, v, 0, input.product);
    out->sum[KT_SUM_RESIDUAL] += residual * residual * a->weight[v.k];
}

#endif
