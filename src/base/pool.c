#include "base/pool.h"

#include "base/pages.h"

#include <stdlib.h>
#include <string.h>

/* A small array follows its block. A large one has a mapping of its own. */
typedef struct kt_pool_block {
    _Alignas(max_align_t) struct kt_pool_block *older;
    size_t bytes;
    kt_mapping mapping;
} block;

static void *array_of(block *b)
{
    return b->mapping.start ? (void *)(b->mapping.start + b->mapping.offset) : b + 1;
}

static bool fits(kt_count count, size_t size)
{
    return count >= 0 && (uint64_t)count <= (PTRDIFF_MAX - sizeof(block)) / size;
}

static block *new_block(size_t bytes)
{
    const bool is_mapped = kt_is_worth_mapping(bytes);
    block *fresh = calloc(1, sizeof(block) + (is_mapped ? 0 : bytes));
    if (!fresh || !is_mapped || kt_map_pages(&fresh->mapping, bytes)) return fresh;
    free(fresh);
    return NULL;
}

static void free_block(block *b)
{
    if (b->mapping.start) kt_unmap_pages(b->mapping);
    free(b);
}

/* Returns NULL, with the block as it was, if memory is short. */
static block *resize_block(block *old, size_t bytes)
{
    if (old->mapping.start) return kt_remap_pages(&old->mapping, bytes) ? old : NULL;
    if (!kt_is_worth_mapping(bytes)) return realloc(old, sizeof(block) + bytes);
    block *fresh = new_block(bytes);
    if (!fresh) return NULL;
    fresh->older = old->older;
    memcpy(array_of(fresh), array_of(old), old->bytes);
    free_block(old);
    return fresh;
}

void *kt_pool_array(kt_pool *pool, kt_count count, size_t size)
{
    block *fresh = fits(count, size) ? new_block((size_t)count * size) : NULL;
    if (!fresh) {
        pool->failed = true;
        return NULL;
    }
    fresh->bytes = (size_t)count * size;
    fresh->older = pool->newest;
    pool->newest = fresh;
    return array_of(fresh);
}

void *kt_pool_copy(kt_pool *pool, const void *values, kt_count count, size_t size)
{
    void *copy = kt_pool_array(pool, count, size);
    return pool->failed ? NULL : memcpy(copy, values, (size_t)count * size);
}

static block **link_to(kt_pool *pool, const void *array)
{
    block **link = &pool->newest;
    while (array_of(*link) != array) link = &(*link)->older;
    return link;
}

void *kt_pool_resize(kt_pool *pool, void *array, kt_count count, size_t size)
{
    if (!array) return kt_pool_array(pool, count, size);
    block **link = link_to(pool, array);
    block *moved = fits(count, size) ? resize_block(*link, (size_t)count * size) : NULL;
    if (!moved) {
        pool->failed = true;
        return array;
    }
    moved->bytes = (size_t)count * size;
    *link = moved;
    return array_of(moved);
}

void kt_pool_release(kt_pool *pool, void *array)
{
    block **link = link_to(pool, array);
    block *released = *link;
    *link = released->older;
    free_block(released);
}

void kt_pool_discard(const kt_pool *pool)
{
    for (block *b = pool->newest; b; b = b->older)
        if (b->mapping.start) kt_zero_pages(array_of(b), b->bytes);
}

void kt_pool_free(kt_pool *pool)
{
    while (pool->newest) {
        block *older = pool->newest->older;
        free_block(pool->newest);
        pool->newest = older;
    }
    pool->failed = false;
}
