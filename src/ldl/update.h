/* The supernodal update: subtracts L D L' of one supernode from a tile of a later one. */
#ifndef KT_LDL_UPDATE_H
#define KT_LDL_UPDATE_H

#include "ldl/dense.h"

typedef struct kt_update_job {
    const kt_supernode *source;
    const double *d;  /* its pivots */
    kt_range columns; /* its rows that are the target's pivots */
    kt_range rows;    /* its rows that lie in the tile */
    const kt_supernode *target;
    double *tile;
    const kt_index *relative; /* by pivot: the offset of its row in the tile */
    double *magnitude;        /* by column of the target */
} kt_update_job;

KT_INLINE kt_index kt_target_column(const kt_update_job *job, kt_index source_row)
{
    return job->source->rows[source_row] - job->target->first;
}

/* ---- From a narrow source, whose width is a constant at each call ---- */

KT_INLINE void kt_update_narrow(const kt_update_job *job, kt_index *restrict offsets,
                                const int width)
{
    const kt_supernode *source = job->source;
    const kt_count stride = kt_column_stride(job->target);
    const kt_range rows = job->rows;
    for (kt_index i = rows.begin; i < rows.end; i++) offsets[i] = job->relative[source->rows[i]];
    for (kt_index c = job->columns.begin; c < job->columns.end; c++) {
        double factor[KT_NARROW];
        double magnitude = 0;
        for (int t = 0; t < width; t++) {
            factor[t] = kt_column_of(source, t)[c] * job->d[t];
            magnitude += fabs(kt_column_of(source, t)[c] * factor[t]);
        }
        job->magnitude[kt_target_column(job, c)] += magnitude;
        double *restrict column = job->tile + stride * kt_target_column(job, c);
        for (kt_index i = c > rows.begin ? c : rows.begin; i < rows.end; i++) {
            double sum = column[offsets[i]];
            for (int t = 0; t < width; t++) sum -= kt_column_of(source, t)[i] * factor[t];
            column[offsets[i]] = sum;
        }
    }
}

/* ---- From a wide source ---- */

/* Where the rows of one packed block go in the tile. */
typedef struct kt_block_offsets {
    kt_range lanes; /* the rows that lie in the tile */
    kt_index offset[KT_BLOCK_ROWS];
    bool is_contiguous; /* all eight lie in the tile, side by side */
} kt_block_offsets;

/* The rows of the packed block at `row` that lie in a range, counted within the block. */
KT_INLINE kt_range kt_lanes_in(kt_range range, kt_index row)
{
    return (kt_range){range.begin > row ? range.begin - row : 0,
                      kt_min(KT_BLOCK_ROWS, range.end - row)};
}

KT_INLINE void kt_locate_block(const kt_update_job *job, kt_index row, kt_block_offsets *offsets)
{
    const kt_range lanes = kt_lanes_in(job->rows, row);
    for (int i = lanes.begin; i < lanes.end; i++)
        offsets->offset[i] = job->relative[job->source->rows[row + i]];
    offsets->lanes = lanes;
    offsets->is_contiguous =
        lanes.end - lanes.begin == KT_BLOCK_ROWS &&
        offsets->offset[KT_BLOCK_ROWS - 1] - offsets->offset[0] == KT_BLOCK_ROWS - 1;
}

/* The target has no room above its diagonal. */
KT_INLINE void kt_scatter_triangle(const kt_block_offsets *offsets, double *const *column,
                                   kt_range columns, double product[KT_BLOCK_ROWS][KT_BLOCK_ROWS])
{
    for (int i = offsets->lanes.begin; i < offsets->lanes.end; i++)
        for (int c = columns.begin; c < kt_min(i + 1, columns.end); c++)
            column[c][offsets->offset[i]] -= product[c][i];
}

KT_INLINE void kt_scatter_block(const kt_block_offsets *offsets, double *const *column,
                                kt_range columns, double product[KT_BLOCK_ROWS][KT_BLOCK_ROWS])
{
    if (offsets->is_contiguous) {
        for (int c = columns.begin; c < columns.end; c++)
            for (int h = 0; h < 2; h++)
                ((kt_half_column *)(column[c] + offsets->offset[0]))[h] -=
                    ((const kt_half_column *)product[c])[h];
    } else if (columns.end - columns.begin == KT_BLOCK_ROWS) {
        for (int i = offsets->lanes.begin; i < offsets->lanes.end; i++)
            for (int c = 0; c < KT_BLOCK_ROWS; c++) column[c][offsets->offset[i]] -= product[c][i];
    } else {
        for (int c = columns.begin; c < columns.end; c++)
            for (int i = offsets->lanes.begin; i < offsets->lanes.end; i++)
                column[c][offsets->offset[i]] -= product[c][i];
    }
}

