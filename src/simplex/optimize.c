/* Which method runs when. The dual simplex reaches feasibility, with costs that it may shift; the
 * primal reaches optimality, with bounds that it may shift. They take turns until none is left. */
#include "simplex/simplex.h"

enum { MAX_TURNS = 20 };

/* In the first phase, a free variable gets bounds of this size, and any other at most 1. */
static const double FREE_BOX = 1000;

/* With more primal violations than this, the dual simplex perturbs its costs at once. */
enum { FEW_VIOLATIONS = 30 };

typedef struct violations {
    kt_index primal;
    kt_index dual;
    kt_index unboxed; /* of the dual ones, which no flip mends */
} violations;

static violations measure_target(kt_simplex *s)
{
    kt_restore_costs(s);
    kt_compute_values(s);
    kt_compute_reduced_costs(s);
    violations found = {0};
    for (kt_index p = 0; p < s->form.rows; p++)
        found.primal += !(kt_primal_violation(&s->basic[p]) <= KT_SIMPLEX_TOLERANCE);
    for (kt_index k = 0; k < s->form.variables; k++) {
        if (kt_dual_violation(s->status[k], s->z[k]) <= KT_SIMPLEX_TOLERANCE) continue;
        found.dual++;
        found.unboxed += isinf(s->working.upper[k] - s->working.lower[k]) != 0;
    }
    return found;
}

/* With each finite bound at 0 and each infinite one near, the optimum has the least sum of dual
 * violations. Afterwards each variable is on the side that its reduced cost wants. */
static kt_simplex_end dual_first_phase(kt_simplex *s)
{
    const kt_lp_numbers *w = &s->working;
    for (kt_index k = 0; k < s->form.variables; k++) {
        const double box = isinf(w->lower[k]) && isinf(w->upper[k]) ? FREE_BOX : 1;
        w->lower[k] = isinf(w->lower[k]) ? -box : 0;
        w->upper[k] = isinf(w->upper[k]) ? box : 0;
        if (s->status[k] == KT_BASIS_BASIC) continue;
        const bool rises = s->z[k] < 0 || (s->z[k] == 0 && s->status[k] == KT_BASIS_UPPER);
        kt_put_on_bound(s, k, rises ? box : -box);
    }
    kt_compute_values(s);
    s->run.is_in_first_phase = true;
    const kt_simplex_end end = kt_dual_simplex(s, true);
    s->run.is_in_first_phase = false;
    for (kt_index k = 0; k < s->form.variables; k++)
        if (s->status[k] == KT_BASIS_FIXED && s->z[k] < 0) s->status[k] = KT_BASIS_UPPER;
    kt_restore_bounds(s);
    if (end >= KT_SIMPLEX_STOPPED) return end;
    if (!s->is_factored) KT_UNLESS_ENDED(kt_refactor(s));
    kt_compute_values(s);
    kt_compute_reduced_costs(s);
    return KT_SIMPLEX_GOES_ON;
}

static bool has_shifts(const kt_simplex *s)
{
    const size_t bytes = (size_t)s->form.variables * sizeof(double);
    return memcmp(s->working.cost, s->target.cost, bytes) != 0 ||
           memcmp(s->working.lower, s->target.lower, bytes) != 0 ||
           memcmp(s->working.upper, s->target.upper, bytes) != 0;
}

kt_simplex_end kt_optimize(kt_simplex *s)
{
    for (int turn = 0; turn < MAX_TURNS; turn++) {
        kt_restore_bounds(s);
        if (kt_factors_are_stale(s)) KT_UNLESS_ENDED(kt_refactor(s));
        const violations found = measure_target(s);
        if (!found.primal && !found.dual) {
            if (turn == 0) kt_report_simplex(s, "optimal");
            return KT_SIMPLEX_OPTIMAL;
        }
        const bool is_cold = s->run.is_cold;
        s->run.is_cold = false;
        if (found.unboxed && is_cold) KT_UNLESS_ENDED(dual_first_phase(s));
        const kt_simplex_end end =
            found.primal || is_cold ? kt_dual_simplex(s, is_cold || found.primal > FEW_VIOLATIONS)
                                    : kt_primal_simplex(s);
        if (end != KT_SIMPLEX_OPTIMAL || !has_shifts(s)) return end;
    }
    return KT_SIMPLEX_STALLED;
}

void kt_aim_at_form(kt_simplex *s)
{
    const size_t bytes = (size_t)s->form.variables * sizeof(double);
    memcpy(s->target.cost, s->form.cost, bytes);
    memcpy(s->target.lower, s->form.lower, bytes);
    memcpy(s->target.upper, s->form.upper, bytes);
    s->run.objective = s->form.offset;
    s->run.primal_zoom = 0;
    s->run.objective_scale = s->form.objective_scale;
}
