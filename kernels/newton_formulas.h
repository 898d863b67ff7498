/* The Newton system of the embedding, reduced to K with a border for tau, and the way back.
 *
 * A direction is written as  d = d' + theta * pull * (the iterate),  theta = d_tau / tau, and the
 * system is solved for d' and theta. docs/method.md derives this and says when pull is 0 or 1. */
#ifndef KT_KERNELS_NEWTON_FORMULAS_H
#define KT_KERNELS_NEWTON_FORMULAS_H

#include "iterate_formulas.h"

/* [ K     -column ] [ u     ]   [ rhs    ]
 * [ row'   corner ] [ theta ] = [ scalar ] */
typedef struct kt_newton_vectors {
    double pull;
    double *diagonal; /* of K: Dc, then -Dr */
    double *column;
    double *row;
    double *weight; /* how much an error in each equation matters */
    double *rhs;
    double *target[KT_SIDES]; /* the value asked of z ds + s dz */
} kt_newton_vectors;

typedef struct kt_direction {
    double theta;
    double d_kappa;
    double *u; /* the part of d' that belongs to the point */
    double *ds[KT_SIDES];
    double *dz[KT_SIDES];
} kt_direction;

KT_FORMULA double kt_point_change(const kt_iterate *it, const kt_direction *d, double pull,
                                  kt_index k)
{
    return d->u[k] + d->theta * pull * it->point[k];
}

/* What is asked of one node: residuals to remove, and values for z ds + s dz. */
typedef struct kt_demand {
    double residual;
    double side_residual[KT_SIDES];
    double target[KT_SIDES];
} kt_demand;

/* The demand that theta = 1 makes: (c, f, h) without the pull, and small quantities with it. */
KT_FORMULA kt_demand kt_tau_demand(const kt_iterate *it, double pull, kt_index k)
{
    kt_demand demand = {pull != 0 ? it->residual[k] : -kt_own_data(it, k) * it->tau, {0}, {0}};
    KT_FOR_SIDES (side, it->sides[k]) {
        demand.side_residual[side] =
            pull != 0 ? it->side_residual[side][k] : -kt_h(it, k, side) * it->tau;
        demand.target[side] = -2 * pull * it->s[side][k] * it->z[side][k];
    }
    return demand;
}

/* The linearised product, solved for dz. */
KT_FORMULA double kt_dz(const kt_iterate *it, kt_index k, int side, double target, double ds)
{
    return (target - it->z[side][k] * ds) / it->s[side][k];
}

/* Eliminates ds and dz from a demand. Returns the node's entry of the right-hand side, and adds to
 * *border what the border row gets from the node while u is 0. */
KT_FORMULA double kt_reduce(const kt_iterate *it, kt_index k, double diagonal,
                            const kt_demand *demand, const kt_demand *tau_demand, double *border)
{
    double net = 0;
    double coupled = 0;
    KT_FOR_SIDES (side, it->sides[k]) {
        const double dz = kt_dz(it, k, side, demand->target[side], -demand->side_residual[side]);
        net += kt_g(side) * dz;
        coupled += tau_demand->side_residual[side] * dz;
    }
    if (k < it->columns) {
        *border += coupled;
        return demand->residual - net;
    }
    if (!it->sides[k]) return -demand->residual;
    /* With one side, dz is g u and has no other part. */
    if (it->sides[k] == (1 << KT_LOWER | 1 << KT_UPPER)) {
        const double dv = net * diagonal;
        KT_FOR_SIDES (side, it->sides[k])
            coupled += tau_demand->side_residual[side] * kt_dz(it, k, side, 0, -kt_g(side) * dv);
        *border += coupled;
    }
    return net * diagonal;
}

/* ---- linearise: the diagonal of K and the border ---- */

typedef struct kt_linearise_args {
    kt_iterate it;
    kt_newton_vectors newton;
} kt_linearise_args;

enum {
    KT_SUM_BORDER, /* what the border row gets while u is 0 */
    KT_SUM_TARGETS
};

KT_FORMULA void kt_linearise_at(const kt_linearise_args *a, kt_index k, kt_totals *totals)
{
    const kt_iterate *it = &a->it;
    const kt_demand tau_demand = kt_tau_demand(it, a->newton.pull, k);
    double stiffness = 0;
    double row = 0;
    double nearest = INFINITY;
    KT_FOR_SIDES (side, it->sides[k]) {
        const double ratio = it->z[side][k] / it->s[side][k];
        stiffness += ratio;
        row += kt_g(side) * ratio * tau_demand.side_residual[side];
        nearest = it->s[side][k] < nearest ? it->s[side][k] : nearest;
    }
    const bool inequality = kt_is_inequality(it, k);
    const double diagonal = inequality ? -1 / stiffness : stiffness;
    a->newton.diagonal[k] = diagonal;
    a->newton.row[k] = inequality ? -row * diagonal : row + tau_demand.residual;
    a->newton.weight[k] = inequality ? 1 / (1 + nearest) : 1;
    a->newton.column[k] =
        kt_reduce(it, k, diagonal, &tau_demand, &tau_demand, &totals->sum[KT_SUM_BORDER]);
}

/* ---- aim: the right-hand side of one direction ---- */

