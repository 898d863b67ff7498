#include "simplex/refine.h"

#include "model/compensated_sum.h"

enum { MAX_ROUNDS = 12 };

/* The refinement ends once the next correction should be this small. What is smaller in the result
 * is taken for 0. Both are lowered by the last factor for each step in precision. */
static const double NEGLIGIBLE = 1e-22;
static const double BY_PRECISION[] = {1, 1e-3, 1e-9};

/* A sum in doubled precision that is below this share of its terms is rounding error. */
static const double DOUBLED_ROUNDING = 1e-29;

/* The solves drop only what is below this share of the residual, since a basis may magnify it. */
static const double DROP_TOLERANCE = 1e-60;

/* It has converged if the last correction was below this share of the first. */
static const double CONVERGED = 1e-9;

typedef struct history {
    double negligible;
    double first;
    double latest;
    int rounds;
} history;

static history new_history(const kt_simplex *s)
{
    return (history){.negligible = NEGLIGIBLE * BY_PRECISION[s->precision]};
}

/* Tells whether another round is worth while. */
static bool note_correction(history *h, double size)
{
    const double rate = h->rounds++ ? size / h->latest : 1;
    if (h->rounds == 1) h->first = size;
    h->latest = size;
    return size * rate > h->negligible && h->rounds < MAX_ROUNDS && (h->rounds == 1 || rate < 0.5);
}

static bool has_converged(history h)
{
    return h.latest <= fmax(CONVERGED * h.first, h.negligible);
}

/* Solves for the dense right-hand side in `spare`, which is scaled to about 1 meanwhile, so that
 * the drop tolerance is relative. Returns the solution's largest entry. */
static double solve(kt_simplex *s, void (*with_factors)(kt_lu *, kt_sparse_vector *))
{
    kt_sparse_vector *v = &s->spare;
    double largest = 0;
    v->count = 0;
    for (kt_index i = 0; i < s->form.rows; i++) {
        v->index[v->count] = i;
        v->count += v->value[i] != 0;
        largest = fabs(v->value[i]) > largest ? fabs(v->value[i]) : largest;
    }
    const double scale = largest > 1e-200 && isfinite(largest) ? ldexp(1, -ilogb(largest)) : 1;
    for (kt_index k = 0; k < v->count; k++) v->value[v->index[k]] *= scale;
    const double usual = s->lu->drop_tolerance;
    s->lu->drop_tolerance = DROP_TOLERANCE;
    with_factors(s->lu, v);
    s->lu->drop_tolerance = usual;
    largest = 0;
    for (kt_index k = 0; k < v->count; k++) {
        const double size = fabs(v->value[v->index[k]] /= scale);
        largest = size > largest ? size : largest;
    }
    return largest;
}

KT_INLINE void add_to(kt_doubled number, kt_index k, double term)
{
    kt_compensated_sum total = {number.high[k], number.low[k], 0};
    kt_add_product(&total, term, 1);
    number.high[k] = kt_sum_value(total);
    number.low[k] = total.error - (number.high[k] - total.sum);
}

static void drop_noise(kt_doubled number, kt_index count, double negligible)
{
    for (kt_index k = 0; k < count; k++)
        if (fabs(number.high[k]) <= negligible) number.high[k] = number.low[k] = 0;
}

/* ---- Values ---- */

/* The residual is kept in doubled precision, so that a round adds only its own correction. */
KT_INLINE void subtract_column(const kt_simplex *s, kt_index k, double factor)
{
    const kt_sparse *a = &s->form.matrix;
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++)
        kt_add_product(&s->residual[a->index[p]], a->value[p], -factor);
}

