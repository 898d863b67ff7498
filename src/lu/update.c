/* Forrest and Tomlin's update. With w the leaving pivot p's row of (U D)^-1, the row eta w / w_p
 * clears row p of U. The spike s then becomes U's last column, with the diagonal w's / w_p. */
#include "lu/lu.h"

double kt_update_pivot(kt_lu *lu)
{
    const kt_partial_solve *row = &lu->row;
    const kt_partial_solve *spike = &lu->spike;
    double pivot = 0;
    for (kt_index k = 0; k < row->count; k++) lu->work[row->index[k]] = row->value[k];
    for (kt_index k = 0; k < spike->count; k++)
        pivot += spike->value[k] * lu->work[spike->index[k]];
    for (kt_index k = 0; k < row->count; k++) lu->work[row->index[k]] = 0;
    return pivot;
}

static bool store_eta(kt_lu *lu, kt_index old)
{
    const kt_partial_solve *row = &lu->row;
    const double diagonal = 1 / lu->inverse[old];
    if (!kt_open_list(&lu->etas, lu->updates, row->count)) return false;
    for (kt_index k = 0; k < row->count; k++)
        if (row->index[k] != old)
            kt_append(&lu->etas, lu->updates, row->index[k], row->value[k] * diagonal);
    return true;
}

static bool store_spike(kt_lu *lu, kt_index old, kt_index fresh)
{
    const kt_partial_solve *spike = &lu->spike;
    if (!kt_open_list(&lu->u_columns, fresh, spike->count)) return false;
    lu->u_rows.span[fresh] = (kt_list_span){0};
    for (kt_index k = 0; k < spike->count; k++) {
        const kt_index row = spike->index[k];
        if (row == old) continue;
        if (!kt_make_room(&lu->u_rows, row, 1)) return false;
        const double value = spike->value[k] * lu->inverse[fresh];
        kt_append(&lu->u_columns, fresh, row, value);
        kt_append(&lu->u_rows, row, fresh, value);
    }
    lu->spike_entries += spike->count;
    return true;
}

bool kt_lu_update(kt_lu *lu, kt_index position, double pivot)
{
    const kt_index old = lu->pivot_of_position[position];
    const kt_index fresh = lu->rows + lu->updates;
    lu->inverse[fresh] = lu->inverse[old] / pivot;
    if (!store_eta(lu, old) || !store_spike(lu, old, fresh)) return false;
    lu->inverse[old] = 0;
    lu->u_columns.span[old].length = lu->u_rows.span[old].length = 0;
    lu->retired[lu->updates++] = old;
    lu->pivot_of_position[position] = fresh;
    lu->position_of_pivot[fresh] = position;
    return true;
}
