/* The iterate of the self-dual embedding, and its residuals. Here and in the other formula headers,
 * a number in parentheses is an equation of docs/internals/method.md. */
#ifndef KT_KERNELS_IPM_ITERATE_FORMULAS_H
#define KT_KERNELS_IPM_ITERATE_FORMULAS_H

#include "element.h"

/* Each finite bound is a row  g v + s = h tau  of (2), with s, z >= 0. Here v is the variable's
 * value, g is -1 for a lower bound and 1 for an upper, and h = g * bound.
 *
 * Arrays are by variable, in the executor's memory. Entries for an infinite bound are never
 * touched. */
typedef struct kt_iterate {
    double tau;
    double kappa;
    const double *cost; /* by column */
    const double *bound[KT_SIDES];
    double *point;   /* x, then y; an inequality's y is the sum of g z over its bounds */
    double *product; /* A'y, then Ax; work space, but for a start and for the residuals' kernel */
    double *s[KT_SIDES];
    double *z[KT_SIDES];
    double *residual; /* r_x of a column, r_y of an equality, and Ax of an inequality */
} kt_iterate;

KT_FORMULA double kt_g(int side)
{
    return side == KT_LOWER ? -1.0 : 1.0;
}

KT_FORMULA double kt_h(const kt_iterate *it, kt_index k, int side)
{
    return kt_g(side) * it->bound[side][k];
}

/* c for a column, f for an equality, else 0. */
KT_FORMULA double kt_cost_or_rhs(const kt_iterate *it, kt_variable v)
{
    if (kt_is_column(v)) return it->cost[v.k];
    return kt_is_equality(v) ? it->bound[KT_LOWER][v.k] : 0;
}

/* x for a column, Ax for a row. */
KT_FORMULA double kt_value(const kt_iterate *it, kt_variable v)
{
    return kt_is_column(v) ? it->point[v.k] : it->product[v.k];
}

/* r_x for a column, r_y for an equality, else 0. */
KT_FORMULA double kt_residual(const kt_iterate *it, kt_variable v)
{
    return kt_is_inequality(v) ? 0 : it->residual[v.k];
}

/* r_z, once the residuals' kernel has run. Every kernel must get the same bits, since z / s would
 * magnify a difference. The quotient sees to that: h tau might be fused in one, and not in another.
 */
KT_FORMULA double kt_bound_residual(const kt_iterate *it, kt_variable v, int side)
{
    const double value = kt_is_column(v) ? it->point[v.k] : it->residual[v.k];
    return ((it->s[side][v.k] + kt_g(side) * value) / it->tau - kt_h(it, v.k, side)) * it->tau;
}

/* ---- residuals: (3), and the sums for (4). It needs the product of the current point. ---- */

typedef struct kt_residuals_args {
    kt_iterate it;
} kt_residuals_args;

enum {
    KT_SUM_COMPLEMENTARITY, /* s'z */
    KT_SUM_COST,            /* c'x */
    KT_SUM_BOUNDS,          /* f'y + h'z */
    KT_SUM_SQUARED_PRODUCTS /* ||s z||^2 */
};
enum {
    KT_MAX_PRIMAL,         /* |r_y| and |r_z|, each relative to its bound and slack */
    KT_MAX_DUAL,           /* |r_x|, relative to its cost and multiplier */
    KT_MAX_PRIMAL_RAY,     /* |Ex|, and the positive part of Gx */
    KT_MAX_DUAL_RAY,       /* |E'y + G'z| */
    KT_MAX_PRODUCT,        /* s z */
    KT_MAX_INVERSE_PRODUCT /* 1 / (s z) */
};

KT_FORMULA void kt_residuals_at(const kt_residuals_args *a, kt_variable v, kt_reductions *out)
{
    const kt_iterate *it = &a->it;
    const kt_index k = v.k;
    const double tau = it->tau;
    const double value = kt_value(it, v);
    if (kt_is_inequality(v)) it->residual[k] = value;
    double gz = 0;
    KT_FOR_FINITE_BOUNDS (side, v) {
        const double s = it->s[side][k];
        const double z = it->z[side][k];
        const double h = kt_h(it, k, side);
        const double r = kt_bound_residual(it, v, side);
        gz += kt_g(side) * z;
        out->sum[KT_SUM_COMPLEMENTARITY] += s * z;
        out->sum[KT_SUM_BOUNDS] += h * z;
        out->sum[KT_SUM_SQUARED_PRODUCTS] += (s * z) * (s * z);
        kt_raise(&out->max[KT_MAX_PRODUCT], s * z);
        kt_raise(&out->max[KT_MAX_INVERSE_PRODUCT], 1 / (s * z));
        kt_raise(&out->max[KT_MAX_PRIMAL], fabs(r) / (tau + fabs(h) * tau + s));
        kt_raise(&out->max[KT_MAX_PRIMAL_RAY], kt_g(side) * value);
    }
    const double data = kt_cost_or_rhs(it, v);
    if (kt_is_column(v)) {
        const double ray_residual = it->product[k] + gz;
        const double r = it->residual[k] = -(ray_residual + data * tau);
        out->sum[KT_SUM_COST] += data * value;
        kt_raise(&out->max[KT_MAX_DUAL], fabs(r) / (tau + fabs(data) * tau + fabs(gz)));
        kt_raise(&out->max[KT_MAX_DUAL_RAY], fabs(ray_residual));
    } else if (kt_is_equality(v)) {
        const double r = it->residual[k] = value - data * tau;
        out->sum[KT_SUM_BOUNDS] += data * it->point[k];
        kt_raise(&out->max[KT_MAX_PRIMAL], fabs(r) / (tau + fabs(data) * tau));
        kt_raise(&out->max[KT_MAX_PRIMAL_RAY], fabs(value));
    }
}

#endif
