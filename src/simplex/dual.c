/* The dual simplex, with steepest-edge pricing and the bound-flipping ratio test. It keeps the
 * working LP dual feasible by shifting its costs. */
#include "simplex/ratio_test.h"

/* A cost c moves by one or two times this, times 1 + |c|, and away from its bound's wrong side. */
static const double PERTURBATION = 5e-7;

/* Costs that were not perturbed are after so many degenerate steps in a row. */
enum { MAX_DEGENERATE = 50 };

static const double LEAST_WEIGHT = 1e-4;

/* A row whose true weight is this many times its updated one is priced again. */
static const double WEIGHT_ERROR = 4;

typedef struct dual {
    kt_simplex *s;
    bool is_perturbed;
    int degenerate_steps;
    kt_cycle_watch watch;
    bool has_rejected; /* a row, since the scores were last set */
} dual;

KT_INLINE void set_score(kt_simplex *s, kt_index p)
{
    const kt_basic *b = &s->basic[p];
    const double violation = kt_primal_violation(b);
    kt_set_score(&s->pricing, p,
                 violation > KT_SIMPLEX_TOLERANCE ? violation * violation / b->weight : 0);
}

static void shift_cost(const kt_simplex *s, kt_index k, double shift)
{
    s->working.cost[k] += shift;
    s->z[k] += shift;
}

static void flip(const kt_simplex *s, kt_index k)
{
    kt_put_on_bound(s, k,
                    s->status[k] == KT_BASIS_LOWER ? s->working.upper[k] : s->working.lower[k]);
}

static void perturb_costs(dual *d)
{
    kt_simplex *s = d->s;
    for (kt_index k = 0; k < s->form.variables; k++) {
        const double size = PERTURBATION * (1 + fmin(fabs(s->working.cost[k]), 100));
        shift_cost(s, k, KT_MOVE[s->status[k]] * size * kt_random_factor(s));
    }
    d->is_perturbed = true;
}

/* Tells whether it has flipped any. */
static bool mend_reduced_costs(kt_simplex *s)
{
    bool has_flipped = false;
    for (kt_index k = 0; k < s->form.variables; k++) {
        if (kt_dual_violation(s->status[k], s->z[k]) <= KT_SIMPLEX_TOLERANCE) continue;
        const bool is_boxed = isfinite(s->working.upper[k] - s->working.lower[k]);
        if (is_boxed)
            flip(s, k);
        else
            shift_cost(s, k, KT_MOVE[s->status[k]] * PERTURBATION * kt_random_factor(s) - s->z[k]);
        has_flipped |= is_boxed;
    }
    return has_flipped;
}

static void set_scores(dual *d)
{
    kt_simplex *s = d->s;
    kt_reset_pricing(&s->pricing, s->form.rows);
    for (kt_index p = 0; p < s->form.rows; p++) set_score(s, p);
    d->has_rejected = false;
    kt_report_simplex(s, "dual");
}

static kt_simplex_end rebuild(dual *d)
{
    kt_simplex *s = d->s;
    KT_UNLESS_ENDED(kt_refactor(s));
    if (kt_has_cycled(s, &d->watch)) return KT_SIMPLEX_STALLED;
    kt_compute_reduced_costs(s);
    (void)mend_reduced_costs(s);
    kt_compute_values(s);
    set_scores(d);
    return KT_SIMPLEX_GOES_ON;
}

/* ---- An iteration ---- */

static double squared_norm(const kt_sparse_vector *v)
{
    double sum = 0;
    for (kt_index k = 0; k < v->count; k++) sum += v->value[v->index[k]] * v->value[v->index[k]];
    return sum;
}

/* Sets the row's weight from rho, and tells whether it was near enough. */
static bool confirm_weight(kt_simplex *s, kt_index p)
{
    const double updated = s->basic[p].weight;
    s->basic[p].weight = fmax(squared_norm(&s->rho), LEAST_WEIGHT);
    set_score(s, p);
    return s->basic[p].weight <= WEIGHT_ERROR * updated;
}

static void flip_passed(kt_simplex *s, kt_index flips)
{
    kt_sparse_vector *change = &s->spare;
    kt_clear_vector(change);
    for (kt_index place = 0; place < flips; place++) {
        const kt_index k = s->breakpoints.index[place];
        const double before = s->x[k];
        flip(s, k);
        kt_add_column(s, k, before - s->x[k], change);
    }
    kt_ftran(s->lu, change);
    for (kt_index k = 0; k < change->count; k++) {
        s->basic[change->index[k]].value += change->value[change->index[k]];
        set_score(s, change->index[k]);
    }
}

