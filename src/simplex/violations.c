#include "simplex/violations.h"

#include "check/thresholds.h"
#include "model/compensated_sum.h"

/* A round magnifies the least violation to the first of these, unless that takes the largest
 * past 1. It reduces the largest to the second. */
static const double VISIBLE = 10 * KT_SIMPLEX_TOLERANCE;
static const double MANAGEABLE = 1e6;

static double primal_violation(const kt_simplex *s, kt_index k)
{
    const double below = kt_from_vertex(s, k, s->form.lower[k]);
    const double above = -kt_from_vertex(s, k, s->form.upper[k]);
    return below > above ? below : above;
}

static void include(kt_violations *v, double violation, double weight)
{
    if (violation * weight <= v->least_counted) return;
    v->worst = fmax(v->worst, violation * weight);
    v->smallest = fmin(v->smallest, violation);
    v->largest = isnan(violation) ? INFINITY : fmax(v->largest, violation);
}

bool kt_has_violations(const kt_simplex *s, kt_violations *primal, kt_violations *dual)
{
    primal->smallest = dual->smallest = INFINITY;
    primal->largest = dual->largest = primal->worst = dual->worst = 0;
    for (kt_index k = 0; k < s->form.variables; k++) {
        const bool is_basic = s->status[k] == KT_BASIS_BASIC;
        const double violation =
            is_basic ? primal_violation(s, k) : kt_dual_violation(s->status[k], s->reduced_cost[k]);
        if (violation <= 0) continue;
        if (is_basic)
            include(primal, violation, kt_primal_weight(&s->form, k));
        else
            include(dual, violation, kt_dual_weight(&s->form, k));
    }
    return primal->largest > 0 || dual->largest > 0;
}

/* It never falls needlessly, or the two sides would take turns at spoiling each other. */
static double next_zoom(kt_violations *v)
{
    const double wanted = v->largest > 0 ? fmin(VISIBLE / v->smallest, 1 / v->largest) : 1;
    const double zoom = fmin(fmax(fmax(v->zoom, 1), wanted), MANAGEABLE / v->largest);
    return v->zoom = ldexp(1, ilogb(zoom));
}

void kt_aim_from_vertex(kt_simplex *s, kt_violations *primal, kt_violations *dual)
{
    const kt_standard_form *form = &s->form;
    const double primal_zoom = next_zoom(primal);
    const double dual_zoom = next_zoom(dual);
    double objective = 0;
    for (kt_index k = 0; k < form->variables; k++) {
        s->target.lower[k] = primal_zoom * kt_from_vertex(s, k, form->lower[k]);
        s->target.upper[k] = primal_zoom * kt_from_vertex(s, k, form->upper[k]);
        s->target.cost[k] = dual_zoom * s->reduced_cost[k];
        objective += form->cost[k] * s->vertex.high[k];
    }
    s->run.objective = form->offset + form->objective_scale * objective;
    s->run.primal_zoom = primal_zoom;
    s->run.objective_scale = form->objective_scale / (primal_zoom * dual_zoom);
}

/* A basis can magnify the rounding of one row's bound, as when a row holds the objective at its
 * optimum. If some row of the ray can end the violation within its own rounding, it gives way. */
static bool move_row_of_ray(const kt_simplex *s, const double *ray, double violation)
{
    const kt_standard_form *form = &s->form;
    kt_index best = -1;
    double most = violation;
    for (kt_index k = form->columns; k < form->variables; k++) {
        if (ray[k] == 0 || s->status[k] == KT_BASIS_BASIC) continue;
        const double terms =
            kt_compensated_dot(&form->by_row, k - form->columns, s->vertex.high).magnitude;
        const double reach = fabs(ray[k]) * terms * KT_ROW_ROUNDING;
        if (reach <= most) continue;
        most = reach;
        best = k;
    }
    if (best < 0) return false;
    const double moved =
        nextafter(s->vertex.high[best] - violation / ray[best], -ray[best] * INFINITY);
    if (s->status[best] != KT_BASIS_UPPER) form->lower[best] = moved;
    if (s->status[best] != KT_BASIS_LOWER) form->upper[best] = moved;
    return true;
}

void kt_allow_primal_violation(const kt_simplex *s, const double *ray, double violation)
{
    if (move_row_of_ray(s, ray, violation)) return;
    double *bound = s->culprit_sign > 0 ? s->form.lower : s->form.upper;
    bound[s->culprit] = nextafter(s->vertex.high[s->culprit], -s->culprit_sign * INFINITY);
}

void kt_allow_dual_violation(const kt_simplex *s)
{
    double *cost = &s->form.cost[s->culprit];
    *cost = nextafter(*cost - s->reduced_cost[s->culprit], s->culprit_sign * INFINITY);
}
