/* The Newton system of the embedding, its elimination, and the back substitution.
 *
 *     (5a)   E'dy + G'dz + c dtau       =  eta r_x
 *     (5b)   E dx - f dtau              = -eta r_y
 *     (5c)   G dx + ds - h dtau         = -eta r_z
 *     (5d)   dkappa + c'dx + f'dy + h'dz = -eta r_tau
 *     (5e)   z ds + s dz                =  t
 *     (5f)   kappa dtau + tau dkappa    =  t_tau
 *
 * By (7) a direction is  d = d' + omega rho (the iterate),  with rho = dtau / tau and omega 0 or 1.
 * Then d' has the right-hand side (eta r, t) + rho q, and eliminating ds' and dz' by (8) leaves
 *
 *     (12)   [ K     -R(q)  ] [ u   ]   [ R(eta r, t) ]       u = (dx', dy')
 *            [ row'  corner ] [ rho ] = [ beta        ]
 *
 * where K is the augmented system (9), and R is the reduced right-hand side (10). */
#ifndef KT_KERNELS_IPM_NEWTON_FORMULAS_H
#define KT_KERNELS_IPM_NEWTON_FORMULAS_H

#include "ipm/iterate_formulas.h"

typedef struct kt_newton_vectors {
    double omega;
    double *diagonal; /* of K: Dc, then -Dr */
    double *column;   /* R(q) */
    double *row;
    double *weight; /* W of (18), at the inequalities */
    double *rhs;    /* R(eta r, t) */
} kt_newton_vectors;

/* One is for x and s, and one for y and z. */
typedef struct kt_halves {
    double primal;
    double dual;
} kt_halves;

/* That of the variable's entry of the point. */
KT_FORMULA double kt_own_half(kt_halves halves, kt_variable v)
{
    return kt_is_column(v) ? halves.primal : halves.dual;
}

/* Each half has its own rho, since a corrector may have two weights. A column's ds is not stored,
 * since it follows from u. */
typedef struct kt_direction {
    double eta;
    double omega;
    kt_halves rho;
    kt_halves dkappa;
    double *u;
    double *ds[KT_SIDES];
    double *dz[KT_SIDES];
} kt_direction;

/* One variable's part of a direction. */
typedef struct kt_changes {
    double u;
    double ds[KT_SIDES];
    double dz[KT_SIDES];
} kt_changes;

KT_FORMULA double kt_q_z(const kt_iterate *it, double omega, kt_variable v, int side)
{
    return omega != 0 ? kt_bound_residual(it, v, side) : -kt_h(it, v.k, side) * it->tau;
}

/* The first of (13). `asked` is eta r_z. */
KT_FORMULA double kt_ds(const kt_iterate *it, double omega, double rho, kt_variable v, int side,
                        double asked, double dv)
{
    const double b_z = asked + rho * kt_q_z(it, omega, v, side);
    return rho * omega * it->s[side][v.k] - b_z - kt_g(side) * dv;
}

KT_FORMULA kt_changes kt_changes_of(const kt_iterate *it, const kt_direction *d, kt_variable v)
{
    kt_changes changes = {d->u[v.k], {0}, {0}};
    KT_FOR_FINITE_BOUNDS (side, v) {
        changes.ds[side] = kt_is_column(v)
                               ? kt_ds(it, d->omega, d->rho.primal, v, side,
                                       d->eta * kt_bound_residual(it, v, side), changes.u)
                               : d->ds[side][v.k];
        changes.dz[side] = d->dz[side][v.k];
    }
    return changes;
}

KT_FORMULA void kt_store_changes(const kt_direction *d, kt_variable v, const kt_changes *changes)
{
    d->u[v.k] = changes->u;
    KT_FOR_FINITE_BOUNDS (side, v) {
        if (!kt_is_column(v)) d->ds[side][v.k] = changes->ds[side];
        d->dz[side][v.k] = changes->dz[side];
    }
}

/* One variable's part of a right-hand side b = (b_x or b_y, b_z, b_t). */
typedef struct kt_rhs_entries {
    double residual;
    double bound_residual[KT_SIDES];
    double t[KT_SIDES];
} kt_rhs_entries;

