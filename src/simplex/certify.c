/* Iterative refinement for LP, after Gleixner, Steffy and Wolter. A round works out the basis's
 * vertex and duals in doubled precision. If they violate a bound or a sign, the simplex solves the
 * LP as it looks from there: with that vertex as the origin, the reduced costs as costs, and both
 * magnified, so that its tolerance sees the violations. Only the basis is kept for the next round.
 */
#include "simplex/certify.h"

#include "check/thresholds.h"
#include "simplex/refine.h"
#include "simplex/round_duals.h"

/* A violation counts from this share of the tolerance on, both scaled and in the user's units. A
 * dual one must be smaller, since it may be the gain of a slow ray. Each refusal by the check
 * lowers both by a factor, a few times at most. */
static const double PRIMAL_SHARE = 1e-3;
static const double DUAL_SHARE = 1e-4;
static const double TIGHTENING = 1e-3;
enum { MAX_TIGHTENINGS = 3 };

/* A violation that no pivot mends is left to the check, unless it is so many times the least that
 * counts. Then it is offered as a ray first. */
static const double LEAST_FARKAS_RAY = 500;
static const double LEAST_IMPROVING_RAY = 5;

/* Where rounding in the data leaves no exact optimum, pivots only spread the violations. So the
 * basis with the least is kept, if they are within these multiples of the tolerance. Once an
 * optimum is known, there is no slow ray to fear, and the second is 1. */
static const double TOLERABLE_PRIMAL = 1e3;
static const double TOLERABLE_DUAL = 1e-2;

/* A round magnifies the least violation to the first of these, unless that takes the largest
 * past 1. It reduces the largest to the second. */
static const double VISIBLE = 10 * KT_SIMPLEX_TOLERANCE;
static const double MANAGEABLE = 1e6;

/* After so many rounds, small pivots are taken to be the trouble. */
enum { ROUNDS_PER_PRECISION = 4, MAX_ROUNDS = 20, MAX_ALLOWANCES = 1000 };

/* Of the values, or of the reduced costs. */
typedef struct violations {
    double least_counted;
    double smallest; /* of those that count, scaled */
    double largest;
    double worst; /* weighted, as it is held against least_counted */
    double zoom;  /* the latest round's magnification */
} violations;

typedef struct refinement {
    kt_simplex *s;
    kt_certify_request request;
    violations primal;
    violations dual;
    double best_excess; /* of the kept basis, over what is tolerable; infinite if there is none */
    int rounds;
    int tightenings;
    int allowances;
    bool has_gone_back;
} refinement;

/* Refinement may need fresh factors, and then more careful ones. */
static kt_simplex_end find_vertex(kt_simplex *s)
{
    for (;;) {
        if (kt_factors_are_stale(s)) KT_UNLESS_ENDED(kt_refactor(s));
        kt_align_statuses(s);
        if (kt_refine_vertex(s)) return KT_SIMPLEX_GOES_ON;
        if (s->lu->updates == 0 && s->threshold == 1) return KT_SIMPLEX_STALLED;
        if (s->lu->updates == 0) s->threshold = 1;
        s->is_factored = false;
    }
}

/* ---- Violations ---- */

/* bound - x_k, exact but for the last rounding. */
static double from_vertex(const kt_simplex *s, kt_index k, double bound)
{
    return (bound - s->vertex.high[k]) - s->vertex.low[k];
}

static double primal_violation(const kt_simplex *s, kt_index k)
{
    const double below = from_vertex(s, k, s->form.lower[k]);
    const double above = -from_vertex(s, k, s->form.upper[k]);
    return below > above ? below : above;
}

static double primal_weight(const kt_standard_form *form, kt_index k)
{
    return fmax(1, form->unit[k]);
}

/* In the user's units, a reduced cost is held against 1 + |cost|. */
static double dual_weight(const kt_standard_form *form, kt_index k)
{
    return fmax(1, 1 / (form->unit[k] / fabs(form->objective_scale) + fabs(form->cost[k])));
}

