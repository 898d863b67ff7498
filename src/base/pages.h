/* Large arrays, mapped straight from the system. Unlike malloc's, they always go back to it when
 * they are freed, take no memory until they are written, and grow without a copy. */
#ifndef KT_BASE_PAGES_H
#define KT_BASE_PAGES_H

#include <stdbool.h>
#include <stddef.h>

/* An array of `length - offset` bytes or fewer, which begins at `start + offset`. */
typedef struct kt_mapping {
    char *start;
    size_t length;
    size_t offset;
} kt_mapping;

/* Whether an array of this size is better mapped than taken from malloc. */
bool kt_is_worth_mapping(size_t bytes);

/* Maps a zeroed array. Both return false, and change nothing, if memory is short. */
bool kt_map_pages(kt_mapping *mapping, size_t bytes);
bool kt_remap_pages(kt_mapping *mapping, size_t bytes);

void kt_unmap_pages(kt_mapping mapping);

/* Zeroes one of a pool's arrays. If it is large, its whole pages go back to the system. */
void kt_zero_pages(void *array, size_t bytes);

#endif
