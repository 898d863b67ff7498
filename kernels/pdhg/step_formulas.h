/* One PDHG step, its Halpern iteration, and the Lanczos step that finds the step size. */
#ifndef KT_KERNELS_PDHG_STEP_FORMULAS_H
#define KT_KERNELS_PDHG_STEP_FORMULAS_H

#include "element.h"

/* Each vector starts where the kernel's extent does. */
typedef struct kt_pdhg_vectors {
    const double *cost; /* by column */
    const double *lower;
    const double *upper;
    double *weight; /* the diagonal preconditioner D */
    double *point;
    double *anchor;
    double *reflected; /* 2 x+ - x at the columns */
    double *output;    /* x+ and y+, after a trial */
} kt_pdhg_vectors;

/* The value, within scale times the variable's bounds. */
KT_FORMULA double kt_clip(const kt_pdhg_vectors *a, kt_variable v, double scale, double value)
{
    if (kt_is_equality(v)) return scale * a->lower[v.k];
    if (kt_has_bound(v, KT_LOWER)) value = kt_larger(scale * a->lower[v.k], value);
    if (kt_has_bound(v, KT_UPPER)) value = kt_smaller(scale * a->upper[v.k], value);
    return value;
}

/* (2): x+ = clip(x - t (c + A'y), l, u), or (3): y+ = s - clip(s, t L, t U) with s = y + t A xr.
 * Here t is the step size times the variable's weight. */
KT_FORMULA double kt_pdhg_step(const kt_pdhg_vectors *a, kt_variable v, double step_size,
                               double product)
{
    const double t = step_size * a->weight[v.k];
    if (kt_is_column(v)) return kt_clip(a, v, 1, a->point[v.k] - t * (a->cost[v.k] + product));
    const double s = a->point[v.k] + t * product;
    return s - kt_clip(a, v, t, s);
}

/* ---- primal_step and dual_step: half an iteration each ---- */

enum { KT_PRIMAL_STEP_SIZE, KT_DUAL_STEP_SIZE, KT_ANCHOR_SHARE };

typedef kt_pdhg_vectors kt_primal_step_args;
typedef kt_pdhg_vectors kt_dual_step_args;

/* (4): z = (1 - share) (2 z+ - z) + share anchor */
KT_FORMULA void kt_halpern_step(const kt_pdhg_vectors *a, kt_variable v, kt_sweep_input input,
                                kt_reductions *out)
{
    (void)out;
    const double *scalar = input.scalars.value;
    const double step_size = scalar[kt_is_column(v) ? KT_PRIMAL_STEP_SIZE : KT_DUAL_STEP_SIZE];
    const double reflected = 2 * kt_pdhg_step(a, v, step_size, input.product) - a->point[v.k];
    if (kt_is_column(v)) a->reflected[v.k] = reflected;
    a->point[v.k] = reflected + scalar[KT_ANCHOR_SHARE] * (a->anchor[v.k] - reflected);
}

#define kt_primal_step_at kt_halpern_step
#define kt_dual_step_at kt_halpern_step

/* ---- primal_trial and dual_trial: z+ and its distances, while the point stays ---- */

typedef struct kt_trial_args {
    kt_pdhg_vectors vectors;
    double step_size;
} kt_primal_trial_args, kt_dual_trial_args;

/* The squares of z+ - z and of z+ - anchor in the norm of D^-1, and (z+ - z)'product. */
enum { KT_SUM_MOVE, KT_SUM_FROM_ANCHOR, KT_SUM_COUPLING };

KT_FORMULA void kt_trial_step(const struct kt_trial_args *args, kt_variable v, kt_sweep_input input,
                              kt_reductions *out)
{
    const kt_pdhg_vectors *a = &args->vectors;
    const double next = kt_pdhg_step(a, v, args->step_size, input.product);
    const double move = next - a->point[v.k];
    const double from_anchor = next - a->anchor[v.k];
    const double inverse_weight = 1 / a->weight[v.k];
    a->output[v.k] = next;
    if (kt_is_column(v)) a->reflected[v.k] = next + move;
    out->sum[KT_SUM_MOVE] += move * move * inverse_weight;
    out->sum[KT_SUM_FROM_ANCHOR] += from_anchor * from_anchor * inverse_weight;
    out->sum[KT_SUM_COUPLING] += move * input.product;
}

#define kt_primal_trial_at kt_trial_step
#define kt_dual_trial_at kt_trial_step

/* ---- lanczos_columns and lanczos_rows: (5), u = a D product - b u ---- */

typedef struct kt_lanczos_args {
    const double *weight;
    double *u;
    double a;
    double b;
} kt_lanczos_columns_args, kt_lanczos_rows_args;

enum { KT_SUM_LANCZOS_SQUARES }; /* u'D^-1 u */

KT_FORMULA void kt_lanczos_step(const struct kt_lanczos_args *args, kt_variable v,
                                kt_sweep_input input, kt_reductions *out)
{
    const double u = args->a * args->weight[v.k] * input.product - args->b * args->u[v.k];
    args->u[v.k] = u;
    out->sum[KT_SUM_LANCZOS_SQUARES] += u * u / args->weight[v.k];
}

#define kt_lanczos_columns_at kt_lanczos_step
#define kt_lanczos_rows_at kt_lanczos_step

#endif
