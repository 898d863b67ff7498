#include "model/sparse.h"

#include <math.h>
#include <string.h>

kt_sparse kt_sparse_new(kt_pool *pool, kt_index outer, kt_index inner, kt_count entries)
{
    return (kt_sparse){.outer = outer,
                       .inner = inner,
                       .start = KT_NEW(pool, kt_count, (kt_count)outer + 1),
                       .index = KT_NEW(pool, kt_index, entries),
                       .value = KT_NEW(pool, double, entries)};
}

void kt_sizes_to_starts(kt_count *start, kt_index buckets)
{
    for (kt_index k = 0; k < buckets; k++) start[k + 1] += start[k];
}

void kt_rewind_starts(kt_count *start, kt_index buckets)
{
    memmove(start + 1, start, (size_t)buckets * sizeof *start);
    start[0] = 0;
}

int kt_compare_indices(const void *left, const void *right)
{
    const kt_index a = *(const kt_index *)left;
    const kt_index b = *(const kt_index *)right;
    return (a > b) - (a < b);
}

bool kt_sort_if_short(const kt_sparse *matrix, kt_index k)
{
    enum { SHORT = 32 };
    kt_index *index = matrix->index + matrix->start[k];
    double *value = matrix->value + matrix->start[k];
    const kt_index length = kt_sparse_length(matrix, k);
    for (kt_index next = 1; next < length; next++) {
        if (index[next - 1] < index[next]) continue;
        if (length > SHORT) return false;
        const kt_index own_index = index[next];
        const double own_value = value[next];
        kt_index place = next;
        for (; place > 0 && index[place - 1] > own_index; place--) {
            index[place] = index[place - 1];
            value[place] = value[place - 1];
        }
        index[place] = own_index;
        value[place] = own_value;
    }
    return true;
}

void kt_transpose_into(const kt_sparse *result, const kt_sparse *matrix)
{
    memset(result->start, 0, ((size_t)result->outer + 1) * sizeof *result->start);
    for (kt_count p = 0; p < kt_sparse_entries(matrix); p++) result->start[matrix->index[p] + 1]++;
    kt_sizes_to_starts(result->start, result->outer);
    for (kt_index k = 0; k < matrix->outer; k++) {
        for (kt_count p = matrix->start[k]; p < matrix->start[k + 1]; p++) {
            const kt_count place = result->start[matrix->index[p]]++;
            result->index[place] = k;
            result->value[place] = matrix->value[p];
        }
    }
    kt_rewind_starts(result->start, result->outer);
}

kt_sparse kt_sparse_transpose(kt_pool *pool, const kt_sparse *matrix)
{
    const kt_sparse result =
        kt_sparse_new(pool, matrix->inner, matrix->outer, kt_sparse_entries(matrix));
    if (!pool->failed) kt_transpose_into(&result, matrix);
    return result;
}

double *kt_sparse_inner_max(kt_pool *pool, const kt_sparse *matrix)
{
    double *largest = KT_NEW(pool, double, matrix->inner);
    for (kt_count p = 0; largest && p < kt_sparse_entries(matrix); p++) {
        const double size = fabs(matrix->value[p]);
        if (size > largest[matrix->index[p]]) largest[matrix->index[p]] = size;
    }
    return largest;
}
