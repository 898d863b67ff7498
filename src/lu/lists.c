#include "lu/lists.h"

#include <string.h>

kt_lists kt_lists_new(kt_pool *pool, kt_index count, bool has_values)
{
    return (kt_lists){.pool = pool,
                      .span = KT_NEW(pool, kt_list_span, count),
                      .index = KT_NEW(pool, kt_index, 0),
                      .value = has_values ? KT_NEW(pool, double, 0) : NULL};
}

bool kt_reserve_entries(kt_lists *lists, kt_count more)
{
    if (lists->used + more <= lists->capacity) return true;
    const kt_count capacity = kt_grown(lists->used + more);
    KT_RESIZE(lists->pool, lists->index, capacity);
    if (lists->value) KT_RESIZE(lists->pool, lists->value, capacity);
    if (lists->pool->failed) return false;
    lists->capacity = capacity;
    return true;
}

bool kt_open_list(kt_lists *lists, kt_index k, kt_index room)
{
    if (!kt_reserve_entries(lists, room)) return false;
    lists->span[k] = (kt_list_span){lists->used, 0, room};
    lists->used += room;
    return true;
}

bool kt_move_list(kt_lists *lists, kt_index k, kt_index more)
{
    const kt_list_span old = lists->span[k];
    const kt_count room = 2 * (kt_count)old.length + more + 4;
    if (!kt_open_list(lists, k, (kt_index)(room < INT32_MAX ? room : INT32_MAX))) return false;
    const kt_count begin = lists->span[k].begin;
    const size_t length = (size_t)old.length;
    memcpy(lists->index + begin, lists->index + old.begin, length * sizeof *lists->index);
    if (lists->value)
        memcpy(lists->value + begin, lists->value + old.begin, length * sizeof *lists->value);
    lists->span[k].length = old.length;
    return true;
}

bool kt_lay_out_lists(kt_lists *lists, kt_index count)
{
    kt_count total = 0;
    for (kt_index k = 0; k < count; k++) {
        lists->span[k].begin = total;
        lists->span[k].length = 0;
        total += lists->span[k].room;
    }
    lists->used = 0;
    if (!kt_reserve_entries(lists, total)) return false;
    lists->used = total;
    return true;
}

bool kt_transpose_lists(kt_lists *result, const kt_lists *lists, kt_index count, kt_index spare)
{
    for (kt_index k = 0; k < count; k++) result->span[k].room = spare;
    for (kt_index k = 0; k < count; k++)
        KT_FOR_LIST (p, lists, k) result->span[lists->index[p]].room++;
    if (!kt_lay_out_lists(result, count)) return false;
    for (kt_index k = 0; k < count; k++)
        KT_FOR_LIST (p, lists, k) kt_append(result, lists->index[p], k, lists->value[p]);
    return true;
}
