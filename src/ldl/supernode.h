/* A supernode of L: a run of columns with the same rows, stored densely.
 *
 * A narrow supernode is stored by column. A wide one is cut into packed blocks of eight rows, each
 * stored by column. That is the order in which the microkernel reads them, so it needs no copy. The
 * blocks that hold the pivots are the supernode's triangle, and end with their last pivot's column.
 */
#ifndef KT_LDL_SUPERNODE_H
#define KT_LDL_SUPERNODE_H

#include "base/parallel.h"
#include "base/pool.h"

#include <stdbool.h>

enum {
    KT_NARROW = 4,      /* the greatest width of a narrow supernode */
    KT_MAX_WIDTH = 192, /* enough for the microkernel's full speed, yet within the cache */
    KT_BLOCK_ROWS = 8
};

typedef struct kt_supernode {
    kt_index first; /* the first pivot */
    kt_index width;
    kt_index height; /* its own pivots' rows, then the rows below */
    kt_index inside; /* its rows that lie in its own part of the solve: see stages.h */
    kt_index *rows;  /* ascending */
    double *values;  /* unused on and above the diagonal; the last block is padded with zeros */
} kt_supernode;

/* Half a column of a packed block, which is one register with AVX. */
typedef double kt_half_column
    __attribute__((vector_size(KT_BLOCK_ROWS / 2 * sizeof(double)), aligned(8), may_alias));

typedef struct kt_range {
    kt_index begin;
    kt_index end;
} kt_range;

KT_INLINE kt_index kt_min(kt_index a, kt_index b)
{
    return a < b ? a : b;
}

KT_INLINE bool kt_is_wide(const kt_supernode *snode)
{
    return snode->width > KT_NARROW;
}

/* Rounds up to whole packed blocks. */
KT_INLINE kt_index kt_padded_rows(kt_index rows)
{
    return (rows + KT_BLOCK_ROWS - 1) & -KT_BLOCK_ROWS;
}

/* Aligns packed blocks, so that each of their columns is one cache line. */
KT_INLINE double *kt_on_cache_line(double *values)
{
    return values + -(uintptr_t)values / sizeof(double) % KT_BLOCK_ROWS;
}

/* Aligned room for so many entries of packed blocks. Check pool->failed. */
KT_INLINE double *kt_new_blocks(kt_pool *pool, kt_count entries)
{
    double *values = KT_NEW(pool, double, entries + KT_BLOCK_ROWS);
    return values ? kt_on_cache_line(values) : NULL;
}

/* The first row of a wide supernode whose packed block has all the columns. */
KT_INLINE kt_index kt_first_full_row(const kt_supernode *snode)
{
    return snode->width & -KT_BLOCK_ROWS;
}

/* The entries before the packed block that begins at `row`. */
KT_INLINE kt_count kt_block_offset(const kt_supernode *snode, kt_index row)
{
    const kt_count in_triangle = kt_min(row, kt_first_full_row(snode));
    return in_triangle * (in_triangle + KT_BLOCK_ROWS) / 2 + (row - in_triangle) * snode->width;
}

KT_INLINE kt_count kt_stored_entries(const kt_supernode *snode)
{
    return kt_is_wide(snode) ? kt_block_offset(snode, kt_padded_rows(snode->height))
                             : (kt_count)snode->height * snode->width;
}

/* Entry (row, column) is at values[kt_row_offset(row) + column * kt_column_stride()]. */
KT_INLINE kt_count kt_row_offset(const kt_supernode *snode, kt_index row)
{
    return kt_is_wide(snode)
               ? kt_block_offset(snode, row & -KT_BLOCK_ROWS) + (row & (KT_BLOCK_ROWS - 1))
               : row;
}

KT_INLINE kt_count kt_column_stride(const kt_supernode *snode)
{
    return kt_is_wide(snode) ? KT_BLOCK_ROWS : snode->height;
}

/* A tall wide supernode is factored in tiles of this many rows. A tile stays in the cache while it
 * gathers its updates, and is a task for a thread. The first holds all the pivots. */
KT_INLINE kt_index kt_tile_height(const kt_supernode *snode)
{
    const kt_index entries = 768 * KT_MAX_WIDTH;
    if (!kt_is_wide(snode) || kt_stored_entries(snode) <= entries) return snode->height;
    const kt_index tiles = (kt_index)((kt_stored_entries(snode) + entries - 1) / entries);
    const kt_index rows = (snode->height + tiles - 1) / tiles;
    return kt_padded_rows(rows > snode->width ? rows : snode->width);
}

KT_INLINE kt_index kt_tile_count(const kt_supernode *snode)
{
    const kt_index step = kt_tile_height(snode);
    return step == snode->height ? 1 : (snode->height + step - 1) / step;
}

/* A column of a narrow supernode. */
KT_INLINE double *kt_column_of(const kt_supernode *snode, kt_index column)
{
    return snode->values + (kt_count)column * snode->height;
}

/* A column of the packed block that begins at `row`, in a wide supernode. */
KT_INLINE double *kt_block_at(const kt_supernode *snode, kt_index row, kt_index column)
{
    return snode->values + kt_block_offset(snode, row) + (kt_count)column * KT_BLOCK_ROWS;
}

#endif
