/* Rows or columns in a linked list for each count of entries. */
#ifndef KT_LU_BUCKETS_H
#define KT_LU_BUCKETS_H

#include "kappatau.h"

enum { KT_LIST_END = -1, KT_UNLINKED = INT32_MIN };

typedef struct kt_buckets {
    kt_index *first; /* by count */
    kt_index *next;
    kt_index *previous; /* -1 - count for the first of a list */
} kt_buckets;

static inline void kt_link_item(const kt_buckets *b, kt_index item, kt_index count)
{
    const kt_index first = b->first[count];
    b->next[item] = first;
    b->previous[item] = -1 - count;
    if (first != KT_LIST_END) b->previous[first] = item;
    b->first[count] = item;
}

/* It may be in no list. */
static inline void kt_unlink_item(const kt_buckets *b, kt_index item)
{
    const kt_index previous = b->previous[item];
    const kt_index next = b->next[item];
    if (previous == KT_UNLINKED) return;
    *(previous < 0 ? &b->first[-1 - previous] : &b->next[previous]) = next;
    if (next != KT_LIST_END) b->previous[next] = previous;
    b->previous[item] = KT_UNLINKED;
}

#endif