/* In this form a formula divides once by each s and z, however often it needs their inverses. */
KT_FORMULA double kt_over(double numerator, double denominator)
{
    return numerator * (1 / denominator);
}

/* (5e), solved for dz. */
KT_FORMULA double kt_dz(const kt_iterate *it, kt_index k, int side, double t, double ds)
{
    return kt_over(t - it->z[side][k] * ds, it->s[side][k]);
}

/* Returns the variable's entry of R(b), by (10). Adds to *border its part of q_z'dz at u = 0, which
 * the last row of (12) needs. */
KT_FORMULA double kt_reduced_rhs(const kt_iterate *it, const kt_newton_vectors *newton,
                                 kt_variable v, const kt_rhs_entries *b, double *border)
{
    const kt_index k = v.k;
    if (kt_is_equality(v)) return -b->residual;
    double gw = 0;
    double q_dz = 0;
    KT_FOR_FINITE_BOUNDS (side, v) {
        const double w = kt_dz(it, k, side, b->t[side], -b->bound_residual[side]);
        gw += kt_g(side) * w;
        q_dz += kt_q_z(it, newton->omega, v, side) * w;
    }
    if (kt_is_column(v)) {
        *border += q_dz;
        return b->residual - gw;
    }
    const double dv = gw * newton->diagonal[k];
    /* A row with one finite bound has dz = g u, which is 0 here. */
    if (kt_has_bound(v, KT_LOWER) && kt_has_bound(v, KT_UPPER)) {
        KT_FOR_FINITE_BOUNDS (side, v)
            q_dz += kt_q_z(it, newton->omega, v, side) * kt_dz(it, k, side, 0, -kt_g(side) * dv);
        *border += q_dz;
    }
    return dv;
}

enum {
    KT_SUM_BORDER, /* q_z'dz at u = 0 */
    KT_SUM_T,      /* the sum of t, for (11) */
    KT_SUM_CORNER  /* the first, for the right-hand side q */
};

/* R(b), with both sums for beta. */
KT_FORMULA double kt_sum_and_reduce(const kt_iterate *it, const kt_newton_vectors *newton,
                                    kt_variable v, const kt_rhs_entries *b, kt_reductions *out)
{
    KT_FOR_FINITE_BOUNDS (side, v) out->sum[KT_SUM_T] += b->t[side];
    return kt_reduced_rhs(it, newton, v, b, &out->sum[KT_SUM_BORDER]);
}

/* ---- newton_rhs: t by (6), and R(eta r, t) by (10) ---- */

typedef struct kt_target {
    double eta;          /* the share of each residual that a full step removes */
    double sigma_mu;     /* what each complementarity product should become */
    double second_order; /* 1 for Mehrotra's correction, by ds dz of the direction before; else 0 */
} kt_target;

/* (6), for a pair s, z or for tau, kappa. */
KT_FORMULA double kt_complementarity_rhs(kt_target target, double sz, double ds_dz)
{
    return target.sigma_mu - sz - (target.second_order != 0 ? ds_dz : 0);
}

typedef struct kt_newton_rhs_args {
    kt_iterate it;
    kt_newton_vectors newton;
    kt_direction d; /* the one before; its dz becomes ds dz, until the new one replaces it */
    kt_target target;
} kt_newton_rhs_args;

KT_FORMULA kt_rhs_entries kt_newton_entries(const kt_iterate *it, kt_target target, kt_variable v,
                                            const double ds_dz[KT_SIDES])
{
    kt_rhs_entries b = {target.eta * kt_residual(it, v), {0}, {0}};
    KT_FOR_FINITE_BOUNDS (side, v) {
        b.bound_residual[side] = target.eta * kt_bound_residual(it, v, side);
        b.t[side] =
            kt_complementarity_rhs(target, it->s[side][v.k] * it->z[side][v.k], ds_dz[side]);
    }
    return b;
}

