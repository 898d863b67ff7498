/* Subtracts one panel's product from a tile of a later one. */
#ifndef KT_LDL_UPDATE_H
#define KT_LDL_UPDATE_H

#include "ldl/dense.h"

typedef struct kt_update_job {
    const kt_panel *source;
    const double *d;  /* its pivots */
    kt_range columns; /* its rows that are the target's pivots */
    kt_range rows;    /* its rows that lie in the tile */
    const kt_panel *target;
    double *tile;
    const kt_index *place; /* by pivot: the offset of its row in the tile */
    double *mass;          /* by column of the target */
} kt_update_job;

KT_INLINE kt_index kt_target_column(const kt_update_job *job, kt_index source_row)
{
    return job->source->rows[source_row] - job->target->first;
}

/* ---- From a narrow source, whose width is a constant at each call ---- */

KT_INLINE void kt_update_narrow(const kt_update_job *job, kt_index *restrict offsets,
                                const int width)
{
    const kt_panel *source = job->source;
    const kt_count stride = kt_column_stride(job->target);
    const kt_range rows = job->rows;
    for (kt_index i = rows.begin; i < rows.end; i++) offsets[i] = job->place[source->rows[i]];
    for (kt_index c = job->columns.begin; c < job->columns.end; c++) {
        double factor[KT_NARROW];
        double mass = 0;
        for (int t = 0; t < width; t++) {
            factor[t] = kt_column_of(source, t)[c] * job->d[t];
            mass += fabs(kt_column_of(source, t)[c] * factor[t]);
        }
        job->mass[kt_target_column(job, c)] += mass;
        double *restrict column = job->tile + stride * kt_target_column(job, c);
        for (kt_index i = c > rows.begin ? c : rows.begin; i < rows.end; i++) {
            double sum = column[offsets[i]];
            for (int t = 0; t < width; t++) sum -= kt_column_of(source, t)[i] * factor[t];
            column[offsets[i]] = sum;
        }
    }
}

/* ---- From a wide source ---- */

/* Where the rows of one slab go. */
typedef struct kt_slab_places {
    kt_range lanes; /* that lie in the tile */
    kt_index offset[KT_SLAB];
    bool is_run; /* all of them, side by side */
} kt_slab_places;

/* Those of a slab's rows that lie in a range. */
KT_INLINE kt_range kt_lanes_in(kt_range range, kt_index row)
{
    return (kt_range){range.begin > row ? range.begin - row : 0,
                      kt_fewer(KT_SLAB, range.end - row)};
}

KT_INLINE void kt_place_slab(const kt_update_job *job, kt_index row, kt_slab_places *places)
{
    const kt_range lanes = kt_lanes_in(job->rows, row);
    for (int i = lanes.begin; i < lanes.end; i++)
        places->offset[i] = job->place[job->source->rows[row + i]];
    places->lanes = lanes;
    places->is_run = lanes.end - lanes.begin == KT_SLAB &&
                     places->offset[KT_SLAB - 1] - places->offset[0] == KT_SLAB - 1;
}

KT_INLINE void kt_scatter_slab(const kt_slab_places *places, double *const *column,
                               kt_range columns, double product[KT_SLAB][KT_SLAB])
{
    if (places->is_run) {
        for (int c = columns.begin; c < columns.end; c++)
            for (int h = 0; h < 2; h++)
                ((kt_half_slab *)(column[c] + places->offset[0]))[h] -=
                    ((const kt_half_slab *)product[c])[h];
    } else if (columns.end - columns.begin == KT_SLAB) {
        for (int i = places->lanes.begin; i < places->lanes.end; i++)
            for (int c = 0; c < KT_SLAB; c++) column[c][places->offset[i]] -= product[c][i];
    } else {
        for (int c = columns.begin; c < columns.end; c++)
            for (int i = places->lanes.begin; i < places->lanes.end; i++)
                column[c][places->offset[i]] -= product[c][i];
    }
}

/* The source's slabs that hold the target's pivots, from row `top` on. */
typedef struct kt_update_head {
    kt_index top;
    const double *scaled;                     /* times D */
    double *column[KT_PANEL_WIDTH + KT_SLAB]; /* for each row, its column in the tile */
} kt_update_head;

/* Products that lie wholly above the diagonal are left out. */
KT_INLINE void kt_update_group(const kt_update_job *job, const kt_update_head *head, kt_index row,
                               kt_multiplier multiply)
{
    const kt_panel *source = job->source;
    const kt_index end = kt_fewer(row + KT_GROUP, kt_whole_slabs(job->rows.end));
    kt_product_task task = {.left = kt_slab_at(source, row, 0),
                            .slab_size = (kt_count)KT_SLAB * source->width,
                            .slabs = (end - row) / KT_SLAB,
                            .right = head->scaled,
                            .depth = source->width,
                            .upcoming = kt_slab_at(source, end < job->rows.end ? end : row, 0)};
    kt_slab_places places[KT_GROUP_SLABS];
    for (int s = 0; s < task.slabs; s++) kt_place_slab(job, row + s * KT_SLAB, &places[s]);
    for (kt_index first = head->top; first < kt_fewer(job->columns.end, end); first += KT_SLAB) {
        const kt_range columns = kt_lanes_in(job->columns, first);
        _Alignas(64) kt_slab_products product;
        task.columns = columns.end;
        multiply(&task, product);
        for (int s = 0; s < task.slabs; s++)
            kt_scatter_slab(&places[s], head->column + (first - head->top), columns, product[s]);
        task.right += task.slab_size;
        task.upcoming += task.depth;
    }
}

KT_INLINE void kt_update_wide(const kt_update_job *job, kt_dense_tools tools)
{
    const kt_panel *source = job->source;
    kt_update_head head;
    head.top = job->columns.begin & -KT_SLAB;
    head.scaled = tools.scaled;
    for (kt_index first = head.top; first < job->columns.end; first += KT_SLAB) {
        double mass[KT_SLAB];
        kt_scale_slab(kt_slab_at(source, first, 0), source->width, job->d,
                      tools.scaled + (kt_count)(first - head.top) * source->width, mass);
        const kt_range lanes = kt_lanes_in(job->columns, first);
        for (int i = lanes.begin; i < lanes.end; i++) {
            const kt_index column = kt_target_column(job, first + i);
            job->mass[column] += mass[i];
            head.column[first - head.top + i] = job->tile + kt_column_stride(job->target) * column;
        }
    }
    for (kt_index row = job->rows.begin & -KT_SLAB; row < job->rows.end; row += KT_GROUP)
        kt_update_group(job, &head, row, tools.multiply);
}

#endif
