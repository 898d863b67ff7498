/* Compressed sparse matrices. As in Eigen, the outer index counts the columns of a matrix that is
 * stored by column, or the rows of one stored by row, and the inner index runs along them. */
#ifndef KT_MODEL_SPARSE_H
#define KT_MODEL_SPARSE_H

#include "base/parallel.h"
#include "base/pool.h"

#include <math.h>

typedef struct kt_sparse {
    kt_index outer;
    kt_index inner;  /* every index is below this */
    kt_count *start; /* column or row k runs from start[k] up to start[k + 1] */
    kt_index *index;
    double *value; /* NULL for a pattern alone */
} kt_sparse;

/* How many items ahead a loop prefetches what it gathers, and what leads it there. */
enum { KT_AHEAD = 16, KT_FAR_AHEAD = 2 * KT_AHEAD };

static inline kt_count kt_sparse_entries(const kt_sparse *matrix)
{
    return matrix->start[matrix->outer];
}

static inline kt_index kt_sparse_length(const kt_sparse *matrix, kt_index k)
{
    return (kt_index)(matrix->start[k + 1] - matrix->start[k]);
}

/* The columns or rows from begin up to end, for a loop over their entries. */
static inline kt_slice kt_sparse_slice(const kt_sparse *matrix, kt_index begin, kt_index end)
{
    return kt_slice_of(begin, end, matrix->start[end] - matrix->start[begin]);
}

/* The inner product of column or row k with a dense vector. */
static inline double kt_sparse_dot(const kt_sparse *matrix, kt_index k, const double *dense)
{
    double sum = 0;
    for (kt_count p = matrix->start[k]; p < matrix->start[k + 1]; p++)
        sum += matrix->value[p] * dense[matrix->index[p]];
    return sum;
}

/* The sum of the magnitudes in column or row k. */
static inline double kt_sparse_magnitude(const kt_sparse *matrix, kt_index k)
{
    double sum = 0;
    for (kt_count p = matrix->start[k]; p < matrix->start[k + 1]; p++)
        sum += fabs(matrix->value[p]);
    return sum;
}

/* For qsort and bsearch, on indices or on structs that start with one. */
int kt_compare_indices(const void *left, const void *right);

/* Sorts column or row k by insertion. Returns false instead if it is long and out of order. */
bool kt_sort_if_short(const kt_sparse *matrix, kt_index k);

/* These three take their arrays from the pool: check pool->failed. */

/* An empty matrix, with room for this many entries and their values. */
kt_sparse kt_sparse_new(kt_pool *pool, kt_index outer, kt_index inner, kt_count entries);

/* The transpose of a matrix with values. Its inner indices come out sorted. */
kt_sparse kt_sparse_transpose(kt_pool *pool, const kt_sparse *matrix);

/* By inner index, the largest absolute entry: each row's, for a matrix stored by column. */
double *kt_sparse_inner_max(kt_pool *pool, const kt_sparse *matrix);

/* kt_sparse_transpose into a matrix that has the room. */
void kt_transpose_into(const kt_sparse *result, const kt_sparse *matrix);

/* The two halves of a bucket sort. With each bucket's size in start[k + 1], kt_sizes_to_starts
 * makes start[k] its first place. After filling by start[k]++, kt_rewind_starts puts them back. */
void kt_sizes_to_starts(kt_count *start, kt_index buckets);
void kt_rewind_starts(kt_count *start, kt_index buckets);

#endif
