#include "model/names.h"

/* FNV-1a, with the high half folded in because only the low bits choose a slot. */
static uint64_t hash(kt_text name)
{
    uint64_t value = 0xcbf29ce484222325U;
    for (size_t i = 0; i < name.length; i++)
        value = (value ^ (unsigned char)name.begin[i]) * 0x100000001b3U;
    return value ^ (value >> 32);
}

static kt_text text_at(const kt_names *names, kt_index position)
{
    const kt_count begin = names->start[position];
    return (kt_text){names->characters + begin, (size_t)(names->start[position + 1] - begin - 1)};
}

/* The slot that holds the name, or the empty one where it belongs. */
static kt_index *slot_for(const kt_names *names, kt_text name)
{
    const uint64_t mask = (uint64_t)names->slot_count - 1;
    for (uint64_t probe = hash(name);; probe++) {
        kt_index *slot = &names->slots[probe & mask];
        if (*slot == KT_NO_NAME || kt_text_equal(text_at(names, *slot), name)) return slot;
    }
}

static bool grow_table(kt_names *names)
{
    const kt_count slot_count = names->slot_count ? 2 * names->slot_count : 64;
    KT_RESIZE(&names->pool, names->slots, slot_count);
    KT_RESIZE(&names->pool, names->start, slot_count / 2 + 1);
    if (names->pool.failed) return false;
    names->slot_count = slot_count;
    for (kt_count slot = 0; slot < slot_count; slot++) names->slots[slot] = KT_NO_NAME;
    for (kt_index k = 0; k < names->count; k++) *slot_for(names, text_at(names, k)) = k;
    return true;
}

kt_index kt_names_find(const kt_names *names, kt_text name)
{
    return names->count ? *slot_for(names, name) : KT_NO_NAME;
}

bool kt_names_add(kt_names *names, kt_text name)
{
    if (names->count == INT32_MAX - 1) return false;
    if (names->count == names->slot_count / 2 && !grow_table(names)) return false;
    const kt_count begin = names->start[names->count];
    const kt_count end = begin + (kt_count)name.length + 1;
    if (end > names->character_capacity) {
        KT_RESIZE(&names->pool, names->characters, kt_grown(end));
        if (names->pool.failed) return false;
        names->character_capacity = kt_grown(end);
    }
    memcpy(names->characters + begin, name.begin, name.length);
    names->characters[end - 1] = '\0';
    *slot_for(names, name) = names->count;
    names->start[++names->count] = end;
    return true;
}

const char *kt_names_at(const kt_names *names, kt_index position)
{
    return position >= 0 && position < names->count ? text_at(names, position).begin : NULL;
}

void kt_names_free(kt_names *names)
{
    kt_pool_free(&names->pool);
    *names = (kt_names){0};
}
