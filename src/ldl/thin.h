/* Thin updates that cover much of their target. One by one, each would scatter into the whole tile
 * for a few flops an entry. So their columns are gathered side by side, with zeros for the rows
 * that they lack, into one wide source that has the tile's own rows. */
#ifndef KT_LDL_THIN_H
#define KT_LDL_THIN_H

#include "ldl/update.h"

enum {
    KT_THIN_WIDTH = 16,       /* a source this wide is near full speed by itself */
    KT_MIN_GATHER_WIDTH = 16, /* of the target */
    KT_GATHER_DEPTH = 120,    /* columns of a batch; with 128, blocks would share cache sets */
    KT_GATHER_ENTRIES = 1 << 17
};

/* A thread's updates of one tile that wait for their product, and its work space. */
typedef struct kt_thin_batch {
    int count;
    kt_index depth; /* their sources' columns in all */
    kt_update_job job[KT_GATHER_DEPTH];
    double *values; /* of the gathered source */
    kt_index *rows;
    kt_index *offset; /* by pivot: that of its row in the gathered source */
} kt_thin_batch;

/* For a factor of this order and greatest height. Check pool->failed. */
kt_thin_batch *kt_thin_batch_new(kt_pool *pool, kt_index size, kt_index tallest);

/* The gathered source has the target's pivots' rows, and then the tile's if those are others. */
KT_INLINE kt_index kt_gathered_height(const kt_supernode *target, kt_range tile)
{
    return (tile.begin > 0 ? kt_padded_rows(target->width) : 0) + tile.end - tile.begin;
}

/* The most columns of a batch for this tile; 0 if it takes none. */
KT_INLINE kt_index kt_gather_depth(const kt_supernode *target, kt_range tile)
{
    if (target->width < KT_MIN_GATHER_WIDTH) return 0;
    const kt_index fitting = KT_GATHER_ENTRIES / kt_padded_rows(kt_gathered_height(target, tile));
    return fitting < KT_THIN_WIDTH ? 0 : kt_min(fitting, KT_GATHER_DEPTH);
}

/* Compares the cycles of each way, roughly. */
KT_INLINE bool kt_is_worth_gathering(const kt_update_job *job, kt_range tile)
{
    const double per_product = 0.15;
    const double per_copy = 1;
    const double per_scatter = 1.5;
    const double width = job->source->width;
    const double rows = job->rows.end - job->rows.begin;
    const double columns = job->columns.end - job->columns.begin;
    const double gathered =
        width * (per_product * job->target->width + per_copy) * (tile.end - tile.begin);
    return width < KT_THIN_WIDTH &&
           gathered < rows * columns * (per_scatter + 2 * per_product * width);
}

/* Subtracts a batch, whose sources are all factored, from those rows of its target, and empties it.
 */
void kt_apply_thin_batch(kt_thin_batch *batch, kt_range tile, kt_dense_workspace work);

#endif
