/* A or A', packed for products that gather. "Row" here is a row of the one that is packed.
 *
 * A tile is a range of rows whose products fit in the first cache. Within it the rows are sorted by
 * length, and those of equal length go KT_LANES at a time into a slice, whose entries are
 * interleaved (sliced ELLPACK, with no padding). So short rows run in vector code, and no branch
 * depends on a single row. A row that is left over is summed along its length. */
#ifndef KT_KERNELS_CPU_TILES_H
#define KT_KERNELS_CPU_TILES_H

#include "base/context.h"
#include "model/problem.h"

enum { KT_LANES = 4, KT_MAX_TILE_ROWS = 2048, KT_MAX_SLICE_LENGTH = 127 };

/* Each keeps every bit of every entry. */
typedef enum kt_value_format {
    KT_ALL_ALIKE,     /* one value for the tile */
    KT_SINGLE,        /* floats, packed as the indices are */
    KT_IN_THE_PROBLEM /* doubles, which are not copied */
} kt_value_format;

/* So many slices of rows of one length. */
typedef struct kt_slices {
    uint16_t length;
    uint16_t count;
} kt_slices;

typedef struct kt_tile {
    kt_index begin; /* its rows */
    kt_index end;
    kt_index base;     /* the input's entry that index 0 means */
    bool is_narrow;    /* indices have 16 bits, not 32 */
    bool is_scattered; /* they span more of the input than a cache holds */
    kt_value_format format;
    double value; /* if all are alike */
    int lengths;  /* that have slices */
    kt_slices *slices;
    uint16_t *order; /* rows, counted from begin: those of the slices, then the rest */
    void *index;
    float *single;
} kt_tile;

typedef struct kt_tiles {
    const kt_sparse *matrix; /* the problem's, whose arrays a re-solve replaces */
    kt_index first;          /* the problem's variable for row 0 */
    int count;
    kt_tile *tile;
    double steps; /* of work, as base/parallel.h counts them */
    double bytes; /* that one product reads */
} kt_tiles;

/* A' for KT_COLUMNS, or A for KT_ROWS. Takes its arrays from the pool: check pool->failed. */
kt_tiles kt_pack_tiles(kt_pool *pool, const kt_problem *problem, kt_extent half, int threads);

/* products[r] is row begin + r times the input. */
void kt_multiply_tile(const kt_tiles *tiles, const kt_tile *tile, const double *in,
                      double *products);

#endif
