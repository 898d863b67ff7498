/* Arrays that are freed together. A pool remembers a failure, so a function asks for all its
 * arrays, checks once, and has a single thing to release on every path. */
#ifndef KT_BASE_POOL_H
#define KT_BASE_POOL_H

#include "kappatau.h"

#include <stdbool.h>
#include <stddef.h>

/* A zeroed struct is an empty pool. */
typedef struct kt_pool {
    struct kt_pool_block *newest;
    bool failed;
} kt_pool;

/* A zeroed array, valid even when count is 0; NULL, with pool->failed set, if memory is short. */
#define KT_NEW(pool, type, count) ((type *)kt_pool_array(pool, count, sizeof(type)))
void *kt_pool_array(kt_pool *pool, kt_count count, size_t size);

/* As KT_NEW, but a copy of these values. */
#define KT_COPY(pool, values, count) kt_pool_copy(pool, values, count, sizeof *(values))
void *kt_pool_copy(kt_pool *pool, const void *values, kt_count count, size_t size);

/* Resizes one of the pool's arrays, leaving the new part unset; from NULL, it is KT_NEW. If memory
 * is short, sets pool->failed and returns the array as it was. */
#define KT_RESIZE(pool, array, count)                                                              \
    ((array) = kt_pool_resize(pool, array, count, sizeof *(array)))
void *kt_pool_resize(kt_pool *pool, void *array, kt_count count, size_t size);

/* Frees one of the pool's arrays. */
void kt_pool_release(kt_pool *pool, void *array);

/* Zeroes the large arrays, which then take no memory until they are written. The rest stay. */
void kt_pool_discard(const kt_pool *pool);

/* Frees every array, leaving the pool empty. */
void kt_pool_free(kt_pool *pool);

/* The capacity to give a growing array, so that appending takes amortised constant time. */
static inline kt_count kt_grown(kt_count needed)
{
    return needed + needed / 2 + 64;
}

#endif
