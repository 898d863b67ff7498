/* A list of distinct names, with look-up by name. */
#ifndef KT_BASE_NAMES_H
#define KT_BASE_NAMES_H

#include "base/pool.h"

#include <string.h>

/* A stretch of someone else's characters, not terminated. */
typedef struct kt_text {
    const char *begin;
    size_t length;
} kt_text;

static inline kt_text kt_text_of(const char *string)
{
    const kt_text text = {string, strlen(string)};
    return text;
}

/* The last 8 bytes of a text, or all of a shorter one, as a number. It reads nothing outside the
 * text, and tells apart any two texts of one length that differ in those bytes. */
static inline uint64_t kt_text_tail(kt_text text)
{
    const unsigned char *c = (const unsigned char *)text.begin;
    const size_t n = text.length;
    if (n < 4) return n ? (uint64_t)(c[0] | c[n / 2] << 8 | c[n - 1] << 16) : 0;
    uint32_t half[2];
    memcpy(&half[0], c + (n > 8 ? n - 8 : 0), 4);
    memcpy(&half[1], c + n - 4, 4);
    return (uint64_t)half[1] << 32 | half[0];
}

static inline bool kt_text_equal(kt_text a, kt_text b)
{
    return a.length == b.length && kt_text_tail(a) == kt_text_tail(b) &&
           (a.length <= 8 || memcmp(a.begin, b.begin, a.length - 8) == 0);
}

enum { KT_NO_NAME = -1, KT_NAME_GROUP = 256 };

/* A zeroed struct is an empty list. */
typedef struct kt_names {
    kt_pool pool;
    kt_index count;
    kt_index indexed; /* the names, from the first on, that the hash table holds */
    kt_count capacity;
    char *characters; /* the names, each terminated */
    kt_count character_count;
    kt_count character_capacity;
    uint32_t *start;       /* of each name in characters, and of the free space, modulo 2^32 */
    kt_count *group_start; /* in full, of the first name of each group */
    uint32_t *slots;       /* a hash table */
    kt_count slot_count;
    uint64_t seed;
    bool allows_repeats; /* if so, a look-up finds the latest of equal names */
} kt_names;

/* The name's position, or KT_NO_NAME. */
kt_index kt_names_find(const kt_names *names, kt_text name);

/* kt_names_find for up to KT_NAME_BATCH names. It is faster, since their cache misses overlap. */
enum { KT_NAME_BATCH = 64 };
void kt_names_find_batch(const kt_names *names, const kt_text *wanted, int count, kt_index *found);

/* Appends a name that is not yet in the list. Returns false if there is no room. */
bool kt_names_add(kt_names *names, kt_text name);

/* kt_names_add in two steps, which is faster for many names. An appended name is not found until it
 * is indexed. Indexing stops at a name that repeats another, and so leaves indexed below count.
 * Both return false if there is no room. */
bool kt_names_append(kt_names *names, kt_text name);
bool kt_names_index(kt_names *names);

/* Undoes the additions after the first count names, failed ones too. It needs no memory. */
void kt_names_truncate(kt_names *names, kt_index count);

/* Gives back the room for more characters. Returns false if memory is short. */
bool kt_names_trim(kt_names *names);

/* The name at a position that the list has. */
static inline kt_text kt_names_text(const kt_names *names, kt_index position)
{
    const uint32_t *start = &names->start[position];
    const kt_count group = names->group_start[(uint32_t)position / KT_NAME_GROUP];
    const kt_text text = {names->characters + group + (uint32_t)(start[0] - (uint32_t)group),
                          (uint32_t)(start[1] - start[0] - 1)};
    return text;
}

/* The name at a position, or NULL. */
const char *kt_names_at(const kt_names *names, kt_index position);

void kt_names_free(kt_names *names);

#endif
