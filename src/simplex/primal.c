/* The primal simplex, with Devex pricing. It keeps the working LP feasible by shifting its bounds.
 */
#include "simplex/ratio_test.h"

/* After so many degenerate steps in a row, each basic variable's bounds move out by one or two
 * times the perturbation, and so do those of each that enters later. */
enum { MAX_DEGENERATE = 30 };
static const double PERTURBATION = 1e-6;

/* The reference framework is reset after a few weights that were this many times too large. */
enum { MAX_BAD_WEIGHTS = 3 };
static const double WEIGHT_ERROR = 10;

typedef struct primal {
    kt_simplex *s;
    bool is_perturbed;
    int degenerate_steps;
    int bad_weights;
    kt_cycle_watch watch;
    bool has_rejected; /* a column, since the scores were last set */
} primal;

KT_INLINE void set_score(kt_simplex *s, kt_index k)
{
    const double violation = kt_dual_violation(s->status[k], s->z[k]);
    kt_set_score(&s->pricing, k,
                 violation > KT_SIMPLEX_TOLERANCE ? violation * violation / s->devex_weight[k] : 0);
}

static void set_bounds(const kt_simplex *s, kt_index p, double lower, double upper)
{
    s->working.lower[s->basic_variable[p]] = s->basic[p].lower = lower;
    s->working.upper[s->basic_variable[p]] = s->basic[p].upper = upper;
}

/* A fixed variable leaves the basis only once, so it cannot take part in a cycle. */
static void perturb_bounds(kt_simplex *s, kt_index p)
{
    const kt_basic *b = &s->basic[p];
    if (b->lower == b->upper) return;
    const double shift = PERTURBATION * kt_random_factor(s);
    set_bounds(s, p, b->value - b->lower < shift ? b->lower - shift : b->lower,
               b->upper - b->value < shift ? b->upper + shift : b->upper);
}

static void reset_framework(primal *m)
{
    const kt_simplex *s = m->s;
    for (kt_index k = 0; k < s->form.variables; k++) {
        s->devex_weight[k] = 1;
        s->is_reference[k] = s->status[k] != KT_BASIS_BASIC;
    }
    m->bad_weights = 0;
}

static void set_scores(primal *m)
{
    kt_simplex *s = m->s;
    kt_reset_pricing(&s->pricing, s->form.variables);
    for (kt_index k = 0; k < s->form.variables; k++) set_score(s, k);
    m->has_rejected = false;
    kt_report_simplex(s, "primal");
}

static kt_simplex_end rebuild(primal *m)
{
    kt_simplex *s = m->s;
    KT_UNLESS_ENDED(kt_refactor(s));
    if (kt_has_cycled(s, &m->watch)) return KT_SIMPLEX_STALLED;
    kt_compute_values(s);
    for (kt_index p = 0; p < s->form.rows; p++) {
        const kt_basic *b = &s->basic[p];
        if (kt_primal_violation(b) > KT_SIMPLEX_TOLERANCE)
            set_bounds(s, p, fmin(b->lower, b->value), fmax(b->upper, b->value));
    }
    kt_compute_reduced_costs(s);
    if (m->bad_weights > MAX_BAD_WEIGHTS) reset_framework(m);
    set_scores(m);
    return KT_SIMPLEX_GOES_ON;
}

/* ---- An iteration ---- */

/* Moves the basic variables. Returns the entering edge's squared length in the framework. */
static double move_basics(const kt_simplex *s, kt_index entering, double step)
{
    const kt_sparse_vector *column = &s->column;
    double weight = s->is_reference[entering];
    for (kt_index k = 0; k < column->count; k++) {
        const kt_index p = column->index[k];
        s->basic[p].value -= step * column->value[p];
        weight += s->is_reference[s->basic_variable[p]] * column->value[p] * column->value[p];
    }
    return fmax(weight, 1);
}

KT_HOT static void update_nonbasics(kt_simplex *s, double dual_step, double weight)
{
    const kt_pivot_row *row = &s->row;
    for (kt_index place = 0; place < row->count; place++) {
        const kt_index k = row->index[place];
        const double entry = row->value[place];
        s->z[k] -= dual_step * entry;
        const double least = entry * entry * weight;
        s->devex_weight[k] = least > s->devex_weight[k] ? least : s->devex_weight[k];
        set_score(s, k);
    }
}

