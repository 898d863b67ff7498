#include "ldl/thin.h"

#include <string.h>

/* The gathered source starts with a triangle that it does not use. */
kt_thin_batch *kt_thin_batch_new(kt_pool *pool, kt_index size, kt_index tallest)
{
    kt_thin_batch *batch = KT_NEW(pool, kt_thin_batch, 1);
    if (!batch || tallest < KT_MIN_GATHER_WIDTH) return batch;
    const kt_index height = kt_padded_rows(tallest) + KT_BLOCK_ROWS;
    const kt_count entries =
        kt_min(height, KT_GATHER_ENTRIES / KT_GATHER_DEPTH + 1) + KT_GATHER_DEPTH;
    batch->values = kt_new_blocks(pool, entries * KT_GATHER_DEPTH);
    batch->rows = KT_NEW(pool, kt_index, height + KT_GATHER_DEPTH);
    batch->offset = KT_NEW(pool, kt_index, size);
    return batch;
}

/* Lists the gathered source's rows from `top` on, and returns the first that is in the tile. */
static kt_index list_rows(const kt_supernode *gathered, kt_index top, const kt_supernode *target,
                          kt_range tile, kt_index *offset)
{
    const kt_index first_in_tile = gathered->height - (tile.end - tile.begin);
    for (kt_index i = top; i < gathered->height; i++) {
        gathered->rows[i] =
            target->rows[i < first_in_tile ? i - top : tile.begin + i - first_in_tile];
        offset[gathered->rows[i]] = (kt_index)kt_row_offset(gathered, i);
    }
    return first_in_tile;
}

/* Copies some rows of a source to as many columns of the gathered one. */
KT_INLINE void copy_rows(const kt_supernode *source, kt_range rows, double *columns,
                         const kt_index *offset)
{
    if (source->width == 1) {
        for (kt_index i = rows.begin; i < rows.end; i++)
            columns[offset[source->rows[i]]] = source->values[i];
        return;
    }
    const kt_count stride = kt_column_stride(source);
    for (kt_index i = rows.begin; i < rows.end; i++) {
        const double *from = source->values + kt_row_offset(source, i);
        double *to = columns + offset[source->rows[i]];
        for (kt_count t = 0; t < source->width; t++) to[t * KT_BLOCK_ROWS] = from[t * stride];
    }
}

KT_HOT static void apply_batch(const kt_thin_batch *batch, kt_range tile, kt_dense_workspace work)
{
    kt_update_job all = batch->job[0];
    kt_supernode gathered = {.width = batch->depth, .rows = batch->rows, .values = batch->values};
    const kt_index top = kt_first_full_row(&gathered); /* it has no use for a triangle */
    gathered.height = top + kt_gathered_height(all.target, tile);
    const kt_index first_in_tile = list_rows(&gathered, top, all.target, tile, batch->offset);
    memset(kt_block_at(&gathered, top, 0), 0,
           (size_t)(kt_stored_entries(&gathered) - kt_block_offset(&gathered, top)) *
               sizeof(double));
    double d[KT_GATHER_DEPTH] = {0};
    kt_index column = 0;
    for (const kt_update_job *job = batch->job; job < batch->job + batch->count; job++) {
        double *columns = batch->values + (kt_count)column * KT_BLOCK_ROWS;
        if (tile.begin > 0) copy_rows(job->source, job->columns, columns, batch->offset);
        copy_rows(job->source, job->rows, columns, batch->offset);
        for (kt_index t = 0; t < job->source->width; t++) d[column++] = job->d[t];
    }
    all.source = &gathered;
    all.d = d;
    all.columns = (kt_range){top, top + all.target->width};
    all.rows = (kt_range){first_in_tile, gathered.height};
    kt_update_wide(&all, work);
}

void kt_apply_thin_batch(kt_thin_batch *batch, kt_range tile, kt_dense_workspace work)
{
    if (batch->depth > KT_NARROW)
        apply_batch(batch, tile, work);
    else
        for (int k = 0; k < batch->count; k++) kt_update_tile(&batch->job[k], batch->rows, work);
    batch->count = batch->depth = 0;
}