static void include(violations *v, double violation, double weight)
{
    if (violation * weight <= v->least_counted) return;
    v->worst = fmax(v->worst, violation * weight);
    v->smallest = fmin(v->smallest, violation);
    v->largest = isnan(violation) ? INFINITY : fmax(v->largest, violation);
}

static bool has_violations(refinement *r)
{
    const kt_simplex *s = r->s;
    r->primal.smallest = r->dual.smallest = INFINITY;
    r->primal.largest = r->dual.largest = r->primal.worst = r->dual.worst = 0;
    for (kt_index k = 0; k < s->form.variables; k++) {
        const bool is_basic = s->status[k] == KT_BASIS_BASIC;
        const double violation =
            is_basic ? primal_violation(s, k) : kt_dual_violation(s->status[k], s->reduced_cost[k]);
        if (violation <= 0) continue;
        if (is_basic)
            include(&r->primal, violation, primal_weight(&s->form, k));
        else
            include(&r->dual, violation, dual_weight(&s->form, k));
    }
    return r->primal.largest > 0 || r->dual.largest > 0;
}

/* It never falls needlessly, or the two sides would take turns at spoiling each other. */
static double next_zoom(violations *v)
{
    const double wanted = v->largest > 0 ? fmin(VISIBLE / v->smallest, 1 / v->largest) : 1;
    const double zoom = fmin(fmax(fmax(v->zoom, 1), wanted), MANAGEABLE / v->largest);
    return v->zoom = ldexp(1, ilogb(zoom));
}

static void aim_from_vertex(refinement *r)
{
    kt_simplex *s = r->s;
    const kt_standard_form *form = &s->form;
    const double primal_zoom = next_zoom(&r->primal);
    const double dual_zoom = next_zoom(&r->dual);
    double objective = 0;
    for (kt_index k = 0; k < form->variables; k++) {
        s->target.lower[k] = primal_zoom * from_vertex(s, k, form->lower[k]);
        s->target.upper[k] = primal_zoom * from_vertex(s, k, form->upper[k]);
        s->target.cost[k] = dual_zoom * s->reduced_cost[k];
        objective += form->cost[k] * s->vertex.high[k];
    }
    s->run.objective = form->offset + form->objective_scale * objective;
    s->run.objective_scale = form->objective_scale / (primal_zoom * dual_zoom);
}

/* ---- Candidates ---- */

/* From values and multipliers by variable, either of which may be NULL. Adding 0 turns -0 into 0.
 */
static kt_candidate unscale(const refinement *r, kt_certificate certificate, const double *x,
                            const double *z, double objective_scale)
{
    const kt_standard_form *form = &r->s->form;
    for (kt_index k = 0; x && k < form->columns; k++)
        r->request.point[k] = 0 + x[k] * form->unit[k];
    for (kt_index k = form->columns; z && k < form->variables; k++)
        r->request.point[k] = 0 + z[k] * objective_scale / form->unit[k];
    return (kt_candidate){certificate, r->request.point, .tau = 1};
}

static bool offer(const refinement *r, kt_candidate candidate)
{
    return r->request.checker.accepts(r->request.checker.state, candidate);
}

static kt_candidate vertex_of(const refinement *r)
{
    const kt_simplex *s = r->s;
    return unscale(r, r->request.has_ray ? KT_FEASIBLE_POINT : KT_OPTIMAL_PAIR, s->vertex.high,
                   s->reduced_cost, s->form.objective_scale);
}

static void drop_costs(const refinement *r)
{
    memset(r->s->form.cost, 0, (size_t)r->s->form.variables * sizeof(double));
}

static void seek_feasible_point(refinement *r)
{
    r->request.has_ray = true;
    r->best_excess = INFINITY;
    r->primal.least_counted = r->dual.least_counted; /* A Farkas ray now counts as much. */
    drop_costs(r);
}

/* A chain of forcing rows can give a basis duals such as 1e35, which no doubles hold well enough.
 * But any optimal duals certify any optimal vertex. */