KT_FORMULA void kt_newton_rhs_at(const kt_newton_rhs_args *a, kt_variable v, kt_reductions *out)
{
    const kt_changes before = kt_changes_of(&a->it, &a->d, v);
    double ds_dz[KT_SIDES] = {0};
    KT_FOR_FINITE_BOUNDS (side, v) ds_dz[side] = before.ds[side] * before.dz[side];
    const kt_rhs_entries b = kt_newton_entries(&a->it, a->target, v, ds_dz);
    a->newton.rhs[v.k] = kt_sum_and_reduce(&a->it, &a->newton, v, &b, out);
    KT_FOR_FINITE_BOUNDS (side, v) a->d.dz[side][v.k] = ds_dz[side];
}

/* ---- update_scaling: the diagonal of (9), the border of (12), and the predictor's R ---- */

typedef struct kt_update_scaling_args {
    kt_iterate it;
    kt_newton_vectors newton;
} kt_update_scaling_args;

KT_FORMULA void kt_update_scaling_at(const kt_update_scaling_args *a, kt_variable v,
                                     kt_reductions *out)
{
    const kt_iterate *it = &a->it;
    const kt_newton_vectors *newton = &a->newton;
    const kt_index k = v.k;
    const double omega = newton->omega;
    kt_rhs_entries q = {
        omega * kt_residual(it, v) - (1 - omega) * kt_cost_or_rhs(it, v) * it->tau, {0}, {0}};
    double inverse_theta = 0;
    double row = 0;
    double least_slack = INFINITY;
    KT_FOR_FINITE_BOUNDS (side, v) {
        const double s = it->s[side][k];
        const double ratio = kt_over(it->z[side][k], s);
        q.bound_residual[side] = kt_q_z(it, newton->omega, v, side);
        q.t[side] = -2 * omega * s * it->z[side][k];
        inverse_theta += ratio;
        row += kt_g(side) * ratio * q.bound_residual[side];
        least_slack = s < least_slack ? s : least_slack;
    }
    const bool inequality = kt_is_inequality(v);
    newton->diagonal[k] = inequality ? -1 / inverse_theta : inverse_theta;
    const kt_target affine = {1, 0, 0};
    const double none[KT_SIDES] = {0};
    const kt_rhs_entries b = kt_newton_entries(it, affine, v, none);
    const double rhs = kt_sum_and_reduce(it, newton, v, &b, out);
    newton->column[k] = kt_reduced_rhs(it, newton, v, &q, &out->sum[KT_SUM_CORNER]);
    newton->rhs[k] = rhs;
    newton->row[k] = inequality ? -row * newton->diagonal[k] : row + q.residual;
    if (inequality) newton->weight[k] = 1 / (1 + least_slack);
}

/* ---- back_substitute: ds and dz by (13), fused with the ratio test (14) ---- */

/* A solution of (12). Its u is that of the array plus a multiple of K^-1 R(q), which saves a pass
 * unless refinement needs the sum. */
typedef struct kt_newton_solution {
    const double *u;
    const double *solved_column;
    double column_factor;
    double rho;
} kt_newton_solution;

/* At a bound that is nearly active, dz from ds would magnify the rounding in ds by z/s. A row's dy
 * is the sum of its g dz, so at its most active bound dz comes from dy, and ds from (5e). */
KT_FORMULA kt_changes kt_substitute_dz_first(const kt_iterate *it, kt_variable v, double dy,
                                             const kt_rhs_entries *b, kt_changes usual)
{
    const kt_index k = v.k;
    kt_changes result = usual;
    KT_FOR_FINITE_BOUNDS (side, v) {
        const int other = 1 - side;
        const double s = it->s[side][k];
        const double z = it->z[side][k];
        double other_ratio = 1;
        double g_dz = dy;
        if (kt_has_bound(v, other)) {
            other_ratio = kt_larger(1, kt_over(it->z[other][k], it->s[other][k]));
            g_dz -= kt_g(other) * usual.dz[other];
        }
        const double dz = kt_g(side) * g_dz;
        const double ds = kt_over(b->t[side] - s * dz, z);
        const bool is_most_active = kt_has_bound(v, other) ? kt_over(z, s) > other_ratio : z > s;
        result.ds[side] = is_most_active ? ds : usual.ds[side];
        result.dz[side] = is_most_active ? dz : usual.dz[side];
    }
    return result;
}

