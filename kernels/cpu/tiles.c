/* Cuts a matrix into tiles, and packs each. */
#include "cpu/tiles.h"

#include "base/parallel.h"

#include <float.h>

/* A tile's work lies between the first two, and small problems have about the third in tiles. */
enum { LEAST_TILE_STEPS = 1024, MOST_TILE_STEPS = 16384, FEW_TILES = 16, STEPS_PER_ROW = 4 };

enum { CACHED_INPUTS = 1 << 18 };

enum { LENGTH_CLASSES = KT_MAX_SLICE_LENGTH + 2 }; /* the last is for all longer rows */

typedef struct source {
    const kt_count *start;
    const kt_index *index;
    const double *value;
    kt_index rows;
    kt_index first_index; /* that the problem gives to the input's first entry */
} source;

static double steps_of(const source *s, kt_index begin, kt_index end)
{
    return (double)(s->start[end] - s->start[begin]) + (double)STEPS_PER_ROW * (end - begin);
}

/* Returns how many there are. The list may be NULL. */
static int cut_tiles(const source *s, kt_tile *list)
{
    const double steps =
        fmin(fmax(steps_of(s, 0, s->rows) / FEW_TILES, LEAST_TILE_STEPS), MOST_TILE_STEPS);
    int count = 0;
    for (kt_index begin = 0, end = 0; begin < s->rows; begin = end, count++) {
        while (end < s->rows && end - begin < KT_MAX_TILE_ROWS && steps_of(s, begin, end) < steps)
            end++;
        if (list) list[count] = (kt_tile){.begin = begin, .end = end};
    }
    return count;
}

static int class_of(const source *s, kt_index row)
{
    const kt_count length = s->start[row + 1] - s->start[row];
    return length <= KT_MAX_SLICE_LENGTH ? (int)length : LENGTH_CLASSES - 1;
}

/* How many rows each class has, and how many of those go into slices. */
typedef struct histogram {
    int rows[LENGTH_CLASSES];
    int sliced[LENGTH_CLASSES];
} histogram;

static histogram histogram_of(const source *s, const kt_tile *tile)
{
    histogram h = {0};
    for (kt_index row = tile->begin; row < tile->end; row++) h.rows[class_of(s, row)]++;
    for (int c = 0; c <= KT_MAX_SLICE_LENGTH; c++) h.sliced[c] = h.rows[c] - h.rows[c] % KT_LANES;
    return h;
}

static bool is_single(double value)
{
    return fabs(value) <= FLT_MAX && (double)(float)value == value;
}

static void choose_formats(const source *s, kt_tile *tile)
{
    const kt_count first = s->start[tile->begin];
    const kt_count last = s->start[tile->end];
    kt_index least = first < last ? s->index[first] : s->first_index;
    kt_index greatest = least;
    bool are_alike = true;
    bool are_single = true;
    tile->value = first < last ? s->value[first] : 0;
    for (kt_count p = first; p < last; p++) {
        least = s->index[p] < least ? s->index[p] : least;
        greatest = s->index[p] > greatest ? s->index[p] : greatest;
        are_alike &= s->value[p] == tile->value;
        are_single = are_single && is_single(s->value[p]);
    }
    tile->base = least - s->first_index;
    tile->is_narrow = greatest - least <= UINT16_MAX;
    tile->is_scattered = greatest - least > CACHED_INPUTS;
    tile->format = are_alike ? KT_ALL_ALIKE : are_single ? KT_SINGLE : KT_IN_THE_PROBLEM;
    const histogram h = histogram_of(s, tile);
    for (int c = 0; c < LENGTH_CLASSES; c++) tile->lengths += h.sliced[c] > 0;
}

/* A counting sort, in which each class has a place among the slices and another after them. */
static int sort_rows(const source *s, const kt_tile *tile)
{
    histogram h = histogram_of(s, tile);
    int in_slices[LENGTH_CLASSES];
    int after_slices[LENGTH_CLASSES];
    int place = 0;
    kt_slices *slices = tile->slices;
    for (int c = 0; c < LENGTH_CLASSES; place += h.sliced[c++]) {
        in_slices[c] = place;
        if (h.sliced[c]) *slices++ = (kt_slices){(uint16_t)c, (uint16_t)(h.sliced[c] / KT_LANES)};
    }
    const int sliced = place;
    for (int c = 0; c < LENGTH_CLASSES; c++) {
        after_slices[c] = place;
        place += h.rows[c] - h.sliced[c];
    }
    for (kt_index row = tile->begin; row < tile->end; row++) {
        const int c = class_of(s, row);
        tile->order[h.sliced[c]-- > 0 ? in_slices[c]++ : after_slices[c]++] =
            (uint16_t)(row - tile->begin);
    }
    return sliced;
}

