/* Gondzio's centrality correctors. A corrector leaves the residuals alone, and moves the
 * complementarity products of a full step into a box.
 *
 * Only its u is stored: its t, ds and dz cost less to compute again than to fetch. And it is added
 * to the direction by the next kernel that reads the direction anyway. */
#ifndef KT_KERNELS_IPM_CORRECTOR_FORMULAS_H
#define KT_KERNELS_IPM_CORRECTOR_FORMULAS_H

#include "ipm/newton_formulas.h"

typedef struct kt_corrector_target {
    double least; /* the box for the products */
    double greatest;
} kt_corrector_target;

/* (16), for a pair s, z or for tau, kappa. The root is above p + q just if the product is below the
 * box or a factor is negative. Unlike the product, their difference is in proportion to the factor
 * that blocks the step, however much the other has grown. A huge product blocks no step, so it is
 * asked to fall only a little. */
KT_FORMULA double kt_centrality_rhs(kt_corrector_target target, double s, double ds, double z,
                                    double dz)
{
    const double next_s = s + ds;
    const double next_z = z + dz;
    const double p = next_s * z;
    const double q = next_z * s;
    const double rise = sqrt((p - q) * (p - q) + 4 * target.least * (s * z)) - (p + q);
    const double fall = kt_larger(target.greatest - next_s * next_z, -target.greatest);
    return 2 * kt_larger(0, rise) + kt_smaller(0, fall);
}

KT_FORMULA kt_rhs_entries kt_corrector_entries(const kt_iterate *it, kt_corrector_target target,
                                               kt_variable v, const kt_changes *d)
{
    kt_rhs_entries b = {0, {0}, {0}};
    KT_FOR_FINITE_BOUNDS (side, v)
        b.t[side] =
            kt_centrality_rhs(target, it->s[side][v.k], d->ds[side], it->z[side][v.k], d->dz[side]);
    return b;
}

/* ---- corrector_rhs: t by (16), and R(0, t) by (10) ---- */

typedef struct kt_corrector_rhs_args {
    kt_iterate it;
    kt_newton_vectors newton;
    kt_direction d;
    kt_corrector_target target;
} kt_corrector_rhs_args;

KT_FORMULA void kt_corrector_rhs_at(const kt_corrector_rhs_args *a, kt_variable v,
                                    kt_reductions *out)
{
    const kt_changes d = kt_changes_of(&a->it, &a->d, v);
    const kt_rhs_entries b = kt_corrector_entries(&a->it, a->target, v, &d);
    a->newton.rhs[v.k] = kt_sum_and_reduce(&a->it, &a->newton, v, &b, out);
}

/* ---- weight_search: the corrector by (13), and the ratio test (14) for each weight of (17) --- */

/* A corrector that is solved for, and the direction that it was made from. */
typedef struct kt_correction {
    kt_corrector_rhs_args rhs;
    kt_newton_solution solution;
} kt_correction;

KT_FORMULA kt_changes kt_corrector_changes(const kt_correction *c, kt_variable v,
                                           const kt_changes *d)
{
    const kt_rhs_entries b = kt_corrector_entries(&c->rhs.it, c->rhs.target, v, d);
    return kt_substitute(&c->rhs.it, &c->rhs.newton, &c->solution, v, &b);
}

enum { KT_WEIGHTS = KT_MAX_SLOTS / 2 };

typedef struct kt_weight_search_args {
    kt_correction correction;
    double weight[KT_WEIGHTS];
} kt_weight_search_args;

/* The maxima are the primal and the dual ratio of each weight in turn. */
KT_FORMULA void kt_weight_search_at(const kt_weight_search_args *a, kt_variable v,
                                    kt_reductions *out)
{
    const kt_iterate *it = &a->correction.rhs.it;
    const kt_changes d = kt_changes_of(it, &a->correction.rhs.d, v);
    const kt_changes corrector = kt_corrector_changes(&a->correction, v, &d);
    KT_FOR_FINITE_BOUNDS (side, v)
        for (int w = 0; w < KT_WEIGHTS; w++)
            kt_test_ratios(it, v.k, side, d.ds[side] + a->weight[w] * corrector.ds[side],
                           d.dz[side] + a->weight[w] * corrector.dz[side],
                           &out->max[2 * (kt_count)w]);
}

/* (17) */
KT_FORMULA kt_changes kt_corrected(const kt_correction *c, kt_halves weight, kt_variable v)
{
    kt_changes d = kt_changes_of(&c->rhs.it, &c->rhs.d, v);
    const kt_changes corrector = kt_corrector_changes(c, v, &d);
    d.u += kt_own_half(weight, v) * corrector.u;
    KT_FOR_FINITE_BOUNDS (side, v) {
        d.ds[side] += weight.primal * corrector.ds[side];
        d.dz[side] += weight.dual * corrector.dz[side];
    }
    return d;
}

/* ---- next_corrector_rhs: (17), and then as corrector_rhs ---- */

typedef struct kt_next_corrector_rhs_args {
    kt_correction correction;
    kt_halves weight;
    kt_corrector_target target;
} kt_next_corrector_rhs_args;

KT_FORMULA void kt_next_corrector_rhs_at(const kt_next_corrector_rhs_args *a, kt_variable v,
                                         kt_reductions *out)
{
    const kt_corrector_rhs_args *last = &a->correction.rhs;
    const kt_changes d = kt_corrected(&a->correction, a->weight, v);
    const kt_rhs_entries b = kt_corrector_entries(&last->it, a->target, v, &d);
    last->newton.rhs[v.k] = kt_sum_and_reduce(&last->it, &last->newton, v, &b, out);
    kt_store_changes(&last->d, v, &d);
}

/* ---- corrected_step: (17), and then (15) ---- */

typedef struct kt_corrected_step_args {
    kt_correction correction;
    kt_halves weight;
    kt_move move;
} kt_corrected_step_args;

KT_FORMULA void kt_corrected_step_at(const kt_corrected_step_args *a, kt_variable v,
                                     kt_reductions *out)
{
    (void)out;
    const kt_changes d = kt_corrected(&a->correction, a->weight, v);
    kt_move_iterate(&a->correction.rhs.it, &a->move, v, &d);
}

#endif
