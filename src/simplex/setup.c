/* A simplex's memory, and the basis that it starts from. */
#include "simplex/simplex.h"

#include "model/compensated_sum.h"

#include <stdlib.h>

static const double FIRST_THRESHOLD = 0.1;

static kt_lp_numbers new_numbers(kt_pool *pool, kt_index count)
{
    return (kt_lp_numbers){KT_NEW(pool, double, count), KT_NEW(pool, double, count),
                           KT_NEW(pool, double, count)};
}

static kt_doubled new_doubled(kt_pool *pool, kt_index count)
{
    return (kt_doubled){KT_NEW(pool, double, count), KT_NEW(pool, double, count)};
}

static kt_pivot_row new_row(kt_pool *pool, kt_count count)
{
    return (kt_pivot_row){0, KT_NEW(pool, kt_index, count + 1), KT_NEW(pool, double, count + 1)};
}

double kt_simplex_bytes(double rows, double columns, double nonzeros)
{
    return 200 * (rows + columns) + 600 * rows + 24 * nonzeros;
}

/* Gives a simplex that has its form all but the factors. */
static bool allocate(kt_simplex *s)
{
    kt_pool *pool = &s->pool;
    const kt_index m = s->form.rows;
    const kt_index n = s->form.variables;
    s->target = new_numbers(pool, n);
    s->working = new_numbers(pool, n);
    s->status = KT_NEW(pool, uint8_t, n);
    s->x = KT_NEW(pool, double, n);
    s->z = KT_NEW(pool, double, n);
    s->basic_variable = KT_NEW(pool, kt_index, m);
    s->position = KT_NEW(pool, kt_index, n);
    s->basic = KT_NEW(pool, kt_basic, m);
    s->spare_basic = KT_NEW(pool, kt_basic, m);
    s->vertex = new_doubled(pool, n);
    s->reduced_cost = KT_NEW(pool, double, n);
    s->column = kt_sparse_vector_new(pool, m);
    s->rho = kt_sparse_vector_new(pool, m);
    s->spare = kt_sparse_vector_new(pool, m);
    s->row = new_row(pool, n);
    s->breakpoints = new_row(pool, n);
    s->sum = KT_NEW(pool, double, n);
    s->devex_weight = KT_NEW(pool, double, n);
    s->is_reference = KT_NEW(pool, bool, n);
    s->pricing = kt_pricing_new(pool, n);
    s->refined = new_doubled(pool, n);
    s->dual = new_doubled(pool, m);
    s->residual = KT_NEW(pool, kt_compensated_sum, m);
    s->threshold = FIRST_THRESHOLD;
    for (kt_index i = 0; i < m && !pool->failed; i++) {
        s->basic_variable[i] = s->form.columns + i;
        s->basic[i].weight = 1;
    }
    return !pool->failed;
}

void kt_simplex_free(kt_simplex *simplex)
{
    if (!simplex) return;
    kt_lu_free(simplex->lu);
    kt_pool_free(&simplex->pool);
    free(simplex);
}

kt_simplex *kt_simplex_of_problem(const kt_problem *problem)
{
    kt_simplex *s = calloc(1, sizeof *s);
    if (!s) return NULL;
    s->form = kt_form_of_problem(&s->pool, problem);
    if (allocate(s) && (s->lu = kt_lu_new(s->form.rows))) return s;
    kt_simplex_free(s);
    return NULL;
}

/* New rows are basic, which changes no other row of B^-1, but needs new factors. */
static void inherit_basis(kt_simplex *s, kt_simplex *old)
{
    const kt_index new_columns = s->form.columns - old->form.columns;
    for (kt_index p = 0; p < old->form.rows; p++) {
        const kt_index k = old->basic_variable[p];
        s->basic_variable[p] = k < old->form.columns ? k : k + new_columns;
        s->position[s->basic_variable[p]] = p;
        s->basic[p].weight = old->basic[p].weight;
    }
    if (s->form.rows != old->form.rows) return;
    s->lu = old->lu;
    s->is_factored = old->is_factored;
    old->lu = NULL;
}

bool kt_load_simplex(kt_simplex **simplex, const kt_model *model)
{
    kt_simplex *old = *simplex;
    if (old && !kt_is_block_of(&old->form, model)) {
        kt_simplex_free(old);
        *simplex = old = NULL;
    }
    if (old && old->form.variables == model->columns + model->rows) {
        kt_load_costs_and_bounds(&old->form, model);
        old->threshold = FIRST_THRESHOLD;
        return true;
    }
    kt_simplex *s = calloc(1, sizeof *s);
    if (!s) return false;
    s->form = kt_form_of_model(&s->pool, model, old ? &old->form : NULL);
    if (allocate(s) && old) inherit_basis(s, old);
    kt_simplex_free(old);
    if (!s->lu && !s->pool.failed) s->lu = kt_lu_new(model->rows);
    *simplex = s->lu ? s : NULL;
    if (!s->lu) kt_simplex_free(s);
    return *simplex != NULL;
}