/* With r = column / pivot, and tau = B^-1 rho, each weight grows by r (r weight_p - 2 tau). */
KT_HOT static void update_basics(kt_simplex *s, kt_index leaving, double step)
{
    const kt_sparse_vector *column = &s->column;
    const double *tau = s->rho.value;
    const double inverse = 1 / column->value[leaving];
    const double weight = s->basic[leaving].weight;
    for (kt_index k = 0; k < column->count; k++) {
        const kt_index p = column->index[k];
        kt_basic *b = &s->basic[p];
        const double r = column->value[p] * inverse;
        const double grown = b->weight + r * (r * weight - 2 * tau[p]);
        b->weight = grown > LEAST_WEIGHT ? grown : LEAST_WEIGHT;
        b->value -= step * column->value[p];
        set_score(s, p);
    }
    s->basic[leaving].weight = fmax(weight * inverse * inverse, LEAST_WEIGHT);
}

/* A reduced cost of the wrong sign is shifted to 0, so that the step is never backward. */
static kt_simplex_end take_step(dual *d, kt_index p, double bound, kt_blocking entering)
{
    kt_simplex *s = d->s;
    const kt_index q = entering.index;
    const kt_index leaving = s->basic_variable[p];
    if (entering.step <= 0) shift_cost(s, q, -s->z[q]);
    d->degenerate_steps = fabs(s->z[q]) <= KT_SIMPLEX_TOLERANCE / 100 ? d->degenerate_steps + 1 : 0;
    const double dual_step = s->z[q] / entering.pivot;
    kt_update_reduced_costs(s, dual_step);
    s->z[leaving] = -dual_step;

    const double pivot = s->column.value[p];
    const double step = (s->basic[p].value - bound) / pivot;
    kt_ftran(s->lu, &s->rho);
    update_basics(s, p, step);
    kt_put_on_bound(s, leaving, bound);
    KT_UNLESS_ENDED(kt_exchange(s, p, q, s->x[q] + step, pivot));
    set_score(s, p);
    return KT_SIMPLEX_GOES_ON;
}

/* Only fresh factors can show that a row has no pivot. */
static kt_simplex_end iterate(dual *d, kt_index p)
{
    kt_simplex *s = d->s;
    kt_compute_row(s, p);
    if (!confirm_weight(s, p)) return KT_SIMPLEX_GOES_ON;
    const kt_basic b = s->basic[p];
    const kt_ratio_rule rule = {b.value < b.lower ? -1 : 1, INFINITY, kt_least_pivot(s),
                                KT_SIMPLEX_TOLERANCE};
    kt_index flips = 0;
    const kt_blocking entering = kt_bound_flipping_test(s, rule, kt_primal_violation(&b), &flips);
    if (entering.index < 0) {
        s->culprit = s->basic_variable[p];
        s->culprit_sign = -rule.sign;
        s->is_factored = s->lu->updates == 0;
        return s->is_factored ? KT_SIMPLEX_INFEASIBLE : KT_SIMPLEX_GOES_ON;
    }
    kt_compute_column(s, entering.index);
    if (!kt_pivot_is_stable(s, entering.pivot, s->column.value[p])) {
        kt_set_score(&s->pricing, p, 0);
        d->has_rejected = true;
        return KT_SIMPLEX_GOES_ON;
    }
    KT_UNLESS_ENDED(kt_count_iteration(s));
    if (flips > 0) flip_passed(s, flips);
    return take_step(d, p, rule.sign < 0 ? b.lower : b.upper, entering);
}

kt_simplex_end kt_dual_simplex(kt_simplex *s, bool perturbs)
{
    dual d = {.s = s};
    if (perturbs) perturb_costs(&d);
    if (mend_reduced_costs(s)) kt_compute_values(s);
    set_scores(&d);
    for (;;) {
        const kt_index p = kt_best_score(&s->pricing);
        if (p < 0)
            return d.has_rejected && !s->lu->updates ? KT_SIMPLEX_STALLED : KT_SIMPLEX_OPTIMAL;
        KT_UNLESS_ENDED(iterate(&d, p));
        const bool is_stuck =
            d.degenerate_steps > (d.is_perturbed ? s->form.rows : 0) + MAX_DEGENERATE;
        if (is_stuck) {
            perturb_costs(&d);
            d.degenerate_steps = 0;
        }
        if (kt_factors_are_stale(s)) KT_UNLESS_ENDED(rebuild(&d));
    }
}