/* Remove the share eta of every residual, and bring every product s z to centre. */
typedef struct kt_goal {
    double eta;
    double centre;
    bool second_order; /* allow for ds dz of the direction before, as Mehrotra does */
} kt_goal;

/* Serves tau and kappa as it does each s and z. */
KT_FORMULA double kt_target(kt_goal goal, double product, double predicted_error)
{
    return goal.centre - product - predicted_error;
}

typedef struct kt_aim_args {
    kt_iterate it;
    kt_newton_vectors newton;
    kt_direction before;
    kt_goal goal;
} kt_aim_args;

KT_FORMULA void kt_aim_at(const kt_aim_args *a, kt_index k, kt_totals *totals)
{
    const kt_iterate *it = &a->it;
    kt_demand demand = {a->goal.eta * it->residual[k], {0}, {0}};
    KT_FOR_SIDES (side, it->sides[k]) {
        const double error =
            a->goal.second_order ? a->before.ds[side][k] * a->before.dz[side][k] : 0;
        demand.side_residual[side] = a->goal.eta * it->side_residual[side][k];
        demand.target[side] = kt_target(a->goal, it->s[side][k] * it->z[side][k], error);
        a->newton.target[side][k] = demand.target[side];
        totals->sum[KT_SUM_TARGETS] += demand.target[side];
    }
    const kt_demand tau_demand = kt_tau_demand(it, a->newton.pull, k);
    a->newton.rhs[k] =
        kt_reduce(it, k, a->newton.diagonal[k], &demand, &tau_demand, &totals->sum[KT_SUM_BORDER]);
}

/* ---- recover: ds and dz from u and theta, and the search for the boundary ---- */

typedef struct kt_recover_args {
    kt_iterate it;
    kt_newton_vectors newton;
    kt_direction d;
    double eta;
} kt_recover_args;

enum { KT_MAX_APPROACH }; /* of -ds/s and -dz/z: its inverse is the step to the boundary */

/* At a side that is all but tight, dz from ds would magnify the rounding in ds by z/s. A row knows
 * the sum of g dz over its sides directly, so there dz comes first. */
KT_FORMULA void kt_recover_tight_side(const kt_recover_args *a, kt_index k, int side)
{
    const kt_iterate *it = &a->it;
    const int other = 1 - side;
    double net = kt_point_change(it, &a->d, a->newton.pull, k);
    if (it->sides[k] >> other & 1) net -= kt_g(other) * a->d.dz[other][k];
    const double dz = kt_g(side) * net;
    a->d.dz[side][k] = dz;
    a->d.ds[side][k] = (a->newton.target[side][k] - it->s[side][k] * dz) / it->z[side][k];
}

KT_FORMULA void kt_recover_at(const kt_recover_args *a, kt_index k, kt_totals *totals)
{
    const kt_iterate *it = &a->it;
    if (!it->sides[k]) return;
    const kt_newton_vectors *newton = &a->newton;
    const double theta = a->d.theta;
    /* A row's change comes from its own equation, not from A dx, so that an error of the solve
     * lands in the residual and not in a product s z that may be far smaller. */
    const bool is_row = k >= it->columns;
    const double dv =
        is_row ? newton->rhs[k] + theta * newton->column[k] - newton->diagonal[k] * a->d.u[k]
               : a->d.u[k];
    const kt_demand tau_demand = kt_tau_demand(it, newton->pull, k);
    int tightest = -1;
    double stiffest = 1;
    KT_FOR_SIDES (side, it->sides[k]) {
        const double s = it->s[side][k];
        const double removed =
            a->eta * it->side_residual[side][k] + theta * tau_demand.side_residual[side];
        const double ds = theta * newton->pull * s - removed - kt_g(side) * dv;
        a->d.ds[side][k] = ds;
        a->d.dz[side][k] = kt_dz(it, k, side, newton->target[side][k], ds);
        if (is_row && it->z[side][k] > stiffest * s) {
            stiffest = it->z[side][k] / s;
            tightest = side;
        }
    }
    if (tightest >= 0) kt_recover_tight_side(a, k, tightest);
    KT_FOR_SIDES (side, it->sides[k]) {
        kt_raise(&totals->max[KT_MAX_APPROACH], -a->d.ds[side][k] / it->s[side][k]);
        kt_raise(&totals->max[KT_MAX_APPROACH], -a->d.dz[side][k] / it->z[side][k]);
    }
}

/* ---- advance ---- */

typedef struct kt_advance_args {
    kt_iterate it;
    kt_direction d;
    double pull;
    double alpha;
} kt_advance_args;

KT_FORMULA void kt_advance_at(const kt_advance_args *a, kt_index k, kt_totals *totals)
{
    (void)totals;
    const kt_iterate *it = &a->it;
    double net = 0;
    KT_FOR_SIDES (side, it->sides[k]) {
        it->s[side][k] += a->alpha * a->d.ds[side][k];
        it->z[side][k] += a->alpha * a->d.dz[side][k];
        net += kt_g(side) * it->z[side][k];
    }
    const double change = kt_point_change(it, &a->d, a->pull, k);
    it->point[k] = kt_is_inequality(it, k) ? net : it->point[k] + a->alpha * change;
}

#endif
