#include "model/start.h"

/* Returns how many entries are known. */
static kt_index copy_part(double *to, const double *from, kt_index count)
{
    kt_index known = 0;
    for (kt_index k = 0; k < count; k++) {
        to[k] = from ? from[k] : NAN;
        known += !isnan(to[k]);
    }
    return known;
}

kt_error kt_reserve_start(kt_start *start, const kt_model *model, kt_context *context)
{
    if (start->point_room) return KT_OK;
    start->point_room = KT_NEW(&start->pool, double, model->columns + model->rows);
    start->basis_room = KT_NEW(&start->pool, uint8_t, model->columns + model->rows);
    if (!start->pool.failed) return KT_OK;
    kt_start_free(start);
    return KT_OUT_OF_MEMORY(context);
}

void kt_store_point(kt_start *start, const kt_model *model, const double *primal,
                    const double *row_dual)
{
    const kt_index known = copy_part(start->point_room, primal, model->columns) +
                           copy_part(start->point_room + model->columns, row_dual, model->rows);
    start->point = known ? start->point_room : NULL;
    start->basis = NULL;
    start->basis_is_given = false;
}

void kt_store_basis(kt_start *start, const kt_model *model, const uint8_t *basis)
{
    start->basis = memcpy(start->basis_room, basis, (size_t)model->columns + model->rows);
    start->basis_is_given = false;
}

void kt_start_free(kt_start *start)
{
    kt_pool_free(&start->pool);
    *start = (kt_start){0};
}
