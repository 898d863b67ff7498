/* What a direction tells of the central path: how long a step stays near it, and where it ends. */
#ifndef KT_KERNELS_IPM_PATH_FORMULAS_H
#define KT_KERNELS_IPM_PATH_FORMULAS_H

#include "ipm/newton_formulas.h"

/* constant + linear alpha + quadratic alpha^2 */
typedef struct kt_quadratic {
    double constant;
    double linear;
    double quadratic;
} kt_quadratic;

/* (s + alpha ds) (z + alpha dz) */
KT_FORMULA kt_quadratic kt_product_along(double s, double ds, double z, double dz)
{
    const kt_quadratic product = {s * z, s * dz + z * ds, ds * dz};
    return product;
}

KT_FORMULA kt_quadratic kt_pair_along(const kt_iterate *it, const kt_direction *d, kt_variable v,
                                      int side)
{
    const kt_changes changes = kt_changes_of(it, d, v);
    return kt_product_along(it->s[side][v.k], changes.ds[side], it->z[side][v.k], changes.dz[side]);
}

/* ---- gap_along_step: s'z as a quadratic in alpha, for the right side of (22) ---- */

typedef struct kt_gap_along_step_args {
    kt_iterate it;
    kt_direction d;
} kt_gap_along_step_args;

enum { KT_SUM_CONSTANT, KT_SUM_LINEAR, KT_SUM_QUADRATIC };

KT_FORMULA void kt_gap_along_step_at(const kt_gap_along_step_args *a, kt_variable v,
                                     kt_reductions *out)
{
    KT_FOR_FINITE_BOUNDS (side, v) {
        const kt_quadratic product = kt_pair_along(&a->it, &a->d, v, side);
        out->sum[KT_SUM_CONSTANT] += product.constant;
        out->sum[KT_SUM_LINEAR] += product.linear;
        out->sum[KT_SUM_QUADRATIC] += product.quadratic;
    }
}

/* ---- neighbourhood_step: the first alpha at which a pair breaks (22) ---- */

typedef struct kt_neighbourhood_step_args {
    kt_iterate it;
    kt_direction d;
    kt_quadratic floor; /* gamma mu */
} kt_neighbourhood_step_args;

enum { KT_MAX_INVERSE_STEP };

/* The inverse of that alpha; not positive if there is none. A product that rounding has left below
 * the floor counts as on it. Each form of the root is used where it does not cancel. */
KT_FORMULA double kt_inverse_step_to_floor(kt_quadratic product, kt_quadratic floor)
{
    const double c = kt_larger(0, product.constant - floor.constant);
    const double b = product.linear - floor.linear;
    const double a = product.quadratic - floor.quadratic;
    const double discriminant = b * b - 4 * c * a;
    const double sum = fabs(b) + sqrt(kt_larger(0, discriminant));
    const double inverse = (b > 0 ? -2 * a : sum) / (b > 0 ? sum : 2 * c);
    return discriminant < 0 ? 0 : inverse;
}

KT_FORMULA void kt_neighbourhood_step_at(const kt_neighbourhood_step_args *a, kt_variable v,
                                         kt_reductions *out)
{
    KT_FOR_FINITE_BOUNDS (side, v)
        kt_raise(&out->max[KT_MAX_INVERSE_STEP],
                 kt_inverse_step_to_floor(kt_pair_along(&a->it, &a->d, v, side), a->floor));
}

/* ---- tapia_indicator: the optimal partition by (23), from the affine direction ---- */

typedef struct kt_tapia_indicator_args {
    kt_iterate it;
    kt_direction affine;
    double *partition; /* a kt_partition_class for each variable */
} kt_tapia_indicator_args;

enum { KT_SUM_UNDECIDED };

#define KT_INDICATOR_MARGIN 0.1
#define KT_DECISIVE_RATIO 1e-12

/* Near the end of the path, the affine step removes all of a part that goes to 0, and none of its
 * partner. That needs no scale, but holds by chance at times, so their sizes must agree. Sizes that
 * are far enough apart need no indicator, which rounding then spoils. */
KT_FORMULA bool kt_vanishes(double part, double change, double partner, double rho)
{
    const double indicator = 1 + change / part - rho;
    return ((fabs(indicator) < KT_INDICATOR_MARGIN) & (part < partner)) |
           (part < KT_DECISIVE_RATIO * partner);
}

KT_FORMULA void kt_tapia_indicator_at(const kt_tapia_indicator_args *a, kt_variable v,
                                      kt_reductions *out)
{
    const kt_direction *d = &a->affine;
    const kt_changes changes = kt_changes_of(&a->it, d, v);
    double found = KT_PARTITION_SLACK;
    KT_FOR_FINITE_BOUNDS (side, v) {
        const double s = a->it.s[side][v.k];
        const double z = a->it.z[side][v.k];
        const bool is_slack = kt_vanishes(z, changes.dz[side], s, d->rho.primal);
        const bool is_active = kt_vanishes(s, changes.ds[side], z, d->rho.primal);
        const double active = side == KT_LOWER ? KT_PARTITION_LOWER : KT_PARTITION_UPPER;
        const double unless_slack =
            is_active & (found == KT_PARTITION_SLACK) ? active : (double)KT_PARTITION_UNDECIDED;
        found = is_slack ? found : unless_slack;
    }
    a->partition[v.k] = found;
    out->sum[KT_SUM_UNDECIDED] += found == KT_PARTITION_UNDECIDED ? 1 : 0;
}

#endif
