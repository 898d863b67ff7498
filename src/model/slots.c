#include "model/slots.h"

#include <string.h>

static void rebuild_tree(const kt_slots *slots)
{
    kt_slot *slot = slots->slot;
    for (kt_index k = 0; k < slots->capacity; k++) slot[k].tree = slot[k].is_empty;
    for (kt_count k = 1; k <= slots->capacity; k++) {
        const kt_count parent = k + (k & -k);
        if (parent <= slots->capacity) slot[parent - 1].tree += slot[k - 1].tree;
    }
}

bool kt_reserve_slots(kt_slots *slots, kt_pool *pool, kt_index more)
{
    const kt_count needed = (kt_count)slots->used + more;
    if (needed <= slots->capacity) return true;
    if (needed >= INT32_MAX) return false;
    const kt_index capacity = kt_grown(needed) < INT32_MAX ? (kt_index)kt_grown(needed) : INT32_MAX;
    KT_RESIZE(pool, slots->slot, capacity);
    if (pool->failed) return false;
    if (slots->capacity) /* A first array comes zeroed. */
        memset(slots->slot + slots->capacity, 0,
               (size_t)(capacity - slots->capacity) * sizeof *slots->slot);
    slots->capacity = capacity;
    if (slots->empty) rebuild_tree(slots);
    return true;
}

void kt_empty_slot(kt_slots *slots, kt_index slot)
{
    slots->slot[slot].is_empty = true;
    slots->empty++;
    for (kt_count k = slot + 1; k <= slots->capacity; k += k & -k) slots->slot[k - 1].tree++;
}

/* Finds the longest run of slots, from the first on, in which no more than `position` are left. */
kt_index kt_slot_at(const kt_slots *slots, kt_index position)
{
    if (!slots->empty) return position;
    kt_index passed = 0;
    for (kt_index step = 1 << (31 - __builtin_clz(slots->capacity)); step; step /= 2) {
        if (step > slots->capacity - passed) continue;
        const kt_index left = step - slots->slot[passed + step - 1].tree;
        if (left > position) continue;
        position -= left;
        passed += step;
    }
    return passed;
}

kt_index kt_position_of(const kt_slots *slots, kt_index slot)
{
    kt_index position = slot;
    for (kt_index k = slot; slots->empty && k > 0; k -= k & -k) position -= slots->slot[k - 1].tree;
    return position;
}
