/* A dense array with a list of its nonzeros, so that no use of it need scan the zeros. */
#ifndef KT_LU_SPARSE_VECTOR_H
#define KT_LU_SPARSE_VECTOR_H

#include "base/parallel.h"
#include "base/pool.h"

typedef struct kt_sparse_vector {
    kt_index count;
    kt_index *index; /* in any order */
    double *value;   /* 0 wherever the list has no entry */
} kt_sparse_vector;

/* The list has a spare place, so that a loop can write an index before it decides to keep it. Check
 * pool->failed. */
static inline kt_sparse_vector kt_sparse_vector_new(kt_pool *pool, kt_index length)
{
    const kt_sparse_vector v = {0, KT_NEW(pool, kt_index, (kt_count)length + 1),
                                KT_NEW(pool, double, length)};
    return v;
}

static inline void kt_clear_vector(kt_sparse_vector *v)
{
    for (kt_index k = 0; k < v->count; k++) v->value[v->index[k]] = 0;
    v->count = 0;
}

/* For an entry that is not in the list. */
static inline void kt_set_entry(kt_sparse_vector *v, kt_index i, double value)
{
    v->index[v->count++] = i;
    v->value[i] = value;
}

/* An entry that cancels keeps a trace, which shows that it is in the list. */
static inline void kt_add_to_entry(kt_sparse_vector *v, kt_index i, double term)
{
    v->index[v->count] = i;
    v->count += v->value[i] == 0;
    const double sum = v->value[i] + term;
    v->value[i] = sum == 0 ? 1e-100 : sum;
}

/* dense[index] += factor * value, for distinct indices. Four loads come before their stores, so
 * that none waits for another. */
KT_INLINE void kt_scatter_multiple(double *dense, double factor, const kt_index *index,
                                   const double *value, kt_index count)
{
    kt_index p = 0;
    for (; p + 4 <= count; p += 4) {
        double *to[] = {dense + index[p], dense + index[p + 1], dense + index[p + 2],
                        dense + index[p + 3]};
        double sum[4];
        for (int k = 0; k < 4; k++) sum[k] = *to[k] + factor * value[p + k];
        for (int k = 0; k < 4; k++) *to[k] = sum[k];
    }
    for (; p < count; p++) dense[index[p]] += factor * value[p];
}

#endif