/* The source's packed blocks that hold the target's pivots, from row `top` on. */
typedef struct kt_pivot_rows {
    kt_index top;
    const double *scaled;                         /* times D */
    double *column[KT_MAX_WIDTH + KT_BLOCK_ROWS]; /* for each row, its column in the tile */
} kt_pivot_rows;

/* Products that lie wholly above the diagonal are left out. */
KT_INLINE void kt_update_group(const kt_update_job *job, const kt_pivot_rows *pivot_rows,
                               kt_index row, kt_microkernel multiply)
{
    const kt_supernode *source = job->source;
    const kt_index end = kt_min(row + KT_GROUP_ROWS, kt_padded_rows(job->rows.end));
    kt_microkernel_args task = kt_group_of(source, (kt_range){row, end});
    task.right = pivot_rows->scaled;
    task.depth = source->width;
    task.upcoming = kt_block_at(source, end < job->rows.end ? end : row, 0);
    kt_block_offsets offsets[KT_GROUP_BLOCKS] = {0};
    for (int s = 0; s < task.blocks; s++)
        kt_locate_block(job, row + s * KT_BLOCK_ROWS, &offsets[s]);
    for (kt_index first = pivot_rows->top; first < kt_min(job->columns.end, end);
         first += KT_BLOCK_ROWS) {
        const kt_range columns = kt_lanes_in(job->columns, first);
        _Alignas(64) kt_block_products product;
        task.columns = columns.end;
        multiply(&task, product);
        double *const *column = pivot_rows->column + (first - pivot_rows->top);
        for (int s = 0; s < task.blocks; s++) {
            if (row + s * KT_BLOCK_ROWS > first)
                kt_scatter_block(&offsets[s], column, columns, product[s]);
            else if (row + s * KT_BLOCK_ROWS == first)
                kt_scatter_triangle(&offsets[s], column, columns, product[s]);
        }
        task.right += (kt_count)KT_BLOCK_ROWS * source->width;
        task.upcoming += task.depth;
    }
}

KT_INLINE void kt_update_wide(const kt_update_job *job, kt_dense_workspace work)
{
    const kt_supernode *source = job->source;
    kt_pivot_rows pivot_rows;
    pivot_rows.top = job->columns.begin & -KT_BLOCK_ROWS;
    pivot_rows.scaled = work.scaled;
    for (kt_index first = pivot_rows.top; first < job->columns.end; first += KT_BLOCK_ROWS) {
        double magnitude[KT_BLOCK_ROWS];
        kt_scale_block(kt_block_at(source, first, 0), source->width, job->d,
                       work.scaled + (kt_count)(first - pivot_rows.top) * source->width, magnitude);
        const kt_range lanes = kt_lanes_in(job->columns, first);
        for (int i = lanes.begin; i < lanes.end; i++) {
            const kt_index column = kt_target_column(job, first + i);
            job->magnitude[column] += magnitude[i];
            pivot_rows.column[first - pivot_rows.top + i] =
                job->tile + kt_column_stride(job->target) * column;
        }
    }
    for (kt_index row = job->rows.begin & -KT_BLOCK_ROWS; row < job->rows.end; row += KT_GROUP_ROWS)
        kt_update_group(job, &pivot_rows, row, work.multiply);
}

/* `offsets` is work space, by row of the source. */
KT_INLINE void kt_update_tile(const kt_update_job *job, kt_index *offsets, kt_dense_workspace work)
{
    switch (job->source->width) {
    case 1: kt_update_narrow(job, offsets, 1); break;
    case 2: kt_update_narrow(job, offsets, 2); break;
    case 3: kt_update_narrow(job, offsets, 3); break;
    case KT_NARROW: kt_update_narrow(job, offsets, KT_NARROW); break;
    default: kt_update_wide(job, work);
    }
}

#endif
