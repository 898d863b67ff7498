/* The product of one tile, compiled for each pair of formats. */
#include "base/parallel.h"
#include "cpu/tiles.h"

_Static_assert(KT_LANES == 4, "the initialisers below name each lane");

enum { PREFETCH_DISTANCE = 128 };

typedef double lanes __attribute__((vector_size(KT_LANES * sizeof(double))));

/* The two formats are constants wherever this is used. */
typedef struct reader {
    bool is_narrow;
    kt_value_format format;
    const void *index;
    const float *single;
    const double *in;
    const double *next_values; /* the problem's, of the next tile */
    kt_count prefetched;       /* the entries before this one prefetch an input */
} reader;

KT_INLINE double input_at(reader r, kt_count p)
{
    return r.in[r.is_narrow ? ((const uint16_t *)r.index)[p] : ((const uint32_t *)r.index)[p]];
}

KT_INLINE double value_at(reader r, kt_count p, const double *unpacked)
{
    return r.format == KT_ALL_ALIKE ? 1 : r.format == KT_SINGLE ? r.single[p] : *unpacked;
}

/* Slices read the problem's values out of order, which a processor cannot foresee. Nor can it
 * foresee the inputs, but that matters only if they lie too far apart for its caches. */
KT_INLINE void prefetch(reader r, kt_count p)
{
    if (r.format == KT_IN_THE_PROBLEM) __builtin_prefetch(r.next_values + p, 0, 2);
    if (r.is_narrow || p >= r.prefetched) return;
    for (int l = 0; l < KT_LANES; l++)
        __builtin_prefetch(r.in + ((const uint32_t *)r.index)[p + PREFETCH_DISTANCE + l], 0, 2);
}

/* Adds the terms of the packed entries from p on. Unpacked values are at lane[..][step]. Plain
 * loads are faster than the gather instructions of most processors. */
KT_INLINE void add_terms(reader r, kt_count p, const double *const lane[KT_LANES], kt_count step,
                         lanes *sum)
{
    prefetch(r, p);
    const lanes x = {input_at(r, p), input_at(r, p + 1), input_at(r, p + 2), input_at(r, p + 3)};
    if (r.format == KT_ALL_ALIKE)
        *sum += x;
    else if (r.format == KT_SINGLE)
        *sum += x * (lanes){r.single[p], r.single[p + 1], r.single[p + 2], r.single[p + 3]};
    else
        *sum += x * (lanes){lane[0][step], lane[1][step], lane[2][step], lane[3][step]};
}

KT_INLINE double row_product(reader r, kt_count p, const double *value, kt_count length)
{
    const double *const lane[KT_LANES] = {value, value + 1, value + 2, value + 3};
    lanes even = {0};
    lanes odd = {0};
    kt_count k = 0;
    for (; k + KT_LANES + KT_LANES <= length; k += KT_LANES + KT_LANES) {
        add_terms(r, p + k, lane, k, &even);
        add_terms(r, p + k + KT_LANES, lane, k + KT_LANES, &odd);
    }
    even += odd;
    double sum = (even[0] + even[1]) + (even[2] + even[3]);
    for (; k < length; k++) sum += input_at(r, p + k) * value_at(r, p + k, value + k);
    return sum;
}

/* Long rows of one length often gather from the same cache lines, far apart, as those of a
 * transportation problem do. Side by side they fetch each line once. */
KT_INLINE void rows_product(reader r, kt_count p, const double *const lane[KT_LANES],
                            kt_count length, lanes *sum)
{
    enum { AHEAD = PREFETCH_DISTANCE / KT_LANES };
    for (kt_count k = 0; k < length; k++) {
        lanes term;
        for (int l = 0; l < KT_LANES; l++) {
            const kt_count q = p + l * length + k;
            if (k + AHEAD < length)
                __builtin_prefetch(r.in + ((const uint32_t *)r.index)[q + AHEAD], 0, 2);
            term[l] = input_at(r, q) * value_at(r, q, lane[l] + k);
        }
        *sum += term;
    }
}

KT_INLINE bool have_one_length(const kt_count *start, const uint16_t *row)
{
    for (int l = 1; l < KT_LANES; l++)
        if (start[row[l] + 1] - start[row[l]] != start[*row + 1] - start[*row]) return false;
    return true;
}

KT_INLINE void multiply(const kt_tiles *tiles, const kt_tile *tile, const double *in,
                        double *products, const bool is_narrow, const kt_value_format format)
{
    const kt_count *start = tiles->matrix->start + tiles->first + tile->begin;
    const double *value = tiles->matrix->value;
    const kt_count end = start[tile->end - tile->begin];
    const kt_count entries = end - start[0];
    const bool has_next = end + entries <= kt_sparse_entries(tiles->matrix);
    const reader r = {is_narrow,
                      format,
                      tile->index,
                      tile->single,
                      in + tile->base,
                      value + (has_next ? end : start[0]),
                      tile->is_scattered ? entries - PREFETCH_DISTANCE - KT_LANES : 0};
    const double factor = format == KT_ALL_ALIKE ? tile->value : 1;
    const uint16_t *row = tile->order;
    kt_count p = 0;
    for (const kt_slices *s = tile->slices; s < tile->slices + tile->lengths; s++) {
        const int length = s->length;
        for (int slice = 0; slice < s->count; slice++, row += KT_LANES) {
            const double *const lane[KT_LANES] = {value + start[row[0]], value + start[row[1]],
                                                  value + start[row[2]], value + start[row[3]]};
            lanes sum = {0};
            for (int k = 0; k < length; k++, p += KT_LANES) add_terms(r, p, lane, k, &sum);
            sum *= factor;
            for (int l = 0; l < KT_LANES; l++) products[row[l]] = sum[l];
        }
    }
    for (const uint16_t *last = tile->order + (tile->end - tile->begin); row < last;) {
        const kt_count length = start[*row + 1] - start[*row];
        const bool is_group = !is_narrow && tile->is_scattered && row + KT_LANES <= last &&
                              have_one_length(start, row);
        lanes sum = {0};
        if (is_group) {
            const double *const lane[KT_LANES] = {value + start[row[0]], value + start[row[1]],
                                                  value + start[row[2]], value + start[row[3]]};
            rows_product(r, p, lane, length, &sum);
        } else {
            sum[0] = row_product(r, p, value + start[*row], length);
        }
        for (int l = 0; l < (is_group ? KT_LANES : 1); l++, p += length)
            products[*row++] = factor * sum[l];
    }
}

KT_INLINE void multiply_by_width(const kt_tiles *tiles, const kt_tile *tile, const double *in,
                                 double *products, const kt_value_format format)
{
    if (tile->is_narrow)
        multiply(tiles, tile, in, products, true, format);
    else
        multiply(tiles, tile, in, products, false, format);
}

KT_HOT static void multiply_by_format(const kt_tiles *tiles, const kt_tile *tile, const double *in,
                                      double *products)
{
    if (tile->format == KT_ALL_ALIKE)
        multiply_by_width(tiles, tile, in, products, KT_ALL_ALIKE);
    else if (tile->format == KT_SINGLE)
        multiply_by_width(tiles, tile, in, products, KT_SINGLE);
    else
        multiply_by_width(tiles, tile, in, products, KT_IN_THE_PROBLEM);
}

void kt_multiply_tile(const kt_tiles *tiles, const kt_tile *tile, const double *in,
                      double *products)
{
    multiply_by_format(tiles, tile, in, products);
}