/* A variable that is past its bound takes the bound along, so that the step is never backward. */
static kt_simplex_end take_step(primal *m, kt_index q, double sign, kt_blocking leaving)
{
    kt_simplex *s = m->s;
    const kt_index p = leaving.index;
    const kt_index k = s->basic_variable[p];
    const kt_basic b = s->basic[p];
    const bool falls = sign * leaving.pivot > 0;
    if (leaving.step < 0)
        set_bounds(s, p, falls || b.lower == b.upper ? b.value : b.lower,
                   !falls || b.lower == b.upper ? b.value : b.upper);
    const double step = sign * fmax(leaving.step, 0);
    const bool is_degenerate = fabs(step * leaving.pivot) <= KT_SIMPLEX_TOLERANCE / 100;
    if (b.lower != b.upper) m->degenerate_steps = is_degenerate ? m->degenerate_steps + 1 : 0;
    const double weight = move_basics(s, q, step);
    m->bad_weights += s->devex_weight[q] > WEIGHT_ERROR * weight;
    const double dual_step = s->z[q] / leaving.pivot;
    const double leaving_weight = weight / (leaving.pivot * leaving.pivot);
    update_nonbasics(s, dual_step, leaving_weight);
    kt_put_on_bound(s, k, falls ? s->basic[p].lower : s->basic[p].upper);
    s->z[k] = -dual_step;
    s->devex_weight[k] = fmax(leaving_weight, 1);
    KT_UNLESS_ENDED(kt_exchange(s, p, q, s->x[q] + step, leaving.pivot));
    if (m->is_perturbed) perturb_bounds(s, p);
    set_score(s, q);
    set_score(s, k);
    return KT_SIMPLEX_GOES_ON;
}

static kt_simplex_end flip(kt_simplex *s, kt_index q, double step)
{
    KT_UNLESS_ENDED(kt_count_iteration(s));
    (void)move_basics(s, q, step);
    kt_put_on_bound(s, q, step > 0 ? s->working.upper[q] : s->working.lower[q]);
    set_score(s, q);
    return KT_SIMPLEX_GOES_ON;
}

static double entry_of_row(const kt_pivot_row *row, kt_index variable)
{
    for (kt_index place = 0; place < row->count; place++)
        if (row->index[place] == variable) return row->value[place];
    return 0;
}

/* Only fresh factors can show that a column has no pivot. */
static kt_simplex_end iterate(primal *m, kt_index q)
{
    kt_simplex *s = m->s;
    kt_compute_column(s, q);
    const kt_ratio_rule rule = {s->z[q] < 0 ? 1 : -1, s->working.upper[q] - s->working.lower[q],
                                kt_least_pivot(s), KT_SIMPLEX_TOLERANCE};
    const kt_blocking leaving = kt_primal_ratio_test(s, rule);
    if (leaving.index < 0 && isfinite(rule.max_step)) return flip(s, q, rule.sign * rule.max_step);
    if (leaving.index < 0) {
        s->culprit = q;
        s->culprit_sign = rule.sign;
        s->is_factored = s->lu->updates == 0;
        return s->is_factored ? KT_SIMPLEX_UNBOUNDED : KT_SIMPLEX_GOES_ON;
    }
    kt_compute_row(s, leaving.index);
    if (!kt_pivot_is_stable(s, leaving.pivot, entry_of_row(&s->row, q))) {
        kt_set_score(&s->pricing, q, 0);
        m->has_rejected = true;
        return KT_SIMPLEX_GOES_ON;
    }
    KT_UNLESS_ENDED(kt_count_iteration(s));
    return take_step(m, q, rule.sign, leaving);
}

kt_simplex_end kt_primal_simplex(kt_simplex *s)
{
    primal m = {.s = s};
    reset_framework(&m);
    set_scores(&m);
    for (;;) {
        const kt_index q = kt_best_score(&s->pricing);
        if (q < 0)
            return m.has_rejected && !s->lu->updates ? KT_SIMPLEX_STALLED : KT_SIMPLEX_OPTIMAL;
        KT_UNLESS_ENDED(iterate(&m, q));
        if (m.degenerate_steps > MAX_DEGENERATE) {
            for (kt_index p = 0; p < s->form.rows; p++) perturb_bounds(s, p);
            m.is_perturbed = true;
            m.degenerate_steps = 0;
        }
        if (kt_factors_are_stale(s)) KT_UNLESS_ENDED(rebuild(&m));
    }
}
