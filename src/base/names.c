#include "base/names.h"

/* A slot's low bits, as many as index the table, hold a position plus 1, or 0 if it is empty. Its
 * high bits are those of the name's hash, so that a collision seldom needs a look at the name. */

enum { FIRST_SLOTS = 64, CACHED_SLOTS = 1 << 18 };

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

static inline uint32_t hash_of(const kt_names *names, kt_text name)
{
    uint64_t state = mix(names->seed, name.length);
    uint64_t word = 0;
    for (size_t k = 0; k + sizeof word < name.length; k += sizeof word) {
        memcpy(&word, name.begin + k, sizeof word);
        state = mix(state, word);
    }
    return (uint32_t)mix(mix(state, kt_text_tail(name)), 0);
}

static inline uint32_t hash_and_prefetch(const kt_names *names, kt_text name)
{
    const uint32_t hash = hash_of(names, name);
    __builtin_prefetch(&names->slots[hash & mask_of(names)]);
    return hash;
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

/* *probe ends one past the name's slot, or past the empty slot that would take it. */
static inline kt_index search(const kt_names *names, kt_text name, uint32_t hash, uint32_t *probe)
{
    for (*probe = hash;;) {
        const kt_index position = next_match(names, hash, probe);
        if (position == KT_NO_NAME || kt_text_equal(kt_names_text(names, position), name))
            return position;
    }
}

kt_index kt_names_find(const kt_names *names, kt_text name)
{
    uint32_t probe = 0;
    return names->indexed ? search(names, name, hash_of(names, name), &probe) : KT_NO_NAME;
}

/* A look-up reads a slot, a start and the characters. Each loop prefetches for the next. */
void kt_names_find_batch(const kt_names *names, const kt_text *wanted, int count, kt_index *found)
{
    if (!names->indexed) {
        for (int k = 0; k < count; k++) found[k] = KT_NO_NAME;
        return;
    }
    uint32_t hash[KT_NAME_BATCH];
    kt_text candidate[KT_NAME_BATCH];
    for (int k = 0; k < count; k++) hash[k] = hash_and_prefetch(names, wanted[k]);
    for (int k = 0; k < count; k++) {
        uint32_t probe = hash[k];
        found[k] = next_match(names, hash[k], &probe);
        __builtin_prefetch(&names->start[found[k] + 1]);
    }
    for (int k = 0; k < count; k++) {
        candidate[k] = kt_names_text(names, found[k] == KT_NO_NAME ? 0 : found[k]);
        __builtin_prefetch(candidate[k].begin);
    }
    for (int k = 0; k < count; k++)
        if (!kt_text_equal(candidate[k], wanted[k]) && found[k] != KT_NO_NAME)
            found[k] = kt_names_find(names, wanted[k]);
}

/* Replaces the table by an empty one that has room for every name. */
static bool grow_table(kt_names *names)
{
    kt_count slot_count = FIRST_SLOTS;
    while (capacity_of(slot_count) < names->count) slot_count *= 2;
    uint32_t *slots = KT_NEW(&names->pool, uint32_t, slot_count);
    if (!slots) return false;
    /* An address differs from run to run, so no file can be made whose names all collide. */
    if (!names->slots) names->seed = (uintptr_t)slots;
    if (names->slots) kt_pool_release(&names->pool, names->slots);
    names->slots = slots;
    names->slot_count = slot_count;
    names->indexed = 0;
    return true;
}

/* Returns false at a name that repeats another. */
static bool index_batch(kt_names *names, kt_index count)
{
    const kt_index first = names->indexed;
    const uint32_t mask = mask_of(names);
    uint32_t hash[KT_NAME_BATCH];
    for (kt_index k = 0; k < count; k++)
        hash[k] = hash_and_prefetch(names, kt_names_text(names, first + k));
    for (kt_index k = 0; k < count; k++) {
        uint32_t probe = 0;
        const kt_index equal = search(names, kt_names_text(names, first + k), hash[k], &probe);
        if (equal != KT_NO_NAME && !names->allows_repeats) return false;
        names->indexed = first + k + 1;
        names->slots[(probe - 1) & mask] = (hash[k] & ~mask) | (uint32_t)(first + k + 1);
    }
    return true;
}

bool kt_names_index(kt_names *names)
{
    if (names->count > capacity_of(names->slot_count) && !grow_table(names)) return false;
    while (names->indexed < names->count) {
        const kt_index left = names->count - names->indexed;
        if (!index_batch(names, left < KT_NAME_BATCH ? left : KT_NAME_BATCH)) break;
    }
    return true;
}

bool kt_names_append(kt_names *names, kt_text name)
{
    const kt_index position = names->count;
    if (position == INT32_MAX - 1) return false;
    const kt_count begin = names->character_count;
    const kt_count end = begin + (kt_count)name.length + 1;
    if (position == names->capacity) {
        KT_RESIZE(&names->pool, names->start, kt_grown(position) + 1);
        KT_RESIZE(&names->pool, names->group_start, kt_grown(position) / KT_NAME_GROUP + 1);
        if (names->pool.failed) return false;
        names->capacity = kt_grown(position);
    }
    if (end > names->character_capacity) {
        KT_RESIZE(&names->pool, names->characters, kt_grown(end));
        if (names->pool.failed) return false;
        names->character_capacity = kt_grown(end);
    }
    kt_count *group_start = &names->group_start[position / KT_NAME_GROUP];
    if (position % KT_NAME_GROUP == 0) *group_start = begin;
    if (end - *group_start > UINT32_MAX) return false;
    memcpy(names->characters + begin, name.begin, name.length);
    names->characters[end - 1] = '\0';
    names->character_count = end;
    names->start[++names->count] = (uint32_t)end;
    return true;
}

bool kt_names_add(kt_names *names, kt_text name)
{
    return kt_names_append(names, name) && kt_names_index(names);
}

void kt_names_truncate(kt_names *names, kt_index count)
{
    names->pool.failed = false;
    if (count == 0) kt_names_free(names);
    if (count == names->count) return;
    names->character_count = kt_names_at(names, count) - names->characters;
    names->count = count;
    names->indexed = 0;
    memset(names->slots, 0, (size_t)names->slot_count * sizeof *names->slots);
    (void)kt_names_index(names);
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
