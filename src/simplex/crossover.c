/* The point is made complementary: each variable is on a bound, or has a reduced cost of 0. The
 * first basis takes what it can of those between their bounds, and rows for the rest. Then a dual
 * push takes each basic variable's reduced cost to 0, and a primal push each superbasic variable to
 * a bound. A push that is blocked ends in one exchange, and none undoes another. */
#include "simplex/crossover.h"

#include "simplex/ratio_test.h"

/* The first basis takes no smaller pivots, and a push no smaller ones than these. */
static const double LEAST_FIRST_PIVOT = 1e-3;
static const double LEAST_PUSH_PIVOT = 1e-5;

/* Its elimination may take so much work for each entry, and this much more. Pushes do the rest. */
static const double WORK_PER_ENTRY = 300;
static const double LEAST_WORK = 1e8;

static const double PUSH_TOLERANCE = KT_SIMPLEX_TOLERANCE / 10;

/* In the scaled problem, whose typical bound is 1. */
static const double LONG_WAY = 1e4;

typedef struct crossover {
    kt_simplex *s;
    kt_index *list; /* of variables, in their own order: no other has proved better */
    kt_index count;
    kt_heartbeat heartbeat;
} crossover;

/* ---- The first basis ---- */

static double finite_or_zero(double value)
{
    return isfinite(value) ? value : 0;
}

static void load_point(kt_simplex *s, const double *point, double tau)
{
    const kt_standard_form *form = &s->form;
    double *y = s->z + form->columns;
    for (kt_index i = 0; i < form->rows; i++)
        y[i] = finite_or_zero(-point[form->columns + i] / tau);
    for (kt_index j = 0; j < form->columns; j++) {
        s->x[j] = finite_or_zero(point[j] / tau);
        s->z[j] = form->cost[j] - kt_sparse_dot(&form->matrix, j, y);
    }
    for (kt_index i = 0; i < form->rows; i++)
        s->x[form->columns + i] = kt_sparse_dot(&form->by_row, i, s->x);
}

/* A variable goes to a bound if its multiplier for that is at least its distance from it. The
 * others are listed. */
static void make_complementary(crossover *c)
{
    const kt_simplex *s = c->s;
    for (kt_index k = 0; k < s->form.variables; k++) {
        const double lower = s->working.lower[k];
        const double upper = s->working.upper[k];
        const double x = fmin(fmax(s->x[k], lower), upper);
        const double goal = s->z[k] >= x - lower ? lower : -s->z[k] >= upper - x ? upper : x;
        if (goal == lower || goal == upper) {
            kt_put_on_bound(s, k, goal);
            if (kt_dual_violation(s->status[k], s->z[k]) > 0) s->z[k] = 0;
            continue;
        }
        c->list[c->count++] = k;
        s->status[k] = KT_BASIS_FREE;
        s->x[k] = x;
        s->z[k] = 0;
    }
}

static kt_simplex_end choose_first_basis(const crossover *c)
{
    kt_simplex *s = c->s;
    kt_pivot_rule rule = {s->threshold, LEAST_FIRST_PIVOT, LEAST_WORK, s->run.factor_bytes};
    for (kt_index k = 0; k < c->count; k++)
        rule.max_work += WORK_PER_ENTRY * kt_sparse_length(&s->form.matrix, c->list[k]);
    KT_UNLESS_ENDED(kt_factor_columns(s, c->list, c->count, rule));
    for (kt_index p = 0; p < s->form.rows; p++) {
        const kt_index k = s->basic_variable[p];
        s->status[k] = KT_BASIS_BASIC;
        s->basic[p] = (kt_basic){s->x[k], s->working.lower[k], s->working.upper[k], 1};
    }
    return kt_refactor(s);
}

/* ---- The pushes ---- */

static kt_simplex_end before_push(crossover *c, const char *kind, kt_index done)
{
    kt_simplex *s = c->s;
    if (kt_must_stop(s->run.context)) return KT_SIMPLEX_STOPPED;
    kt_show_progress(&c->heartbeat, "Crossover has made %d of %d %s pushes", done, c->count, kind);
    if (!kt_factors_are_stale(s)) return KT_SIMPLEX_GOES_ON;
    return kt_refactor(s);
}

/* Each reduced cost stops at 0. */
static void move_reduced_costs(const kt_simplex *s, double step)
{
    const kt_pivot_row *row = &s->row;
    for (kt_index place = 0; place < row->count && step != 0; place++) {
        const kt_index k = row->index[place];
        const double z = s->z[k] - step * row->value[place];
        s->z[k] = kt_dual_violation(s->status[k], z) > 0 ? 0 : z;
    }
}