/* Gives the basic entries of x, which are 0 at first, the values for which [A -I] x = 0. */
KT_HOT static bool refine_values(kt_simplex *s, kt_doubled x)
{
    const kt_index rows = s->form.rows;
    kt_sparse_vector *v = &s->spare;
    memset(s->residual, 0, (size_t)rows * sizeof *s->residual);
    for (kt_index k = 0; k < s->form.variables; k++)
        if (x.high[k] != 0) subtract_column(s, k, x.high[k]);
    history h = new_history(s);
    for (bool goes_on = true; goes_on;) {
        for (kt_index i = 0; i < rows; i++) v->value[i] = kt_sum_value(s->residual[i]);
        goes_on = note_correction(&h, solve(s, kt_ftran));
        for (kt_index place = 0; place < v->count; place++) {
            const kt_index p = v->index[place];
            add_to(x, s->basic_variable[p], v->value[p]);
            if (goes_on) subtract_column(s, s->basic_variable[p], v->value[p]);
        }
    }
    for (kt_index p = 0; p < rows; p++) {
        const kt_index k = s->basic_variable[p];
        drop_noise((kt_doubled){x.high + k, x.low + k}, 1, h.negligible);
    }
    return has_converged(h);
}

/* ---- Duals ---- */

KT_INLINE double reduced_cost(const kt_simplex *s, kt_index k, double cost)
{
    const kt_sparse *a = &s->form.matrix;
    kt_compensated_sum price = {0};
    for (kt_count p = a->start[k]; p < a->start[k + 1]; p++) {
        kt_add_product(&price, a->value[p], s->dual.high[a->index[p]]);
        price.error += a->value[p] * s->dual.low[a->index[p]];
    }
    const double z = kt_minus_sum(cost, price);
    return fabs(z) <= DOUBLED_ROUNDING * price.magnitude ? 0 : z;
}

/* z may be the same array as the costs. */
KT_HOT static bool refine_duals(kt_simplex *s, const double *cost, double *z)
{
    const kt_index rows = s->form.rows;
    kt_sparse_vector *v = &s->spare;
    memset(s->dual.high, 0, (size_t)rows * sizeof(double));
    memset(s->dual.low, 0, (size_t)rows * sizeof(double));
    history h = new_history(s);
    for (bool goes_on = true; goes_on;) {
        for (kt_index p = 0; p < rows; p++) {
            const kt_index k = s->basic_variable[p];
            v->value[p] = h.rounds ? reduced_cost(s, k, cost[k]) : cost[k];
        }
        goes_on = note_correction(&h, solve(s, kt_btran));
        for (kt_index k = 0; k < v->count; k++) add_to(s->dual, v->index[k], v->value[v->index[k]]);
    }
    drop_noise(s->dual, rows, h.negligible);
    for (kt_index k = 0; k < s->form.variables; k++) {
        const double value = s->status[k] == KT_BASIS_BASIC ? 0 : reduced_cost(s, k, cost[k]);
        z[k] = fabs(value) <= h.negligible ? 0 : value;
    }
    return has_converged(h);
}

/* ---- The calls ---- */

bool kt_refine_vertex(kt_simplex *s)
{
    const kt_standard_form *form = &s->form;
    for (kt_index k = 0; k < form->variables; k++) {
        const bool is_basic = s->status[k] == KT_BASIS_BASIC;
        s->vertex.high[k] =
            is_basic ? 0 : kt_nonbasic_value(s->status[k], form->lower[k], form->upper[k]);
        s->vertex.low[k] = 0;
    }
    const bool has_values = refine_values(s, s->vertex);
    return refine_duals(s, form->cost, s->reduced_cost) && has_values;
}

static double *unit_vector(const kt_simplex *s, kt_index variable, double value)
{
    memset(s->refined.high, 0, (size_t)s->form.variables * sizeof(double));
    memset(s->refined.low, 0, (size_t)s->form.variables * sizeof(double));
    s->refined.high[variable] = value;
    return s->refined.high;
}

const double *kt_refine_edge(kt_simplex *s, kt_index variable, double step)
{
    const double *edge = unit_vector(s, variable, step);
    (void)refine_values(s, s->refined);
    return edge;
}

const double *kt_refine_row(kt_simplex *s, kt_index variable, double cost)
{
    double *z = unit_vector(s, variable, cost);
    (void)refine_duals(s, z, z);
    z[variable] = -cost;
    return z;
}
