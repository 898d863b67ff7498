/* The pivot's column and row, and the exchange. */
#include "simplex/refine.h"

/* By precision, the least pivot of a ratio test; and that after updates in plain precision. */
static const double LEAST_PIVOT[] = {1e-9, 1e-13, 1e-21};
static const double LEAST_UPDATED_PIVOT = 1e-7;

/* Two values of a pivot may differ by this share after updates, or by that with fresh factors. */
static const double UPDATED_PIVOT_ERROR = 1e-7;
static const double FRESH_PIVOT_ERROR = 1e-2;
static const double MAX_THRESHOLD = 0.5;

/* The statuses whose entries a pivot row has. */
static const bool IS_IN_ROW[KT_BASIS_FIXED + 1] = {
    [KT_BASIS_LOWER] = true, [KT_BASIS_UPPER] = true, [KT_BASIS_FREE] = true};

void kt_add_column(const kt_simplex *s, kt_index variable, double factor, kt_sparse_vector *v)
{
    const kt_sparse *a = &s->form.matrix;
    for (kt_count p = a->start[variable]; p < a->start[variable + 1]; p++)
        kt_add_to_entry(v, a->index[p], factor * a->value[p]);
}

void kt_compute_column(kt_simplex *s, kt_index variable)
{
    kt_sparse_vector *column = &s->column;
    kt_clear_vector(column);
    kt_add_column(s, variable, 1, column);
    kt_ftran_entering(s->lu, column);
    if (s->precision == KT_PLAIN) return;
    const double *edge = kt_refine_edge(s, variable, -1);
    kt_clear_vector(column);
    for (kt_index p = 0; p < s->form.rows; p++)
        if (edge[s->basic_variable[p]] != 0) kt_set_entry(column, p, edge[s->basic_variable[p]]);
}

/* ---- The row: rho'[A -I] ---- */

KT_INLINE kt_index keep_entry(const kt_simplex *s, kt_index k, double value, double drop,
                              kt_index count)
{
    s->row.index[count] = k;
    s->row.value[count] = value;
    return count + (IS_IN_ROW[s->status[k]] & (fabs(value) > drop));
}

KT_HOT static kt_index multiply_by_column(const kt_simplex *s, double drop)
{
    kt_index count = 0;
    for (kt_index j = 0; j < s->form.columns; j++)
        if (IS_IN_ROW[s->status[j]])
            count = keep_entry(s, j, kt_sparse_dot(&s->form.matrix, j, s->rho.value), drop, count);
    return count;
}

/* Lists the columns that it meets, unless it is to scan them all. */
KT_HOT static kt_index multiply_by_row(const kt_simplex *s, double drop, bool scans)
{
    const kt_sparse *a = &s->form.by_row;
    kt_sparse_vector sum = {0, s->breakpoints.index, s->sum};
    for (kt_index place = 0; place < s->rho.count; place++) {
        const kt_index i = s->rho.index[place];
        const double factor = s->rho.value[i];
        const kt_count end = a->start[i + 1];
        if (scans)
            kt_scatter_multiple(sum.value, factor, a->index + a->start[i], a->value + a->start[i],
                                kt_sparse_length(a, i));
        else
            for (kt_count p = a->start[i]; p < end; p++)
                kt_add_to_entry(&sum, a->index[p], factor * a->value[p]);
    }
    kt_index count = 0;
    for (kt_index j = 0; scans && j < s->form.columns; j++)
        count = keep_entry(s, j, sum.value[j], drop, count);
    if (scans) memset(sum.value, 0, (size_t)s->form.columns * sizeof *sum.value);
    for (kt_index place = 0; place < sum.count; place++) {
        const kt_index j = sum.index[place];
        count = keep_entry(s, j, sum.value[j], drop, count);
        sum.value[j] = 0;
    }
    return count;
}

static kt_index multiply(const kt_simplex *s, double drop)
{
    const kt_standard_form *form = &s->form;
    const kt_sparse_vector *rho = &s->rho;
    kt_count entries = 0;
    for (kt_index k = 0; k < rho->count; k++)
        entries += kt_sparse_length(&form->by_row, rho->index[k]);
    kt_index count = entries > kt_sparse_entries(&form->by_row) / 4 * 3 + form->columns
                         ? multiply_by_column(s, drop)
                         : multiply_by_row(s, drop, entries > form->columns / 2);
    for (kt_index k = 0; k < rho->count; k++)
        count =
            keep_entry(s, form->columns + rho->index[k], -rho->value[rho->index[k]], drop, count);
    return count;
}

void kt_compute_row(kt_simplex *s, kt_index position)
{
    const double drop = s->lu->drop_tolerance;
    kt_btran_leaving(s->lu, position, &s->rho, true);
    if (s->precision == KT_PLAIN) {
        s->row.count = multiply(s, drop);
        return;
    }
    const double *row = kt_refine_row(s, s->basic_variable[position], -1);
    s->row.count = 0;
    for (kt_index k = 0; k < s->form.variables; k++)
        s->row.count = keep_entry(s, k, row[k], drop, s->row.count);
}

/* ---- The exchange ---- */

double kt_least_pivot(const kt_simplex *s)
{
    return s->precision == KT_PLAIN && s->lu->updates ? LEAST_UPDATED_PIVOT
                                                      : LEAST_PIVOT[s->precision];
}

bool kt_pivot_is_stable(kt_simplex *s, double one, double other)
{
    const kt_index updates = s->lu->updates;
    const double error = fabs(one - other) / fmin(fabs(one), fabs(other));
    if (error <= (updates ? UPDATED_PIVOT_ERROR : FRESH_PIVOT_ERROR)) return true;
    if (updates < 10 && s->threshold < MAX_THRESHOLD) {
        s->threshold = MAX_THRESHOLD;
        s->is_factored = false;
    }
    if (updates) s->is_factored = false;
    return false;
}

void kt_update_reduced_costs(const kt_simplex *s, double step)
{
    if (step != 0) kt_scatter_multiple(s->z, -step, s->row.index, s->row.value, s->row.count);
}

kt_simplex_end kt_exchange(kt_simplex *s, kt_index position, kt_index entering, double value,
                           double pivot)
{
    s->basic_variable[position] = entering;
    s->position[entering] = position;
    s->status[entering] = KT_BASIS_BASIC;
    s->z[entering] = 0;
    s->basic[position] = (kt_basic){value, s->working.lower[entering], s->working.upper[entering],
                                    s->basic[position].weight};
    s->is_factored = kt_lu_update(s->lu, position, pivot);
    return s->is_factored ? KT_SIMPLEX_GOES_ON : KT_SIMPLEX_NO_MEMORY;
}