static void copy_row(const source *s, const kt_tile *tile, kt_index row, kt_count to, int stride)
{
    const kt_index least = tile->base + s->first_index;
    for (kt_count p = s->start[row]; p < s->start[row + 1]; p++, to += stride) {
        if (tile->is_narrow)
            ((uint16_t *)tile->index)[to] = (uint16_t)(s->index[p] - least);
        else
            ((uint32_t *)tile->index)[to] = (uint32_t)(s->index[p] - least);
        if (tile->format == KT_SINGLE) tile->single[to] = (float)s->value[p];
    }
}

static void fill_tile(const source *s, const kt_tile *tile)
{
    const int sliced = sort_rows(s, tile);
    kt_count to = 0;
    for (int r = 0; r < tile->end - tile->begin; r++) {
        const kt_index row = tile->begin + tile->order[r];
        const int stride = r < sliced ? KT_LANES : 1;
        copy_row(s, tile, row, to + r % stride, stride);
        if (r % stride == stride - 1) to += stride * (s->start[row + 1] - s->start[row]);
    }
}

/* Lays a tile's arrays out from the given byte of a block, and returns the next. With no block it
 * only counts. */
static size_t place_arrays(const source *s, kt_tile *tile, char *block, size_t at)
{
    const size_t entries = (size_t)(s->start[tile->end] - s->start[tile->begin]);
    const size_t bytes[] = {(size_t)tile->lengths * sizeof(kt_slices),
                            (size_t)(tile->end - tile->begin) * sizeof(uint16_t),
                            entries * (tile->is_narrow ? sizeof(uint16_t) : sizeof(uint32_t)),
                            tile->format == KT_SINGLE ? entries * sizeof(float) : 0};
    void *array[KT_LENGTH(bytes)];
    for (int k = 0; k < KT_LENGTH(bytes); k++) {
        array[k] = block ? block + at : NULL;
        at += (bytes[k] + sizeof(float) - 1) / sizeof(float) * sizeof(float);
    }
    tile->slices = array[0];
    tile->order = array[1];
    tile->index = array[2];
    tile->single = array[3];
    return at;
}

static double bytes_in_the_problem(const source *s, const kt_tile *tile)
{
    if (tile->format != KT_IN_THE_PROBLEM) return 0;
    return (double)(s->start[tile->end] - s->start[tile->begin]) * sizeof *s->value +
           (double)(tile->end - tile->begin) * sizeof *s->start;
}

kt_tiles kt_pack_tiles(kt_pool *pool, const kt_problem *problem, kt_extent half, int threads)
{
    const kt_sparse *matrix = &problem->off_diagonal;
    const source s = {matrix->start + kt_extent_start(problem, half), matrix->index, matrix->value,
                      kt_extent_length(problem, half), half == KT_COLUMNS ? problem->columns : 0};
    kt_tiles tiles = {matrix, kt_extent_start(problem, half), cut_tiles(&s, NULL),
                      .steps = steps_of(&s, 0, s.rows)};
    tiles.tile = KT_NEW(pool, kt_tile, tiles.count);
    if (!tiles.tile) return tiles;
    cut_tiles(&s, tiles.tile);
#pragma omp parallel for num_threads(kt_threads_for(threads, tiles.steps))
    for (int t = 0; t < tiles.count; t++) choose_formats(&s, &tiles.tile[t]);

    size_t bytes = 0;
    for (int t = 0; t < tiles.count; t++) bytes = place_arrays(&s, &tiles.tile[t], NULL, bytes);
    char *block = KT_NEW(pool, char, (kt_count)bytes);
    if (!block) return tiles;
    tiles.bytes = (double)bytes;
    bytes = 0;
    for (int t = 0; t < tiles.count; t++) {
        bytes = place_arrays(&s, &tiles.tile[t], block, bytes);
        tiles.bytes += bytes_in_the_problem(&s, &tiles.tile[t]);
    }
#pragma omp parallel for num_threads(kt_threads_for(threads, tiles.steps))
    for (int t = 0; t < tiles.count; t++) fill_tile(&s, &tiles.tile[t]);
    return tiles;
}
