/* The rows, or the columns, of a model that is being edited. Each keeps its slot, and a deleted one
 * leaves its slot empty. Its position, by which the user knows it, counts only those that are left.
 * A Fenwick tree of the empty slots turns one into the other in logarithmic time. */
#ifndef KT_MODEL_SLOTS_H
#define KT_MODEL_SLOTS_H

#include "base/pool.h"

typedef struct kt_slot {
    double cost;
    double lower;
    double upper;
    kt_count last_entry; /* of a column: 1 plus the place of its latest new entry, or 0 */
    kt_index entries;    /* of a row: how many it has in the columns that are left */
    kt_index position;   /* is set when the edits are applied */
    kt_index tree;       /* in slot k - 1: how many of the k & -k slots up to here are empty */
    bool is_empty;
    bool is_integer;
} kt_slot;

/* All zeros is a list of none. */
typedef struct kt_slots {
    kt_slot *slot;
    kt_index used;
    kt_index empty; /* of those */
    kt_index capacity;
} kt_slots;

/* Makes room for more slots, with zeros for their numbers. Returns false if there is none. */
bool kt_reserve_slots(kt_slots *slots, kt_pool *pool, kt_index more);

void kt_empty_slot(kt_slots *slots, kt_index slot);

kt_index kt_slot_at(const kt_slots *slots, kt_index position);
kt_index kt_position_of(const kt_slots *slots, kt_index slot);

#endif
