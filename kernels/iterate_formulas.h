/* The iterate of the embedding: its start and its residuals. docs/method.md has the notation. */
#ifndef KT_KERNELS_ITERATE_FORMULAS_H
#define KT_KERNELS_ITERATE_FORMULAS_H

#include "element.h"

/* Each finite limit of a column or an inequality is a "side": g v + s = h tau with s, z >= 0, where
 * v is the node's value, g is -1 for a lower limit and 1 for an upper, and h = g * limit. */
enum { KT_LOWER, KT_UPPER, KT_SIDES };

/* Arrays by node, in the executor's memory. Entries for a side that a node lacks are never read. */
typedef struct kt_iterate {
    kt_index columns;
    double tau;
    double kappa;
    const double *cost; /* by column */
    const double *limit[KT_SIDES];
    uint8_t *sides;  /* a bit for each side; a row with none is an equality */
    double *point;   /* x, then y; an inequality's y is the sum of g z over its sides */
    double *product; /* A'y, then Ax */
    double *s[KT_SIDES];
    double *z[KT_SIDES];
    double *residual;                /* r_x of a column, r_y of an equality, else 0 */
    double *side_residual[KT_SIDES]; /* r_z */
} kt_iterate;

#define KT_FOR_SIDES(side, mask)                                                                   \
    for (int side = KT_LOWER; (side) < KT_SIDES; (side)++)                                         \
        if ((mask) >> (side)&1)

KT_FORMULA double kt_g(int side)
{
    return side == KT_LOWER ? -1.0 : 1.0;
}

KT_FORMULA double kt_h(const kt_iterate *it, kt_index k, int side)
{
    return kt_g(side) * it->limit[side][k];
}

KT_FORMULA bool kt_is_inequality(const kt_iterate *it, kt_index k)
{
    return k >= it->columns && it->sides[k];
}

/* c for a column, f for an equality, else 0. */
KT_FORMULA double kt_own_data(const kt_iterate *it, kt_index k)
{
    if (k < it->columns) return it->cost[k];
    return it->sides[k] ? 0 : it->limit[KT_LOWER][k];
}

/* ---- start: x = 0, y = 0 on equalities, and every product s z equal to 1 ---- */

typedef struct kt_start_args {
    kt_iterate it;
} kt_start_args;

enum { KT_SUM_SIDES };

#define KT_FAR_SIDE 1e4

KT_FORMULA void kt_start_at(const kt_start_args *a, kt_index k, kt_totals *totals)
{
    const kt_iterate *it = &a->it;
    const double lower = it->limit[KT_LOWER][k];
    const double upper = it->limit[KT_UPPER][k];
    const int finite =
        (isfinite(lower) ? 1 << KT_LOWER : 0) | (isfinite(upper) ? 1 << KT_UPPER : 0);
    it->sides[k] = (uint8_t)(lower == upper ? 0 : finite);
    double net = 0;
    KT_FOR_SIDES (side, it->sides[k]) {
        /* A limit far from the origin starts as slack as it is, or its residual would swamp all. */
        const double distance = kt_h(it, k, side) * it->tau;
        const double s = distance > KT_FAR_SIDE ? distance : 1;
        it->s[side][k] = s;
        it->z[side][k] = 1 / s;
        net += kt_g(side) / s;
        totals->sum[KT_SUM_SIDES] += 1;
    }
    it->point[k] = k < it->columns ? 0 : net;
}

/* ---- residuals: needs the product of the current point ---- */

typedef struct kt_residuals_args {
    kt_iterate it;
} kt_residuals_args;

enum {
    KT_SUM_PRODUCTS, /* s'z */
    KT_SUM_COST,     /* c'x */
    KT_SUM_LIMITS    /* f'y + h'z */
};
enum {
    KT_MAX_PRIMAL,     /* of r_y and r_z, each relative to its limit and slack */
    KT_MAX_DUAL,       /* of r_x, each relative to its cost */
    KT_MAX_PRIMAL_RAY, /* of Ex and of the positive part of Gx */
    KT_MAX_DUAL_RAY    /* of E'y + G'z */
};

KT_FORMULA void kt_residuals_at(const kt_residuals_args *a, kt_index k, kt_totals *totals)
{
    const kt_iterate *it = &a->it;
    const double tau = it->tau;
    const double value = k < it->columns ? it->point[k] : it->product[k];
    double net = 0;
    KT_FOR_SIDES (side, it->sides[k]) {
        const double s = it->s[side][k];
        const double z = it->z[side][k];
        const double h = kt_h(it, k, side);
        const double r = s + kt_g(side) * value - h * tau;
        it->side_residual[side][k] = r;
        net += kt_g(side) * z;
        totals->sum[KT_SUM_PRODUCTS] += s * z;
        totals->sum[KT_SUM_LIMITS] += h * z;
        kt_raise(&totals->max[KT_MAX_PRIMAL], fabs(r) / (tau + fabs(h) * tau + s));
        kt_raise(&totals->max[KT_MAX_PRIMAL_RAY], kt_g(side) * value);
    }
    const double data = kt_own_data(it, k);
    if (k < it->columns) {
        const double price = it->product[k] + net;
        it->residual[k] = -(price + data * tau);
        totals->sum[KT_SUM_COST] += data * value;
        kt_raise(&totals->max[KT_MAX_DUAL],
                 fabs(it->residual[k]) / (tau + fabs(data) * tau + fabs(net)));
        kt_raise(&totals->max[KT_MAX_DUAL_RAY], fabs(price));
    } else if (!it->sides[k]) {
        it->residual[k] = value - data * tau;
        totals->sum[KT_SUM_LIMITS] += data * it->point[k];
        kt_raise(&totals->max[KT_MAX_PRIMAL], fabs(it->residual[k]) / (tau + fabs(data) * tau));
        kt_raise(&totals->max[KT_MAX_PRIMAL_RAY], fabs(value));
    }
}

#endif
