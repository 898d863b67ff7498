/* Plain vector work, for the border and for refinement. */
#ifndef KT_KERNELS_VECTOR_FORMULAS_H
#define KT_KERNELS_VECTOR_FORMULAS_H

#include "element.h"

/* What is added to Dc and to Dr before K is factored, so that no pivot is 0. Both are positive. */
typedef struct kt_regularisation {
    double columns;
    double rows;
} kt_regularisation;

KT_FORMULA double kt_diagonal_shift(kt_regularisation regularisation, bool is_column)
{
    return is_column ? regularisation.columns : -regularisation.rows;
}

/* ---- combine: out = x + factor y. The vectors may be the same. ---- */

typedef struct kt_combine_args {
    double *out;
    const double *x;
    double factor;
    const double *y;
} kt_combine_args;

KT_FORMULA void kt_combine_at(const kt_combine_args *a, kt_index k, kt_totals *totals)
{
    (void)totals;
    a->out[k] = a->x[k] + a->factor * a->y[k];
}

/* ---- dots: x'first and x'second ---- */

typedef struct kt_dots_args {
    const double *x;
    const double *first;
    const double *second;
} kt_dots_args;

enum { KT_SUM_FIRST, KT_SUM_SECOND };

KT_FORMULA void kt_dots_at(const kt_dots_args *a, kt_index k, kt_totals *totals)
{
    totals->sum[KT_SUM_FIRST] += a->x[k] * a->first[k];
    totals->sum[KT_SUM_SECOND] += a->x[k] * a->second[k];
}

/* ---- misfit: out = weight (rhs + theta column - K u), and its square ---- */

typedef struct kt_misfit_args {
    double *out;       /* holds the coupling's product with u on entry */
    const double *rhs; /* NULL for zeros */
    double theta;
    const double *column;
    const double *diagonal;
    const double *u;
    const double *weight;
    kt_index columns;
    kt_regularisation regularisation;
} kt_misfit_args;

/* Squares: of the misfit, of the parts that the regularisation explains, and of the rest. */
enum { KT_SUM_SQUARES, KT_SUM_COLUMN_BIAS, KT_SUM_ROW_BIAS, KT_SUM_NOISE };

KT_FORMULA void kt_misfit_at(const kt_misfit_args *a, kt_index k, kt_totals *totals)
{
    const double wanted = (a->rhs ? a->rhs[k] : 0) + a->theta * a->column[k];
    const double misfit = a->weight[k] * (wanted - a->diagonal[k] * a->u[k] - a->out[k]);
    const bool is_column = k < a->columns;
    const double bias = a->weight[k] * kt_diagonal_shift(a->regularisation, is_column) * a->u[k];
    a->out[k] = misfit;
    totals->sum[KT_SUM_SQUARES] += misfit * misfit;
    totals->sum[KT_SUM_COLUMN_BIAS] += is_column ? bias * bias : 0;
    totals->sum[KT_SUM_ROW_BIAS] += is_column ? 0 : bias * bias;
    totals->sum[KT_SUM_NOISE] += (misfit - bias) * (misfit - bias);
}

/* ---- divide: out = x / y ---- */

typedef struct kt_divide_args {
    double *out;
    const double *x;
    const double *y;
} kt_divide_args;

KT_FORMULA void kt_divide_at(const kt_divide_args *a, kt_index k, kt_totals *totals)
{
    (void)totals;
    a->out[k] = a->x[k] / a->y[k];
}

#endif
