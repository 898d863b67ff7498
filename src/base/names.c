#include "base/names.h"

/* A slot's low bits, as many as index the table, hold a position plus 1, or 0 if it is empty. Its
 * high bits are those of the name's hash, so that a collision seldom needs a look at the name. */

enum { GROUP_SIZE = 256, FIRST_SLOTS = 64, CACHED_SLOTS = 1 << 18 };

/* A table that outgrows the cache is filled further: a long probe costs little beside a miss. */
static kt_count capacity_of(kt_count slot_count)
{
    return slot_count <= CACHED_SLOTS ? slot_count / 2 : slot_count / 8 * 7;
}

static uint32_t mask_of(const kt_names *names)
{
    return (uint32_t)(names->slot_count - 1);
}

static uint64_t mix(uint64_t state, uint64_t word)
{
    const __uint128_t product = (__uint128_t)(state ^ word) * 0x9E3779B97F4A7C15U;
    return (uint64_t)(product >> 64) ^ (uint64_t)product;
}

static uint32_t hash_of(const kt_names *names, kt_text name)
{
    uint64_t state = mix(names->seed, name.length);
    uint64_t word = 0;
    size_t k = 0;
    for (; k + sizeof word <= name.length; k += sizeof word) {
        memcpy(&word, name.begin + k, sizeof word);
        state = mix(state, word);
    }
    for (word = 0; k < name.length; k++) word = word << 8 | (unsigned char)name.begin[k];
    return (uint32_t)mix(mix(state, word), 0);
}

kt_text kt_names_text(const kt_names *names, kt_index position)
{
    const uint32_t *start = &names->start[position];
    const kt_count group = names->group_start[position / GROUP_SIZE];
    return (kt_text){names->characters + group + (uint32_t)(start[0] - (uint32_t)group),
                     (uint32_t)(start[1] - start[0] - 1)};
}

/* The position in the next slot, from *probe on, that agrees with the hash; or KT_NO_NAME. */
static kt_index next_match(const kt_names *names, uint32_t hash, uint32_t *probe)
{
    const uint32_t mask = mask_of(names);
    for (;;) {
        const uint32_t slot = names->slots[(*probe)++ & mask];
        if (!slot || !((slot ^ hash) & ~mask)) return (kt_index)(slot & mask) - 1;
    }
}

static void place(kt_names *names, uint32_t hash, kt_index position)
{
    const uint32_t mask = mask_of(names);
    uint32_t probe = hash;
    while (names->slots[probe & mask]) probe++;
    names->slots[probe & mask] = (hash & ~mask) | (uint32_t)(position + 1);
}

/* The names go in batches, so that their cache misses overlap. */
static void place_all(kt_names *names)
{
    uint32_t hash[KT_NAME_BATCH];
    for (kt_index first = 0, count = 0; first < names->count; first += count) {
        count = names->count - first < KT_NAME_BATCH ? names->count - first : KT_NAME_BATCH;
        for (kt_index k = 0; k < count; k++) {
            hash[k] = hash_of(names, kt_names_text(names, first + k));
            __builtin_prefetch(&names->slots[hash[k] & mask_of(names)]);
        }
        for (kt_index k = 0; k < count; k++) place(names, hash[k], first + k);
    }
}

static bool grow_table(kt_names *names)
{
    const kt_count slot_count = names->slot_count ? 2 * names->slot_count : FIRST_SLOTS;
    uint32_t *slots = KT_NEW(&names->pool, uint32_t, slot_count);
    KT_RESIZE(&names->pool, names->start, capacity_of(slot_count) + 1);
    KT_RESIZE(&names->pool, names->group_start, capacity_of(slot_count) / GROUP_SIZE + 1);
    if (names->pool.failed) return false;
    /* An address differs from run to run, so no file can be made whose names all collide. */
    if (!names->slots) names->seed = (uintptr_t)slots;
    if (names->slots) kt_pool_release(&names->pool, names->slots);
    names->slots = slots;
    names->slot_count = slot_count;
    place_all(names);
    return true;
}

kt_index kt_names_find(const kt_names *names, kt_text name)
{
    if (!names->count) return KT_NO_NAME;
    const uint32_t hash = hash_of(names, name);
    for (uint32_t probe = hash;;) {
        const kt_index position = next_match(names, hash, &probe);
        if (position == KT_NO_NAME || kt_text_equal(kt_names_text(names, position), name))
            return position;
    }
}

void kt_names_prefetch(const kt_names *names, const kt_text *wanted, int count, kt_index *likely)
{
    uint32_t hash[KT_NAME_BATCH];
    for (int k = 0; k < count; k++) {
        hash[k] = hash_of(names, wanted[k]);
        __builtin_prefetch(&names->slots[hash[k] & mask_of(names)]);
    }
    for (int k = 0; likely && k < count; k++) {
        uint32_t probe = hash[k];
        likely[k] = next_match(names, hash[k], &probe);
        if (likely[k] != KT_NO_NAME) __builtin_prefetch(&names->start[likely[k]]);
    }
    for (int k = 0; likely && k < count; k++)
        if (likely[k] != KT_NO_NAME) __builtin_prefetch(kt_names_text(names, likely[k]).begin);
}

bool kt_names_add(kt_names *names, kt_text name)
{
    const kt_index position = names->count;
    if (position == INT32_MAX - 1) return false;
    if (position == capacity_of(names->slot_count) && !grow_table(names)) return false;
    const kt_count begin = names->character_count;
    const kt_count end = begin + (kt_count)name.length + 1;
    if (position % GROUP_SIZE == 0) names->group_start[position / GROUP_SIZE] = begin;
    if (end - names->group_start[position / GROUP_SIZE] > UINT32_MAX) return false;
    if (end > names->character_capacity) {
        KT_RESIZE(&names->pool, names->characters, kt_grown(end));
        if (names->pool.failed) return false;
        names->character_capacity = kt_grown(end);
    }
    memcpy(names->characters + begin, name.begin, name.length);
    names->characters[end - 1] = '\0';
    names->character_count = end;
    names->start[++names->count] = (uint32_t)end;
    place(names, hash_of(names, name), position);
    return true;
}

bool kt_names_trim(kt_names *names)
{
    if (!names->count) return true;
    KT_RESIZE(&names->pool, names->characters, names->character_count);
    names->character_capacity = names->character_count;
    return !names->pool.failed;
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