static bool offer_other_duals(const refinement *r)
{
    const kt_standard_form *form = &r->s->form;
    const kt_candidate rounded =
        unscale(r, KT_OPTIMAL_PAIR, NULL, kt_round_duals(r->s), form->objective_scale);
    if (offer(r, rounded)) return true;
    if (!r->request.known_duals) return false;
    memcpy(r->request.point + form->columns, r->request.known_duals,
           (size_t)form->rows * sizeof(double));
    if (!offer(r, rounded)) return false;
    kt_log(r->s->run.context, KT_LOG_WARNING,
           "the basis's own duals fail the check in double precision, so the vertex comes with "
           "those of the interior optimum");
    return true;
}

/* Offers the vertex. If it is refused, the rounds go on. */
static kt_simplex_end accepted_end(const refinement *r)
{
    if (offer(r, vertex_of(r)))
        return r->request.has_ray ? KT_SIMPLEX_UNBOUNDED : KT_SIMPLEX_OPTIMAL;
    return !r->request.has_ray && offer_other_duals(r) ? KT_SIMPLEX_OPTIMAL : KT_SIMPLEX_GOES_ON;
}

static kt_simplex_end offer_vertex(refinement *r)
{
    KT_UNLESS_ENDED(accepted_end(r));
    if (r->tightenings++ == MAX_TIGHTENINGS) return KT_SIMPLEX_STALLED;
    r->primal.least_counted *= TIGHTENING;
    r->dual.least_counted *= TIGHTENING;
    r->rounds = 0;
    kt_load_costs_and_bounds(&r->s->form, r->request.model); /* This takes back the allowances. */
    if (!r->request.has_ray) return KT_SIMPLEX_GOES_ON;
    drop_costs(r);
    /* The way to the ray may have led far out, where no point passes. */
    return r->tightenings == 1 ? kt_set_simplex_basis(r->s, NULL) : KT_SIMPLEX_GOES_ON;
}

static bool raise_precision(kt_simplex *s)
{
    if (s->precision == KT_FINEST) return false;
    s->precision = (kt_precision)(s->precision + 1);
    s->is_factored = false;
    return true;
}

static void keep_if_best(refinement *r)
{
    const double tolerable_dual = r->request.known_duals ? 1 : TOLERABLE_DUAL;
    const double excess = fmax(r->primal.worst / TOLERABLE_PRIMAL, r->dual.worst / tolerable_dual) /
                          r->request.tolerance;
    if (excess > 1 || excess >= r->best_excess || r->has_gone_back) return;
    r->best_excess = excess;
    kt_get_simplex_basis(r->s, r->s->reduced_cost, r->request.basis);
}

/* Goes back to the kept basis, and offers it. */
static kt_simplex_end offer_best(refinement *r)
{
    r->best_excess = INFINITY;
    r->has_gone_back = true;
    KT_UNLESS_ENDED(kt_set_simplex_basis(r->s, r->request.basis));
    KT_UNLESS_ENDED(find_vertex(r->s));
    return accepted_end(r);
}

