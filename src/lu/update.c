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

/* Gives the new pivot its list in one of two copies of a matrix, and its entries in the other: the
 * partial solve times a factor, without the retired pivot unless `has_old`. */
static bool store(kt_lists *own, kt_lists *across, const kt_partial_solve *part, double factor,
                  kt_index old, bool has_old, kt_index fresh)
{
    if (!kt_open_list(own, fresh, part->count)) return false;
    across->span[fresh] = (kt_list_span){0};
    for (kt_index place = 0; place < part->count; place++) {
        const kt_index k = part->index[place];
        if (k == old && !has_old) continue;
        if (!kt_make_room(across, k, 1)) return false;
        kt_append(own, fresh, k, factor * part->value[place]);
        kt_append(across, k, fresh, factor * part->value[place]);
    }
    return true;
}

bool kt_lu_update(kt_lu *lu, kt_index position, double pivot)
{
    const kt_index old = lu->pivot_of_position[position];
    const kt_index fresh = lu->rows + lu->updates;
    lu->inverse[fresh] = lu->inverse[old] / pivot;
    if (!store(&lu->r_rows, &lu->r_columns, &lu->row, -1 / lu->inverse[old], old, true, fresh) ||
        !store(&lu->u_columns, &lu->u_rows, &lu->spike, lu->inverse[fresh], old, false, fresh))
        return false;
    lu->spike_entries += lu->spike.count;
    lu->inverse[old] = 0;
    lu->u_columns.span[old].length = lu->u_rows.span[old].length = 0;
    lu->retired[lu->updates++] = old;
    lu->pivot_of_position[position] = fresh;
    lu->position_of_pivot[fresh] = position;
    return true;
}
