/* The factors of the basis, and the working LP's solution from them. */
#include "simplex/simplex.h"

/* By precision, the least pivot of the factors, and what a solve takes for 0. */
static const double LEAST_DIAGONAL[] = {1e-11, 1e-16, 1e-25};
static const double DROP_TOLERANCE[] = {1e-14, 1e-22, 1e-35};

/* A run whose bases are singular again and again is going round in circles. */
enum { MAX_REPAIRS = 1000 };

kt_pivot_rule kt_usual_pivot_rule(const kt_simplex *s)
{
    return (kt_pivot_rule){s->threshold, LEAST_DIAGONAL[s->precision], INFINITY,
                           s->run.factor_bytes};
}

kt_simplex_end kt_factor_columns(kt_simplex *s, const kt_index *columns, kt_index count,
                                 kt_pivot_rule rule)
{
    const kt_context *context = s->run.context;
    s->lu->drop_tolerance = DROP_TOLERANCE[s->precision];
    s->is_factored =
        kt_lu_factor(s->lu, &s->form.matrix, columns, count, rule, s->basic_variable, context) >= 0;
    for (kt_index p = 0; p < s->form.rows; p++) s->position[s->basic_variable[p]] = p;
    if (s->is_factored) return KT_SIMPLEX_GOES_ON;
    return kt_must_stop(context) ? KT_SIMPLEX_STOPPED : KT_SIMPLEX_NO_MEMORY;
}

/* In the order of the variables, the factorization reads the matrix with few misses in the cache.
 */
static void sort_basis(kt_simplex *s)
{
    kt_basic *sorted = s->spare_basic;
    for (kt_index k = 0, p = 0; k < s->form.variables; k++) {
        if (s->status[k] != KT_BASIS_BASIC) continue;
        sorted[p] = s->basic[s->position[k]];
        s->basic_variable[p++] = k;
    }
    s->spare_basic = s->basic;
    s->basic = sorted;
}

kt_simplex_end kt_refactor(kt_simplex *s)
{
    const kt_index rows = s->form.rows;
    kt_index *before = s->breakpoints.index;
    sort_basis(s);
    memcpy(before, s->basic_variable, (size_t)rows * sizeof *before);
    KT_UNLESS_ENDED(kt_factor_columns(s, before, rows, kt_usual_pivot_rule(s)));
    bool is_repaired = false;
    for (kt_index p = 0; p < rows; p++) {
        if (s->basic_variable[p] == before[p]) continue;
        kt_put_on_bound(s, before[p], s->basic[p].value);
        is_repaired = true;
    }
    for (kt_index p = 0; is_repaired && p < rows; p++) {
        const kt_index k = s->basic_variable[p];
        if (k == before[p]) continue;
        s->status[k] = KT_BASIS_BASIC;
        s->basic[p] = (kt_basic){s->x[k], s->working.lower[k], s->working.upper[k], 1};
    }
    s->run.repairs += is_repaired;
    return is_repaired && s->run.repairs > MAX_REPAIRS ? KT_SIMPLEX_STALLED : KT_SIMPLEX_GOES_ON;
}

bool kt_has_cycled(const kt_simplex *s, kt_cycle_watch *watch)
{
    uint64_t hash = 1;
    for (kt_index k = 0; k < s->form.variables; k++) hash = hash * 0x100000001B3U + s->status[k];
    const double iteration = s->run.statistics->iterations;
    if (hash == watch->hash) return iteration > watch->iteration;
    watch->bases++;
    if (!(watch->bases & (watch->bases - 1)))
        *watch = (kt_cycle_watch){hash, iteration, watch->bases};
    return false;
}

/* New factors come with new values and reduced costs, which take a few passes over the matrix. */
bool kt_factors_are_stale(const kt_simplex *s)
{
    const kt_lu *lu = s->lu;
    const double passes =
        2.0 * (double)kt_sparse_entries(&s->form.matrix) + 10.0 * s->form.variables;
    return !s->is_factored || lu->updates == lu->max_updates ||
           lu->update_work > lu->factor_work + passes || (s->precision && lu->updates >= 10);
}

void kt_restore_costs(const kt_simplex *s)
{
    memcpy(s->working.cost, s->target.cost, (size_t)s->form.variables * sizeof(double));
}

void kt_restore_bounds(const kt_simplex *s)
{
    for (kt_index k = 0; k < s->form.variables; k++) {
        const double lower = s->working.lower[k] = s->target.lower[k];
        const double upper = s->working.upper[k] = s->target.upper[k];
        if (s->status[k] == KT_BASIS_BASIC) continue;
        const double side = s->status[k] == KT_BASIS_UPPER ? upper : lower;
        kt_put_on_bound(s, k, isinf(side) ? 0 : side);
    }
}

void kt_move_vertex(const kt_simplex *s, double primal_zoom, double dual_zoom)
{
    for (kt_index p = 0; p < s->form.rows; p++) s->x[s->basic_variable[p]] = s->basic[p].value;
    for (kt_index k = 0; k < s->form.variables; k++) {
        s->vertex.high[k] += s->x[k] / primal_zoom;
        s->reduced_cost[k] = s->z[k] / dual_zoom;
    }
}

static void list_nonzeros(kt_sparse_vector *v, kt_index length)
{
    v->count = 0;
    for (kt_index i = 0; i < length; i++) {
        v->index[v->count] = i;
        v->count += v->value[i] != 0;
    }
}

/* x_B = -B^-1 N x_N. */
void kt_compute_values(kt_simplex *s)
{
    const kt_sparse *a = &s->form.matrix;
    kt_sparse_vector *v = &s->spare;
    kt_clear_vector(v);
    for (kt_index k = 0; k < s->form.variables; k++) {
        if (s->x[k] == 0 || s->status[k] == KT_BASIS_BASIC) continue;
        for (kt_count p = a->start[k]; p < a->start[k + 1]; p++)
            v->value[a->index[p]] -= a->value[p] * s->x[k];
    }
    list_nonzeros(v, s->form.rows);
    kt_ftran(s->lu, v);
    for (kt_index p = 0; p < s->form.rows; p++) {
        const kt_index k = s->basic_variable[p];
        s->basic[p] =
            (kt_basic){v->value[p], s->working.lower[k], s->working.upper[k], s->basic[p].weight};
    }
}

/* z = c - [A -I]'y, where B'y = c_B. */
void kt_compute_reduced_costs(kt_simplex *s)
{
    const double *cost = s->working.cost;
    kt_sparse_vector *y = &s->spare;
    for (kt_index p = 0; p < s->form.rows; p++) y->value[p] = cost[s->basic_variable[p]];
    list_nonzeros(y, s->form.rows);
    kt_btran(s->lu, y);
    for (kt_index k = 0; k < s->form.variables; k++) {
        if (s->status[k] == KT_BASIS_BASIC)
            s->z[k] = 0;
        else
            s->z[k] = y->count ? cost[k] - kt_sparse_dot(&s->form.matrix, k, y->value) : cost[k];
    }
}