/* Counts a violation that is left to the check. It has not been the round's fault. */
static kt_simplex_end allow(refinement *r)
{
    r->rounds--;
    return ++r->allowances > MAX_ALLOWANCES ? KT_SIMPLEX_STALLED : KT_SIMPLEX_GOES_ON;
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

/* A ray that is refused has either passed over a small pivot, or is rounding error in the data. */
static kt_simplex_end settle_infeasible(refinement *r)
{
    kt_simplex *s = r->s;
    const kt_index k = s->culprit;
    const double sign = s->culprit_sign;
    double *bound = sign > 0 ? &s->form.lower[k] : &s->form.upper[k];
    const double violation = sign * from_vertex(s, k, *bound);
    if (!(violation > 0)) return KT_SIMPLEX_GOES_ON;
    const bool is_ray =
        violation * primal_weight(&s->form, k) > LEAST_FARKAS_RAY * r->primal.least_counted;
    const double *ray = kt_refine_row(s, k, -sign);
    if (is_ray && offer(r, unscale(r, KT_FARKAS_RAY, NULL, ray, 1))) return KT_SIMPLEX_INFEASIBLE;
    if (s->precision == KT_PLAIN && raise_precision(s)) return KT_SIMPLEX_GOES_ON;
    if (isfinite(r->best_excess)) return offer_best(r);
    if (is_ray && raise_precision(s)) return KT_SIMPLEX_GOES_ON;
    if (!move_row_of_ray(s, ray, violation))
        *bound = nextafter(s->vertex.high[k], -sign * INFINITY);
    return allow(r);
}

static kt_simplex_end settle_unbounded(refinement *r)
{
    kt_simplex *s = r->s;
    const kt_index k = s->culprit;
    const double gain = -s->culprit_sign * s->reduced_cost[k];
    if (!(gain > 0)) return KT_SIMPLEX_GOES_ON;
    const bool is_ray =
        gain * dual_weight(&s->form, k) > LEAST_IMPROVING_RAY * r->dual.least_counted;
    if (is_ray &&
        offer(r, unscale(r, KT_IMPROVING_RAY, kt_refine_edge(s, k, s->culprit_sign), NULL, 1))) {
        seek_feasible_point(r);
        return KT_SIMPLEX_GOES_ON;
    }
    if (s->precision == KT_PLAIN && raise_precision(s)) return KT_SIMPLEX_GOES_ON;
    if (isfinite(r->best_excess)) return offer_best(r);
    if (is_ray && raise_precision(s)) return KT_SIMPLEX_GOES_ON;
    s->form.cost[k] = nextafter(s->form.cost[k] - s->reduced_cost[k], s->culprit_sign * INFINITY);
    return allow(r);
}

/* ---- The rounds ---- */

static kt_simplex_end run_round(refinement *r)
{
    kt_simplex *s = r->s;
    if (!has_violations(r)) return offer_vertex(r);
    if (++r->rounds > MAX_ROUNDS || isinf(r->primal.largest + r->dual.largest))
        return KT_SIMPLEX_STALLED;
    keep_if_best(r);
    if (r->rounds % ROUNDS_PER_PRECISION == 0) (void)raise_precision(s);
    aim_from_vertex(r);
    kt_simplex_end end = kt_optimize(s);
    if (end == KT_SIMPLEX_STALLED && s->run.statistics->iterations < s->run.budget &&
        raise_precision(s))
        end = KT_SIMPLEX_OPTIMAL;
    if (end == KT_SIMPLEX_STOPPED) kt_move_vertex(s, r->primal.zoom, r->dual.zoom);
    if (end >= KT_SIMPLEX_STALLED) return end;
    const kt_index repairs = s->run.repairs;
    KT_UNLESS_ENDED(find_vertex(s));
    if (end == KT_SIMPLEX_OPTIMAL || s->run.repairs != repairs) return KT_SIMPLEX_GOES_ON;
    KT_UNLESS_ENDED(end == KT_SIMPLEX_INFEASIBLE ? settle_infeasible(r) : settle_unbounded(r));
    return find_vertex(s);
}

kt_simplex_end kt_certify_by_simplex(kt_simplex *s, kt_certify_request request)
{
    refinement r = {s, request, .best_excess = INFINITY,
                    .primal.least_counted = PRIMAL_SHARE * request.tolerance,
                    .dual.least_counted = DUAL_SHARE * request.tolerance};
    if (request.has_ray) seek_feasible_point(&r);
    kt_simplex_end end = find_vertex(s);
    for (int tightenings = 0; end == KT_SIMPLEX_GOES_ON; tightenings = r.tightenings) {
        end = run_round(&r);
        if (end == KT_SIMPLEX_GOES_ON && r.tightenings > tightenings) end = find_vertex(s);
    }
    if (end == KT_SIMPLEX_STALLED && isfinite(r.best_excess)) {
        end = offer_best(&r);
        if (end == KT_SIMPLEX_GOES_ON) end = KT_SIMPLEX_STALLED;
    }
    if (end >= KT_SIMPLEX_STALLED) (void)vertex_of(&r);
    return end;
}