/* ---- The first basis ---- */

/* A status that rests on no bound gives way to the one nearest 0. */
static uint8_t valid_status(const kt_standard_form *form, kt_index k, uint8_t status)
{
    const bool has_bound = (status == KT_BASIS_LOWER && isfinite(form->lower[k])) ||
                           (status == KT_BASIS_UPPER && isfinite(form->upper[k]));
    if (status == KT_BASIS_BASIC || (has_bound && form->lower[k] != form->upper[k])) return status;
    return kt_nonbasic_status(0, form->lower[k], form->upper[k]);
}

void kt_align_statuses(const kt_simplex *s)
{
    for (kt_index k = 0; k < s->form.variables; k++)
        s->status[k] = valid_status(&s->form, k, s->status[k]);
}

void kt_keep_released_values(const kt_simplex *s, const uint8_t *basis, uint8_t *copy)
{
    const kt_standard_form *form = &s->form;
    for (kt_index k = 0; k < form->variables; k++) {
        copy[k] = basis[k];
        if (s->status[k] != KT_BASIS_FIXED || basis[k] == KT_BASIS_BASIC) continue;
        if (s->vertex.high[k] == form->lower[k])
            copy[k] = KT_BASIS_LOWER;
        else if (s->vertex.high[k] == form->upper[k])
            copy[k] = KT_BASIS_UPPER;
    }
}

static bool has_same_basics(const kt_simplex *s, kt_index count)
{
    for (kt_index p = 0; p < s->form.rows; p++)
        if (s->status[s->basic_variable[p]] != KT_BASIS_BASIC) return false;
    return count == s->form.rows;
}

/* A variable that stays basic keeps its edge weight, as a guess. */
static kt_simplex_end factor_listed(kt_simplex *s, const kt_index *listed, kt_index count)
{
    const kt_standard_form *form = &s->form;
    double *weight = s->devex_weight;
    for (kt_index k = 0; k < form->variables; k++) weight[k] = 1;
    for (kt_index p = 0; p < form->rows; p++) weight[s->basic_variable[p]] = s->basic[p].weight;
    KT_UNLESS_ENDED(kt_factor_columns(s, listed, count, kt_usual_pivot_rule(s)));
    kt_index kept = 0;
    for (kt_index k = 0; k < count; k++)
        s->status[listed[k]] =
            kt_nonbasic_status(0, form->lower[listed[k]], form->upper[listed[k]]);
    for (kt_index p = 0; p < form->rows; p++) {
        s->status[s->basic_variable[p]] = KT_BASIS_BASIC;
        s->basic[p].weight = weight[s->basic_variable[p]];
    }
    for (kt_index k = 0; k < count; k++) kept += s->status[listed[k]] == KT_BASIS_BASIC;
    s->run.repairs += (count > form->rows ? count : form->rows) - kept;
    return KT_SIMPLEX_GOES_ON;
}

kt_simplex_end kt_set_simplex_basis(kt_simplex *s, const uint8_t *basis)
{
    const kt_standard_form *form = &s->form;
    kt_index *listed = s->row.index;
    kt_index count = 0;
    for (kt_index k = 0; k < form->variables; k++) {
        const uint8_t usual = k < form->columns ? KT_BASIS_FREE : KT_BASIS_BASIC;
        s->status[k] = valid_status(form, k, basis ? basis[k] : usual);
        s->run.repairs += basis && s->status[k] != basis[k] && s->status[k] != KT_BASIS_FIXED;
        if (s->status[k] == KT_BASIS_BASIC) listed[count++] = k;
    }
    if (s->precision != KT_PLAIN) s->is_factored = false;
    s->precision = KT_PLAIN;
    if (s->is_factored && has_same_basics(s, count)) return KT_SIMPLEX_GOES_ON;
    return factor_listed(s, listed, count);
}

void kt_get_simplex_basis(const kt_simplex *s, const double *z, uint8_t *basis)
{
    for (kt_index k = 0; k < s->form.variables; k++) {
        const uint8_t side = z[k] >= 0 ? KT_BASIS_LOWER : KT_BASIS_UPPER;
        basis[k] = s->status[k] == KT_BASIS_FIXED ? side : s->status[k];
    }
}
