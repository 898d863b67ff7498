/* Iterative refinement for LP, after Gleixner, Steffy and Wolter. A round works out the basis's
 * vertex and duals in doubled precision. If they violate a bound or a sign, the simplex solves the
 * LP as it looks from there: with that vertex as the origin, the reduced costs as costs, and both
 * magnified, so that its tolerance sees the violations. Only the basis is kept for the next round.
 */
#include "simplex/certify.h"

#include "simplex/refine.h"
#include "simplex/round_duals.h"
#include "simplex/violations.h"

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

/* After so many rounds, small pivots are taken to be the trouble. */
enum { ROUNDS_PER_PRECISION = 4, MAX_ROUNDS = 20, MAX_ALLOWANCES = 1000 };

typedef struct refinement {
    kt_simplex *s;
    kt_certify_request request;
    kt_violations primal;
    kt_violations dual;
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
static kt_simplex_end try_vertex(const refinement *r)
{
    if (offer(r, vertex_of(r)))
        return r->request.has_ray ? KT_SIMPLEX_UNBOUNDED : KT_SIMPLEX_OPTIMAL;
    return !r->request.has_ray && offer_other_duals(r) ? KT_SIMPLEX_OPTIMAL : KT_SIMPLEX_GOES_ON;
}

static kt_simplex_end offer_or_tighten(refinement *r)
{
    KT_UNLESS_ENDED(try_vertex(r));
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

/* ---- Dead ends ---- */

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
    return try_vertex(r);
}

/* No pivot mends the culprit, and yet it gives no certificate. Either a small pivot was passed
 * over, or it is rounding error in the data. A dual violation has no Farkas ray. */
static kt_simplex_end settle_dead_end(refinement *r, bool was_refused, const double *farkas_ray,
                                      double violation)
{
    kt_simplex *s = r->s;
    if (s->precision == KT_PLAIN && raise_precision(s)) return KT_SIMPLEX_GOES_ON;
    if (isfinite(r->best_excess)) return offer_best(r);
    if (was_refused && raise_precision(s)) return KT_SIMPLEX_GOES_ON;
    if (farkas_ray)
        kt_allow_primal_violation(s, farkas_ray, violation);
    else
        kt_allow_dual_violation(s);
    r->rounds--; /* Allowances have a count of their own. */
    return ++r->allowances > MAX_ALLOWANCES ? KT_SIMPLEX_STALLED : KT_SIMPLEX_GOES_ON;
}

static kt_simplex_end settle_infeasible(refinement *r)
{
    kt_simplex *s = r->s;
    const kt_index k = s->culprit;
    const double sign = s->culprit_sign;
    const double bound = sign > 0 ? s->form.lower[k] : s->form.upper[k];
    const double violation = sign * kt_from_vertex(s, k, bound);
    if (!(violation > 0)) return KT_SIMPLEX_GOES_ON;
    const bool is_ray =
        violation * kt_primal_weight(&s->form, k) > LEAST_FARKAS_RAY * r->primal.least_counted;
    const double *ray = kt_refine_row(s, k, -sign);
    if (is_ray && offer(r, unscale(r, KT_FARKAS_RAY, NULL, ray, 1))) return KT_SIMPLEX_INFEASIBLE;
    return settle_dead_end(r, is_ray, ray, violation);
}

static kt_simplex_end settle_unbounded(refinement *r)
{
    kt_simplex *s = r->s;
    const kt_index k = s->culprit;
    const double gain = -s->culprit_sign * s->reduced_cost[k];
    if (!(gain > 0)) return KT_SIMPLEX_GOES_ON;
    const bool is_ray =
        gain * kt_dual_weight(&s->form, k) > LEAST_IMPROVING_RAY * r->dual.least_counted;
    if (is_ray &&
        offer(r, unscale(r, KT_IMPROVING_RAY, kt_refine_edge(s, k, s->culprit_sign), NULL, 1))) {
        seek_feasible_point(r);
        return KT_SIMPLEX_GOES_ON;
    }
    return settle_dead_end(r, is_ray, NULL, gain);
}

/* ---- The rounds ---- */

static kt_simplex_end run_round(refinement *r)
{
    kt_simplex *s = r->s;
    if (!kt_has_violations(s, &r->primal, &r->dual)) return offer_or_tighten(r);
    if (++r->rounds > MAX_ROUNDS || isinf(r->primal.largest + r->dual.largest))
        return KT_SIMPLEX_STALLED;
    keep_if_best(r);
    if (r->rounds % ROUNDS_PER_PRECISION == 0) (void)raise_precision(s);
    kt_aim_from_vertex(s, &r->primal, &r->dual);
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
