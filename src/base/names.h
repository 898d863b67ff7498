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

static inline bool kt_text_equal(kt_text a, kt_text b)
{
    return a.length == b.length && (a.length == 0 || memcmp(a.begin, b.begin, a.length) == 0);
}

enum { KT_NO_NAME = -1 };

/* A zeroed struct is an empty list. */
typedef struct kt_names {
    kt_pool pool;
    kt_index count;
    char *characters; /* the names, each terminated */
    kt_count character_count;
    kt_count character_capacity;
    uint32_t *start;       /* of each name in characters, and of the free space, modulo 2^32 */
    kt_count *group_start; /* in full, of the first name of each group */
    uint32_t *slots;       /* a hash table */
    kt_count slot_count;
    uint64_t seed;
} kt_names;

/* The name's position, or KT_NO_NAME. */
kt_index kt_names_find(const kt_names *names, kt_text name);

/* Brings into the cache what kt_names_find will read for up to KT_NAME_BATCH names, in a list that
 * is not empty. `likely` receives a guess at each result; it is NULL for names that are new. */
enum { KT_NAME_BATCH = 64 };
void kt_names_prefetch(const kt_names *names, const kt_text *wanted, int count, kt_index *likely);

/* Appends a name that is not yet in the list. Returns false if there is no room. */
bool kt_names_add(kt_names *names, kt_text name);

/* Gives back the room for more characters. Returns false if memory is short. */
bool kt_names_trim(kt_names *names);

/* The name at a position that the list has. */
kt_text kt_names_text(const kt_names *names, kt_index position);

/* The name at a position, or NULL. */
const char *kt_names_at(const kt_names *names, kt_index position);

void kt_names_free(kt_names *names);

#endif