/* (13), for the right-hand side b that was solved for. */
KT_FORMULA kt_changes kt_substitute(const kt_iterate *it, const kt_newton_vectors *newton,
                                    const kt_newton_solution *solution, kt_variable v,
                                    const kt_rhs_entries *b)
{
    const kt_index k = v.k;
    const double rho = solution->rho;
    kt_changes d = {
        solution->u[k] + solution->column_factor * solution->solved_column[k], {0}, {0}};
    /* A row's dv comes from its own line of (12), not from A dx, so that an error of the solve
     * lands in the residual and not in a product s z that may be far smaller. */
    const double dv = kt_is_column(v)
                          ? d.u
                          : newton->rhs[k] + rho * newton->column[k] - newton->diagonal[k] * d.u;
    KT_FOR_FINITE_BOUNDS (side, v) {
        d.ds[side] = kt_ds(it, newton->omega, rho, v, side, b->bound_residual[side], dv);
        d.dz[side] = kt_dz(it, k, side, b->t[side], d.ds[side]);
    }
    if (!kt_is_inequality(v)) return d;
    return kt_substitute_dz_first(it, v, d.u + rho * newton->omega * it->point[k], b, d);
}

/* The largest -ds/s and -dz/z, whose inverses are the maximum steps. */
enum { KT_MAX_PRIMAL_RATIO, KT_MAX_DUAL_RATIO };

KT_FORMULA void kt_test_ratios(const kt_iterate *it, kt_index k, int side, double ds, double dz,
                               double *ratios)
{
    kt_raise(&ratios[KT_MAX_PRIMAL_RATIO], kt_over(-ds, it->s[side][k]));
    kt_raise(&ratios[KT_MAX_DUAL_RATIO], kt_over(-dz, it->z[side][k]));
}

typedef struct kt_back_substitute_args {
    kt_newton_rhs_args rhs;
    kt_newton_solution solution;
} kt_back_substitute_args;

KT_FORMULA void kt_back_substitute_at(const kt_back_substitute_args *a, kt_variable v,
                                      kt_reductions *out)
{
    const kt_iterate *it = &a->rhs.it;
    double ds_dz[KT_SIDES] = {0};
    KT_FOR_FINITE_BOUNDS (side, v) ds_dz[side] = a->rhs.d.dz[side][v.k];
    const kt_rhs_entries b = kt_newton_entries(it, a->rhs.target, v, ds_dz);
    const kt_changes d = kt_substitute(it, &a->rhs.newton, &a->solution, v, &b);
    KT_FOR_FINITE_BOUNDS (side, v) kt_test_ratios(it, v.k, side, d.ds[side], d.dz[side], out->max);
    kt_store_changes(&a->rhs.d, v, &d);
}

/* ---- take_step: (15) ---- */

typedef struct kt_move {
    kt_halves alpha;
    kt_halves omega_rho; /* of (7) */
    kt_halves scale;     /* brings the two halves back to one tau */
} kt_move;

KT_FORMULA void kt_move_iterate(const kt_iterate *it, const kt_move *move, kt_variable v,
                                const kt_changes *d)
{
    const kt_index k = v.k;
    double gz = 0;
    KT_FOR_FINITE_BOUNDS (side, v) {
        it->s[side][k] = move->scale.primal * (it->s[side][k] + move->alpha.primal * d->ds[side]);
        it->z[side][k] = move->scale.dual * (it->z[side][k] + move->alpha.dual * d->dz[side]);
        gz += kt_g(side) * it->z[side][k];
    }
    const double change = d->u + kt_own_half(move->omega_rho, v) * it->point[k];
    const double moved = it->point[k] + kt_own_half(move->alpha, v) * change;
    it->point[k] = kt_is_inequality(v) ? gz : kt_own_half(move->scale, v) * moved;
}

typedef struct kt_take_step_args {
    kt_iterate it;
    kt_direction d;
    kt_move move;
} kt_take_step_args;

KT_FORMULA void kt_take_step_at(const kt_take_step_args *a, kt_variable v, kt_reductions *out)
{
    (void)out;
    const kt_changes d = kt_changes_of(&a->it, &a->d, v);
    kt_move_iterate(&a->it, &a->move, v, &d);
}

#endif
