/* The kernels of kkt/bordered.c: plain vector work, and the residual for iterative refinement. */
#ifndef KT_KERNELS_VECTOR_FORMULAS_H
#define KT_KERNELS_VECTOR_FORMULAS_H

#include "executor.h"

#define KT_VECTOR_KERNELS(X)                                                                       \
    X(axpy, KT_VARIABLES)                                                                          \
    X(dots, KT_VARIABLES)                                                                          \
    X(unweight, KT_VARIABLES)                                                                      \
    X(kkt_residual, KT_VARIABLES)

KT_VECTOR_KERNELS(KT_DECLARE_KERNEL)

/* What is added to Dc and to Dr before K is factored, so that no pivot is 0. Both are positive. */
typedef struct kt_regularisation {
    double columns;
    double rows;
} kt_regularisation;

KT_FORMULA double kt_diagonal_shift(kt_regularisation regularisation, bool is_column)
{
    return is_column ? regularisation.columns : -regularisation.rows;
}

/* ---- axpy: y += a x ---- */

typedef struct kt_axpy_args {
    double a;
    const double *x;
    double *y;
} kt_axpy_args;

KT_FORMULA void kt_axpy_at(const kt_axpy_args *args, kt_variable v, kt_reductions *out)
{
    (void)out;
    args->y[v.k] += args->a * args->x[v.k];
}

/* ---- dots: x'first and x'second ---- */

typedef struct kt_dots_args {
    const double *x;
    const double *first;
    const double *second;
} kt_dots_args;

enum { KT_SUM_FIRST, KT_SUM_SECOND };

KT_FORMULA void kt_dots_at(const kt_dots_args *a, kt_variable v, kt_reductions *out)
{
    out->sum[KT_SUM_FIRST] += a->x[v.k] * a->first[v.k];
    out->sum[KT_SUM_SECOND] += a->x[v.k] * a->second[v.k];
}

/* W of (18) in docs/internals/method.md. Its array has entries only for the inequalities. */
KT_FORMULA double kt_residual_weight(const double *weight, kt_variable v)
{
    return kt_is_inequality(v) ? weight[v.k] : 1;
}

/* ---- unweight: W^-1 residual ---- */

typedef struct kt_unweight_args {
    double *unweighted;
    const double *residual;
    const double *weight;
} kt_unweight_args;

KT_FORMULA void kt_unweight_at(const kt_unweight_args *a, kt_variable v, kt_reductions *out)
{
    (void)out;
    a->unweighted[v.k] = a->residual[v.k] / kt_residual_weight(a->weight, v);
}

/* ---- kkt_residual: W (rhs + rho column - K u), which is (18) ---- */

typedef struct kt_kkt_residual_args {
    double *residual; /* holds [0 A'; A 0] u on entry */
    const double *rhs;
    double rhs_factor; /* 1, or 0 to leave rhs out */
    double rho;
    const double *column;
    const double *diagonal;
    const double *u;
    const double *weight;
    kt_regularisation regularisation;
} kt_kkt_residual_args;

/* Squared norms: of the residual, of the parts that the regularisation explains, and of the rest.
 */
enum { KT_SUM_SQUARES, KT_SUM_COLUMN_BIAS, KT_SUM_ROW_BIAS, KT_SUM_NOISE };

KT_FORMULA void kt_kkt_residual_at(const kt_kkt_residual_args *a, kt_variable v, kt_reductions *out)
{
    const kt_index k = v.k;
    const double weight = kt_residual_weight(a->weight, v);
    const double wanted = a->rhs_factor * a->rhs[k] + a->rho * a->column[k];
    const double residual = weight * (wanted - a->diagonal[k] * a->u[k] - a->residual[k]);
    const bool is_column = kt_is_column(v);
    const double bias = weight * kt_diagonal_shift(a->regularisation, is_column) * a->u[k];
    a->residual[k] = residual;
    out->sum[KT_SUM_SQUARES] += residual * residual;
    out->sum[KT_SUM_COLUMN_BIAS] += is_column ? bias * bias : 0;
    out->sum[KT_SUM_ROW_BIAS] += is_column ? 0 : bias * bias;
    out->sum[KT_SUM_NOISE] += (residual - bias) * (residual - bias);
}

#endif
