/* A panel of L: a run of columns that share their rows, stored densely.
 *
 * A narrow panel is stored by column. A wide one is cut into slabs of eight rows, each stored by
 * column. That is the order in which a product reads them, so nothing is copied before one. */
#ifndef KT_LDL_PANEL_H
#define KT_LDL_PANEL_H

#include "base/parallel.h"

#include <stdbool.h>

enum {
    KT_NARROW = 4,        /* the greatest width of a narrow panel */
    KT_PANEL_WIDTH = 192, /* deep enough for a product's full speed, narrow enough for the cache */
    KT_SLAB = 8
};

typedef struct kt_panel {
    kt_index first; /* pivot */
    kt_index width;
    kt_index height; /* its own pivots' rows, then the rows below */
    kt_index *rows;  /* ascending */
    double *values;  /* the diagonal and above hold nothing, and the last slab ends in zeros */
} kt_panel;

/* Half a column of a slab, which is one register with AVX. */
typedef double kt_half_slab
    __attribute__((vector_size(KT_SLAB / 2 * sizeof(double)), aligned(8), may_alias));

typedef struct kt_range {
    kt_index begin;
    kt_index end;
} kt_range;

KT_INLINE kt_index kt_fewer(kt_index a, kt_index b)
{
    return a < b ? a : b;
}

KT_INLINE bool kt_is_wide(const kt_panel *panel)
{
    return panel->width > KT_NARROW;
}

KT_INLINE kt_index kt_whole_slabs(kt_index rows)
{
    return (rows + KT_SLAB - 1) & -KT_SLAB;
}

KT_INLINE kt_count kt_stored_entries(const kt_panel *panel)
{
    const kt_index rows = kt_is_wide(panel) ? kt_whole_slabs(panel->height) : panel->height;
    return (kt_count)rows * panel->width;
}

/* Entry (row, column) is at values[kt_row_offset(row) + column * kt_column_stride()]. */
KT_INLINE kt_count kt_row_offset(const kt_panel *panel, kt_index row)
{
    return kt_is_wide(panel) ? (kt_count)(row & -KT_SLAB) * panel->width + row % KT_SLAB : row;
}

KT_INLINE kt_count kt_column_stride(const kt_panel *panel)
{
    return kt_is_wide(panel) ? KT_SLAB : panel->height;
}

/* A tall wide panel is factored in tiles of this many rows. A tile stays in the cache while it
 * gathers its updates, and is a task for a thread. The first holds all the pivots. */
KT_INLINE kt_index kt_tile_height(const kt_panel *panel)
{
    const kt_index entries = 768 * KT_PANEL_WIDTH;
    if (!kt_is_wide(panel) || kt_stored_entries(panel) <= entries) return panel->height;
    const kt_index tiles = (kt_index)((kt_stored_entries(panel) + entries - 1) / entries);
    const kt_index rows = (panel->height + tiles - 1) / tiles;
    return kt_whole_slabs(rows > panel->width ? rows : panel->width);
}

KT_INLINE kt_index kt_tile_count(const kt_panel *panel)
{
    const kt_index step = kt_tile_height(panel);
    return step == panel->height ? 1 : (panel->height + step - 1) / step;
}

/* Of a narrow panel. */
KT_INLINE double *kt_column_of(const kt_panel *panel, kt_index column)
{
    return panel->values + (kt_count)column * panel->height;
}

/* Of a wide panel, from the slab's first row. */
KT_INLINE double *kt_slab_at(const kt_panel *panel, kt_index row, kt_index column)
{
    return panel->values + (kt_count)row * panel->width + (kt_count)column * KT_SLAB;
}

#endif
