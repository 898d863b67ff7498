/* The rows or columns of a sparse matrix that changes. One that outgrows its room moves to the end
 * of the arrays. */
#ifndef KT_LU_LISTS_H
#define KT_LU_LISTS_H

#include "base/pool.h"

typedef struct kt_list_span {
    kt_count begin;
    kt_index length;
    kt_index room;
} kt_list_span;

typedef struct kt_lists {
    kt_pool *pool;
    kt_list_span *span;
    kt_index *index;
    double *value; /* NULL for a pattern alone */
    kt_count used;
    kt_count capacity;
} kt_lists;

/* So many empty lists. Check pool->failed. */
kt_lists kt_lists_new(kt_pool *pool, kt_index count, bool has_values);

/* These three return false if memory is short. The arrays may move. */

/* Makes room for so many more entries in all. */
bool kt_reserve_entries(kt_lists *lists, kt_count more);

/* Empties list k, and gives it this much room at the end. */
bool kt_open_list(kt_lists *lists, kt_index k, kt_index room);

bool kt_move_list(kt_lists *lists, kt_index k, kt_index more);

/* Makes room for so many more entries in list k. */
static inline bool kt_make_room(kt_lists *lists, kt_index k, kt_index more)
{
    return lists->span[k].length + more <= lists->span[k].room || kt_move_list(lists, k, more);
}

/* For a list that has the room. */
static inline void kt_append(const kt_lists *lists, kt_index k, kt_index index, double value)
{
    const kt_count place = lists->span[k].begin + lists->span[k].length++;
    lists->index[place] = index;
    if (lists->value) lists->value[place] = value;
}

/* The place of an index that list k has. */
static inline kt_count kt_find_entry(const kt_lists *lists, kt_index k, kt_index index)
{
    kt_count place = lists->span[k].begin;
    while (lists->index[place] != index) place++;
    return place;
}

/* The list's last entry takes the place. */
static inline void kt_remove_entry(const kt_lists *lists, kt_index k, kt_count place)
{
    const kt_count last = lists->span[k].begin + --lists->span[k].length;
    lists->index[place] = lists->index[last];
    if (lists->value) lists->value[place] = lists->value[last];
}

#define KT_FOR_LIST(p, lists, k)                                                                   \
    for (kt_count p = (lists)->span[k].begin, p##_end = p + (lists)->span[k].length; p < p##_end;  \
         p++)

/* With each list's room set, lays the first `count` out in order, empty. */
bool kt_lay_out_lists(kt_lists *lists, kt_index count);

/* Of the first `count` lists, whose indices are below that too. Each result is sorted, and has
 * room for `spare` more entries. */
bool kt_transpose_lists(kt_lists *result, const kt_lists *lists, kt_index count, kt_index spare);

#endif
