#include "model/names.h"

static uint64_t mix(uint64_t state, uint64_t word)
{
    const __uint128_t product = (__uint128_t)(state ^ word) * 0x9E3779B97F4A7C15U;
    return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

/* The seed is the table's address, which differs from run to run, so that no file can be made
 * whose names all collide. */
static uint64_t hash(const kt_names *names, kt_text name)
{
    uint64_t state = mix((uintptr_t)names->slots, name.length);
    uint64_t word = 0;
    size_t k = 0;
    for (; k + sizeof word <= name.length; k += sizeof word) {
        memcpy(&word, name.begin + k, sizeof word);
        state = mix(state, word);
    }
    for (word = 0; k < name.length; k++) word = word << 8 | (unsigned char)name.begin[k];
    return mix(mix(state, word), 0);
}

kt_text kt_names_text(const kt_names *names, kt_index position)
{
    const kt_count begin = names->start[position];
    return (kt_text){names->characters + begin, (size_t)(names->start[position + 1] - begin - 1)};
}

/* The slot that holds the name, or the empty one where it belongs. */
static kt_index *slot_for(const kt_names *names, kt_text name)
{
    const uint64_t mask = (uint64_t)names->slot_count - 1;
    for (uint64_t probe = hash(names, name);; probe++) {
        kt_index *slot = &names->slots[probe & mask];
        if (*slot == KT_NO_NAME || kt_text_equal(kt_names_text(names, *slot), name)) return slot;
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
    for (kt_index k = 0; k < names->count; k++) *slot_for(names, kt_names_text(names, k)) = k;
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
    return position >= 0 && position < names->count ? kt_names_text(names, position).begin : NULL;
}

void kt_names_free(kt_names *names)
{
    kt_pool_free(&names->pool);
    *names = (kt_names){0};
}