/* A push whose pivot is unstable is made again with fresh factors, or else left to the simplex. */
static kt_simplex_end push_dual(kt_simplex *s, kt_index k)
{
    if (s->status[k] != KT_BASIS_BASIC) return KT_SIMPLEX_GOES_ON;
    const kt_index p = s->position[k];
    kt_compute_row(s, p);
    const kt_ratio_rule rule = {s->z[k] > 0 ? 1 : -1, fabs(s->z[k]), LEAST_PUSH_PIVOT,
                                PUSH_TOLERANCE};
    const kt_blocking entering = kt_dual_ratio_test(s, rule);
    double pivot = 0;
    if (entering.index >= 0) {
        kt_clear_vector(&s->column);
        kt_add_column(s, entering.index, 1, &s->column);
        kt_keep_spike(s->lu, &s->column);
        pivot = kt_update_pivot(s->lu);
        if (!kt_pivot_is_stable(s, pivot, entering.pivot)) return KT_SIMPLEX_GOES_ON;
    }
    const double step = rule.sign * fmin(fmax(entering.step, 0), rule.max_step);
    move_reduced_costs(s, step);
    s->z[k] -= step;
    if (entering.index < 0) return KT_SIMPLEX_GOES_ON;
    kt_put_on_bound(s, k, s->basic[p].value);
    return kt_exchange(s, p, entering.index, s->x[entering.index], pivot);
}

/* Each value stops at its bounds. */
static void move_basics(const kt_simplex *s, double step)
{
    const kt_sparse_vector *column = &s->column;
    for (kt_index k = 0; k < column->count && step != 0; k++) {
        kt_basic *b = &s->basic[column->index[k]];
        const double x = b->value - step * column->value[column->index[k]];
        b->value = x < b->lower ? b->lower : x > b->upper ? b->upper : x;
    }
}

static kt_blocking head_for(const kt_simplex *s, kt_index q, double goal, double *sign)
{
    *sign = goal > s->x[q] ? 1 : -1;
    return kt_primal_ratio_test(
        s, (kt_ratio_rule){*sign, fabs(goal - s->x[q]), LEAST_PUSH_PIVOT, PUSH_TOLERANCE});
}

/* The variable heads for its nearer bound, or for 0 if it has none. But a huge bound often stands
 * for infinity, so before a long way it tries the other. */
static kt_simplex_end push_primal(kt_simplex *s, kt_index q)
{
    if (s->status[q] != KT_BASIS_FREE) return KT_SIMPLEX_GOES_ON;
    const double lower = s->working.lower[q];
    const double upper = s->working.upper[q];
    double goal = kt_nonbasic_value(kt_nonbasic_status(s->x[q], lower, upper), lower, upper);
    double sign = 0;
    kt_compute_column(s, q);
    kt_blocking leaving = head_for(s, q, goal, &sign);
    if (leaving.step > LONG_WAY) {
        const double other_goal = sign > 0 ? lower : upper;
        const kt_blocking other = head_for(s, q, other_goal, &sign);
        if (other.step < leaving.step) goal = other_goal;
        leaving = head_for(s, q, goal, &sign);
    }
    if (leaving.index >= 0) {
        kt_btran_leaving(s->lu, leaving.index, &s->rho, false);
        if (!kt_pivot_is_stable(s, leaving.pivot, kt_update_pivot(s->lu)))
            return KT_SIMPLEX_GOES_ON;
    }
    const double step = sign * fmin(fmax(leaving.step, 0), fabs(goal - s->x[q]));
    move_basics(s, step);
    if (leaving.index < 0) {
        kt_put_on_bound(s, q, goal);
        return KT_SIMPLEX_GOES_ON;
    }
    kt_put_on_bound(s, s->basic_variable[leaving.index], s->basic[leaving.index].value);
    return kt_exchange(s, leaving.index, q, s->x[q] + step, leaving.pivot);
}

static kt_simplex_end push_listed(crossover *c, const char *kind,
                                  kt_simplex_end (*push)(kt_simplex *, kt_index))
{
    kt_simplex *s = c->s;
    KT_SAY(s->run.context, "Crossover %d %s push%s", c->count, kind, c->count == 1 ? "" : "es");
    for (kt_index done = 0; done < c->count; done++) {
        do {
            KT_UNLESS_ENDED(before_push(c, kind, done));
            KT_UNLESS_ENDED(push(s, c->list[done]));
        } while (!s->is_factored);
        s->run.statistics->crossover_pushes++;
    }
    return KT_SIMPLEX_GOES_ON;
}

static kt_simplex_end push_all(crossover *c)
{
    kt_simplex *s = c->s;
    make_complementary(c);
    KT_UNLESS_ENDED(choose_first_basis(c));
    c->count = 0;
    for (kt_index k = 0; k < s->form.variables; k++)
        if (s->status[k] == KT_BASIS_BASIC && s->z[k] != 0) c->list[c->count++] = k;
    KT_UNLESS_ENDED(push_listed(c, "dual", push_dual));
    c->count = 0;
    for (kt_index k = 0; k < s->form.variables; k++)
        if (s->status[k] == KT_BASIS_FREE) c->list[c->count++] = k;
    return push_listed(c, "primal", push_primal);
}

kt_simplex_end kt_cross_over(kt_simplex *s, const double *point, double tau)
{
    kt_pool pool = {0};
    crossover c = {s, KT_NEW(&pool, kt_index, s->form.variables), 0,
                   kt_heartbeat_new(s->run.context)};
    if (pool.failed) return KT_SIMPLEX_NO_MEMORY;
    kt_aim_at_form(s);
    kt_restore_bounds(s);
    load_point(s, point, tau);
    const kt_simplex_end end = push_all(&c);
    kt_pool_free(&pool);
    return end;
}
